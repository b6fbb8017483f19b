"""The rows of the linear program over sorties. Every plan satisfies them all.

| One for each | Says |
|---|---|
| point | It is visited at most once, or exactly once. |
| station | If it is known to be active, a sortie leaves from it. |
| station | Its capacity is kept. |
| kind of UAV | It flies no more sorties than its UAVs can. |
| kind of UAV | Their sorties and turnarounds fit into the horizon, all added up. |
"""

from typing import NamedTuple

import numpy as np

from solvers.arrays.instance import Instance
from solvers.exact.kernels.labels import SLACK, Array

_ROUNDING_ERROR = 1e-12  # As a share of all the terms of a bound.


class Prices(NamedTuple):
    """What a sortie is worth, beyond the rows that it uses up."""

    gains: Array  # By [kind, node]: for each visit, and for its take-off.
    minute: Array  # By kind: the cost of a minute of flight or service.


class Rows:
    """Scores are in `unit`s, so that the simplex method's tolerances mean the same in every scenario."""

    def __init__(self, instance: Instance) -> None:
        self.instance, kinds = instance, instance.kinds
        self.unit = float(instance.score[instance.possible].max()) or 1.0
        self.score = np.where(instance.possible, instance.score, 0) / self.unit
        self.node_count = instance.point_count + instance.station_count
        ends = np.cumsum([0, instance.point_count, *[instance.station_count] * 2, *[len(kinds)] * 2]).tolist()
        self.points, self.takeoffs, self.capacity, self.sorties, self.time = map(slice, ends, ends[1:])

        counts, repeats = (np.array(each) for each in zip(*((k.count, k.max_sorties) for k in kinds), strict=True))
        self.most_sorties = counts * repeats
        # Only a UAV's first take-off uses capacity. If it may land elsewhere, any sortie could be a later one.
        self._load = np.where(repeats > 1, 0 if instance.lands_anywhere else 1 / repeats, 1)
        self._turnaround = np.array([kind.uav_type.turnaround for kind in kinds])
        self._day_share = (repeats > 1) / (instance.horizon + self._turnaround + SLACK * repeats)
        self.upper = np.concatenate([np.ones(ends[1]), np.full(len(instance.capacity), np.inf)])
        self.upper = np.concatenate([self.upper, instance.capacity, self.most_sorties, counts])

    def lower(self, required: Array) -> Array:
        """`required` are nodes: points that are visited, and stations that are active."""
        lower = np.full(len(self.upper), -np.inf)
        lower[required] = 1
        return lower

    def coefficients(self, visits: Array, kinds: Array, busy: Array) -> Array:
        of_kind = np.eye(len(self._load))[kinds]
        load = visits[:, self.takeoffs] * self._load[kinds, None]
        return np.hstack([visits, load, of_kind, of_kind * (busy[:, None] + self._turnaround) * self._day_share])

    def usable(self, duals: Array, lower: Array) -> Array:
        """Each with a sign that its row's limits allow. Any such numbers give a bound, wherever they come from."""
        return np.where(np.where(duals > 0, self.upper, -lower) < np.inf, duals, 0)

    def prices(self, duals: Array) -> Prices:
        minute = duals[self.time] * self._day_share
        sortie = duals[self.sorties] + minute * self._turnaround
        takeoffs = -duals[self.takeoffs] - self._load[:, None] * duals[self.capacity] - sortie[:, None]
        visits = np.broadcast_to(self.score - duals[self.points], (len(minute), len(self.score)))
        return Prices(np.hstack([visits, takeoffs]), minute)

    def bound(self, duals: Array, lower: Array, best_values: Array) -> float:
        """No plan scores more, if no sortie of a kind is worth more than its entry in `best_values`."""
        limits = np.where(duals > 0, self.upper, np.where(duals < 0, lower, 0))
        terms = np.concatenate([duals * limits, self.most_sorties * np.maximum(best_values, 0)])
        return float(terms.sum() + _ROUNDING_ERROR * np.abs(terms).sum()) * self.unit
