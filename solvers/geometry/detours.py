"""The shortest ways round the no-fly zones.

Such a way is a taut string: it turns only at the zones' outward corners, and meets each at a tangent. So the ways
between corners are found once, and a place needs only the few corners that it sees at a tangent.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from solvers.documents.scenario import Position, Scenario, Zone
from solvers.geometry.zone_shapes import Floats, Plane, clearance_for

Indexes = NDArray[np.intp]
Mask = NDArray[np.bool_]

STRAIGHT, NO_WAY = -1, -2  # In place of a corner.


class Ways(NamedTuple):
    """From one origin, for each destination: the first and the last corner passed, or `STRAIGHT`, or `NO_WAY`."""

    first: Indexes
    last: Indexes


class _Obstacle(NamedTuple):
    """A shape, with a circle round it and one inside it, which settle most legs without it."""

    shape: shapely.Geometry
    outer: tuple[float, float, float]
    inner: tuple[float, float, float]


def airspace_of(scenario: Scenario) -> "Airspace":
    return _airspace(scenario.zones, clearance_for(scenario))


class Airspace:
    def __init__(self, zones: tuple[Zone, ...], clearance: float) -> None:
        self.zones, self.plane = zones, Plane(zones[0])
        self._shapes = [self.plane.shape(zone, clearance) for zone in zones]
        self._parts = shapely.get_parts(shapely.orient_polygons(shapely.union_all(self._shapes)))
        # Flying along an edge is allowed, so what blocks a leg is a hair smaller.
        self._hair = 1e-9 * float(np.abs(shapely.total_bounds(self._shapes)).max())
        self._obstacles = [
            _obstacle(core)
            for part in self._parts
            if not (core := part.buffer(-self._hair, join_style="mitre")).is_empty
        ]

    def zone_at(self, positions: Sequence[Position]) -> list[Zone | None]:
        """For each position, a zone that holds it, margin included."""
        rows, found = self.plane.flat(positions), list[Zone | None]([None] * len(positions))
        for index in np.flatnonzero(self._is_inside(rows)).tolist():
            found[index] = self.zones[int(shapely.distance(self._shapes, shapely.Point(rows[index])).argmin())]
        return found

    def outline(self, zone: Zone, *, with_margin: bool) -> list[Position]:
        """A closed ring, anticlockwise."""
        ring = shapely.orient_polygons(self.plane.shape(zone, with_margin=with_margin)).exterior
        return [(east, north) for east, north in self.plane.lifted(np.array(ring.coords)).tolist()]

    @cached_property
    def corner_positions(self) -> Floats:
        return self.plane.lifted(self._corners[0])

    def path(self, origin: Position, destination: Position) -> list[Position] | None:
        """From end to end. None if there is no way."""
        (first,), (last,) = next(self.ways([origin], [destination]))
        if first == NO_WAY:
            return None
        corners = [] if first == STRAIGHT else [last]
        while corners and corners[-1] != first:
            corners.append(self._network[1][first, corners[-1]])
        between = self.corner_positions[corners[::-1]].tolist() if corners else []
        return [origin, *((east, north) for east, north in between), destination]

    def ways(
        self, origins: Sequence[Position], destinations: Sequence[Position], wanted: Mask | None = None
    ) -> Iterator[Ways]:
        """For each origin. A pair that is not `wanted` passes for straight."""
        starts, ends = self.plane.flat(origins), self.plane.flat(destinations)
        shut_in, exits = self._is_inside(ends), None
        for index, (start, inside) in enumerate(zip(starts, self._is_inside(starts), strict=True)):
            first = np.where(shut_in | inside, NO_WAY, STRAIGHT)
            last = first.copy()
            asked = np.flatnonzero((first == STRAIGHT) & (True if wanted is None else wanted[index]))
            blocked = asked[self._blocked(np.broadcast_to(start, (len(asked), 2)), ends[asked])]
            if blocked.size:
                exits = exits or self._tangents(ends)
                first[blocked], last[blocked] = self._round(start, exits[0][blocked], exits[1][blocked])
            yield Ways(first, last)

    def summed(self, costs: Floats) -> Floats:
        """Given a cost for each straight leg between corners, that of each shortest way between them."""
        previous = self._network[1]
        sources, corners = np.ogrid[: len(previous), : len(previous)]
        total: Floats = np.where(sources == corners, 0, costs[previous, corners])
        while (previous != sources).any():  # Each pass doubles the number of legs counted.
            total, previous = total + total[sources, previous], previous[sources, previous]
        return total

    def _round(self, start: Floats, exits: Indexes, exit_lengths: Floats) -> tuple[Indexes, Indexes]:
        (entries,), (entry_lengths,) = self._tangents(start[None])
        by_entry = entry_lengths[:, None] + self._network[0][entries]
        lengths = by_entry.min(axis=0)[exits] + exit_lengths
        last = exits[np.arange(len(exits)), lengths.argmin(axis=1)]
        found = np.isfinite(lengths.min(axis=1))
        return np.where(found, entries[by_entry.argmin(axis=0)[last]], NO_WAY), np.where(found, last, NO_WAY)

    def _tangents(self, rows: Floats) -> tuple[Indexes, Floats]:
        """For each row, the corners that it sees at a tangent and their distances. Infinite ones are padding."""
        corners = self._corners[0]
        origins, seen = np.nonzero(self._is_tangent(rows))
        clear = ~self._blocked(rows[origins], corners[seen])
        origins, seen = origins[clear], seen[clear]
        column = np.arange(len(origins)) - np.searchsorted(origins, origins)
        indexes = np.zeros((len(rows), column.max(initial=0) + 1), np.intp)
        lengths = np.full(indexes.shape, np.inf)
        indexes[origins, column], lengths[origins, column] = seen, np.hypot(*(corners[seen] - rows[origins]).T)
        return indexes, lengths

    def _is_tangent(self, rows: Floats) -> Mask:
        """By [row, corner]: whether the line to the corner has both of the corner's edges on one side."""
        corners, before, after = self._corners
        east, north = corners[:, 0] - rows[:, :1], corners[:, 1] - rows[:, 1:]
        one, other = (east * edge[:, 1] - north * edge[:, 0] for edge in (before, after))
        return np.asarray((one * other >= 0) | (np.minimum(abs(one), abs(other)) <= self._hair))

    @cached_property
    def _corners(self) -> tuple[Floats, Floats, Floats]:
        """The outward corners, and unit vectors along the two edges of each."""
        found = []
        for ring in shapely.get_rings(self._parts):
            rows = np.array(ring.coords)[:-1]
            before, after = (np.roll(rows, shift, axis=0) - rows for shift in (1, -1))
            outward = after[:, 0] * before[:, 1] - after[:, 1] * before[:, 0] > 0
            edges = (edge[outward] / np.hypot(*edge[outward].T)[:, None] for edge in (before, after))
            found.append((rows[outward], *edges))
        corners, before, after = map(np.concatenate, zip(*found, strict=True))
        return corners, before, after

    @cached_property
    def _network(self) -> tuple[Floats, Indexes]:
        """By [source, corner]: the length of the shortest way, and the corner before the last on it."""
        corners = self._corners[0]
        size, tangent = len(corners), self._is_tangent(corners)
        tails, heads = np.nonzero(np.triu(tangent & tangent.T, 1))
        clear = ~self._blocked(corners[tails], corners[heads])
        legs = np.full((size, size), np.inf)
        legs[tails[clear], heads[clear]] = np.hypot(*(corners[tails] - corners[heads])[clear].T)
        legs = np.minimum(legs, legs.T)
        neighbours = [np.flatnonzero(np.isfinite(row)) for row in legs]
        # Bellman and Ford's method, for all sources at once, by [corner, source]. Sweeps follow the rings both ways.
        lengths, previous = np.where(np.eye(size), 0, np.inf), np.tile(np.arange(size), (size, 1))
        order, changed = [corner for corner in range(size) if neighbours[corner].size], True
        while changed:
            order, changed = order[::-1], False
            for corner in order:
                near = neighbours[corner]
                offers = lengths[near] + legs[corner, near, None]
                better = np.flatnonzero(offers.min(axis=0) < lengths[corner] - self._hair)
                if better.size:
                    best = offers[:, better].argmin(axis=0)
                    lengths[corner, better], previous[corner, better], changed = offers[best, better], near[best], True
        return np.ascontiguousarray(lengths.T), np.ascontiguousarray(previous.T)

    def _is_inside(self, rows: Floats) -> Mask:
        inside = np.zeros(len(rows), bool)
        for obstacle in self._obstacles:
            inside |= shapely.intersects_xy(obstacle.shape, rows)
        return inside

    def _blocked(self, starts: Floats, ends: Floats) -> Mask:
        """Whether each straight leg enters a zone."""
        blocked = np.zeros(len(starts), bool)
        for first in range(0, len(starts), 4096):
            part = slice(first, first + 4096)
            inner, outer = (_meets(starts[part], ends[part], circles) for circles in self._circles)
            blocked[part] = inner.any(axis=0)
            for index in np.flatnonzero((outer & ~blocked[part]).any(axis=1)).tolist():
                unsure = first + np.flatnonzero(outer[index] & ~blocked[part])
                lines = shapely.linestrings(np.stack([starts[unsure], ends[unsure]], axis=1))
                blocked[unsure] = shapely.intersects(self._obstacles[index].shape, lines)
        return blocked

    @cached_property
    def _circles(self) -> tuple[Floats, Floats]:
        inner, outer = ([getattr(each, name) for each in self._obstacles] for name in ("inner", "outer"))
        return np.array(inner).reshape(-1, 3), np.array(outer).reshape(-1, 3)


@lru_cache(maxsize=4)
def _airspace(zones: tuple[Zone, ...], clearance: float) -> Airspace:
    return Airspace(zones, clearance)


def _obstacle(shape: shapely.Polygon | shapely.MultiPolygon) -> _Obstacle:
    """The shape is not prepared: GEOS builds a prepared shape's index on first use, which threads must not race for."""
    middle = shapely.minimum_bounding_circle(shape).centroid
    furthest = np.hypot(*(shapely.get_coordinates(shape) - (middle.x, middle.y)).T).max()
    deep = shapely.Point(shapely.maximum_inscribed_circle(shape).coords[0])
    room = shapely.distance(deep, shapely.boundary(shape)) * shapely.intersects(shape, deep)
    return _Obstacle(shape, (middle.x, middle.y, 1.001 * furthest), (deep.x, deep.y, 0.999 * room))


def _meets(starts: Floats, ends: Floats, circles: Floats) -> Mask:
    """By [circle, leg]."""
    east, north = (ends - starts).T
    to_east, to_north = circles[:, :1] - starts[:, 0], circles[:, 1:2] - starts[:, 1]
    share = np.clip((to_east * east + to_north * north) / np.maximum(east**2 + north**2, 1e-300), 0, 1)
    return np.asarray((to_east - share * east) ** 2 + (to_north - share * north) ** 2 < circles[:, 2:] ** 2)
