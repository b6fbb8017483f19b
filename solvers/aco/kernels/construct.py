"""An ant's walk: it extends each route, one visit at a time, along the pheromone trails."""

from solvers.aco.kernels.draft.packing import make_feasible, pack, unpack
from solvers.aco.kernels.draft.routes import SLACK, can_last, insert, landing_leg
from solvers.aco.kernels.draft.swaps import add_swap, drop_swap
from solvers.aco.kernels.random_numbers import below, roulette
from solvers.aco.kernels.state import NEVER, NOWHERE, Array, Draft, Packed, Problem, Scratch
from solvers.compiler import entry, inline


@entry
def construct(problem: Problem, draft: Draft, scratch: Scratch, plan: Packed, trails: Array) -> None:
    """Complete `plan`, in which the UAVs have homes, and may have routes. `trails` is shaped like `problem.near`."""
    unpack(problem, draft, plan)
    make_feasible(problem, draft, scratch)
    first = below(scratch.random, len(draft.routes))
    for offset in range(len(draft.routes)):
        route = (first + offset) % len(draft.routes)
        if draft.routes[route].home != NOWHERE and draft.routes[route].size == 0:
            _walk(problem, draft, scratch, route, trails)
    make_feasible(problem, draft, scratch)
    pack(draft, plan)


@inline
def _walk(problem: Problem, draft: Draft, scratch: Scratch, route: int, trails: Array) -> None:
    summary = draft.routes[route]
    while _fly_sortie(problem, draft, scratch, route, trails) and summary.swaps < problem.uavs[route].max_swaps:
        add_swap(problem, draft, scratch, route, summary.size)
        if not summary.on_time:
            drop_swap(problem, draft, route, summary.size)
            return


@inline
def _fly_sortie(problem: Problem, draft: Draft, scratch: Scratch, route: int, trails: Array) -> bool:
    """Add visits to the route's last sortie until none fits. Returns whether any did."""
    summary, weights = draft.routes[route], scratch.weights
    first_size, busy, latest_takeoff = summary.size, 0.0, NEVER
    while True:
        here = draft.stops[route, summary.size].node
        choices, total = problem.near[here], 0.0
        for rank in range(len(choices)):
            weights[rank] = trails[here, rank] * _appeal(problem, draft, route, choices[rank], busy, latest_takeoff)
            total += weights[rank]
        if total == 0:  # The neighbourhood is used up, so look further, where no trails lead.
            choices = problem.reachable
            for rank in range(len(choices)):
                weights[rank] = _appeal(problem, draft, route, choices[rank], busy, latest_takeoff)
                total += weights[rank]
        if total == 0:
            return summary.size > first_size
        point = choices[roulette(scratch.random, weights, len(choices), total)]
        insert(problem, draft, route, summary.size, point)
        busy += draft.stops[route, summary.size - 1].leg
        latest_takeoff = min(latest_takeoff, problem.points[point].closes - busy)
        busy += problem.points[point].service


@inline
def _appeal(problem: Problem, draft: Draft, route: int, point: int, busy: float, latest_takeoff: float) -> float:
    """The cube of the prize for each minute that it takes to serve the point next; 0 if that is not feasible.

    `busy` and `latest_takeoff` are those of the sortie so far.
    """
    uav = problem.uavs[route]
    wanted = problem.demands[uav.kind, point]
    if draft.route_of[point] != NOWHERE:
        return 0.0
    last = draft.stops[route, draft.routes[route].size]
    leg = problem.travel[uav.speed, last.node, point]
    start = max(last.depart + leg, wanted.opens)
    finish = wanted.service + landing_leg(problem, draft, route, point)
    air = max(busy + leg, start - min(latest_takeoff, wanted.closes - busy - leg)) + finish
    if start > wanted.closes + SLACK or start + finish > problem.horizon + SLACK:
        return 0.0
    if not can_last(problem, route, air, busy + leg + finish):
        return 0.0
    rate = wanted.prize / (start - last.depart + wanted.service + 1e-6 * problem.horizon)
    return rate * rate * rate
