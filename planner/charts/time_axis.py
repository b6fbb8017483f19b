"""The mission's time, as the axis of a Gantt chart."""

import math

from planner.charts.palette import Figure, axis, axis_title
from solvers.documents.clock import Clock

_TICK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


def time_axis(horizon: float, clock: Clock, **settings: object) -> Figure:
    made = axis(title=axis_title(clock.unit[0].upper() + clock.unit[1:]), range=[0, horizon], **settings)
    if clock.start:
        ticks = _ticks(horizon, clock)
        made |= {"tickvals": ticks, "ticktext": [clock.label(tick) for tick in ticks]}
    return made


def _ticks(horizon: float, clock: Clock) -> list[float]:
    """Up to about ten minutes of the mission that are round clock times."""
    step = next((step for step in _TICK_STEPS if horizon / step <= 10), 1440 * math.ceil(horizon / 14400))
    start = clock.start
    first = -(start.hour * 60 + start.minute + start.second / 60) % min(step, 1440) if start else 0
    return [first + index * step for index in range(int((horizon - first) / step) + 1)]
