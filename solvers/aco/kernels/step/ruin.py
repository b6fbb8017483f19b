"""The first half of a step: shake some routes, and take strings of visits out of them."""

from solvers.aco.kernels.draft.journal import cut, enqueue, touch
from solvers.aco.kernels.draft.routes import SLACK, measure_sorties, position_of, retime
from solvers.aco.kernels.draft.stations import follow_stations, rebase, relocate, swap_homes
from solvers.aco.kernels.draft.swaps import drop_swap, shake_swaps
from solvers.aco.kernels.random_numbers import below, early, uniform
from solvers.aco.kernels.state import NOWHERE, Draft, Problem, Scratch
from solvers.compiler import inline, kernel

STATION_MOVE_CHANCE = 0.2
RELOCATE_SHARE, SWAP_SHARE = 0.1, 0.2  # Of the station moves. The rest rebase one UAV.
REVERSE_CHANCE = 0.3
VISITED_CENTRE_CHANCE = 0.65
RECONNECT_CHANCE = 0.25
MAX_STRINGS = 2.3  # One or two strings, and now and then three.
LONGEST_STRING = 6
FAR_STRING_CHANCE = 0.8
LONGEST_FAR_STRING = 3


@kernel
def ruin(problem: Problem, draft: Draft, scratch: Scratch, route: int) -> int:
    """Mostly starts from `route`. Returns the node around which it worked. All routes are on time afterwards."""
    random = scratch.random
    summary, shaken = draft.routes[route], False
    if (len(draft.stations) > 1 or len(problem.demands) > 1) and uniform(random) < STATION_MOVE_CHANCE:
        shaken = _change_station(problem, draft, scratch, route)
    if shaken:
        centre = draft.stops[route, 0].node
    elif summary.size and uniform(random) < VISITED_CENTRE_CHANCE:
        centre = draft.stops[route, 1 + below(random, summary.size)].node
        is_visit = centre < len(problem.points)
        shaken = is_visit and uniform(random) < RECONNECT_CHANCE and _reconnect(problem, draft, scratch, centre)
    else:
        centre = problem.reachable[below(random, len(problem.reachable))]
        if summary.size == 0 and summary.home != NOWHERE:
            touch(draft, scratch, route)  # An idle UAV counts as ruined, so that it is offered work.
    strings = below(random, 3) if shaken else 1 + int(uniform(random) * MAX_STRINGS)
    _remove_strings(problem, draft, scratch, centre, strings)

    # Time freed anywhere in a route can be spent at the centre.
    first_ruined = scratch.touched[0] if scratch.counts[0].touched else route
    size = draft.routes[first_ruined].size
    if size and uniform(random) < FAR_STRING_CHANCE:
        _remove_string(problem, draft, scratch, first_ruined, 1 + below(random, size), LONGEST_FAR_STRING)
    for index in range(scratch.counts[0].touched):
        if problem.repeats:
            shake_swaps(problem, draft, scratch, scratch.touched[index])
        repair(problem, draft, scratch, scratch.touched[index])
    return centre


@inline
def _change_station(problem: Problem, draft: Draft, scratch: Scratch, route: int) -> bool:
    draw = uniform(scratch.random)
    if draw < RELOCATE_SHARE:
        changed = relocate(problem, draft, scratch, route)
    elif draw < RELOCATE_SHARE + SWAP_SHARE:
        other = below(scratch.random, len(draft.routes))
        changed = _trade_places(problem, draft, scratch, route, other) or swap_homes(
            problem, draft, scratch, route, other
        )
    else:
        changed = rebase(problem, draft, scratch, route)
    if changed:
        size = draft.routes[route].size
        if uniform(scratch.random) < REVERSE_CHANCE:
            _reverse(draft, route, 1, size)
        cut(draft, scratch, route, 1, early(scratch.random, size + 1))
        retime(problem, draft, route)
        follow_stations(problem, draft, scratch)
    return changed


@kernel
def _trade_places(problem: Problem, draft: Draft, scratch: Scratch, route: int, other: int) -> bool:
    """Have a UAV take the station and the visits of one of another kind, which takes its own in turn."""
    home, other_home = draft.routes[route].home, draft.routes[other].home
    if problem.uavs[route].kind == problem.uavs[other].kind or other_home == NOWHERE:
        return False
    if home not in (NOWHERE, other_home) and uniform(scratch.random) < 0.5:
        return False
    touch(draft, scratch, route)
    touch(draft, scratch, other)
    _exchange_tails(draft, scratch, route, 1, other, 1)
    draft.routes[route].home, draft.routes[other].home = other_home, home
    retime(problem, draft, route)
    retime(problem, draft, other)
    return True


@inline
def _remove_strings(problem: Problem, draft: Draft, scratch: Scratch, centre: int, strings: int) -> None:
    """Cut a string from each of the routes that pass closest to the centre."""
    if centre < len(problem.points) and draft.route_of[centre] == NOWHERE:
        enqueue(scratch, centre, True)
    last_route = earlier_route = NOWHERE
    for point in problem.near[centre]:
        if strings == 0:
            break
        route = draft.route_of[point]
        if route == NOWHERE or (route in (last_route, earlier_route) and len(draft.routes) > 1):
            continue
        _remove_string(problem, draft, scratch, route, position_of(draft, route, point), LONGEST_STRING)
        last_route, earlier_route = route, last_route
        strings -= 1


@kernel
def _remove_string(problem: Problem, draft: Draft, scratch: Scratch, route: int, stop: int, longest: int) -> None:
    size = draft.routes[route].size
    length = 1 + below(scratch.random, min(size, longest))
    lowest, highest = max(1, stop - length + 1), min(stop, size - length + 1)
    cut(draft, scratch, route, lowest + below(scratch.random, highest - lowest + 1), length)
    retime(problem, draft, route)


@kernel
def _reconnect(problem: Problem, draft: Draft, scratch: Scratch, point: int) -> bool:
    """Make a visited neighbour follow the point, by a reversal within a route or an exchange of two routes' tails."""
    route, neighbours = draft.route_of[point], problem.near[point]
    stop = position_of(draft, route, point)
    for rank in range(early(scratch.random, min(len(neighbours), 30)), len(neighbours)):
        neighbour = neighbours[rank]
        other = draft.route_of[neighbour]
        if other == NOWHERE:
            continue
        other_stop = position_of(draft, other, neighbour)
        if other == route and abs(stop - other_stop) < 2:
            continue
        arrival = draft.stops[route, stop].depart + problem.travel[problem.uavs[route].speed, point, neighbour]
        if arrival > problem.points[neighbour].closes:
            continue
        touch(draft, scratch, route)
        if other == route:
            _reverse(draft, route, min(stop, other_stop) + 1, max(stop, other_stop))
        else:
            touch(draft, scratch, other)
            _exchange_tails(draft, scratch, route, stop + 1, other, other_stop)
            retime(problem, draft, other)
        retime(problem, draft, route)
        return True
    return False


@inline
def _reverse(draft: Draft, route: int, first: int, last: int) -> None:
    stops = draft.stops[route]
    while first < last:
        stops[first].node, stops[last].node = stops[last].node, stops[first].node
        first, last = first + 1, last - 1


@inline
def _exchange_tails(draft: Draft, scratch: Scratch, route: int, first: int, other: int, other_first: int) -> None:
    length = draft.routes[route].size + 1 - first
    other_length = draft.routes[other].size + 1 - other_first
    for offset in range(length):
        scratch.nodes[offset] = draft.stops[route, first + offset].node
    for offset in range(other_length):
        draft.stops[route, first + offset].node = draft.stops[other, other_first + offset].node
    for offset in range(length):
        draft.stops[other, other_first + offset].node = scratch.nodes[offset]
    draft.routes[route].size += other_length - length
    draft.routes[other].size += length - other_length


@kernel
def repair(problem: Problem, draft: Draft, scratch: Scratch, route: int) -> None:
    """Drop stops until the route is on time: the first late one or one that delays it, or one of too long a sortie."""
    stops, summary, uav = draft.stops[route], draft.routes[route], problem.uavs[route]
    while not summary.on_time:
        late = 1
        while late < summary.size:
            point = problem.demands[uav.kind, stops[late].node]
            if stops[late].depart - point.service > point.closes + SLACK:
                break
            late += 1
        stop = late - early(scratch.random, late)
        if summary.swaps > uav.max_swaps:
            stop = summary.size
            while stops[stop].node < len(problem.points):
                stop -= 1
        elif summary.swaps:
            _, takeoff, landing = measure_sorties(problem, draft, route)
            if takeoff != NOWHERE:
                stop = min(takeoff + 1 + below(scratch.random, landing - takeoff - 1), summary.size)
        if stops[stop].node < len(problem.points):
            cut(draft, scratch, route, stop, 1)
            retime(problem, draft, route)
        else:
            touch(draft, scratch, route)
            drop_swap(problem, draft, route, stop)
