"""Tells the colony how much work is left, and tells the caller how it is going."""

from solvers.aco.ant import Ant
from solvers.aco.threads import AntPool
from solvers.arrays.instance import Route
from solvers.job import Job

STEPS_PER_ITERATION = 500  # On each thread.
REPORT_SECONDS = 0.2


class Budget:
    def __init__(self, job: Job, pool: AntPool) -> None:
        self.job, self.pool = job, pool
        self._began = job.elapsed
        self._iteration_steps = STEPS_PER_ITERATION * job.options.threads
        self._leader: Ant | None = None
        self._routes: list[Route] | None = None
        self._next_report = 0.0

    def steps_left(self) -> int:
        """With a number of iterations this never reads the clock, which is what makes such runs repeatable."""
        job, pool = self.job, self.pool
        if pool.stopped:
            return 0
        if job.options.iterations:
            return job.options.iterations * self._iteration_steps - pool.steps
        return int(job.remaining * pool.steps / (job.elapsed - self._began))

    def seconds_for(self, steps: int) -> float | None:
        """The share of the time left that these steps stand for. None in a run that must be repeatable."""
        return None if self.job.options.iterations else self.job.remaining * min(steps / max(self.steps_left(), 1), 1)

    def watch(self) -> bool:
        """Report, and say whether the search must stop."""
        job, leader = self.job, self.pool.leader
        if leader is not self._leader and leader is not None:
            self._leader, self._routes, self._next_report = leader, leader.routes(job.instance), 0
        if job.elapsed >= self._next_report:
            self._next_report = job.elapsed + REPORT_SECONDS
            job.report(routes=self._routes, steps=self.pool.steps, iterations=self.pool.steps / self._iteration_steps)
        return job.is_over()
