"""The linear program over the sorties at hand, in HiGHS. It steers the search, but no bound rests on its answers."""

from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np

from solvers.exact.kernels.labels import Array
from solvers.exact.sorties.pool import Pool

_SETTINGS: dict[str, float | str] = {
    "output_flag": False,
    "presolve": "off",
    "dual_feasibility_tolerance": 1e-9,
    "simplex_scale_strategy": 0,
}
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_TINY = 1e-7


class Solution(NamedTuple):
    score: float
    duals: Array
    flown: dict[int, float]  # By index in the pool: how much of each sortie.
    is_short: bool  # It pays a penalty for some visit or station that is required.


class Master:
    def __init__(self, pool: Pool) -> None:
        self.pool, self.rows, self._highs = pool, pool.rows, highspy.Highs()
        for name, value in _SETTINGS.items():
            self._highs.setOptionValue(name, value)
        self._columns: dict[int, None] = {}
        self._penalties = 0

    def reset(self, lower: Array, penalty: float) -> None:
        highs, self._columns = self._highs, {}
        highs.clearModel()
        highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        none = np.zeros(0, np.int32)
        highs.addRows(len(lower), lower, self.rows.upper, 0, np.zeros(len(lower), np.int32), none, np.zeros(0))
        required = np.flatnonzero(lower > 0)
        self._penalties = len(required)
        self._add(np.full(len(required), -penalty), (required[:, None] == np.arange(len(lower))) * 1.0)

    def add(self, indexes: Iterable[int]) -> int:
        """Returns how many were new."""
        new = [index for index in dict.fromkeys(indexes) if index not in self._columns]
        if new:
            self._columns |= dict.fromkeys(new)
            self._add(*self.pool.as_columns(new))
        return len(new)

    def solve(self, seconds: float) -> Solution | None:
        """None if HiGHS fails, or runs out of time."""
        highs = self._highs
        if not highs.getNumCol():
            return Solution(0, np.zeros(len(self.rows.upper)), {}, False)
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0))
        highs.run()
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)  # New columns leave the basis feasible.
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        shortfalls, amounts = np.split(np.array(solution.col_value), [self._penalties])
        indexes = list(self._columns)
        flown = {indexes[column]: float(amounts[column]) for column in np.flatnonzero(amounts > _TINY)}
        score = -highs.getObjectiveValue() * self.rows.unit
        return Solution(score, -np.array(solution.row_dual), flown, bool(shortfalls.sum() > _TINY))

    def _add(self, scores: Array, coefficients: Array) -> None:
        size, (columns, rows) = len(scores), np.nonzero(coefficients)
        starts, limits = (
            np.searchsorted(columns, np.arange(size)).astype(np.int32),
            (np.zeros(size), np.full(size, np.inf)),
        )
        self._highs.addCols(
            size, -scores, *limits, len(rows), starts, rows.astype(np.int32), coefficients[columns, rows]
        )
