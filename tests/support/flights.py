"""A morning that is easy to follow: two UAVs, and a site for each sortie."""

from tests.support.documents import document

START = "2027-05-18T08:00:00+00:00"


def site(name, north, east, opens, **more):
    place = {"id": name, "lat": 53 + north / 111_000, "lon": -7 + east / 67_000}
    return place | {"name": f"Mast {name}", "score": 1, "service": 10, "window": [opens, opens + 200], **more}


def morning(**changes):
    """A battery lasts for one site, and each UAV has four."""
    quad = {"id": "quad", "count": 2, "speed": 10, "speed_unit": "m/s", "endurance": 18, "max_sorties": 4}
    sites = [site("A", 1200, 0, 0, notes="Call the farmer first"), site("B", -1200, 0, 0)]
    sites += [site("C", 0, 1200, 60), site("D", 0, -1200, 60), site("E", 800, 800, 120)]
    return document(
        **{"name": "Morning", "coordinates": "wgs84", "start": START, "horizon": 360, "points": sites}
        | {"fleet": [quad | {"turnaround": 5}], "separation": {"horizontal": 30, "vertical": 10}}
        | {"stations": [{"id": "S", "name": "Yard", "lat": 53, "lon": -7}, {"id": "T", "lat": 53.012, "lon": -7.002}]}
        | {"max_active_stations": 1}
        | changes
    )


def outlines(**days):
    """Such as `quad_1="A C"` for two sorties."""
    return [
        {"uav": uav.replace("_", "-"), "from": "S", "to": "S", "points": [name]}
        for uav, names in days.items()
        for name in names.split()
    ]


BY_HAND = {"sorties": outlines(quad_1="A C E", quad_2="B D")}
