"""The scenario: a fleet, candidate stations and scored points. Build one with `parse_scenario`."""

import math
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from solvers.documents.clock import check_start, check_timezone
from solvers.documents.records import Flag, Identifier, Minutes, Name, Number, Record, Title, Whole, tidy_numbers

SCENARIO_FORMAT = "sortie-scenario/1"

MAX_POINTS = 10_000
MAX_STATIONS = 500
MAX_UAV_TYPES = 50
MAX_UAVS = 500
MAX_ZONES = 100
MAX_ZONE_CORNERS = 2000  # Of all polygons together.

METRES_A_MINUTE = {"m/s": 60.0, "km/h": 1000 / 60, "kn": 1852 / 60}


def _in_order(window: tuple[float, ...]) -> tuple[float, ...]:
    if len(window) != 2:
        raise ValueError(f"has {len(window)} values; write it as [opens, closes], in minutes")
    if window[0] > window[1]:
        raise ValueError(f"opens at {window[0]:g}, after it closes at {window[1]:g}; put the earlier time first")
    return window


Coordinate = Annotated[Number, Field(ge=-1e9, le=1e9)]
Duration = Annotated[Minutes, Field(gt=0)]
SpeedUnit = Literal["m/s", "km/h", "kn"]
Position = tuple[float, float]  # East, then north: (x, y) or (lon, lat).


class UavType(Record):
    id: Identifier
    count: Annotated[Whole, Field(ge=1, le=MAX_UAVS)]
    speed: Annotated[Number, Field(ge=1e-6, le=1e9)]
    speed_unit: SpeedUnit | None = None
    endurance: Duration | None = None
    max_sorties: Annotated[Whole, Field(ge=1, le=100)] = 1
    turnaround: Minutes = 0
    altitude: Annotated[Number, Field(gt=0, le=30_000)] | None = None
    reserve: Annotated[Number, Field(ge=0, le=0.99)] = 0
    sensors: Annotated[tuple[Identifier, ...], Field(max_length=50)] = ()

    @property
    def names(self) -> list[str]:
        """Of its UAVs."""
        return [f"{self.id}-{number}" for number in range(1, self.count + 1)]

    @property
    def pace(self) -> float:
        """Metres a minute, or the plane's units a minute."""
        return _pace(self.speed, self.speed_unit)


class Wind(Record):
    speed: Annotated[Number, Field(ge=0, le=1e9)]
    speed_unit: SpeedUnit | None = None
    from_direction: Annotated[Number, Field(ge=0, le=360, alias="from")]  # Degrees clockwise from north.

    @property
    def pace(self) -> float:
        return _pace(self.speed, self.speed_unit)

    @property
    def text(self) -> str:
        return f"{self.speed:g} {self.speed_unit or 'units/min'} from {self.from_direction:g}°"

    @property
    def drift(self) -> tuple[float, float]:
        """How far the air moves east and north in a minute."""
        angle = math.radians(self.from_direction)
        return -self.pace * math.sin(angle), -self.pace * math.cos(angle)


def _pace(speed: float, unit: SpeedUnit | None) -> float:
    return speed * (METRES_A_MINUTE[unit] if unit else 1)


class _Named(Record):
    id: Identifier
    name: Name = ""


class Spot(Record):
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None

    @property
    def position(self) -> Position:
        east, north = (self.x, self.y) if self.lat is None else (self.lon, self.lat)
        assert east is not None and north is not None
        return east, north


class Place(Spot, _Named):
    pass


class Station(Place):
    capacity: Annotated[Whole, Field(ge=0, le=1_000_000)] | None = None
    forced: Literal["open", "closed"] | None = None


class Point(Place):
    score: Annotated[Number, Field(ge=0, le=1e9)]
    service: Minutes = 0
    window: Annotated[tuple[Minutes, ...], AfterValidator(_in_order)] | None = None
    mandatory: Flag = False
    sensor: Identifier | None = None


class Zone(Place):
    """A circle, with a position and a radius, or a polygon. Lengths are metres, or the plane's units."""

    radius: Annotated[Number, Field(gt=0, le=1e9)] | None = None
    polygon: tuple[Spot, ...] | None = None
    margin: Annotated[Number, Field(ge=0, le=1e9)] = 0

    @property
    def positions(self) -> list[Position]:
        """Its corners, or its centre."""
        return [corner.position for corner in self.polygon] if self.polygon else [self.position]


class TravelRounding(Record):
    mode: Literal["down", "nearest"]
    decimals: Annotated[Whole, Field(ge=0, le=6)]


class Scenario(Record):
    format: Literal["sortie-scenario/1"]
    name: Title
    coordinates: Literal["planar", "wgs84"]
    horizon: Duration
    landing: Literal["home", "any"]
    max_active_stations: Annotated[Whole, Field(ge=1, le=1_000_000)] | None = None
    start: Annotated[Name, AfterValidator(check_start)] | None = None
    timezone: Annotated[Name, AfterValidator(check_timezone)] | None = None
    travel_rounding: TravelRounding | None = None
    wind: Wind | None = None
    fleet: tuple[UavType, ...]
    stations: tuple[Station, ...]
    points: tuple[Point, ...]
    zones: tuple[Zone, ...] = ()

    @property
    def total_score(self) -> float:
        return math.fsum(point.score for point in self.points)

    @property
    def uav_count(self) -> int:
        return sum(uav_type.count for uav_type in self.fleet)

    @property
    def uav_types_by_name(self) -> dict[str, UavType]:
        """By the name of each UAV."""
        return {name: uav_type for uav_type in self.fleet for name in uav_type.names}

    @property
    def length_unit(self) -> str:
        return "units" if self.coordinates == "planar" else "m"

    @property
    def is_windy(self) -> bool:
        return self.wind is not None and self.wind.speed > 0

    def endurance_of(self, uav_type: UavType) -> float:
        """The longest sortie that the type can fly in this scenario, with its reserve untouched."""
        return min((uav_type.endurance or self.horizon) * (1 - uav_type.reserve), self.horizon)

    def to_document(self) -> dict[str, Any]:
        """The document that this scenario was read from: keys that were left out stay out."""
        document: dict[str, Any] = tidy_numbers(self.model_dump(exclude_unset=True, by_alias=True))
        return document
