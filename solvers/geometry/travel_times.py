"""Travel-time matrices. Geometry ends here: solvers see only minutes."""

from collections.abc import Sequence

import numpy as np

from solvers.documents.scenario import Place, Scenario, Station, UavType
from solvers.geometry.in_force import zones_in_force
from solvers.geometry.navigator import height_at
from solvers.geometry.straight_legs import UNFLYABLE, Floats, StraightLegs, Watch, unwatched

_BLOCK_CELLS = 15_000  # Rows are filled in blocks that fit the processor's cache.


def travel_minutes(
    scenario: Scenario,
    uav_type: UavType,
    rows: Sequence[Place],
    columns: Sequence[Place],
    longest: float = np.inf,
    *,
    backwards: bool = False,
    watch: Watch = unwatched,
) -> Floats:
    """From each row's place to each column's, or `backwards` the other way.

    A leg that no sortie of `longest` minutes could use may come out too short, but not so short that one could.
    """
    starts = np.array([place.position for place in rows], dtype=float).reshape(-1, 2)
    ends = starts if columns is rows else np.array([place.position for place in columns], dtype=float).reshape(-1, 2)
    legs, minutes = StraightLegs(scenario, uav_type, backwards), np.empty((len(rows), len(columns)))
    tails, heads, height = legs.prepared(starts), legs.prepared(ends), max(1, _BLOCK_CELLS // max(len(columns), 1))
    for first in range(0, len(rows), height):
        block = minutes[first : first + height]
        block[:] = legs.minutes(tails[:, first : first + height, None], heads[:, None], longest)
        watch(block.size)
    if zones_in_force(scenario):
        from solvers.geometry.detours import Detours  # Shapely and numba are slow to import.

        Detours(scenario, uav_type, legs, watch).go_round(starts, ends, minutes, longest)
    if uav_type.is_timed_vertically:
        _add_vertical(scenario, uav_type, *((columns, rows, minutes.T) if backwards else (rows, columns, minutes)))
    if rounding := scenario.travel_rounding:
        minutes *= 10**rounding.decimals
        # The nudge keeps an exact 0.3, computed as 0.29999999999999993, from falling to 0.2.
        minutes += 1e-9
        minutes += 0.5 if rounding.mode == "nearest" else 0
        np.divide(np.floor(minutes, out=minutes), 10**rounding.decimals, out=minutes)
    return np.minimum(minutes, UNFLYABLE, out=minutes) if scenario.zones or scenario.is_windy else minutes


def _add_vertical(
    scenario: Scenario, uav_type: UavType, origins: Sequence[Place], destinations: Sequence[Place], minutes: Floats
) -> None:
    """Slopes, the climb from a station and the descent to one. Between two stations, where no sortie flies, nothing."""
    altitude = scenario.altitude_of(uav_type)
    up, down = (1 / (60 * rate) if rate else 0 for rate in (uav_type.climb_rate, uav_type.descent_rate))
    ends = np.array([height_at(place, altitude) for place in destinations])
    lands = np.array([isinstance(place, Station) for place in destinations], bool)
    for origin, row in zip(origins, minutes, strict=True):
        rise = ends - height_at(origin, altitude)
        np.maximum(row, np.maximum(rise * up, -rise * down), out=row)
        row += altitude * (up * ~lands if isinstance(origin, Station) else down * lands)
