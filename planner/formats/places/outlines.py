"""Repairs and simplifies the outlines of zones. Either may only make one larger."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from solvers.documents.scenario import Position, Zone
from solvers.geometry.zone_shapes import Plane

_MAX_CROSSINGS = 200
_LESSER_LOBE = 0.25  # Of the largest. With more, the corners are likelier out of order than a little off.
_WIDEST_GAP = 0.25  # Between the ends of a line that is meant as an outline, as a share of its length.
_RIM_METRES = 0.5


class Outline:
    def __init__(self, corners: Sequence[Position], is_planar: bool) -> None:
        (east, north), self.corners = corners[0], list(corners)
        self._plane = Plane(Zone(id="Z", x=east, y=north) if is_planar else Zone(id="Z", lon=east, lat=north))
        self._rows = self._plane.flat(corners)
        self._is_usable = len(set(corners)) > 2 and bool(np.isfinite(self._rows).all())
        self._rim = 1e-6 * float(np.abs(self._rows).max()) if is_planar else _RIM_METRES

    @property
    def is_sound(self) -> bool:
        return self._is_usable and shapely.Polygon(self._rows).is_valid

    @property
    def closes(self) -> bool:
        """Of a line."""
        length = sum(math.dist(*leg) for leg in pairwise(self._rows))
        return self._is_usable and math.dist(self._rows[0], self._rows[-1]) <= _WIDEST_GAP * length

    def repaired(self) -> list[Position] | None:
        """All that its edge encloses, with a thin rim. None if it is more than slightly crossed, or has no area."""
        if not self._is_usable or _crosses_often(self._rows):
            return None
        edge = shapely.LinearRing(self._rows)
        lobes = shapely.get_parts(shapely.polygonize([shapely.node(edge)]))
        largest, second, *_ = [*sorted(shapely.area(lobes), reverse=True), 0, 0]
        if largest <= self._rim * edge.length / 100 or second > _LESSER_LOBE * largest:
            return None
        return self._around(shapely.LineString(edge.coords), self._rim)

    def simplified(self, tolerance: float) -> list[Position]:
        """Up to about four times the tolerance larger."""
        polygon = shapely.Polygon(self._rows)
        corners = self._around(polygon.simplify(tolerance), 1.01 * tolerance + self._rim)
        is_safe = (
            corners and len(corners) < len(self.corners) and shapely.Polygon(self._plane.flat(corners)).covers(polygon)
        )
        return corners if is_safe and corners else self.corners

    def _around(self, shape: BaseGeometry, width: float) -> list[Position] | None:
        grown = shape.buffer(width, join_style="mitre", mitre_limit=3)
        if not isinstance(grown, shapely.Polygon) or grown.is_empty:
            return None
        rows = self._plane.lifted(np.array(grown.exterior.coords)[:-1])
        return [(east, north) for east, north in (rows.round(8) if self._plane.is_globe else rows).tolist()]


def _crosses_often(rows: np.ndarray) -> bool:
    """A scribble has crossings by the million, so they are counted a few edges at a time."""
    rows = rows[np.any(rows != np.roll(rows, 1, axis=0), axis=1)]
    edges = np.asarray(shapely.linestrings(np.stack([rows, np.roll(rows, -1, axis=0)], axis=1)))
    tree, meetings = shapely.STRtree(edges), 0
    for first in range(0, len(edges), 32):
        some = edges[first : first + 32]
        meetings += tree.query(some, predicate="intersects").shape[1] - 3 * len(some)  # Each meets itself and two more.
        if meetings > 2 * _MAX_CROSSINGS:
            return True
    return False
