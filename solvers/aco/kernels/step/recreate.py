"""The second half of a step: fill the ruined routes again, from the removed points and the unvisited ones nearby."""

from numba.cpython.unsafe.numbers import trailing_zeros

from solvers.aco.kernels.draft.journal import touch
from solvers.aco.kernels.draft.routes import cheapest_gap, insert
from solvers.aco.kernels.random_numbers import below, uniform
from solvers.aco.kernels.state import NEVER, NOWHERE, Draft, Problem, Scratch
from solvers.aco.kernels.step.screen import gather, screen, widen_openings
from solvers.compiler import inline, kernel

FEW_ROUTES = 4  # Up to this many, a removed point simply tries them all.
NEIGHBOURS_TRIED = 8  # With more routes, it tries those of this many neighbours.
SHUN_CHANCE = 0.1
RANDOM_ORDER_CHANCE = 0.03
PER_MINUTE_ORDER_CHANCE = 0.4  # The remaining steps go by prize alone.
MAX_NOISE = 2.0


@kernel
def recreate(problem: Problem, draft: Draft, scratch: Scratch, centre: int) -> None:
    queue, random = scratch.queue[0], scratch.random
    ruined, removed = scratch.counts[0].touched, scratch.counts[0].queued
    gather(problem, draft, scratch, centre)
    screen(problem, draft, scratch)
    # A point that always took its cheapest route could never open a place there for a better point.
    shunned = scratch.touched[below(random, ruined)] if ruined else NOWHERE
    shunning = below(random, 4) if uniform(random) < SHUN_CHANCE else 0
    for turn in range(_sort_by_worth(problem, scratch, removed)):
        index = queue.order[turn]
        point = queue.point[index]
        avoided = shunned if turn < shunning else NOWHERE
        fits = queue.fits[index]
        if not fits and problem.shortcut:  # With rounded legs, it may now fit behind a point that has just gone in.
            fits = (1 << scratch.counts[0].openings) - 1
        route, gap, detour = _best_opening(problem, draft, scratch, point, fits, avoided)
        if index < removed:
            other_route, other_gap = _best_elsewhere(problem, draft, scratch, point, ruined, detour)
            if other_route != NOWHERE:
                route, gap = other_route, other_gap
        # A point with no score is worth a visit only to open a station, or as a short cut between rounded legs.
        if route != NOWHERE and (problem.points[point].prize > 0 or uniform(random) < 0.3):
            touch(draft, scratch, route)
            insert(problem, draft, route, gap, point)
            widen_openings(scratch, route, gap)


@inline
def _sort_by_worth(problem: Problem, scratch: Scratch, removed: int) -> int:
    """Order the points that may fit by a noisy measure of their worth, drawn anew each step. Returns their number."""
    queue, random, kept = scratch.queue[0], scratch.random, scratch.nodes
    count = 0
    for index in range(scratch.counts[0].queued):
        kept[count] = index
        count += (queue.fits[index] != 0) | (index < removed)
    style, noise = uniform(random), MAX_NOISE * uniform(random)
    for position in range(count):
        index = kept[position]
        worth = problem.points[queue.point[index]].prize
        if style < RANDOM_ORDER_CHANCE:
            worth = 1.0
        elif style > 1 - PER_MINUTE_ORDER_CHANCE:
            worth *= worth / (max(queue.service[index] + queue.detour[index], 0.0) + 1e-3 * problem.endurance)
        jitter = 1.0 + noise * uniform(random)
        queue.worth[position] = worth * jitter * jitter
    # Counting the betters of each has no branches, and beats any sort on a few dozen points.
    for position in range(count):
        worth, betters = queue.worth[position], 0
        for other in range(count):
            betters += (queue.worth[other] > worth) | ((queue.worth[other] == worth) & (other < position))
        queue.order[betters] = kept[position]
    return count


@inline
def _best_opening(
    problem: Problem, draft: Draft, scratch: Scratch, point: int, fits: int, avoided: int
) -> tuple[int, int, float]:
    """The route, gap and detour of the cheapest place for the point, among the openings where it did fit."""
    best_route, best_gap, least = NOWHERE, NOWHERE, NEVER
    while fits:
        opening = scratch.openings[trailing_zeros(fits)]
        fits &= fits - 1
        if opening.route != avoided:
            gap, least = cheapest_gap(problem, draft, scratch, opening.route, opening.first, opening.last, point, least)
            if gap != NOWHERE:
                best_route, best_gap = opening.route, gap
    return best_route, best_gap, least


@inline
def _best_elsewhere(
    problem: Problem, draft: Draft, scratch: Scratch, point: int, ruined: int, least: float
) -> tuple[int, int]:
    """A place with less detour than `least`, in a route that was not ruined and passes close by."""
    best_route = best_gap = previous = NOWHERE
    few = len(draft.routes) <= FEW_ROUTES
    for index in range(len(draft.routes) if few else min(problem.near.shape[1], NEIGHBOURS_TRIED)):
        route = index if few else draft.route_of[problem.near[point, index]]
        if (
            (route == NOWHERE) | (route == previous)
            or draft.routes[route].home == NOWHERE
            or _was_ruined(scratch, route, ruined)
        ):
            continue
        previous = route
        gap, least = cheapest_gap(problem, draft, scratch, route, 0, draft.routes[route].size, point, least)
        if gap != NOWHERE:
            best_route, best_gap = route, gap
    return best_route, best_gap


@inline
def _was_ruined(scratch: Scratch, route: int, ruined: int) -> bool:
    found = False
    for index in range(ruined):
        found |= scratch.touched[index] == route
    return found
