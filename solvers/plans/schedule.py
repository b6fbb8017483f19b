"""Gives a route its times."""

import math
from collections.abc import Sequence
from itertools import pairwise

from solvers.arrays.instance import Instance, Route
from solvers.documents.plan import Sortie, Visit


def schedule(instance: Instance, route: Route, uav: str = "") -> list[Sortie]:
    """Each sortie has its least time in the air, and takes off as early as that allows."""
    kind, sorties, ready = instance.kinds[route.kind], [], 0.0
    for flown in route.sorties():
        legs = [float(kind.matrices.travel[leg]) for leg in pairwise(instance.nodes_of(flown))]
        sorties.append(timed(instance, flown, legs, ready, uav))
        ready = sorties[-1].landing + kind.uav_type.turnaround
    return sorties


def timed(instance: Instance, sortie: Route, legs: Sequence[float], ready: float, uav: str) -> Sortie:
    """One sortie, which may take off from `ready` on. Waiting on the ground never delays its landing."""
    return timed_from(instance, sortie, legs, max(ready, best_takeoff(instance, sortie, legs)), uav)


def timed_from(instance: Instance, sortie: Route, legs: Sequence[float], takeoff: float, uav: str) -> Sortie:
    scenario, uav_type = instance.scenario, instance.kinds[sortie.kind].uav_type
    clock, visits = takeoff, []
    for point, leg in zip(sortie.points, legs, strict=False):
        arrive = clock + leg
        start = max(arrive, instance.opens[point])
        clock = start + instance.service[point]
        visits.append(
            Visit(point=scenario.points[point].id, arrive=_tidy(arrive), start=_tidy(start), end=_tidy(clock))
        )
    return Sortie(
        uav=uav,
        type=uav_type.id,
        origin=scenario.stations[sortie.origin].id,
        destination=scenario.stations[sortie.destination].id,
        takeoff=_tidy(takeoff),
        landing=_tidy(clock + legs[-1]),
        visits=tuple(visits),
        altitude=scenario.altitude_of(uav_type) if instance.has_heights else None,
    )


def overrun(instance: Instance, route: Route) -> float:
    """The most minutes by which the timed route misses a window, the horizon or the endurance, or waits in a gale.

    Infinite if it is out of range.
    """
    sorties, kind = schedule(instance, route), instance.kinds[route.kind]
    if not all(kind.keeps_range(each.origin, instance.nodes_of(each)) for each in route.sorties()):
        return math.inf
    starts = (visit.start for sortie in sorties for visit in sortie.visits)
    late = (start - instance.closes[point] for point, start in zip(route.points, starts, strict=True))
    too_long = (sortie.landing - sortie.takeoff - kind.endurance for sortie in sorties)
    waits = (visit.start - visit.arrive for sortie in sorties for visit in sortie.visits if not kind.can_hold)
    return float(max(*late, *too_long, *waits, sorties[-1].landing - instance.horizon))


def best_takeoff(instance: Instance, sortie: Route, legs: Sequence[float]) -> float:
    """Wait on the ground until no wait in the air is left, or until a window would be missed."""
    busy, no_wait_from, latest = 0.0, 0.0, instance.horizon
    for point, leg in zip(sortie.points, legs, strict=False):
        busy += leg
        no_wait_from = max(no_wait_from, instance.opens[point] - busy)
        latest = min(latest, instance.closes[point] - busy)
        busy += instance.service[point]
    return float(min(no_wait_from, latest))


def _tidy(minutes: float) -> float:
    return round(float(minutes), 9)
