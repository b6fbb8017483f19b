"""The plan: who flies where and when, and what is known about how good that is."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from pydantic import ConfigDict, Field

from solvers.documents.error_messages import validated
from solvers.documents.errors import InputError
from solvers.documents.records import Identifier, Name, Number, Record, tidy_numbers
from solvers.documents.scenario import Height

PlanStatus = Literal["optimal", "feasible", "infeasible", "unknown"]

BY_HAND = "manual"  # In place of a solver's name.
# Minutes by which Sortie's own plans may miss a limit, so that times which meet it exactly are not lost to float error.
SLACK = 1e-8
RANGE_SLACK = 1e-3  # The same for a range, in metres.


def _is_none(value: object) -> bool:
    return value is None


class Visit(Record):
    point: Identifier
    arrive: Number
    start: Number
    end: Number


class Sortie(Record):
    model_config = ConfigDict(validate_by_name=True)

    uav: Name
    type: Identifier
    origin: Identifier = Field(alias="from")
    destination: Identifier = Field(alias="to")
    takeoff: Number
    landing: Number
    visits: tuple[Visit, ...]
    altitude: Height | None = Field(
        None, description="Metres above take-off; by default its type's", exclude_if=_is_none
    )


class Unvisited(Record):
    point: Identifier
    reason: str
    detail: str


class Finding(Record):
    """What a pilot must know about a valid plan."""

    kind: str
    detail: str
    sorties: tuple[int, ...] = Field((), description="Counted from 1")
    times: tuple[tuple[Number, Number], ...] | None = Field(None, description="Of a conflict", exclude_if=_is_none)


class Plan(Record):
    """Only `score` and `sorties` are required, so that plans from other tools can be checked."""

    format: Literal["sortie-plan/1"] = "sortie-plan/1"
    solver: Name = ""
    status: PlanStatus = "feasible"
    score: Number
    upper_bound: Number | None = None
    seconds: Number = 0
    active_stations: tuple[Identifier, ...] | None = None
    sorties: tuple[Sortie, ...]
    unvisited: tuple[Unvisited, ...] | None = None
    findings: tuple[Finding, ...] | None = Field(None, exclude_if=_is_none)

    @property
    def found(self) -> bool:
        """False when the solver ended with no plan to fly."""
        return self.status in ("optimal", "feasible")

    @property
    def gap(self) -> float | None:
        return relative_gap(self.score, self.upper_bound) if self.found else None

    @property
    def air_time(self) -> float:
        return sum(sortie.landing - sortie.takeoff for sortie in self.sorties)

    def to_document(self) -> dict[str, Any]:
        document: dict[str, Any] = tidy_numbers(self.model_dump(by_alias=True))
        return document


def sortie_titles(sorties: Sequence[Sortie]) -> list[str]:
    """As people see them: numbered for each UAV."""
    flown, titles = Counter[str](), []
    for sortie in sorties:
        flown[sortie.uav] += 1
        titles.append(f"{sortie.uav} sortie {flown[sortie.uav]}")
    return titles


def parse_plan(document: object) -> Plan:
    """Read a plan document. Raises `InputError` if its shape is wrong; `check_plan` judges its content."""
    if not isinstance(document, dict):
        raise InputError.at("", "A plan document must be a JSON object, in { }.")
    if document.get("format") == "sortie-scenario/1":
        raise InputError.at("format", "this is a scenario document; give the plan document instead")
    return validated(Plan, document)


def relative_gap(score: float | None, upper_bound: float | None) -> float | None:
    """CPLEX's gap, (bound - score) / score. None without a bound, or when a zero score leaves it undefined."""
    if score is None or upper_bound is None:
        return None
    if upper_bound <= score:
        return 0.0
    return (upper_bound - score) / score if score > 0 else None


def total_score(scores: Iterable[float]) -> float:
    """A sum that does not depend on order, and gives 0.3 for 0.1 + 0.2."""
    return float(f"{math.fsum(scores):.15g}")
