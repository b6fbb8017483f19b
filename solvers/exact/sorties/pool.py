"""Every sortie that pricing has found. Most of what a node of the tree needs is here already."""

from collections.abc import Sequence

import numpy as np

from solvers.exact.kernels import columns
from solvers.exact.kernels.labels import Array
from solvers.exact.sorties.rows import Prices, Rows

MAX_SORTIES = 400_000
MAX_STOPS = 16 * MAX_SORTIES

Path = tuple[int, ...]  # Nodes, from take-off to landing.


class Pool:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.shelf = columns.Shelf(np.zeros(MAX_SORTIES, columns.SORTIE), np.zeros(MAX_STOPS, np.int32))
        self._known: dict[tuple[int, bytes], int] = {}
        self._stops = 0

    def make_room(self) -> None:
        """Forgets everything once it is nearly full."""
        if len(self._known) > 0.8 * MAX_SORTIES or self._stops > 0.8 * MAX_STOPS:
            self._known, self._stops = {}, 0

    def add(self, kind: int, path: Array) -> int | None:
        """Its index. None if there is no room."""
        key, index, first = (kind, path.tobytes()), len(self._known), self._stops
        if key in self._known or index == MAX_SORTIES or first + len(path) > MAX_STOPS:
            return self._known.get(key)
        self._known[key], self._stops = index, first + len(path)
        self.shelf.nodes[first : self._stops] = path
        self.shelf.sorties[index] = kind, first, self._stops - 1, 0, 0
        instance = self.rows.instance
        columns.measure(self.shelf, index, instance.kinds[kind].matrices.travel, self.rows.score, instance.service)
        return index

    def sortie(self, index: int) -> tuple[int, Path]:
        kind, first, last, *_ = self.shelf.sorties[index].item()
        return kind, tuple(self.shelf.nodes[first : last + 1].tolist())

    def within(self, allowed: Array) -> Array:
        chosen = np.empty(len(self._known) + 1, np.int64)
        return chosen[: columns.select(self.shelf, len(self._known), allowed, chosen)]

    def values(self, chosen: Array, prices: Prices) -> Array:
        """Their reduced costs."""
        columns.appraise(self.shelf, chosen, prices.gains, prices.minute, values := np.empty(len(chosen)))
        return values

    def as_columns(self, indexes: Sequence[int]) -> tuple[Array, Array]:
        """Their scores, and their coefficients by [sortie, row]."""
        chosen, visits = np.array(indexes, np.int64), np.zeros((len(indexes), self.rows.node_count))
        columns.count_visits(self.shelf, chosen, visits)
        sorties = self.shelf.sorties[chosen]
        return sorties["score"], self.rows.coefficients(visits, sorties["kind"], sorties["busy"])
