"""What an experiment is asked to do. The form and REST both end here."""

from copy import deepcopy
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from solvers import InputError, Options
from solvers.catalog import SOLVERS, check_solver_name
from solvers.documents.records import Flag, Identifier, Name, Number, Record, Title, Whole
from solvers.documents.wording import count, number
from solvers.options import DEFAULT_TIME_LIMIT, MAX_TIME_LIMIT

MAX_RUNS = 500
MAX_SWEEP_VALUES = 30
MAX_SWEEP_VALUE = 1_000_000

_Seconds = Annotated[Number, Field(gt=0, le=MAX_TIME_LIMIT)]


class Sweep(Record):
    parameter: Literal["uavs", "active_stations", "endurance"]
    values: Annotated[
        tuple[Annotated[Number, Field(gt=0, le=MAX_SWEEP_VALUE)], ...], Field(max_length=MAX_SWEEP_VALUES)
    ]
    uav_type: Identifier | None = Field(None, description="Whose count or endurance varies, in a mixed fleet")

    def altered(self, document: dict[str, Any], value: float) -> tuple[str, dict[str, Any]]:
        """The words for one value, and the document with it."""
        if self.parameter != "endurance" and not float(value).is_integer():
            raise InputError.at("values", f"must be whole numbers, not {number(value)}")
        document = document | {"fleet": deepcopy(document["fleet"])}
        if self.parameter == "active_stations":
            return f"at most {count(int(value), 'station')}", document | {"max_active_stations": value}
        types = [entry for entry in document["fleet"] if self.uav_type in (None, entry["id"])]
        if len(types) != 1:
            names = ", ".join(entry["id"] for entry in document["fleet"])
            raise InputError.at("uav_type", f"must be one of {names}")
        whose = f" of type {types[0]['id']}" if len(document["fleet"]) > 1 else ""
        if self.parameter == "uavs":
            types[0]["count"] = value
            return count(int(value), "UAV") + whose, document
        types[0]["endurance"] = value
        return f"an endurance of {value:.15g} min{whose.replace(' of', ' for', 1)}", document


class Design(Record):
    name: Title
    scenarios: Annotated[tuple[Whole, ...], Field(max_length=MAX_RUNS)]
    solvers: Annotated[tuple[Annotated[Name, AfterValidator(check_solver_name)], ...], Field(max_length=20)] = ("aco",)
    seeds: Annotated[Whole, Field(ge=1, le=MAX_RUNS)] = Field(1, description="Each solver runs with seeds 1 to this")
    time_limit: _Seconds = DEFAULT_TIME_LIMIT
    ilp_time_limit: _Seconds | None = Field(None, description="For the solvers that prove a bound")
    warm_start: Flag = False
    sweep: Sweep | None = None

    def solves(self) -> list[Options]:
        """The runs of one scenario, or of one value of a sweep."""
        return [
            Options(
                solver=solver,
                seed=seed,
                time_limit=(SOLVERS[solver].branches and self.ilp_time_limit) or self.time_limit,
                warm_start=self.warm_start and "warm_start" in SOLVERS[solver].extra_options,
            )
            for seed in range(1, self.seeds + 1)
            for solver in dict.fromkeys(self.solvers)
        ]

    def ensure_sensible(self) -> None:
        values = self.sweep.values if self.sweep else (0,)
        for place, chosen in (("scenarios", self.scenarios), ("solvers", self.solvers), ("values", values)):
            if not chosen:
                raise InputError.at(place, "are missing; give at least one")
        if self.sweep and len(set(self.scenarios)) > 1:
            raise InputError.at("scenarios", "must be just one for a sweep")
        if (runs := len(set(self.scenarios)) * len(set(self.solvers)) * self.seeds * len(set(values))) > MAX_RUNS:
            raise InputError.at("", f"This makes {runs:,} runs, and the limit is {MAX_RUNS}. Split the experiment.")
