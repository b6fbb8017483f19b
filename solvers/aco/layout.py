"""Lays an instance out for the kernels."""

import numpy as np

from solvers.aco.kernels import state
from solvers.aco.kernels.state import Array, Draft, Problem, Scratch
from solvers.arrays.instance import Instance
from solvers.arrays.kind import Kind
from solvers.arrays.matrices import TravelMatrices

NEIGHBOURS = 72


def lay_out(instance: Instance) -> Problem:
    reachable = np.flatnonzero(instance.possible)
    points = np.zeros(instance.point_count, state.POINT)
    # Prizes are in units of the mean score, so that temperatures mean the same in every scenario.
    scores = instance.score / (instance.score[reachable].mean() or 1)
    points["prize"] = scores + instance.mandatory * (scores[reachable].sum() + 1)
    points["service"], points["opens"], points["closes"] = instance.service, instance.opens, instance.closes
    speeds = sorted({kind.matrices: None for kind in instance.kinds}, key=lambda matrices: -matrices.uav_type.pace)
    travel, stations = speeds[0].travel, slice(instance.point_count, None)
    rounding = instance.scenario.travel_rounding
    return Problem(
        travel=_stacked([matrices.travel for matrices in speeds]),
        travel_to=_stacked([matrices.travel_to for matrices in speeds]),
        points=points,
        demands=np.array([_demands(instance, kind, points) for kind in instance.kinds]),
        uavs=_uavs(instance, speeds),
        reachable=reachable,
        near=_nearest(travel, reachable, NEIGHBOURS),
        near_stations=_nearest(travel[stations, stations], instance.bases, len(instance.bases)),
        capacity=instance.capacity,
        forced=instance.forced,
        station_limit=instance.station_limit,
        lands_anywhere=instance.lands_anywhere,
        repeats=any(kind.max_sorties > 1 for kind in instance.kinds),
        horizon=float(instance.horizon),
        endurance=float(max(kind.endurance for kind in instance.kinds)),
        least_service=float(instance.service[reachable].min()),
        shortcut=2 * 0.1**rounding.decimals if rounding else 0.0,
    )


def _stacked(matrices: list[Array]) -> Array:
    return matrices[0][None] if len(matrices) == 1 else np.stack(matrices)


def _demands(instance: Instance, kind: Kind, points: Array) -> Array:
    swaps = np.array([(0, kind.uav_type.turnaround, 0, instance.horizon)] * instance.station_count, state.POINT)
    demands = np.concatenate([points, swaps])
    demands["closes"][np.flatnonzero(~kind.serves)] = -1
    return demands


def _uavs(instance: Instance, speeds: list[TravelMatrices]) -> Array:
    rows = [
        (
            index,
            speeds.index(kind.matrices),
            kind.endurance,
            instance.horizon if kind.max_sorties > 1 else kind.endurance,
            kind.max_sorties - 1,
            state.NEVER * kind.can_hold,
        )
        for index, kind in enumerate(instance.kinds)
        for _ in kind.names
    ]
    return np.array(rows, state.UAV)


def most_stops(problem: Problem) -> int:
    """Visits and swaps, of all routes together."""
    return len(problem.reachable) + int(problem.uavs["max_swaps"].sum())


def _nearest(travel: Array, among: Array, count: int) -> Array:
    count = min(count, len(among))
    near = np.empty((len(travel), count), np.int64)
    low_bits = 2 ** travel.shape[1].bit_length() - 1
    for first in range(0, len(travel), 16):
        # Minutes sort as their bits do. With the node in the lowest bits, no `argpartition` is needed, which is slower.
        keys = travel[first : first + 16].take(among, axis=1).view(np.int64)
        keys &= ~low_bits
        keys |= among
        keys.partition(count - 1)
        near[first : first + 16] = np.sort(keys[:, :count]) & low_bits
    return near


def new_workspace(problem: Problem) -> tuple[Draft, Scratch]:
    point_count, uavs, (speeds, nodes, _) = len(problem.points), len(problem.uavs), problem.travel.shape
    # Pages of zeros cost no memory until they are written, so every route has room for all points.
    # An exchange of tails can leave a route with the swaps of two.
    stops = (uavs, len(problem.reachable) + 2 * int(problem.uavs["max_swaps"].max()) + 2)
    draft = Draft(
        stops=np.zeros(stops, state.STOP),
        routes=np.zeros(uavs, state.ROUTE),
        route_of=np.zeros(nodes, np.int64),
        stations=np.zeros(len(problem.capacity), state.STATION),
        landing=np.zeros((speeds, nodes)),
    )
    scratch = Scratch(
        # These two are written all the time. The padding keeps them off any cache line that another thread uses.
        random=np.zeros(32, np.uint64)[16:17],
        counts=np.zeros(16, state.COUNTS)[8:9],
        touched=np.zeros(uavs, np.int64),
        is_touched=np.zeros(uavs, np.bool_),
        old_stops=np.zeros(stops, state.STOP),
        old_routes=np.zeros(uavs, state.ROUTE),
        queue=np.zeros(1, state.QUEUE),
        openings=np.zeros(state.MAX_OPENINGS, state.OPENING),
        queued_in=np.zeros(point_count, np.int64),
        nodes=np.zeros(max(point_count + 1, stops[1]), np.int64),
        weights=np.zeros(point_count),
    )
    return draft, scratch
