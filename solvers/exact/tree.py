"""Branch-and-price. It always works on the branch with the highest bound, which is therefore the bound of all."""

import heapq
import itertools
import math

import numpy as np

from solvers.exact.best_known import BestKnown
from solvers.exact.branching import Branch
from solvers.exact.knapsack import Knapsack
from solvers.exact.sorties.generation import Generation, Node
from solvers.exact.sorties.pool import Pool
from solvers.exact.sorties.rows import Rows

MAX_OPEN_NODES = 100_000


class Tree:
    def __init__(self, known: BestKnown, knapsack: Knapsack) -> None:
        self.known, self.instance = known, known.instance
        rows = Rows(self.instance)
        self.pool = Pool(rows)
        self.generation = Generation(self.pool, known)
        self._open: list[tuple[float, int, Node]] = []
        self._serial = itertools.count()
        self._stuck = -math.inf  # The highest bound of a branch that can be neither split nor ruled out.
        duals = np.zeros(len(rows.upper))
        duals[rows.points], duals[rows.sorties] = knapsack.surplus, knapsack.sortie_worth
        self._push(Node(Branch.root(self.instance), knapsack.bound, duals / rows.unit))

    @property
    def can_improve(self) -> bool:
        """Whether more work could lower the bound."""
        return 0 < len(self._open) < MAX_OPEN_NODES and self._top >= max(self._stuck, self.known.cutoff)

    def grow(self, until: float = math.inf) -> None:
        """`until` is in seconds of the job. A node that is begun is finished."""
        known = self.known
        for route in known.routes or ():
            for sortie in route.sorties():
                self.pool.add(sortie.kind, np.array(self.instance.nodes_of(sortie), np.int32))
        while self.can_improve and not known.is_over() and known.job.elapsed < until:
            self._work_on(heapq.heappop(self._open)[-1])
            known.nodes += 1
            known.prove(max(self._top, self._stuck))

    @property
    def _top(self) -> float:
        return -self._open[0][0] if self._open else -math.inf

    def _work_on(self, node: Node) -> None:
        self.generation.solve(node, lambda: self.known.prove(max(self._top, self._stuck, node.bound)))
        if node.bound < self.known.cutoff:
            return
        flown = (
            {self.pool.sortie(index): amount for index, amount in node.solution.flown.items()} if node.solution else {}
        )
        halves = next(node.branch.splits(self.instance, flown), ())
        for branch in halves:
            self._push(Node(branch, node.bound, node.duals))
        if not halves:
            self._stuck = max(self._stuck, node.bound)

    def _push(self, node: Node) -> None:
        heapq.heappush(self._open, (-node.bound, -next(self._serial), node))
