"""Shares the time between finding a good plan and proving a bound."""

from dataclasses import replace

from solvers.aco.warm_start import warm_start
from solvers.documents.wording import count, number
from solvers.exact.best_known import BestKnown
from solvers.exact.knapsack import knapsack
from solvers.exact.scope import caveat, is_too_large
from solvers.exact.tree import Tree
from solvers.job import Job
from solvers.plans.assembly import Outcome

TIDY_SECONDS = 0.5
LAST_SEARCH_SECONDS = 3.0


def prove(job: Job) -> Outcome:
    instance, known, quick = job.instance, BestKnown(job), knapsack(job.instance)
    known.offer(job.incumbent)
    known.prove(quick.bound)
    if note := caveat(instance.scenario):
        job.monitor.log(note)
    if instance.locked or is_too_large(instance.scenario):  # With locks, a bound would say nothing of the scenario.
        _improve(known, job.remaining)
        return known.outcome()

    points, seconds = int(instance.possible.sum()), job.options.seconds_allowed
    share = min(seconds * min(max(points / 2500, 0.04), 0.3), 0.05 + points**2 / 2000)
    _improve(known, share)
    first = known.routes
    if not known.is_over():
        tree = Tree(known, quick)
        tree.grow(until=job.elapsed + 8 * share)
        if tree.can_improve and not (known.is_over() or job.options.iterations):
            _improve(known, 2 * share)  # A proof that takes this long may be of the wrong plan.
        tree.grow()
    job.monitor.log(f"{count(known.nodes, 'node')}, {job.elapsed:.1f} s: the bound is {number(max(known.bound, 0))}.")
    if not known.is_over():
        job.monitor.log("The bound can fall no further. Looking for a better plan.")
        _improve(known, max(4 * share, LAST_SEARCH_SECONDS))
    elif known.routes is not first:
        _improve(known, TIDY_SECONDS)  # The tree's plans take no account of the time in the air.
    known.is_over()
    return known.outcome()


def _improve(known: BestKnown, seconds: float) -> None:
    job = known.job
    if known.bound < 0 or (job.is_over() and known.routes is not None):
        return
    started = replace(job, sketch=known.routes or job.sketch, incumbent=known.routes)
    known.offer(warm_start(started, min(seconds, job.remaining), known.bound, known.nodes))
