"""Adds, moves and removes the landings that divide a route into sorties. Within a step, a sortie may be empty."""

from solvers.aco.kernels.draft.journal import touch
from solvers.aco.kernels.draft.routes import retime, swap_node
from solvers.aco.kernels.random_numbers import below, uniform
from solvers.aco.kernels.state import NOWHERE, Draft, Problem, Scratch
from solvers.compiler import inline, kernel

# What happens to a ruined route. In the remaining steps its swaps stay.
NEW_SORTIE_CHANCE, SPLIT_CHANCE, MERGE_CHANCE, SHIFT_CHANCE, REDIRECT_CHANCE = 0.35, 0.08, 0.07, 0.15, 0.05
OTHER_STATION_CHANCE = 0.2


@kernel
def shake_swaps(problem: Problem, draft: Draft, scratch: Scratch, route: int) -> None:
    """The route must be touched. It may be late afterwards."""
    summary, random = draft.routes[route], scratch.random
    draw, has_room = uniform(random), summary.swaps < problem.uavs[route].max_swaps
    if draw < NEW_SORTIE_CHANCE + SPLIT_CHANCE:
        if has_room and summary.home != NOWHERE:  # Also on an empty route: a lone visit never survives a ruin.
            boundary = _nth_boundary(problem, draft, route, below(random, summary.swaps + 2))
            add_swap(
                problem,
                draft,
                scratch,
                route,
                boundary if draw < NEW_SORTIE_CHANCE else below(random, summary.size + 1),
            )
        return
    draw -= NEW_SORTIE_CHANCE + SPLIT_CHANCE
    if summary.swaps and draw < MERGE_CHANCE + SHIFT_CHANCE + REDIRECT_CHANCE:
        stop = _nth_boundary(problem, draft, route, 1 + below(random, summary.swaps))
        drop_swap(problem, draft, route, stop)
        if draw >= MERGE_CHANCE:
            shift = below(random, 5) - 2 if draw < MERGE_CHANCE + SHIFT_CHANCE else 0
            add_swap(problem, draft, scratch, route, min(max(stop - 1 + shift, 0), summary.size))


@inline
def _nth_boundary(problem: Problem, draft: Draft, route: int, number: int) -> int:
    """The stop of that swap. Number 0 is the first take-off, and the one after the last swap is the last stop."""
    index = 0
    while number and index < draft.routes[route].size:
        index += 1
        number -= draft.stops[route, index].node >= len(problem.points)
    return index


@kernel
def add_swap(problem: Problem, draft: Draft, scratch: Scratch, route: int, gap: int) -> None:
    stops, summary = draft.stops[route], draft.routes[route]
    node = swap_node(problem, draft, route, gap, gap + 1)
    if problem.lands_anywhere and uniform(scratch.random) < OTHER_STATION_CHANCE:
        other = below(scratch.random, len(draft.stations))  # If it is not active, `retime` finds one that is.
        home = draft.routes[below(scratch.random, len(draft.routes))].home
        node = len(problem.points) + (other if problem.forced[other] or home < 0 else home)
    for index in range(summary.size, gap, -1):
        stops[index + 1].node = stops[index].node
    stops[gap + 1].node = node
    summary.size += 1
    retime(problem, draft, route)


@kernel
def drop_swap(problem: Problem, draft: Draft, route: int, stop: int) -> None:
    stops, summary = draft.stops[route], draft.routes[route]
    for index in range(stop, summary.size):
        stops[index].node = stops[index + 1].node
    summary.size -= 1
    retime(problem, draft, route)


@kernel
def drop_empty_sorties(problem: Problem, draft: Draft, scratch: Scratch, route: int) -> None:
    """The route may be late afterwards, if that changes where a sortie takes off or lands."""
    stops, summary, first_station = draft.stops[route], draft.routes[route], len(problem.points)
    index = 1
    while index <= summary.size:
        follows_station = stops[index - 1].node >= first_station
        if stops[index].node >= first_station and (follows_station or index == summary.size):
            touch(draft, scratch, route)
            # Of two swaps in a row, either may be the one worth keeping.
            drop_swap(problem, draft, route, index - (follows_station and index > 1 and uniform(scratch.random) < 0.5))
            index = max(index - 1, 1)
        else:
            index += 1
