"""One leg at a time, in plain Python. The checker flies by this, and the solvers by their own matrices."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from solvers.documents.scenario import Place, Position, Scenario, UavType, Zone

EDGE_OF_WIND = 1e-9  # A crosswind within this share of the air speed squared counts as just equal to it.

_FLATTENING = 1 / 298.257223563
ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)


class Stretch(NamedTuple):
    """A straight part of a leg."""

    end: Position
    length: float
    ground_pace: float  # Length a minute. 0 if the wind is too strong.

    @property
    def minutes(self) -> float:
        return 0 if not self.length else self.length / self.ground_pace if self.ground_pace > 0 else math.inf


class Navigator:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def minutes(self, uav_type: UavType, origin: Place, destination: Place) -> float:
        """Infinite if the leg cannot be flown."""
        stretches = self.stretches(uav_type, origin, destination)
        minutes = math.inf if stretches is None else sum(stretch.minutes for stretch in stretches)
        if (rounding := self.scenario.travel_rounding) and minutes < math.inf:
            scale = 10**rounding.decimals
            minutes = math.floor(minutes * scale + 1e-9 + (0.5 if rounding.mode == "nearest" else 0)) / scale
        return float(minutes)

    def stretches(self, uav_type: UavType, origin: Place, destination: Place) -> list[Stretch] | None:
        """None if the no-fly zones leave no way."""
        ends = [origin.position, destination.position]
        path = self._airspace.path(*ends) if self.scenario.zones else ends
        if path is None:
            return None
        return [
            Stretch(end, self._length(start, end), self._ground_pace(uav_type, start, end))
            for start, end in pairwise(path)
        ]

    def zones_at(self, places: tuple[Place, ...]) -> list[Zone | None]:
        """For each place, a zone that holds it."""
        if not self.scenario.zones:
            return [None] * len(places)
        return list(self._airspace.zone_at([place.position for place in places]))

    def outline(self, zone: Zone, *, with_margin: bool = False) -> list[Position]:
        return list(self._airspace.outline(zone, with_margin=with_margin))

    @cached_property
    def _airspace(self) -> Any:
        from solvers.geometry.detours import airspace_of  # Shapely is slow to import.

        return airspace_of(self.scenario)

    @cached_property
    def _ellipsoid(self) -> Any:
        from pyproj import Geod  # So is this, and planar scenarios never need it.

        return Geod(ellps="WGS84")

    def _length(self, start: Position, end: Position) -> float:
        return math.dist(start, end) if self.scenario.coordinates == "planar" else self._ellipsoid.inv(*start, *end)[2]

    def _ground_pace(self, uav_type: UavType, start: Position, end: Position) -> float:
        """The wind triangle: the UAV turns into the crosswind, and the rest of its speed adds to the tailwind."""
        wind, air = self.scenario.wind, uav_type.pace
        if wind is None:
            return air
        east, north = end[0] - start[0], end[1] - start[1]
        if self.scenario.coordinates == "wgs84":  # The course at the middle of the leg.
            middle = math.radians(start[1] + end[1]) / 2
            east = ((east + 180) % 360 - 180) * math.cos(middle) * (1 - ECCENTRICITY_SQUARED * math.sin(middle) ** 2)
            north *= 1 - ECCENTRICITY_SQUARED
        (drift_east, drift_north), size = wind.drift, math.hypot(east, north) or 1
        tailwind = (drift_east * east + drift_north * north) / size
        left = 1 - ((drift_east * north - drift_north * east) / size / air) ** 2
        if left < -EDGE_OF_WIND:
            return 0
        return max(tailwind + (air * math.sqrt(left) if left > EDGE_OF_WIND else 0), 0)
