"""Moves a plan between its working form and its compact one."""

from solvers.aco.kernels.draft.journal import begin_step
from solvers.aco.kernels.draft.routes import retime
from solvers.aco.kernels.draft.stations import measure_landings, recount_stations
from solvers.aco.kernels.draft.swaps import drop_empty_sorties
from solvers.aco.kernels.state import NOWHERE, Draft, Packed, Problem, Scratch
from solvers.aco.kernels.step.ruin import repair
from solvers.compiler import kernel


@kernel
def pack(draft: Draft, packed: Packed) -> None:
    filled = 0
    prize = busy = air = 0.0
    for route in range(len(draft.routes)):
        summary = draft.routes[route]
        packed.homes[route], packed.sizes[route] = summary.home, summary.size
        for stop in range(summary.size):
            packed.visits[filled + stop] = draft.stops[route, stop + 1].node
        filled += summary.size
        prize, busy, air = prize + summary.prize, busy + summary.busy, air + summary.air
    totals = packed.totals[0]
    totals.prize, totals.busy, totals.air = prize, busy, air


@kernel
def unpack(problem: Problem, draft: Draft, packed: Packed) -> None:
    """Lay out the routes as they are, on time or not."""
    for point in range(len(draft.route_of)):
        draft.route_of[point] = NOWHERE
    filled = 0
    for route in range(len(draft.routes)):
        summary = draft.routes[route]
        summary.home, summary.size = packed.homes[route], packed.sizes[route]
        for stop in range(summary.size):
            draft.stops[route, stop + 1].node = packed.visits[filled + stop]
        filled += summary.size
    recount_stations(problem, draft)
    measure_landings(problem, draft)
    for route in range(len(draft.routes)):
        retime(problem, draft, route)


@kernel
def make_feasible(problem: Problem, draft: Draft, scratch: Scratch) -> None:
    """Drop visits until all routes are on time. An emptied route can close a station where others land, so repeat."""
    recount_stations(problem, draft)
    unsettled = True
    while unsettled:
        begin_step(scratch)
        for route in range(len(draft.routes)):
            retime(problem, draft, route)
            drop_empty_sorties(problem, draft, scratch, route)
            while not draft.routes[route].on_time:
                repair(problem, draft, scratch, route)
                drop_empty_sorties(problem, draft, scratch, route)
        unsettled = recount_stations(problem, draft)
