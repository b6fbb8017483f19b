"""Finds which unvisited points could fit into the ruined routes, and where. Most cannot, and cost nothing further."""

from solvers.aco.kernels.draft.journal import enqueue
from solvers.aco.kernels.draft.routes import SLACK
from solvers.aco.kernels.random_numbers import below
from solvers.aco.kernels.state import MAX_OPENINGS, NEVER, NOWHERE, Draft, Problem, Scratch, unsigned
from solvers.compiler import inline

SAMPLED_STOPS = SAMPLED_NEIGHBOURS = 8


@inline
def gather(problem: Problem, draft: Draft, scratch: Scratch, centre: int) -> None:
    """Queue the unvisited points around the centre, and those close to the rest of each ruined route."""
    near, route_of = problem.near, draft.route_of
    width = near.shape[1]
    for rank in range(width):
        point = unsigned(near[centre, rank])
        enqueue(scratch, point, route_of[point] == NOWHERE)
    if width == len(problem.reachable):
        return
    for index in range(scratch.counts[0].touched):
        route = scratch.touched[index]
        for _ in range(SAMPLED_STOPS):
            node = draft.stops[route, below(scratch.random, draft.routes[route].size + 1)].node
            for rank in range(SAMPLED_NEIGHBOURS):
                point = unsigned(near[node, rank])
                enqueue(scratch, point, route_of[point] == NOWHERE)


@inline
def screen(problem: Problem, draft: Draft, scratch: Scratch) -> None:
    """List the openings, and try every queued point in each."""
    queue, counts = scratch.queue[0], scratch.counts[0]
    for index in range(counts.queued):
        wanted = problem.points[queue.point[index]]
        queue.opens[index], queue.closes[index], queue.service[index] = wanted.opens, wanted.closes, wanted.service
        queue.detour[index], queue.fits[index] = NEVER, 0
    counts.openings = 0
    for touched in range(counts.touched):
        route = scratch.touched[touched]
        stops = draft.stops[route]
        for gap in range(draft.routes[route].size + 1 if draft.routes[route].home != NOWHERE else 0):
            if (
                stops[gap + 1].latest - stops[gap].depart - stops[gap].leg
                >= problem.least_service - problem.shortcut - SLACK
            ):
                _try_gap(problem, draft, scratch, route, gap, _opening_for(scratch, route, gap))


@inline
def _opening_for(scratch: Scratch, route: int, gap: int) -> int:
    """The bit of a new opening. When bits run short, a route's last opening stretches over its further gaps."""
    counts = scratch.counts[0]
    previous = scratch.openings[max(counts.openings - 1, 0)]
    if counts.openings >= MAX_OPENINGS - 8 and previous.route == route:
        previous.last = gap
    elif counts.openings < MAX_OPENINGS:
        opening = scratch.openings[counts.openings]
        opening.route, opening.first, opening.last = route, gap, gap
        counts.openings += 1
    else:
        return 0
    return 1 << (counts.openings - 1)


@inline
def _try_gap(problem: Problem, draft: Draft, scratch: Scratch, route: int, gap: int, bit: int) -> None:
    queue, count, stops = scratch.queue[0], scratch.counts[0].queued, draft.stops[route]
    lands = gap == draft.routes[route].size
    speed = problem.uavs[route].speed
    legs_in = problem.travel[speed, unsigned(stops[gap].node)]
    legs_out = problem.travel_to[speed, unsigned(stops[0 if lands else gap + 1].node)]
    for index in range(count):
        point = unsigned(queue.point[index])
        queue.leg_in[index], queue.leg_out[index] = legs_in[point], legs_out[point]
    if lands:
        for index in range(count):
            queue.leg_out[index] = min(queue.leg_out[index], draft.landing[speed, unsigned(queue.point[index])])
    depart, leg, latest = stops[gap].depart, stops[gap].leg, stops[gap + 1].latest
    # The columns have spare rows, so that the count can be rounded up to whole vectors.
    for index in range((count + 7) & ~7):
        leg_in, leg_out = queue.leg_in[index], queue.leg_out[index]
        start = max(depart + leg_in, queue.opens[index])
        fits = start <= min(queue.closes[index], latest - leg_out - queue.service[index]) + SLACK
        queue.detour[index] = min(queue.detour[index], leg_in + leg_out - leg if fits else NEVER)
        queue.fits[index] |= bit if fits else 0


@inline
def widen_openings(scratch: Scratch, route: int, gap: int) -> None:
    """A visit has split this gap in two."""
    for index in range(scratch.counts[0].openings):
        opening = scratch.openings[index]
        opening.first += (opening.route == route) & (opening.first > gap)
        opening.last += (opening.route == route) & (opening.last >= gap)
