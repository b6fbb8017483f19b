"""Keeps a route's times right as it changes, and finds the cheapest place in it for a point."""

from solvers.aco.kernels.random_numbers import uniform
from solvers.aco.kernels.state import NEVER, NOWHERE, Draft, Problem, Scratch, unsigned
from solvers.compiler import inline, kernel

# Times are compared with this much room, so that rounded legs which meet a limit exactly are not lost.
SLACK = 1e-8
OVERLOOK_CHANCE = 0.005


@inline
def landing_leg(problem: Problem, draft: Draft, route: int, node: int) -> float:
    speed, home = problem.uavs[route].speed, len(problem.points) + draft.routes[route].home
    return min(draft.landing[speed, unsigned(node)], problem.travel_to[speed, unsigned(home), unsigned(node)])


@inline
def can_last(problem: Problem, route: int, air: float, busy: float) -> bool:
    """Whether the UAV can stay up for a sortie's `air` minutes, of which all but the `busy` ones are waiting."""
    uav = problem.uavs[route]
    return bool(air <= min(uav.endurance, busy + uav.most_wait) + SLACK)


@kernel
def retime(problem: Problem, draft: Draft, route: int) -> None:
    """Recompute everything about a route from its home and its stops."""
    stops, summary, uav = draft.stops[route], draft.routes[route], problem.uavs[route]
    travel, demands, size = problem.travel[uav.speed], problem.demands[uav.kind], summary.size
    stops[0].node = len(problem.points) + summary.home
    stops[0].depart = 0.0
    if problem.repeats:
        _settle_swaps(problem, draft, route)
    clock = prize = busy = 0.0
    on_time = True
    for index in range(1, size + 1):
        node = unsigned(stops[index].node)
        point = demands[node]
        leg = travel[unsigned(stops[index - 1].node), node]
        stops[index - 1].leg = leg
        start = max(clock + leg, point.opens)
        on_time &= start <= point.closes + SLACK
        clock = start + point.service
        stops[index].depart = clock
        prize += point.prize
        busy += leg + point.service
        draft.route_of[node] = route
    leg = landing_leg(problem, draft, route, stops[size].node) if size else 0.0
    stops[size].leg = leg
    stops[size + 1].node = NOWHERE
    stops[size + 1].latest = latest = problem.horizon
    for index in range(size, 0, -1):
        point = demands[unsigned(stops[index].node)]
        latest = min(latest - (stops[index].leg + point.service), point.closes)
        stops[index].latest = latest
    summary.prize, summary.busy = prize, busy + leg
    summary.air, in_endurance = _air_time(problem, draft, route)
    summary.on_time = (
        on_time and in_endurance and clock + leg <= problem.horizon + SLACK and summary.swaps <= uav.max_swaps
    )


@kernel
def _settle_swaps(problem: Problem, draft: Draft, route: int) -> None:
    """Count the swaps, and move any that is at a station where this UAV may not land."""
    stops, summary, first_station = draft.stops[route], draft.routes[route], len(problem.points)
    summary.swaps = 0
    for index in range(1, summary.size + 1):
        station = stops[index].node - first_station
        if station >= 0:
            summary.swaps += 1
            if station != summary.home and not draft.stations[station].active:
                stops[index].node = swap_node(problem, draft, route, index - 1, index + 1)


@kernel
def swap_node(problem: Problem, draft: Draft, route: int, before: int, after: int) -> int:
    """The station that is least out of the way between two stops."""
    stops, summary, first_station = draft.stops[route], draft.routes[route], len(problem.points)
    travel, best, least = problem.travel[problem.uavs[route].speed], first_station + summary.home, NEVER
    for station in range(len(draft.stations)):
        if station == summary.home or draft.stations[station].active:
            node = first_station + station
            minutes = travel[stops[before].node, node] + (
                travel[node, stops[after].node] if after <= summary.size else 0
            )
            if minutes < least:
                best, least = node, minutes
    return best


@inline
def _air_time(problem: Problem, draft: Draft, route: int) -> tuple[float, bool]:
    """With whether each sortie is within the endurance."""
    stops, summary = draft.stops[route], draft.routes[route]
    if summary.swaps:
        air, too_long, _ = measure_sorties(problem, draft, route)
        return air, too_long == NOWHERE
    earliest_landing = stops[summary.size].depart + stops[summary.size].leg
    latest_takeoff = stops[1].latest - stops[0].leg
    air = max(summary.busy, earliest_landing - latest_takeoff)
    return air, can_last(problem, route, air, summary.busy)


@kernel
def measure_sorties(problem: Problem, draft: Draft, route: int) -> tuple[float, int, int]:
    """The time in the air, and the stops at which some sortie that is too long takes off and lands, or NOWHERE.

    Waiting on the ground for a sortie's best take-off never delays its landing, so each has its own least time.
    """
    stops, size = draft.stops[route], draft.routes[route].size
    total, busy, latest_takeoff = 0.0, 0.0, NEVER
    takeoff, long_from, long_to = 0, NOWHERE, NOWHERE
    for index in range(1, size + 2):
        before, node = stops[index - 1], stops[index].node
        busy += before.leg
        if index <= size and node < len(problem.points):
            latest_takeoff = min(latest_takeoff, problem.points[node].closes - busy)
            busy += problem.points[node].service
            continue
        air = max(busy, before.depart + before.leg - latest_takeoff)
        if not can_last(problem, route, air, busy):
            long_from, long_to = takeoff, index
        total, busy, latest_takeoff, takeoff = total + air, 0.0, NEVER, index
    return total, long_from, long_to


@inline
def insert(problem: Problem, draft: Draft, route: int, gap: int, point: int) -> None:
    """Add a visit where `cheapest_gap` found room. Times are passed along only as far as they change."""
    stops, summary, uav = draft.stops[route], draft.routes[route], problem.uavs[route]
    demands = problem.demands[uav.kind]
    for index in range(summary.size + 1, gap, -1):
        stops[index + 1] = stops[index]
    before, new = stops[gap], stops[gap + 1]
    new.node = point
    if gap == summary.size:
        new.leg = landing_leg(problem, draft, route, point)
    else:
        new.leg = problem.travel_to[uav.speed, unsigned(stops[gap + 2].node), unsigned(point)]
    leg_in = problem.travel[uav.speed, unsigned(before.node), unsigned(point)]
    summary.busy += leg_in + demands[point].service + new.leg - before.leg
    before.leg = leg_in
    summary.size += 1
    summary.prize += demands[point].prize
    draft.route_of[point] = route

    new.depart = new.latest = -1.0
    clock = before.depart
    for index in range(gap + 1, summary.size + 1):
        visited = demands[unsigned(stops[index].node)]
        clock = max(clock + stops[index - 1].leg, visited.opens) + visited.service
        if clock == stops[index].depart:
            break
        stops[index].depart = clock
    latest = stops[gap + 2].latest
    for index in range(gap + 1, 0, -1):
        visited = demands[unsigned(stops[index].node)]
        latest = min(latest - (stops[index].leg + visited.service), visited.closes)
        if latest == stops[index].latest:
            break
        stops[index].latest = latest
    summary.air = _air_time(problem, draft, route)[0]


@inline
def cheapest_gap(
    problem: Problem, draft: Draft, scratch: Scratch, route: int, first: int, last: int, point: int, to_beat: float
) -> tuple[int, float]:
    """The gap from `first` to `last` with the least detour below `to_beat`, or NOWHERE. A few gaps are overlooked."""
    stops, summary, uav = draft.stops[route], draft.routes[route], problem.uavs[route]
    wanted = problem.demands[uav.kind, unsigned(point)]
    opens, closes, service = wanted.opens, wanted.closes + SLACK, wanted.service
    # Legs are read from the stops' rows, not the point's, because screening has just brought those into the cache.
    legs_in, legs_out = problem.travel[uav.speed, :, unsigned(point)], problem.travel_to[uav.speed, :, unsigned(point)]
    spare = uav.most_busy + SLACK - summary.busy - service
    best = NOWHERE
    if spare < -problem.shortcut:
        return best, to_beat
    size = summary.size
    for gap in range(first, last + 1):
        before, after = stops[gap], stops[gap + 1]
        if before.depart > closes:
            break
        leg_in = legs_in[unsigned(before.node)]
        leg_out = legs_out[unsigned(after.node)] if gap < size else landing_leg(problem, draft, route, point)
        start = max(before.depart + leg_in, opens)
        detour = leg_in + leg_out - before.leg
        if (start <= closes) & (start + service + leg_out <= after.latest + SLACK) & (detour < to_beat):
            if detour > spare or uniform(scratch.random) < OVERLOOK_CHANCE:
                continue
            if min(uav.endurance, uav.most_wait) >= problem.horizon or _endures(
                problem, draft, route, gap, point, leg_in, leg_out
            ):
                best, to_beat = gap, detour
    return best, to_beat


@kernel
def _endures(problem: Problem, draft: Draft, route: int, gap: int, point: int, leg_in: float, leg_out: float) -> bool:
    """Whether the sortie with the point in this gap, waiting included, stays within the endurance."""
    stops, size, first_station = draft.stops[route], draft.routes[route].size, len(problem.points)
    index = gap
    while stops[index].node < first_station:
        index -= 1
    clock, busy, latest_takeoff = stops[index].depart, 0.0, NEVER
    is_added = False
    while True:
        if index == gap and not is_added:
            node, leg, is_added = point, leg_in, True
        else:
            node, leg = stops[index + 1].node, leg_out if index == gap else stops[index].leg
            index += 1
            if index > size or node >= first_station:
                return can_last(problem, route, max(busy, clock - latest_takeoff) + leg, busy + leg)
        visited = problem.points[node]
        latest_takeoff = min(latest_takeoff, visited.closes - busy - leg)
        clock = max(clock + leg, visited.opens) + visited.service
        busy += leg + visited.service


@inline
def position_of(draft: Draft, route: int, point: int) -> int:
    index = 1
    while draft.stops[route, index].node != point:
        index += 1
    return index
