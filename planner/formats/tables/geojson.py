"""GeoJSON, our own scenario documents, and JSON lists of places."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from planner.formats.documents import parse_json
from planner.formats.tables.areas import HOLES, area_records
from planner.formats.tables.table import Table, table_of_records
from solvers import InputError
from solvers.documents.scenario import SCENARIO_FORMAT
from solvers.documents.wording import count

Record = tuple[str, dict[str, object]]

_AREAS = ("Polygon", "MultiPolygon")
_DEGREES = re.compile(r"CRS:?84|\b(4326|4258|4269|4283|4979)$")  # The last few are within metres of WGS 84.


def read_json_places(text: str, section: str) -> Table:
    """From a scenario document, it reads `section`: the points, the stations or the zones."""
    document = parse_json(text)
    if is_scenario := isinstance(document, dict) and document.get("format") == SCENARIO_FORMAT:
        document = document.get(section, [])
    if isinstance(document, list) and all(isinstance(entry, dict) for entry in document):
        if not any("geometry" in entry for entry in document):
            records = ((f"entry {at}", _flat(entry)) for at, entry in enumerate(document, start=1))
            return replace(table_of_records("JSON", records), is_scenario=is_scenario)
        return _read_features(document, section)
    kind = document.get("type") if isinstance(document, dict) else None
    if kind not in ("FeatureCollection", "Feature", "Point", "MultiPoint", "GeometryCollection", *_AREAS):
        raise InputError.at("", "This JSON is neither GeoJSON with points, a scenario document, nor a list of places.")
    system = _member(_member(document, "crs"), "properties").get("name")
    if system and not _DEGREES.search(str(system)):
        raise InputError.at("crs", f"the positions are in {system!r:.60}; export the layer in WGS 84 (EPSG:4326)")
    features = document.get("features") if kind == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise InputError.at("features", "must be a list, in [ ]")
    return _read_features(features if kind.startswith("Feature") else [{"geometry": document}], section)


def _flat(entry: dict[str, Any]) -> dict[str, object]:
    if not isinstance(corners := entry.get("polygon"), list):
        return entry
    pairs = [
        isinstance(each, dict) and [each.get("lon", each.get("x")), each.get("lat", each.get("y"))] for each in corners
    ]
    return next(area_records(entry, [pairs]))


def _read_features(features: list[Any], section: str) -> Table:
    shapes, has_holes = 0, False

    def records() -> Iterator[Record]:
        nonlocal shapes, has_holes
        for number, feature in enumerate(features, start=1):
            values = _member(feature, "properties")
            if isinstance(feature, dict) and "id" in feature and not any(key.lower() == "id" for key in values):
                values = {"id": feature["id"], **values}
            positions = list(_positions(_member(feature, "geometry")))
            polygons = _polygons(_member(feature, "geometry")) if section == "zones" else []
            shapes += not (positions or polygons)
            has_holes |= any(len(rings) > 1 for rings in polygons)
            yield from ((f"feature {number}", each) for each in area_records(values, [rings[0] for rings in polygons]))
            for position in positions:
                lon, lat = position[:2] if isinstance(position, list) and len(position) > 1 else (None, None)
                # With nothing else in it, a row that lacks its position would pass for a blank one.
                yield f"feature {number}", values | {"lat": "none" if lat is None else lat, "lon": lon}

    table = table_of_records("GeoJSON", records(), first=("lat", "lon"))
    if shapes:
        table.notes.append(f"Not read: {count(shapes, 'feature')} with a line{' or an area' * (section != 'zones')}.")
    table.notes += [HOLES] * has_holes
    return table


def _positions(geometry: dict[str, Any]) -> Iterator[object]:
    """A missing or broken geometry gives a position that is no pair, so that its row is reported."""
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection" and isinstance(parts := geometry.get("geometries"), list):
        yield from (part.get("coordinates") for part in parts if isinstance(part, dict) and part.get("type") == "Point")
    elif kind == "MultiPoint" and isinstance(coordinates, list):
        yield from coordinates
    elif kind not in ("LineString", "MultiLineString", "Polygon", "MultiPolygon"):
        yield coordinates


def _polygons(geometry: dict[str, Any]) -> list[list[list[object]]]:
    """Each is a list of rings, the outer one first. A broken one has an empty ring, so that its row is reported."""
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection" and isinstance(parts := geometry.get("geometries"), list):
        return [
            each for part in parts if isinstance(part, dict) and part.get("type") in _AREAS for each in _polygons(part)
        ]
    if kind not in _AREAS:
        return []
    polygons = coordinates if kind == "MultiPolygon" and isinstance(coordinates, list) else [coordinates]
    return [each if isinstance(each, list) and each and isinstance(each[0], list) else [[]] for each in polygons]


def _member(parent: object, key: str) -> dict[str, Any]:
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, dict) else {}
