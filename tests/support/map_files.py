"""Invented files in the formats of GIS tools, ground stations and aviation authorities."""

import json
import tempfile
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely

from tests.support.place_files import zipped

SQUARE = [[9, 50], [9.01, 50], [9.01, 50.01], [9, 50.01], [9, 50]]


def layers(driver, crs, **by_name):
    """Each layer is a dictionary of shapes by their names."""
    with tempfile.TemporaryDirectory() as folder:
        for layer, shapes in by_name.items():
            path = Path(folder, "all.gpkg" if driver == "GPKG" else f"{layer}.shp")
            geometry, names = shapely.to_wkb(list(shapes.values())), np.array(list(shapes), dtype=object)
            kind = next(iter(shapes.values())).geom_type
            pyogrio.raw.write(
                path, geometry, [names], ["NAME"], layer=layer, driver=driver, crs=crs, geometry_type=kind
            )
        written = {f"export/{path.name}": path.read_bytes() for path in Path(folder).iterdir()}
    return written["export/all.gpkg"] if driver == "GPKG" else zipped(written)


def esri(geometry, wkid=4326, **more):
    kind = "esriGeometryPolygon" if "rings" in geometry else "esriGeometryPoint"
    features = [{"attributes": {"NAME": "Süd"}, "geometry": geometry}]
    return json.dumps({"geometryType": kind, "spatialReference": {"wkid": wkid}, "features": features, **more})


def ed_269(restriction="PROHIBITED", applicability=None, **limits):
    volume = {"uomDimensions": "M", "lowerVerticalReference": "AGL", "upperVerticalReference": "AGL", "lowerLimit": 0}
    shapes = [{"type": "Polygon", "coordinates": [SQUARE]}, {"type": "Circle", "center": [9, 50], "radius": 600}]
    zone = {"identifier": "Q1", "name": "Depot", "restriction": restriction, "applicability": applicability}
    return json.dumps(
        {"UASZoneList": [zone | {"geometry": [volume | limits | {"horizontalProjection": x} for x in shapes]}]}
    )


def ed_318(**layer):
    layer = {"uom": "m", "lower": 0, "lowerReference": "AGL", "upperReference": "AGL"} | layer
    circle = {"type": "Point", "coordinates": [9, 50], "extent": {"subType": "Circle", "radius": 600}, "layer": layer}
    parts = [{"type": "Polygon", "coordinates": [SQUARE], "layer": layer}, circle]
    names = [{"text": "Dépôt", "lang": "fr-FR"}, {"text": "Depot", "lang": "en-GB"}]
    properties = {"identifier": "Q1", "name": names, "type": "PROHIBITED"}
    feature = {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "GeometryCollection", "geometries": parts},
    }
    return json.dumps({"type": "FeatureCollection", "features": [feature]})


OPENAIR = """* Invented
AC R
AN Heath works
AL 100ft AGL
AH FL65
AA 2027-05-18T12:00Z/2027-05-18T24:00Z
V X=50:00:00 N 009:00:00 E
DP 50:00:00N 009:00:00E
V D=+
DA 2,0,90

AC CTR
AN Town
AL GND
AH 1500 ft AGL  * by day
V X=50:10.5 N 009:00 E
DC 1
"""


def kml(*placemarks):
    """Each is a name, and then pairs of a kind of shape and its positions."""

    def shape(kind, positions):
        text = f"<coordinates>{' '.join(','.join(map(str, each)) for each in positions)}</coordinates>"
        text = f"<outerBoundaryIs><LinearRing>{text}</LinearRing></outerBoundaryIs>" if kind == "Polygon" else text
        return f"<{kind}>{text}</{kind}>"

    parts = ((name, "".join(shape(*each) for each in shapes)) for name, *shapes in placemarks)
    marks = (f"<Placemark><name>{name}</name><MultiGeometry>{own}</MultiGeometry></Placemark>" for name, own in parts)
    return "\n".join(["<kml>", *marks, "</kml>"])


def register(size):
    """Masts on a grid of 0.001°, 400 to a row, from 50° north and 9° east."""
    rows = (f"M{n},{50 + n // 400 / 1000:.3f},{9 + n % 400 / 1000:.3f}" for n in range(size))
    return "\n".join(["Asset ID,lat,lon", *rows])
