"""What a user may decide about an import, and what comes of it."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from planner.formats.tables.table import Table
from solvers import Problem
from solvers.documents.clock import check_start, check_timezone
from solvers.documents.records import Minutes, Name, Number, Record

LABELS = {
    "id": "Id",
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "x": "x",
    "y": "y",
    "position": "Both coordinates",
    "score": "Score",
    "service": "Service time",
    "opens": "Window opens",
    "closes": "Window closes",
    "window": "Whole window",
    "mandatory": "Mandatory",
    "sensor": "Sensor",
    "capacity": "Capacity",
    "forced": "Forced open or closed",
    "radius": "Radius",
    "polygon": "Polygon",
    "margin": "Margin",
}
AXES = {"wgs84": ("lat", "lon"), "planar": ("x", "y")}
OWN_FIELDS = {
    "points": ("score", "service", "opens", "closes", "window", "mandatory", "sensor"),
    "stations": ("capacity", "forced"),
    "zones": ("radius", "polygon", "margin"),
}


class Choices(Record):
    """What is left as None is guessed from the file."""

    kind: Literal["points", "stations", "zones"] = "points"
    mode: Literal["add", "update", "replace"] = "add"
    columns: dict[str, str | int | None] = {}  # By field: a heading, a column's number from 1, or None for no column.
    default_score: Annotated[Number, Field(ge=0, le=1e9)] = 1
    default_service: Minutes = 0
    default_margin: Annotated[Number, Field(ge=0, le=1e9)] = 0
    encoding: Name | None = None
    sheet: Name | None = None
    decimal: Literal[".", ","] | None = None
    order: Literal["lat-lon", "lon-lat"] | None = None  # Of two coordinates in one cell.
    start: Annotated[Name, AfterValidator(check_start)] | None = None  # For a scenario that has none yet.
    timezone: Annotated[Name, AfterValidator(check_timezone)] | None = None


@dataclass
class Reading:
    table: Table
    coordinates: str
    columns: dict[str, int]
    notes: list[str]
    questions: list[Problem] = field(default_factory=list)  # Nothing can be imported until these are answered.
    entries: list[dict[str, Any]] = field(default_factory=list)  # The good rows, as a document would have them.
    bad_rows: dict[int, list[Problem]] = field(default_factory=dict)  # By index in the table.
    needs_start: bool = False

    @property
    def problems(self) -> list[Problem]:
        return [problem for index in sorted(self.bad_rows) for problem in self.bad_rows[index]]


def fields_of(kind: str, coordinates: str) -> tuple[str, ...]:
    return ("id", "name", *AXES[coordinates], "position", *OWN_FIELDS[kind])
