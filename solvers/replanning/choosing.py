"""For visits in a given order, picks the direction of each part, and the window of each point."""

import math
from itertools import pairwise

from solvers.arrays.instance import Instance, Route
from solvers.documents.plan import SLACK
from solvers.geometry.navigator import Navigator
from solvers.plans.schedule import best_takeoff, navigated_legs, stops_of, timed_from

_MOST_TAKEOFFS = 50


def choose_alternatives(instance: Instance, navigator: Navigator, sortie: Route, ready: float) -> Route:
    """The quickest directions, and then the windows that land it soonest. It may still break rules."""
    if all(len(instance.alternatives_to(point)) == 1 for point in sortie.points):
        return sortie
    sortie = _quickest_directions(instance, navigator, sortie)
    legs = [leg if leg < math.inf else 0 for leg in navigated_legs(instance, navigator, sortie)[0]]
    choices = [
        [
            each
            for each in instance.alternatives_to(point)
            if instance.alternatives[each].part == instance.alternatives[point].part
        ]
        for point in sortie.points
    ]
    takeoffs, busy = {ready}, 0.0
    for own, leg in zip(choices, legs, strict=False):
        takeoffs |= {max(float(instance.opens[each]) - busy - leg, ready) for each in own}
        busy += leg + instance.service[own[0]]
    tries = (
        sortie._replace(points=_first_open(instance, choices, legs, at)) for at in sorted(takeoffs)[:_MOST_TAKEOFFS]
    )
    return min(dict.fromkeys(tries), key=lambda each: _faults_and_landing(instance, each, legs, ready))


def _quickest_directions(instance: Instance, navigator: Navigator, sortie: Route) -> Route:
    uav_type, (origin, *_, destination) = instance.kinds[sortie.kind].uav_type, stops_of(instance, sortie)
    best: list[tuple[float, tuple[int, ...]]] = [(0, ())]

    def onward(way: tuple[float, tuple[int, ...]], point: int | None) -> tuple[float, tuple[int, ...]]:
        here = instance.alternatives[way[1][-1]].last_stop if way[1] else origin[0]
        stops = [here, *(destination if point is None else instance.alternatives[point].stops)]
        minutes = sum(min(navigator.minutes(uav_type, *leg), 1e9) for leg in pairwise(stops))
        return way[0] + minutes, way[1] if point is None else (*way[1], point)

    for point in sortie.points:
        best = [min(onward(way, each) for way in best) for each in {point, instance.alternatives[point].mirror}]
    return sortie._replace(points=min(onward(way, None) for way in best)[1])


def _first_open(instance: Instance, choices: list[list[int]], legs: list[float], clock: float) -> tuple[int, ...]:
    points = []
    for own, leg in zip(choices, legs, strict=False):
        points.append(point := next((each for each in own if clock + leg <= instance.closes[each] + SLACK), own[-1]))
        clock = max(clock + leg, instance.opens[point]) + instance.service[point]
    return tuple(points)


def _faults_and_landing(instance: Instance, sortie: Route, legs: list[float], ready: float) -> tuple[float, float]:
    timed = timed_from(instance, sortie, legs, max(ready, best_takeoff(instance, sortie, legs)), "")
    late = (visit.start - instance.closes[point] for point, visit in zip(sortie.points, timed.visits, strict=True))
    too_long = timed.landing - timed.takeoff - instance.kinds[sortie.kind].endurance
    return max(*late, too_long, SLACK), timed.landing
