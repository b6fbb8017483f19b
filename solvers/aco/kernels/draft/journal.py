"""Records what a step changes, so that undoing it costs no more than doing it."""

from solvers.aco.kernels.state import NOWHERE, Draft, Scratch
from solvers.compiler import inline, kernel


@inline
def begin_step(scratch: Scratch) -> None:
    counts = scratch.counts[0]
    for index in range(counts.touched):
        scratch.is_touched[scratch.touched[index]] = False
    counts.touched = counts.queued = 0
    counts.step += 1


@inline
def touch(draft: Draft, scratch: Scratch, route: int) -> None:
    """Call this before changing a route."""
    if scratch.is_touched[route]:
        return
    counts = scratch.counts[0]
    scratch.is_touched[route] = True
    scratch.touched[counts.touched] = route
    counts.touched += 1
    scratch.old_routes[route] = draft.routes[route]
    for index in range(draft.routes[route].size + 2):
        scratch.old_stops[route, index] = draft.stops[route, index]


@inline
def enqueue(scratch: Scratch, point: int, wanted: bool) -> None:
    """Put a point up for insertion, once. It has no branch, as `wanted` is too random for the processor to predict."""
    counts = scratch.counts[0]
    scratch.queue[0].point[counts.queued] = point
    counts.queued += wanted & (scratch.queued_in[point] != counts.step)
    scratch.queued_in[point] = counts.step * wanted


@inline
def cut(draft: Draft, scratch: Scratch, route: int, first: int, count: int) -> None:
    """Take out `count` stops from stop `first` on, and queue them. Swaps among them stay. The caller retimes."""
    touch(draft, scratch, route)
    stops, summary = draft.stops[route], draft.routes[route]
    removed = 0
    for index in range(first, first + count):
        node = stops[index].node
        if node < len(scratch.queued_in):
            draft.route_of[node] = NOWHERE
            enqueue(scratch, node, True)
            removed += 1
        else:
            stops[index - removed].node = node
    for index in range(first + count, summary.size + 1):
        stops[index - removed].node = stops[index].node
    summary.size -= removed


@kernel
def restore_routes(draft: Draft, scratch: Scratch) -> None:
    counts = scratch.counts[0]
    for index in range(counts.queued):
        draft.route_of[scratch.queue[0].point[index]] = NOWHERE
    for index in range(counts.touched):
        route = scratch.touched[index]
        draft.routes[route] = scratch.old_routes[route]
        size = draft.routes[route].size
        for stop in range(size + 2):
            draft.stops[route, stop] = scratch.old_stops[route, stop]
        for stop in range(1, size + 1):
            draft.route_of[draft.stops[route, stop].node] = route
