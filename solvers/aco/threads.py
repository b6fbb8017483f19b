"""Runs the kernels on threads, while the calling thread watches the clock and reports."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solvers.aco.ant import Ant, copied, merit
from solvers.aco.kernels.construct import construct
from solvers.aco.kernels.state import Array, Packed, Problem
from solvers.aco.kernels.step.anneal import Cooling, anneal
from solvers.aco.layout import new_workspace

SLICE_STEPS = 4000  # A long polish shows its best plan this often.
WATCH_SECONDS = 0.02


@dataclass(frozen=True)
class Polish:
    """A run of the local search, cooling from `hot` to `cold`."""

    steps: int
    hot: float
    cold: float
    busy_charge: float = 0.0
    air_charge: float = 0.0


@dataclass(frozen=True)
class Task:
    """Work for one thread. Its result depends on nothing else, so it does not matter which thread takes it."""

    start: Callable[[], Packed]  # Called on the thread, and must give a plan that may be overwritten.
    trails: Array | None  # Given when that plan is a sketch for an ant to complete.
    polish: Polish
    seed: int


class AntPool:
    def __init__(self, problem: Problem, threads: int) -> None:
        self.problem = problem
        self.steps = 0
        self.leader: Ant | None = None  # The best plan so far, for progress reports. Ties depend on timing.
        self._stop = np.zeros(1, np.bool_)
        self._lock = threading.Lock()
        self._local = threading.local()
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="ant")

    @property
    def stopped(self) -> bool:
        return bool(self._stop[0])

    def close(self) -> None:
        self._stop[0] = True
        self._pool.shutdown(cancel_futures=True)

    def run(self, tasks: Iterable[Task], watch: Callable[[], bool], ahead: int | None = None) -> Iterator[Ant]:
        """The best plan of each task, in order. Once `watch` returns True, tasks end early, or give nothing.

        With `ahead`, tasks are taken only that far ahead of the results, so they may depend on earlier results.
        """
        tasks = iter(tasks)
        pending = deque(self._pool.submit(self._do, task) for task in islice(tasks, ahead))
        while pending:
            finished = bool(wait([pending[0]], WATCH_SECONDS).done)
            if watch():
                self._stop[0] = True
            if finished:
                if ant := pending.popleft().result():
                    yield ant
                if not self.stopped:
                    pending.extend(self._pool.submit(self._do, task) for task in islice(tasks, 1))

    def _do(self, task: Task) -> Ant | None:
        if self.stopped and self.leader:
            return None
        if not hasattr(self._local, "workspace"):
            self._local.workspace = new_workspace(self.problem)
        draft, scratch = self._local.workspace
        scratch.random[0] = task.seed
        current, polish = task.start(), task.polish
        if task.trails is not None:
            construct(self.problem, draft, scratch, current, task.trails)
        best = copied(current)
        self._post(best, 0)
        decay = (polish.cold / polish.hot) ** (1 / max(polish.steps, 1))
        for done in range(0, polish.steps, SLICE_STEPS):
            steps = min(SLICE_STEPS, polish.steps - done)
            cooling = Cooling(steps, polish.hot * decay**done, decay, polish.busy_charge, polish.air_charge)
            self._post(best, anneal(self.problem, draft, scratch, current, best, cooling, self._stop))
            if self.stopped:
                break
        return Ant(best)

    def _post(self, best: Packed, steps: int) -> None:
        with self._lock:
            self.steps += steps
            if self.leader is None or merit(best) > self.leader.merit:
                self.leader = Ant(copied(best))
