"""The arrays that the kernels work on."""

from typing import Any, NamedTuple

import numpy as np

from solvers.documents.scenario import MAX_POINTS

# Record arrays are read by field name (`stop.depart`), which only numba can type.
Array = Any

# An unsigned index spares numba its test for a negative one.
unsigned: Any = np.uint64

NOWHERE = -1
NEVER = 1e30

POINT = np.dtype(
    [
        ("prize", "f8"),  # The score, plus a bonus that outweighs all scores if the point is mandatory.
        ("service", "f8"),
        ("opens", "f8"),
        ("closes", "f8"),
    ]
)
UAV = np.dtype(
    [
        ("kind", "u8"),  # Its row of `Problem.demands`.
        ("speed", "u8"),  # Which of the travel matrices it flies by.
        ("endurance", "f8"),
        ("most_busy", "f8"),  # Minutes, over all its sorties.
        ("max_swaps", "i8"),
        ("most_wait", "f8"),  # In the air, in one sortie. 0 in a wind that would carry it off.
    ]
)
# A route is all that one UAV flies. Stop 0 is its first take-off, and stop `size + 1` its last landing. The stops
# between are visits, or swaps: landings at a station between two sorties. Gap g lies between stops g and g + 1.
STOP = np.dtype(
    [
        ("node", "i8"),
        ("depart", "f8"),  # The earliest time at which the UAV can leave.
        ("latest", "f8"),  # The latest arrival that keeps the rest of the route on time.
        ("leg", "f8"),  # Minutes to the next stop.
    ]
)
ROUTE = np.dtype(
    [
        ("size", "i8"),
        ("home", "i8"),  # A station, or NOWHERE for a UAV that no chosen station has room for.
        ("prize", "f8"),
        ("busy", "f8"),  # Minutes of flight, service and turnaround.
        ("air", "f8"),  # Flight, service, and the waiting that no later take-off can avoid.
        ("on_time", "i4"),
        ("swaps", "i4"),
    ]
)
STATION = np.dtype(
    [
        ("based", "i8"),  # UAVs whose home it is, flying or not.
        ("flying", "i8"),
        ("active", "i8"),  # Whether `Draft.landing` counts on it.
    ]
)
TOTALS = np.dtype([("prize", "f8"), ("busy", "f8"), ("air", "f8")])
COUNTS = np.dtype([("step", "i8"), ("touched", "i8"), ("queued", "i8"), ("openings", "i8")])
# A gap of a ruined route with room for a visit. As visits go in, it becomes a range of gaps.
OPENING = np.dtype([("route", "i8"), ("first", "i8"), ("last", "i8")])
MAX_OPENINGS = 63
# The points that a step will try to insert. Columns at fixed offsets let the compiler vectorise the tests on them.
_ROWS = MAX_POINTS + 16
QUEUE = np.dtype(
    [
        ("point", "i8", _ROWS),
        ("opens", "f8", _ROWS),
        ("closes", "f8", _ROWS),
        ("service", "f8", _ROWS),
        ("leg_in", "f8", _ROWS),
        ("leg_out", "f8", _ROWS),
        ("detour", "f8", _ROWS),  # The least in any opening.
        ("fits", "i8", _ROWS),  # A bit for each opening that has room for it.
        ("worth", "f8", _ROWS),
        ("order", "i8", _ROWS),
    ]
)


class Problem(NamedTuple):
    """Shared by all threads, and never written. Nodes are the points, then the stations."""

    travel: Array  # Minutes by [speed, origin, destination].
    travel_to: Array  # The same by [speed, destination, origin].
    points: Array
    # Like `points`, but by [kind, node]. A point that the kind cannot serve never opens, and a station's service is the
    # kind's turnaround. So the same sums time visits and swaps.
    demands: Array
    uavs: Array  # By route.
    reachable: Array  # The points that some UAV may be able to serve.
    near: Array  # For each node, the closest reachable points, in order.
    near_stations: Array  # For each station, the stations that can base a UAV, closest first.
    capacity: Array
    forced: Array
    station_limit: int  # Besides the forced ones.
    lands_anywhere: bool
    repeats: bool  # Whether any UAV may fly more than one sortie.
    horizon: float
    endurance: float  # The longest of any UAV.
    least_service: float
    shortcut: float  # The most by which rounding can make two legs shorter than the direct one.


class Draft(NamedTuple):
    """The plan that a thread is changing."""

    stops: Array  # By [route, stop].
    routes: Array
    route_of: Array  # By node; NOWHERE for a point that is not visited, and meaningless for a station.
    stations: Array
    landing: Array  # Minutes by [speed, node] to the nearest active station; NEVER if UAVs must land at home.


class Scratch(NamedTuple):
    """What a thread needs within one step."""

    random: Array
    counts: Array
    touched: Array  # The routes that this step has changed,
    is_touched: Array
    old_stops: Array  # and what they were before.
    old_routes: Array
    queue: Array
    queued_in: Array  # By point, the last step that queued it.
    openings: Array
    nodes: Array  # Room to rearrange a route.
    weights: Array  # Room for a number for each node.


class Packed(NamedTuple):
    """A plan at rest: the routes' visits, end to end."""

    homes: Array
    sizes: Array
    visits: Array
    totals: Array
