"""Travel-time matrices. Geometry ends here: solvers see only minutes."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from solvers.documents.scenario import Place, Position, Scenario, UavType, Wind
from solvers.geometry.navigator import ECCENTRICITY_SQUARED, EDGE_OF_WIND

Floats = NDArray[np.float64]
RowDistances = Callable[[slice], Floats]

Positions = Sequence[Position]

UNFLYABLE = 1e9  # Minutes: far beyond any horizon, yet safe to add and subtract.

_BLOCK_CELLS = 15_000  # Rows are filled in blocks that fit the processor's cache.
_EQUATOR_RADIUS = 6_378_137.0
_POLE_RADIUS = _EQUATOR_RADIUS * (1 - 1 / 298.257223563)
_SHORT_LEG_METRES = 200_000


def travel_minutes(
    scenario: Scenario,
    uav_type: UavType,
    origins: Sequence[Place],
    destinations: Sequence[Place],
    longest: float = np.inf,
) -> Floats:
    """`minutes[origin, destination]`. A leg of more than `longest` may come out too short, but still above that."""
    starts, ends = ([place.position for place in places] for places in (origins, destinations))
    minutes = _straight(scenario, uav_type, starts, ends, longest)
    if scenario.zones:
        _go_round_zones(scenario, uav_type, starts, ends, minutes, longest)
    if rounding := scenario.travel_rounding:
        minutes *= 10**rounding.decimals
        # The nudge keeps an exact 0.3, computed as 0.29999999999999993, from falling to 0.2.
        minutes += 1e-9
        minutes += 0.5 if rounding.mode == "nearest" else 0
        np.divide(np.floor(minutes, out=minutes), 10**rounding.decimals, out=minutes)
    return np.minimum(minutes, UNFLYABLE, out=minutes) if scenario.zones or scenario.is_windy else minutes


def _straight(
    scenario: Scenario, uav_type: UavType, origins: Positions, destinations: Positions, longest: float
) -> Floats:
    starts, ends = (np.array(each, dtype=float).reshape(-1, 2).T.copy() for each in (origins, destinations))
    wind, planar = scenario.wind if scenario.is_windy else None, scenario.coordinates == "planar"
    # Rounding would turn a micrometre of error into a whole step, so it takes the exact geodesic throughout.
    exact_from = 0 if scenario.travel_rounding else _SHORT_LEG_METRES / (20 if wind else 1)
    exact_to = (longest + 1) * (uav_type.pace + (wind.pace if wind else 0))
    distances = _planar(starts, ends) if planar else _geodesic(starts, ends, exact_from, exact_to)

    minutes = np.empty((len(origins), len(destinations)))
    height = max(1, _BLOCK_CELLS // max(len(destinations), 1))
    for first in range(0, len(origins), height):
        rows = slice(first, first + height)
        if wind is None:
            np.divide(distances(rows), uav_type.pace, out=minutes[rows])
        else:
            paces = _ground_paces(uav_type.pace, wind, *_courses(starts[:, rows], ends, planar))
            lengths = distances(rows)
            minutes[rows] = np.where(lengths > 0, lengths / np.maximum(paces, 1e-200), 0)
    return minutes


def _courses(starts: Floats, ends: Floats, planar: bool) -> tuple[Floats, Floats]:
    """Unit vectors, east and north. On the globe they are taken at the middle of each leg."""
    east, north = ends[0] - starts[0, :, None], ends[1] - starts[1, :, None]
    if not planar:
        cosine = np.cos(np.radians(ends[1] + starts[1, :, None]) / 2)
        east -= 360 * np.floor(east / 360 + 0.5)
        east *= cosine * (1 + ECCENTRICITY_SQUARED / (1 - ECCENTRICITY_SQUARED) * cosine**2)
    size = np.maximum(np.sqrt(east**2 + north**2), 1e-200)
    return east / size, north / size


def _ground_paces(air: float, wind: Wind, east: Floats, north: Floats) -> Floats:
    """By the wind triangle. Not above 0 where the course cannot be made good."""
    drift_east, drift_north = wind.drift
    left = 1 - ((drift_east * north - drift_north * east) / air) ** 2
    forward = air * np.sqrt(np.where(left > EDGE_OF_WIND, left, 0))
    return np.where(left < -EDGE_OF_WIND, 0, drift_east * east + drift_north * north + forward)


def _go_round_zones(
    scenario: Scenario, uav_type: UavType, origins: Positions, destinations: Positions, minutes: Floats, longest: float
) -> None:
    """Replace the minutes of each leg that a zone blocks."""
    from solvers.geometry.detours import NO_WAY, airspace_of  # Shapely is slow to import.

    airspace = airspace_of(scenario)
    corners = airspace.corner_positions.tolist()
    ends = ((origins, corners), (corners, corners), (corners, destinations))
    to_corner, between, from_corner = (
        np.minimum(_straight(scenario, uav_type, tails, heads, np.inf), UNFLYABLE) for tails, heads in ends
    )
    between = airspace.summed(between)
    # A way round is never quicker than the straight one, except a little on the globe, where the wind turns.
    for origin, (first, last) in enumerate(airspace.ways(origins, destinations, minutes <= 2 * longest + 1)):
        bent = np.flatnonzero(first >= 0)
        minutes[origin, bent] = (
            to_corner[origin, first[bent]] + between[first[bent], last[bent]] + from_corner[last[bent], bent]
        )
        minutes[origin, first == NO_WAY] = UNFLYABLE


def _planar(starts: Floats, ends: Floats) -> RowDistances:
    def distances(rows: slice) -> Floats:
        east, north = starts[0, rows, None] - ends[0], starts[1, rows, None] - ends[1]
        east *= east
        east += np.square(north, out=north)
        return np.asarray(np.sqrt(east, out=east))

    return distances


def _geodesic(starts: Floats, ends: Floats, exact_from: float, exact_to: float) -> RowDistances:
    """Metres on the WGS 84 ellipsoid.

    A short geodesic is a circular arc over its chord, with the ellipsoid's curvature in the chord's direction. That is
    right to a tenth of a millimetre at 200 km, and many times quicker than the general method, which takes the rest.
    """
    from pyproj import Geod  # Slow to import, and planar scenarios never need it.

    ellipsoid = Geod(ellps="WGS84")
    from_space, (to_x, to_y, to_z, to_support) = _in_space(*starts), _in_space(*ends)

    def distances(rows: slice) -> Floats:
        x, y, z, support = from_space[:, rows, None]
        across, along = (x - to_x) ** 2 + (y - to_y) ** 2, (z - to_z) ** 2
        chord = np.sqrt(across + along)
        # The curvature, times the chord squared.
        bend = (across / _EQUATOR_RADIUS**2 + along / _POLE_RADIUS**2) * (support + to_support) / 2
        angle_squared = bend**2 / np.maximum(across + along, 1e-12)
        metres: Floats = chord * (1 + angle_squared * (1 / 24 + angle_squared * 3 / 640))
        origins, destinations = np.nonzero((chord >= exact_from) & (chord <= exact_to))
        if origins.size:
            pairs = *starts[:, rows][:, origins].tolist(), *ends[:, destinations].tolist()
            metres[origins, destinations] = ellipsoid.inv(*pairs)[2]
        return np.where(chord > exact_to, chord, metres)

    return distances


def _in_space(lon: Floats, lat: Floats) -> Floats:
    """Rows of x, y and z from the earth's centre, and of the distance from there to the tangent plane."""
    across, along = _EQUATOR_RADIUS * np.cos(np.radians(lat)), _POLE_RADIUS * np.sin(np.radians(lat))
    support = np.hypot(across, along)
    radius = _EQUATOR_RADIUS * across / support
    x, y = radius * np.cos(np.radians(lon)), radius * np.sin(np.radians(lon))
    return np.array([x, y, _POLE_RADIUS * along / support, support])
