"""Translates between a scenario document and its rows."""

from collections.abc import Iterable
from typing import Any

from django.db import models

from planner.scenarios.models import Entry, Fleet, Point, Scenario, Station, UavType, Zone
from solvers.documents.records import tidy_numbers
from solvers.documents.scenario import SCENARIO_FORMAT

Document = dict[str, Any]

_SCENARIO_KEYS = ("name", "coordinates", "horizon", "landing", "max_active_stations", "start", "timezone")
_UAV_TYPE_KEYS = (
    "count",
    "speed",
    "speed_unit",
    "endurance",
    "max_sorties",
    "turnaround",
    "altitude",
    "reserve",
    "sensors",
)
_PLACE_KEYS = ("name", "x", "y", "lat", "lon")
_STATION_KEYS = (*_PLACE_KEYS, "capacity", "forced")
_POINT_KEYS = (*_PLACE_KEYS, "score", "service", "mandatory", "sensor")
_ZONE_KEYS = (*_PLACE_KEYS, "radius", "polygon", "margin")


def write_rows(scenario: Scenario, document: Document) -> None:
    """Make the tables hold a validated document, all but its fleet."""
    rounding = document.get("travel_rounding", {})
    scenario.rounding_mode, scenario.rounding_decimals = rounding.get("mode", ""), rounding.get("decimals")
    wind = document.get("wind", {})
    scenario.wind_speed, scenario.wind_from = wind.get("speed"), wind.get("from")
    scenario.wind_speed_unit = wind.get("speed_unit", "")
    for key in _SCENARIO_KEYS:
        setattr(scenario, key, document.get(key, "" if key in ("start", "timezone") else None))
    scenario.save()
    scenario.stations.all().delete()
    scenario.points.all().delete()
    scenario.zones.all().delete()
    Station.objects.bulk_create(Station(scenario=scenario, **row) for row in _as_columns(document["stations"]))
    Point.objects.bulk_create(Point(scenario=scenario, **row) for row in _as_columns(document["points"]))
    Zone.objects.bulk_create(Zone(scenario=scenario, **row) for row in _as_columns(document.get("zones", [])))


def write_types(fleet: Fleet, types: list[Document]) -> None:
    fleet.uav_types.all().delete()
    UavType.objects.bulk_create(UavType(fleet=fleet, **row) for row in _as_columns(types))


def read_types(fleet: Fleet) -> list[Document]:
    types: list[Document] = tidy_numbers([_as_entry(row, _UAV_TYPE_KEYS) for row in fleet.uav_types.all()])
    return types


def read_rows(scenario: Scenario) -> Document:
    document = {"format": SCENARIO_FORMAT, **_given(scenario, _SCENARIO_KEYS)}
    if scenario.rounding_mode:
        document["travel_rounding"] = {"mode": scenario.rounding_mode, "decimals": scenario.rounding_decimals}
    if scenario.wind_speed is not None:
        unit = scenario.wind_speed_unit or None
        document["wind"] = {"speed": scenario.wind_speed, "speed_unit": unit, "from": scenario.wind_from}
    document["fleet"] = read_types(scenario.fleet)
    document["stations"] = [_as_entry(row, _STATION_KEYS) for row in scenario.stations.all()]
    document["points"] = [
        _as_entry(row, _POINT_KEYS) | ({} if row.opens is None else {"window": [row.opens, row.closes]})
        for row in scenario.points.all()
    ]
    document["zones"] = [_as_entry(row, _ZONE_KEYS) for row in scenario.zones.all()]
    return document


def _as_columns(entries: list[Document]) -> Iterable[Document]:
    for order, entry in enumerate(entries):
        columns = {"order": order, **entry}
        columns["key"] = columns.pop("id")
        if "window" in columns:
            columns["opens"], columns["closes"] = columns.pop("window")
        yield columns


def _as_entry(row: Entry, keys: tuple[str, ...]) -> Document:
    return {"id": row.key, **_given(row, keys)}


def _given(row: models.Model, keys: tuple[str, ...]) -> Document:
    return {key: value for key in keys if (value := getattr(row, key)) not in (None, "")}
