"""Which zones a flight could meet. One that it provably cannot is ignored, and any other is closed throughout."""

import math

from solvers.documents.clock import Clock
from solvers.documents.scenario import Scenario, Zone


def zones_in_force(scenario: Scenario) -> tuple[Zone, ...]:
    ignored = why_ignored(scenario)
    return tuple(zone for zone in scenario.zones if zone.id not in ignored) if ignored else scenario.zones


def why_ignored(scenario: Scenario) -> dict[str, str]:
    """By the zone's id: "time", "floor" or "top"."""
    limited = [zone for zone in scenario.zones if zone.floor or zone.top is not None or zone.during]
    if not limited:
        return {}
    usual = [scenario.altitude_of(uav_type) for uav_type in scenario.fleet]
    heights = [
        *usual,
        *(point.altitude for point in scenario.points if point.altitude and scenario.allows_height(point)),
    ]
    if scenario.terrain:  # Legs use the whole band, and keep a metre inside it.
        heights = [scenario.least_height + 0.5, (scenario.ceiling or math.inf) - 0.5]
    lowest, highest, is_timed = min(heights), max(heights), times_hold(scenario)
    reasons = {}
    for zone in limited:
        if is_timed and zone.during and (zone.during[1] < 0 or zone.during[0] > scenario.horizon):
            reasons[zone.id] = "time"
        elif (zone.floor or 0) > highest:
            reasons[zone.id] = "floor"
        elif zone.top is not None and zone.top < lowest and not _holds_a_station(scenario, zone):
            reasons[zone.id] = "top"
    return reasons


def free_heights(scenario: Scenario) -> tuple[float, float]:
    """Between these, and at neither, a sortie meets none of the zones that are ignored."""
    reasons = why_ignored(scenario)
    tops = (zone.top or 0 for zone in scenario.zones if reasons.get(zone.id) == "top")
    floors = (zone.floor or 0 for zone in scenario.zones if reasons.get(zone.id) == "floor")
    return max(tops, default=0), min(floors, default=math.inf)


def times_hold(scenario: Scenario) -> bool:
    """An official zone is active by the calendar, so its minutes mean nothing once the start has moved."""
    start = Clock(scenario.start, scenario.timezone).start
    return all(Clock(each.start, None).start == start for each in scenario.coverage or () if each.start)


def _holds_a_station(scenario: Scenario, zone: Zone) -> bool:
    """If so, a climb or a descent would pass through it."""
    import shapely  # Slow to import.

    from solvers.geometry.zone_shapes import Plane

    plane = Plane(zone)
    stations = plane.flat([station.position for station in scenario.stations])
    return bool(shapely.intersects_xy(plane.shape(zone), stations).any())
