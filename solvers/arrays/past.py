"""What has been flown when a re-plan takes over, and where that leaves each UAV."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solvers.documents.plan import Plan, Sortie, score_collected
from solvers.documents.scenario import Scenario, UavType


class Whereabouts(NamedTuple):
    station: str | None  # None if it has not flown, and may still be based anywhere.
    ready: float
    sorties_left: int


@dataclass(frozen=True, eq=False)
class Past:
    scenario: Scenario  # As it was given. The instance's own knows which passes are flown.
    former: Plan  # The plan that is being replaced, with its `now`.
    keepable: frozenset[Sortie]  # Those of its sorties ahead that can still be flown at their own times.

    @property
    def now(self) -> float:
        return self.former.now or 0

    @cached_property
    def sorties(self) -> list[Sortie]:
        return sorted(self.former.past, key=lambda each: (each.takeoff, each.landing))

    @cached_property
    def score(self) -> float:
        return score_collected(self.scenario, self.sorties)

    @cached_property
    def whereabouts(self) -> dict[str, Whereabouts]:
        """By UAV."""
        return {name: self._whereabouts(name, each) for name, each in self.scenario.uav_types_by_name.items()}

    def _whereabouts(self, uav: str, uav_type: UavType) -> Whereabouts:
        flown = [sortie for sortie in self.sorties if sortie.uav == uav]
        ready = max(flown[-1].landing + uav_type.turnaround if flown else 0, self.now)
        is_done = uav in (self.former.grounded or ()) or ready > self.scenario.horizon
        left = 0 if is_done else max(uav_type.max_sorties - len(flown), 0)
        return Whereabouts(flown[-1].destination if flown else None, ready, left)

    def ahead_of(self, uav: str) -> list[Sortie]:
        """What the former plan still had for it."""
        return sorted((each for each in self.former.ahead if each.uav == uav), key=lambda each: each.takeoff)
