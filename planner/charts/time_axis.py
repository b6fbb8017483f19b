"""The mission's time, as the axis of a Gantt chart."""

from planner.charts.palette import Figure, axis, axis_title
from planner.plan_layout.timeline import round_times
from solvers.documents.clock import Clock


def time_axis(horizon: float, clock: Clock, **settings: object) -> Figure:
    made = axis(title=axis_title(clock.unit[0].upper() + clock.unit[1:]), range=[0, horizon], **settings)
    if clock.start:
        ticks = round_times(horizon, clock)
        made |= {"tickvals": ticks, "ticktext": [clock.label(tick) for tick in ticks]}
    return made
