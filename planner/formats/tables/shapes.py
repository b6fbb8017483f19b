"""In a table, an area is text: WKT, as GIS tools write it."""

import re
from collections.abc import Iterable, Iterator, Sequence

_WKT = re.compile(r"(?:multi)?polygon ?(?:z|m|zm)? ?(\(.*\))", re.IGNORECASE)
_RING = re.compile(r"\( ?\(([^()]*)\)")  # An outer one: holes follow a comma.
HOLES = "Holes are not read: all that lies within an outline is closed to flight."


def area_records(values: dict[str, object], rings: Sequence[Iterable[object]]) -> Iterator[dict[str, object]]:
    """A record for each outer ring of one feature. A corner that is no pair goes on whole, to be reported."""
    for number, ring in enumerate(rings, start=1):
        corners = (" ".join(map(str, corner[:2])) if isinstance(corner, list) else "none" for corner in ring)
        ids = {
            key: f"{value}-{number}" for key, value in values.items() if key.lower() == "id" and number > 1 and value
        }
        yield values | ids | {"polygon": f"POLYGON (({', '.join(corners)}))"}


def is_area(cell: object) -> bool:
    return isinstance(cell, str) and bool(_WKT.fullmatch(cell))


def read_area(cell: object) -> list[tuple[float, float]]:
    """The corners, each east and then north. Raises `ValueError` with the cure."""
    found = _WKT.fullmatch(str(cell))
    rings = _RING.findall(found[1]) if found else []
    if len(rings) > 1:
        raise ValueError("has several parts; give each its own row")
    try:
        corners = [(float(east), float(north)) for east, north, *_ in map(str.split, rings[0].split(","))]
    except (IndexError, ValueError):
        raise ValueError("is not a polygon; write it like POLYGON ((5.1 55.6, 5.2 55.6, 5.2 55.7))") from None
    return corners[:-1] if corners[0] == corners[-1] else corners
