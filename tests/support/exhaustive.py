"""The optimum of a tiny scenario, by trying everything. It shares no code with the solvers."""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise, permutations

from solvers.geometry.navigator import Navigator

EPSILON = 1e-7


def optimum(scenario):
    """The highest score and, for it, the least time in the air. None if the mandatory points cannot all be served."""
    mandatory = frozenset(index for index, point in enumerate(scenario.points) if point.mandatory)
    results = [
        (round(math.fsum(scenario.points[index].score for index in visited), 9), -air)
        for visited, air in _plans(scenario)
        if mandatory <= visited
    ]
    return (max(results)[0], -max(results)[1]) if results else None


def servable(scenario):
    """The ids of the points that some plan visits, with no regard to mandatory ones."""
    return {scenario.points[index].id for visited, _ in _plans(scenario) for index in visited}


@cache
def _plans(scenario):
    """The points and the least air time of every plan, built up one UAV at a time."""
    forced = frozenset(index for index, station in enumerate(scenario.stations) if station.forced == "open")
    states = {(frozenset(), (), frozenset()): 0.0}  # By points visited, bases, and stations landed at.
    for uav_type in scenario.fleet:
        days = _days(scenario, uav_type)
        may_base = cache(lambda bases: _may_base(scenario, bases, forced))
        for _ in range(uav_type.count):
            for (visited, bases, landed), air in list(states.items()):
                for points, options in days.items():
                    for (base, landings), minutes in () if points & visited else options.items():
                        key = visited | points, tuple(sorted((*bases, base))), landed | landings
                        if may_base(key[1]) and air + minutes < states.get(key, math.inf):
                            states[key] = air + minutes
    return [(visited, air) for (visited, bases, landed), air in states.items() if landed <= {*bases, *forced}]


def _may_base(scenario, bases, forced):
    for index, based in Counter(bases).items():
        station = scenario.stations[index]
        if station.forced == "closed" or (station.capacity is not None and based > station.capacity):
            return False
    return len({*bases, *forced}) <= (scenario.max_active_stations or math.inf)


def _days(scenario, uav_type):
    """By set of points, and then by base and stations landed at: the least air time of one UAV."""
    sorties, best = defaultdict(lambda: defaultdict(list)), defaultdict(dict)
    for origin, found in sorties_by_origin(scenario, uav_type).items():
        for points, destination, timing in found:
            sorties[origin][points].append((destination, timing))

    # By base, whereabouts, points visited and stations landed at: when the UAV may be ready, and after what air time.
    days = {(base, base, frozenset(), frozenset()): [(0, 0.0)] for base in range(len(scenario.stations))}
    for _ in range(uav_type.max_sorties):
        longer = defaultdict(list)
        for (base, at, visited, landings), clocks in days.items():
            for points, options in sorties[at].items():
                for destination, (latest, least_air, busy, earliest_landing) in () if points & visited else options:
                    if landed := [
                        (max(ready + busy, earliest_landing) + uav_type.turnaround, air + least_air)
                        for ready, air in clocks
                        if ready <= latest + EPSILON
                    ]:
                        longer[base, destination, visited | points, landings | {destination}] += landed
        days = {day: _unbeaten(clocks) for day, clocks in longer.items()}
        for (base, _, visited, landings), clocks in days.items():
            best[visited][base, landings] = min(clocks[-1][1], best[visited].get((base, landings), math.inf))
    return best


def _unbeaten(clocks):
    """Earliest first. Being ready later is only worth it for less air time."""
    kept = []
    for ready, air in sorted(clocks):
        if not kept or air < kept[-1][1]:
            kept.append((ready, air))
    return kept


def sorties_by_origin(scenario, uav_type):
    """Every sortie that can be flown, as its points, its destination and its timing."""
    places, count, navigator = [*scenario.points, *scenario.stations], len(scenario.points), Navigator(scenario)
    legs = [[navigator.minutes(uav_type, a, b) for b in places] for a in places]
    stations = range(len(scenario.stations))
    ends = [(a, b) for a in stations for b in stations if a == b or scenario.landing == "any"]
    able = [index for index in range(count) if places[index].sensor in (None, *uav_type.sensors)]
    able = [index for index in able if (places[index].altitude or 0) <= (scenario.ceiling or math.inf)]
    if scenario.wind and uav_type.max_wind is not None and scenario.wind.speed > uav_type.max_wind:
        able = []
    reaches = [_farthest(navigator, uav_type, places, station) for station in scenario.stations if uav_type.range]
    found = defaultdict(list)
    for order in (order for size in range(1, len(able) + 1) for order in permutations(able, size)):
        for origin, destination in ends:
            nodes = (count + origin, *order, count + destination)
            minutes = [legs[a][b] for a, b in pairwise(nodes)]
            if uav_type.range and max(reaches[origin][leg] for leg in pairwise(nodes)) > uav_type.range:
                continue
            if timing := _timing(scenario, uav_type, [places[index] for index in order], minutes):
                found[origin].append((frozenset(order), destination, timing))
    return found


def _farthest(navigator, uav_type, places, station):
    """By leg: how far from the station it leads."""
    return {
        (a, b): max(
            (navigator.length(station.position, each.end) for each in navigator.stretches(uav_type, start, end) or ()),
            default=0,
        )
        for (a, start), (b, end) in permutations(enumerate(places), 2)
    }


def _timing(scenario, uav_type, points, legs):
    """The latest take-off, the least air time, the minutes without waiting, and the earliest landing."""

    def landing(clock):
        for point, leg in zip(points, legs, strict=False):
            clock = max(clock + leg, point.window[0] if point.window else 0) + point.service
        return clock + legs[-1]

    latest = scenario.horizon - legs[-1]
    for point, leg in zip(reversed(points), reversed(legs[:-1]), strict=True):
        opens, closes = point.window or (0, math.inf)
        latest = min(latest - point.service, closes)
        if latest < opens - EPSILON:
            return None
        latest -= leg
    # Taking off later never lengthens a sortie.
    endurance = (uav_type.endurance or scenario.horizon) * (1 - uav_type.reserve)
    if latest < -EPSILON or landing(latest) - latest > endurance + EPSILON:
        return None
    is_carried_off = scenario.wind and scenario.wind.pace > uav_type.pace + EPSILON
    if is_carried_off and landing(latest) - latest > sum(legs) + EPSILON:
        return None
    return latest, landing(latest) - latest, sum(legs) + sum(point.service for point in points), landing(0)
