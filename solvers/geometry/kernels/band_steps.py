"""The heights of one straight stretch over terrain.

This defines a leg, as `airspace.py` does among zones. The navigator runs it as it stands, and `over_ground.py` compiles
it. It uses no library's arithmetic, so that both get the same waypoints. The checker tests them on its own.
"""

import math
from typing import Any, NamedTuple

_PIECE_METRES = 2000  # A geodesic is within a few centimetres of a straight line in the grid over this.
_MAX_PIECES = 300
_TINY = 1e-9


class Grid(NamedTuple):
    cells: Any  # By [row, column]: the floor and the cap.
    across: float  # The metres of a cell, eastwards
    down: float  # and southwards.
    turning: float  # The radians by which a geodesic's course changes in each metre eastwards.
    slope: float  # The steepest that may be flown.


class Work(NamedTuple):
    """Lists or arrays, with an entry for each edge of a cell that the stretch crosses."""

    shares: Any  # Of the way.
    floors: Any
    caps: Any
    lows: Any  # Between these two, the end can be seen from there.
    highs: Any
    turn_shares: Any  # The result: each waypoint after the start,
    turn_heights: Any  # and its height.


def room_for(grid: Grid) -> int:
    return int(2 * (grid.cells.shape[0] + grid.cells.shape[1]) + 4 * _MAX_PIECES)


def steepest_of(grid: Grid, x0: float, y0: float, x1: float, y1: float) -> float:
    """The most metres of height that the whole stretch could gain."""
    east, south = (x1 - x0) * grid.across, (y1 - y0) * grid.down
    return grid.slope * math.sqrt(east * east + south * south) if grid.slope < 1e9 else 1e18


def cross_cells(grid: Grid, x0: float, y0: float, x1: float, y1: float, work: Work) -> int:
    """Lists the band along the way. Gives the number of entries, or 0 if it leaves the grid."""
    cells, shares, floors, caps = grid.cells, work.shares, work.floors, work.caps
    east, south = (x1 - x0) * grid.across, (y1 - y0) * grid.down
    pieces = min(int(math.sqrt(east * east + south * south) / _PIECE_METRES) + 1, _MAX_PIECES)
    bow_x, bow_y = grid.turning * east * south / grid.across, -grid.turning * east * east / 2 / grid.down
    size, floor, cap, x, y = 0, -1e9, 1e9, x0, y0
    for piece in range(pieces):
        end = (piece + 1) / pieces
        to_x, to_y = x0 + end * (x1 - x0 + (1 - end) * bow_x), y0 + end * (y1 - y0 + (1 - end) * bow_y)
        if min(x, y, to_x, to_y) < 0 or max(x, to_x) >= cells.shape[1] - 1e-6 or max(y, to_y) >= cells.shape[0] - 1e-6:
            return 0
        column, row, step_x, step_y = int(x), int(y), 1 if to_x > x else -1, 1 if to_y > y else -1
        each_x, each_y = 1 / max(abs(to_x - x), _TINY), 1 / max(abs(to_y - y), _TINY)
        next_x = max(column + 1 - x if to_x > x else x - column, _TINY) * each_x
        next_y = max(row + 1 - y if to_y > y else y - row, _TINY) * each_y
        share, first, scale = 0.0, piece / pieces, 1 / pieces
        while share < 1 - _TINY and size < len(shares) - 1:
            own_floor, own_cap = float(cells[row, column, 0]), float(cells[row, column, 1])
            shares[size], floors[size], caps[size] = first + share * scale, max(floor, own_floor), min(cap, own_cap)
            size, floor, cap = size + 1, own_floor, own_cap
            if next_x < next_y:
                share, next_x, column = next_x, next_x + each_x, column + step_x
            else:
                share, next_y, row = next_y, next_y + each_y, row + step_y
        x, y = to_x, to_y
    shares[size], floors[size], caps[size] = 1.0, floor, cap
    return size + 1 if size < len(shares) - 1 else 0


def narrow(work: Work, size: int, start: float, end: float, steepest: float) -> bool:
    """To the heights that lie on some way from `start` to `end`. False if there is none."""
    shares, floors, caps, last = work.shares, work.floors, work.caps, size - 1
    floors[0], caps[0], floors[last], caps[last] = start, start, end, end
    if steepest < 1e18:
        for at in range(1, size):
            most = steepest * (shares[at] - shares[at - 1])
            floors[at], caps[at] = max(floors[at], floors[at - 1] - most), min(caps[at], caps[at - 1] + most)
        for at in range(last - 1, -1, -1):
            most = steepest * (shares[at + 1] - shares[at])
            floors[at], caps[at] = max(floors[at], floors[at + 1] - most), min(caps[at], caps[at + 1] + most)
    worst = 0.0
    for at in range(size):
        worst = max(worst, floors[at] - caps[at])
    return worst <= _TINY and max(start, end) < 1e5


def look_back(work: Work, size: int, steepest: float) -> int:
    """Fills `lows` and `highs` from the end backwards. Gives the first entry from which the end can be seen."""
    end, low, high = work.floors[size - 1], -steepest, steepest
    for at in range(size - 2, -1, -1):
        way = max(1 - work.shares[at], _TINY)
        low, high = max(low, (work.floors[at] - end) / way), min(high, (work.caps[at] - end) / way)
        if low > high + _TINY and at < size - 2:
            return at + 1
        work.lows[at], work.highs[at] = end + low * way, end + high * way
    return 0


def thread(work: Work, size: int, seen: int, steepest: float) -> int:
    """Flies each line as far as the band lets it, so that there are few waypoints. Gives their number."""
    shares, floors, caps, end = work.shares, work.floors, work.caps, work.floors[size - 1]
    count, here, height = 0, 0, floors[0]
    while here < size - 2 and not (here >= seen and work.lows[here] - 1e-6 <= height <= work.highs[here] + 1e-6):
        low, high, low_at, high_at = -steepest, steepest, here + 1, here + 1
        turn, turn_height, detour, at = -1, 0.0, 1e18, here + 1
        straight, is_too_low = (end - height) / max(1 - shares[here], _TINY), False
        while at < size - 1:
            way = max(shares[at] - shares[here], _TINY)
            least, most = (floors[at] - height) / way, (caps[at] - height) / way
            is_too_low = least > high
            if (is_too_low or most < low) and at > here + 1:
                break
            if least > low:
                low, low_at = least, at
            if most < high:
                high, high_at = most, at
            if at >= seen:  # One more waypoint may do. The best is nearest to the straight line.
                bottom, top = max(height + low * way, work.lows[at]), min(height + high * way, work.highs[at])
                best = min(max(height + straight * way, bottom), top)
                if bottom <= top and abs(best - height - straight * way) < detour:
                    turn, turn_height, detour = at, best, abs(best - height - straight * way)
            at += 1
        if turn < 0:  # Halfway between where the line grazes one side of the band and where it meets the other.
            turn = ((high_at if is_too_low else low_at) + at) // 2
            turn_height = height + (high if is_too_low else low) * (shares[turn] - shares[here])
            turn_height = min(max(turn_height, floors[turn]), caps[turn])
        here, height = turn, turn_height
        work.turn_shares[count], work.turn_heights[count] = shares[here], height
        count += 1
    work.turn_shares[count], work.turn_heights[count] = 1.0, end
    return count + 1
