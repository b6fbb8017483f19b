"""Template filters, available on every page."""

from django import template
from django.conf import settings
from solvers.model import wording

from planner.runs.gaps import Gap, bound_gap
from planner.runs.models import Run
from solvers.catalog import solver_title
from solvers.documents.clock import Clock
from solvers.plans.unvisited import REASONS

register = template.Library()
register.filter("count", wording.count)
register.filter("percent", wording.percent)
register.filter("solver_title", solver_title)
register.filter("some_of", wording.some_of)
register.filter("size", lambda value: abs(value))


@register.filter
def number(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else wording.number(value, decimals)


@register.filter
def gap_of(run: Run) -> Gap:
    return bound_gap(run.score, run.best_bound)


@register.filter
def at(minutes: float, clock: Clock) -> str:
    return clock.label(minutes)


@register.simple_tag
def map_tiles() -> dict[str, str]:
    return settings.MAP_TILES


@register.filter
def reason_title(reason: str) -> str:
    return REASONS.get(reason, reason)
