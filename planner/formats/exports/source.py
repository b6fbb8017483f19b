"""What every writer is given."""

import re
from dataclasses import dataclass, field
from datetime import UTC
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from planner.plan_layout.timetable import SortieRows, sortie_rows
from solvers import Plan, Scenario
from solvers.documents.clock import Clock
from solvers.documents.records import Record
from solvers.geometry.tracks import Turns, Waypoint, tracks

DEFAULT_ALTITUDE = 50

_NOT_IN_XML = re.compile("[\ufffe\uffff]")  # The validator has refused all other such characters.


class ExportOptions(Record):
    sortie: Annotated[int, Field(ge=1)] | None = Field(None, description="Only this sortie, counted from 1")
    autopilot: Literal["px4", "ardupilot"] = "px4"
    airframe: Literal["multirotor", "fixed-wing", "vtol"] = "multirotor"
    altitude: Annotated[float, Field(gt=0, le=30_000)] = Field(
        DEFAULT_ALTITUDE, description="Metres above take-off, for a UAV type that has no altitude"
    )


@dataclass(frozen=True)
class Flight:
    rows: SortieRows
    track: list[Waypoint]
    altitude: float

    @property
    def title(self) -> str:
        return f"Sortie {self.rows.number}: {self.rows.sortie.uav}"


@dataclass(frozen=True)
class Source:
    scenario: Scenario
    plan: Plan
    options: ExportOptions = field(default_factory=ExportOptions)
    origin: str = "plan"  # Such as "run 7".
    approval: str = "No approval is on record."
    is_approved: bool = False
    turns: Turns | None = None  # If they are known.

    @property
    def title(self) -> str:
        return f"{self.scenario.name}, {self.origin}"

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.scenario.start, self.scenario.timezone)

    @cached_property
    def flights(self) -> list[Flight]:
        """The sorties that are asked for."""
        both = zip(sortie_rows(self.scenario, self.plan), tracks(self.scenario, self.plan, self.turns), strict=True)
        return [
            Flight(rows, track, rows.uav_type.altitude or self.options.altitude)
            for rows, track in both
            if self.options.sortie in (None, rows.number)
        ]

    def timestamp(self, minutes: float, *, in_utc: bool = False) -> str | None:
        """ISO 8601, to the second. None if the scenario has no start, and with no offset if its start has none."""
        if self.clock.start is None:
            return None
        moment = self.clock.moment(minutes + 0.5 / 60)
        if in_utc and moment.tzinfo:
            moment = moment.astimezone(UTC)
        return moment.isoformat(timespec="seconds").replace("+00:00", "Z")


def for_xml(text: str) -> str:
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)
