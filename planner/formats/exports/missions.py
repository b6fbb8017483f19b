"""Mission files for ground stations: QGroundControl's .plan and Mission Planner's .waypoints."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from planner.formats.exports.source import Flight, Source
from solvers.documents.scenario import Position, Zone

PILOT_CHECKS = (
    "Terrain and obstacles: heights are above the take-off place, and Sortie knows no ground elevation.",
    "Airspace: Sortie knows only the no-fly zones in the scenario. Routes skirt them, so margins must cover the turns.",
    "Wind: the times hold for the scenario's wind. Compare it with the forecast.",
    "Landing pattern: the mission flies to the station and lands there. Add an approach for a fixed wing.",
    "Take-off time: no mission file can hold it. Launch at the briefed time: holds are only durations.",
    "Endurance: the plan allows no time for climb, descent or turns.",
)

# MAVLink's numbers.
_WAYPOINT, _LOITER_TIME, _LAND, _TAKEOFF, _VTOL_TAKEOFF, _VTOL_LAND, _SPEED = 16, 19, 21, 22, 84, 85, 178
_ABOVE_SEA, _NO_POSITION, _ABOVE_HOME = 0, 2, 3
_AIR_SPEED, _GROUND_SPEED = 0, 1
_FIRMWARES = {"px4": 12, "ardupilot": 3}
_VEHICLES = {"multirotor": 2, "fixed-wing": 1, "vtol": 20}

_LONGEST_HOLD = 2**16 - 1  # Seconds. ArduPilot stores no more.
_CLIMB_PITCH = 15  # Degrees, for a fixed wing.


class _Item(NamedTuple):
    command: int
    parameters: tuple[float | None, ...]  # Four. None leaves the yaw to the autopilot.
    position: Position | None = None
    altitude: float = 0

    @property
    def frame(self) -> int:
        return _ABOVE_HOME if self.position else _NO_POSITION

    @property
    def place(self) -> tuple[float, float, float]:
        lon, lat = self.position or (0, 0)
        return lat, lon, self.altitude


def write_plan(source: Source, flight: Flight) -> bytes:
    lon, lat = flight.track[0].position
    speed = max(round(_air_speed(flight)), 1)  # Only for estimates, and Mission Planner reads only whole ones.
    mission = {
        "version": 2,
        "firmwareType": _FIRMWARES[source.options.autopilot],
        "vehicleType": _VEHICLES[source.options.airframe],
        "cruiseSpeed": speed,
        "hoverSpeed": speed,
        "globalPlanAltitudeMode": 1,
        "plannedHomePosition": [lat, lon, 0],
        "items": [_plan_item(number, item) for number, item in enumerate(_items(source, flight), start=1)],
    }
    takeoff = flight.rows.sortie.takeoff
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "Sortie",
        "mission": mission,
        "geoFence": _fence(source.scenario.zones),
        "rallyPoints": {"version": 2, "points": []},
        # Ground stations pass over keys that they do not know.
        "sortie": {"title": flight.title, "takeoff": source.timestamp(takeoff) or takeoff, "check": PILOT_CHECKS},
    }
    return json.dumps(document, indent=2, allow_nan=False).encode() + b"\n"


def write_waypoints(source: Source, flight: Flight) -> bytes:
    """QGroundControl reads this too, but only with single tabs, and with no comments or blank lines."""
    home = _Item(_WAYPOINT, (0, 0, 0, 0), flight.track[0].position)
    lines = ["QGC WPL 110"]
    for number, item in enumerate([home, *_items(source, flight)]):
        numbers = (f"{value or 0:.7f}" for value in (*item.parameters, *item.place))
        head = (number, int(number == 0), item.frame if number else _ABOVE_SEA, item.command)
        lines.append("\t".join([*map(str, head), *numbers, "1"]))
    return "\n".join([*lines, ""]).encode("ascii")


def _items(source: Source, flight: Flight) -> Iterator[_Item]:
    airframe, height = source.options.airframe, flight.altitude
    pitch = _CLIMB_PITCH if airframe == "fixed-wing" else 0
    yield _Item(
        _VTOL_TAKEOFF if airframe == "vtol" else _TAKEOFF, (pitch, 0, 0, None), flight.track[0].position, height
    )
    # A multirotor holds a ground speed, which the wind changes from leg to leg. To a winged ArduPilot aircraft, a
    # ground speed would mean its least one.
    kind, speed = _GROUND_SPEED if airframe == "multirotor" else _AIR_SPEED, None
    for waypoint in flight.track[1:]:
        wanted = (kind == _GROUND_SPEED and round(waypoint.ground_pace / 60, 3)) or _air_speed(flight)
        if wanted != speed:
            yield _Item(_SPEED, (kind, speed := wanted, -1, 0))
        # Wings ignore a waypoint's own hold, whereas every airframe honours a timed loiter.
        hold = round(60 * (waypoint.leave - waypoint.arrive))
        for held in range(0, hold, _LONGEST_HOLD):
            yield _Item(_LOITER_TIME, (min(hold - held, _LONGEST_HOLD), 0, 0, 0), waypoint.position, height)
        if not hold:
            yield _Item(_WAYPOINT, (0, 0, 0, None), waypoint.position, height)
    yield _Item(_VTOL_LAND if airframe == "vtol" else _LAND, (0, 0, 0, None), flight.track[-1].position)


def _fence(zones: tuple[Zone, ...]) -> dict[str, object]:
    """The zones themselves. Routes keep to the outside of their margins."""
    excluded = {"version": 1, "inclusion": False}
    circles = [{"circle": {"center": [zone.lat, zone.lon], "radius": zone.radius}} for zone in zones if zone.radius]
    polygons = [
        {"polygon": [(lat, lon) for lon, lat in dict.fromkeys(zone.positions)]} for zone in zones if zone.polygon
    ]
    return {
        "version": 2,
        "circles": [each | excluded for each in circles],
        "polygons": [each | excluded for each in polygons],
    }


def _plan_item(number: int, item: _Item) -> dict[str, object]:
    altitude = {"Altitude": item.altitude, "AltitudeMode": 1, "AMSLAltAboveTerrain": None} if item.position else {}
    return {
        "type": "SimpleItem",
        "doJumpId": number,
        "command": item.command,
        "frame": item.frame,
        "autoContinue": True,
        "params": [*item.parameters, *item.place],
        **altitude,
    }


def _air_speed(flight: Flight) -> float:
    """In m/s."""
    return round(flight.rows.uav_type.pace / 60, 3)
