"""Whether a few tasks can all be served, by trying every way to share them out.

Each leg takes its quickest way by any other point, and a UAV may land at any station. So a "no" is a proof.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations
from math import inf
from operator import le
from typing import NamedTuple

import numpy as np

from solvers.arrays.instance import Instance
from solvers.documents.plan import SLACK

Tasks = frozenset[int]


class _Label(NamedTuple):
    """A UAV that has just served a point. Less is better in each."""

    sorties: int
    leaves: float
    busy: float  # In this sortie.
    haste: float  # Minus the latest that this sortie can have taken off.


class Servable:
    """`spend` is told of each piece of work, and raises an error to end it."""

    def __init__(self, instance: Instance, spend: Callable[[], None]) -> None:
        self.instance, self.spend = instance, spend
        self._stations: list[int] = np.union1d(instance.bases, np.flatnonzero(instance.forced)).tolist()
        self._labels, self._onward = cache(self._labels_after), cache(self._quickest_from)
        self._ends, self._can_fly = cache(self._ways_to_land), cache(self._can_one_fly)

    def __call__(self, tasks: Tasks) -> bool:
        return self._shared_out(tasks, ())

    def _shared_out(self, tasks: Tasks, flying: tuple[tuple[int, int | None], ...]) -> bool:
        """`flying` has the kind and the base of each UAV that is taken."""
        if not tasks:
            return True
        first, *others = sorted(tasks)
        for uav in self._spare(flying):
            for size in range(len(others), -1, -1):
                for group in (frozenset([first, *more]) for more in combinations(others, size)):
                    self.spend()
                    if self._can_fly(*uav, group) and self._shared_out(tasks - group, (*flying, uav)):
                        return True
        return False

    def _spare(self, flying: tuple[tuple[int, int | None], ...]) -> Iterator[tuple[int, int]]:
        instance, taken = self.instance, Counter(kind for kind, _ in flying)
        based = Counter(base for kind, base in flying if instance.kinds[kind].home is None)
        may_open = sum(not instance.forced[base] for base in based) < instance.station_limit
        bases = [
            base
            for base in instance.bases.tolist()
            if based[base] < instance.room[base] and (may_open or base in based or instance.forced[base])
        ]
        for index, kind in enumerate(instance.kinds):
            if taken[index] < kind.count:
                yield from ((index, base) for base in (bases if kind.home is None else [kind.home]))

    def _can_one_fly(self, kind: int, base: int, tasks: Tasks) -> bool:
        return any(self._landings(kind, base, tasks))

    def _landings(self, kind: int, base: int, tasks: Tasks) -> Iterator[tuple[int, float, int]]:
        """Each station, minute and number of sorties with which a UAV can have served just these."""
        own = self.instance.kinds[kind]
        for point, labels in self._labels(kind, base, tasks).items():
            for station, leg in self._ends(kind, base, point):
                for sorties, leaves, busy, haste in labels:
                    self.spend()
                    air, landing = max(busy, leaves + haste) + leg, leaves + leg
                    if air <= own.endurance + SLACK and landing <= self.instance.horizon + SLACK:
                        yield station, landing, sorties

    def _takeoffs(self, kind: int, base: int, tasks: Tasks) -> Iterator[tuple[int, float, int]]:
        """The same when it is ready again. A sortie by other points may first take it to any other station."""
        own, stations = self.instance.kinds[kind], self._stations * self.instance.lands_anywhere
        turnaround = own.uav_type.turnaround
        landed = [
            (station, landing + turnaround, flown) for station, landing, flown in self._landings(kind, base, tasks)
        ]
        for station, ready, flown in landed if tasks else [(base, own.ready, 0)]:
            yield station, ready, flown
            later = ready + min(self._onward(kind, self.instance.point_count + station)) + turnaround
            yield from ((other, later, flown + 1) for other in stations if other != station)

    def _labels_after(self, kind: int, base: int, tasks: Tasks) -> dict[int, list[_Label]]:
        """By the last point."""
        instance, own, found = self.instance, self.instance.kinds[kind], dict[int, list[_Label]]()
        for task in tasks:
            self.spend()
            rest, first_station = tasks - {task}, instance.point_count
            starts = [(point, each) for point, labels in self._labels(kind, base, rest).items() for each in labels]
            starts += [
                (first_station + station, _Label(sorties + 1, ready, 0, -inf))
                for station, ready, sorties in self._takeoffs(kind, base, rest)
                if sorties < own.uav_type.max_sorties
            ]
            for point in (point for point in instance.alternatives_to(task) if own.reach.possible[point]):
                opens, closes, service = (
                    each.item(point) for each in (instance.opens, instance.closes, instance.service)
                )
                for node, (sorties, leaves, busy, haste) in starts:
                    self.spend()
                    start = max(leaves + (leg := self._onward(kind, node)[point]), opens)
                    label = _Label(sorties, start + service, busy + leg + service, max(haste, busy + leg - closes))
                    if start <= closes + SLACK and label.busy <= own.endurance + SLACK:
                        _keep(found.setdefault(point, []), label)
        return found

    def _quickest_from(self, kind: int, node: int) -> list[float]:
        own = self.instance.kinds[kind]
        return list(own.quickest(own.matrices.travel[node, : self.instance.point_count]).tolist())

    def _ways_to_land(self, kind: int, base: int, point: int) -> list[tuple[int, float]]:
        instance, inbound = self.instance, self.instance.kinds[kind].matrices.inbound
        onward = np.array(self._onward(kind, point)) + instance.service
        onward[point] = 0
        stations = self._stations if instance.lands_anywhere else [base]
        return [(station, float((onward + inbound[station]).min())) for station in stations]


def _keep(labels: list[_Label], new: _Label) -> None:
    def beats(one: _Label, other: _Label) -> bool:
        return all(map(le, one, other))

    if not any(beats(label, new) for label in labels):
        labels[:] = [*(label for label in labels if not beats(new, label)), new]
