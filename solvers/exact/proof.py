"""Shares the time between finding a good plan and proving a bound."""

from dataclasses import replace

from solvers.aco.warm_start import warm_start
from solvers.documents.wording import count, number
from solvers.exact.best_known import Standing
from solvers.exact.knapsack import knapsack
from solvers.exact.scope import caveat, is_too_large
from solvers.exact.tree import Tree
from solvers.job import Job
from solvers.plans.assembly import Outcome

TIDY_SECONDS = 0.5
LAST_SEARCH_SECONDS = 3.0


def prove(job: Job) -> Outcome:
    instance, standing, quick = job.instance, Standing(job), knapsack(job.instance)
    standing.offer(job.incumbent)
    standing.prove(quick.bound)
    if note := caveat(instance.scenario):
        job.monitor.log(note)
    if instance.locked or is_too_large(instance.scenario):  # With locks, a bound would say nothing of the scenario.
        _improve(standing, job.remaining)
        return standing.outcome()

    points, seconds = int(instance.possible.sum()), job.options.seconds_allowed
    share = min(seconds * min(max(points / 2500, 0.04), 0.3), 0.05 + points**2 / 2000)
    _improve(standing, share)
    first = standing.routes
    if not standing.is_over():
        tree = Tree(standing, quick)
        tree.grow(until=job.elapsed + 8 * share)
        if tree.can_improve and not (standing.is_over() or job.options.iterations):
            _improve(standing, 2 * share)  # A proof that takes this long may be of the wrong plan.
        tree.grow()
    job.monitor.log(
        f"{count(standing.nodes, 'node')}, {job.elapsed:.1f} s: the bound is {number(max(standing.bound, 0))}."
    )
    if not standing.is_over():
        job.monitor.log("The bound can fall no further. Looking for a better plan.")
        _improve(standing, max(4 * share, LAST_SEARCH_SECONDS))
    elif standing.routes is not first:
        _improve(standing, TIDY_SECONDS)  # The tree's plans take no account of the time in the air.
    standing.is_over()
    return standing.outcome()


def _improve(standing: Standing, seconds: float) -> None:
    job = standing.job
    if standing.bound < 0 or (job.is_over() and standing.routes is not None):
        return
    started = replace(job, sketch=standing.routes or job.sketch, incumbent=standing.routes)
    standing.offer(warm_start(started, min(seconds, job.remaining), standing.bound, standing.nodes))
