"""The plan: who flies where and when, and what is known about how good that is."""

import math
from collections.abc import Iterable
from typing import Any, Literal

from pydantic import ConfigDict, Field

from solvers.documents.error_messages import validated
from solvers.documents.errors import InputError
from solvers.documents.records import Identifier, Name, Number, Record, tidy_numbers

PlanStatus = Literal["optimal", "feasible", "infeasible", "unknown"]

BY_HAND = "manual"  # In place of a solver's name.
# Minutes by which Sortie's own plans may miss a limit, so that times which meet it exactly are not lost to float error.
SLACK = 1e-8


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


class Unvisited(Record):
    point: Identifier
    reason: str
    detail: str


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
