"""A scenario as arrays, which is all that a solver sees."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.arrays.kind import Kind
from solvers.arrays.matrices import TravelMatrices, way_of_flying
from solvers.arrays.places import Mask, Places
from solvers.documents.plan import Sortie
from solvers.documents.scenario import UavType


class Route(NamedTuple):
    """All that one UAV flies, without the times. Stations and points are indexes into the instance's lists."""

    origin: int
    destination: int
    points: tuple[int, ...]
    kind: int = 0
    swaps: tuple[tuple[int, int], ...] = ()  # Landings between sorties: after how many points, and at which station.

    def sorties(self) -> Iterator["Route"]:
        stops = [(0, self.origin), *self.swaps, (len(self.points), self.destination)]
        for (first, origin), (end, destination) in pairwise(stops):
            yield Route(origin, destination, self.points[first:end], self.kind)


@dataclass(frozen=True, eq=False)
class Instance(Places):
    # By the point that stands for each: see `replanning/locks.py`. `unlocked` is then the instance without them.
    locked: Mapping[int, Sortie] = field(default_factory=dict)
    unlocked: "Instance | None" = None

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """The fleet, as groups of UAVs that can stand in for each other."""
        scenario, index = self.scenario, self.station_index
        tied = {point: (index[sortie.origin], index[sortie.destination]) for point, sortie in self.locked.items()}
        longest = max(map(scenario.endurance_of, scenario.fleet))
        ways = [(way_of_flying(scenario, uav_type), uav_type) for uav_type in scenario.fleet]
        matrices = {way: TravelMatrices(self._places, uav_type, longest, tied) for way, uav_type in ways}
        return tuple(kind for way, uav_type in ways for kind in self._kinds_of(uav_type, matrices[way]))

    @property
    def sole_matrices(self) -> TravelMatrices:
        """For the paper's methods, which know one kind of UAV."""
        [kind] = self.kinds
        return kind.matrices

    @cached_property
    def possible(self) -> Mask:
        """A point that is not possible provably cannot be served."""
        return np.asarray(np.any([kind.reach.possible for kind in self.kinds], axis=0))

    def active_with(self, routes: Iterable[Route]) -> set[int]:
        return {*(route.origin for route in routes), *np.flatnonzero(self.forced).tolist()}

    def nodes_of(self, sortie: Route) -> tuple[int, ...]:
        """The rows of the travel matrix, from take-off to landing."""
        return self.point_count + sortie.origin, *sortie.points, self.point_count + sortie.destination

    def route_from(self, home: int, nodes: Sequence[int], active: Iterable[int], kind: int = 0) -> Route:
        """The route through these nodes that lands as soon as the rules allow. A station among them is a swap."""
        points, swaps = list[int](), []
        for node in nodes:
            if node < self.point_count:
                points.append(node)
            else:
                swaps.append((len(points), node - self.point_count))
        choices = [home, *sorted({*active, *self.active_with(())})] if self.lands_anywhere else [home]
        if (beyond := self.kinds[kind].beyond_range) is not None:
            origin = swaps[-1][1] if swaps else home
            choices = [each for each in choices if not beyond[origin, self.point_count + each]] or [origin]
        destination = choices[int(self.kinds[kind].matrices.inbound[choices, points[-1]].argmin())]
        return Route(home, destination, tuple(points), kind, tuple(swaps))

    def points_taken_by(self, sorties: Iterable[Sortie]) -> list[int]:
        """With their alternatives."""
        return [point for sortie in sorties for visit in sortie.visits for point in self.tasks.get(visit.task, ())]

    @cached_property
    def wholly_closed(self) -> Mask:
        """The lines and areas that the zones leave no pass of."""
        owners = self.scenario.points
        return np.array([not each.part and bool(owners[each.owner].corners) for each in self.alternatives], bool)

    @cached_property
    def _places(self) -> Places:
        """Not the instance itself: that cycle would keep the travel matrices in memory long after a solve."""
        return Places(*(getattr(self, each.name) for each in fields(Places)))

    def _kinds_of(self, uav_type: UavType, matrices: TravelMatrices) -> Iterator[Kind]:
        """A UAV with a locked sortie is a kind of its own, since only it may fly that."""
        serves = np.array([point.sensor in (None, *uav_type.sensors) for point in self.points], dtype=bool)
        serves &= self.scenario.can_hold(uav_type) | np.array([not point.service for point in self.points], dtype=bool)
        serves &= np.array([self.scenario.allows_height(point) for point in self.points], dtype=bool)
        serves &= ~self.wholly_closed
        serves &= self.scenario.may_fly(uav_type)
        serves[self.points_taken_by(self.locked.values())] = False
        free, places = [], self._places
        for name in uav_type.names:
            if own := [point for point, sortie in self.locked.items() if sortie.uav == name]:
                yield Kind(places, uav_type, (name,), serves | np.isin(np.arange(len(serves)), own), matrices)
            else:
                free.append(name)
        if free:
            yield Kind(places, uav_type, tuple(free), serves, matrices)
