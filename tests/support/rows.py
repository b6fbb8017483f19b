"""Rows of the database, as tests need them."""

from django.utils import timezone

from planner.runs.models import Run
from planner.scenarios.services import latest_revision, save_content


def fresh(run):
    return Run.objects.for_listing().get(id=run.id)


def ended(author, scenario, solver, score, bound=None, **more):
    """A finished run with these figures, and no sorties."""
    run = Run.objects.create(
        **{"team": scenario.team, "scenario": scenario, "revision": latest_revision(scenario), "author": author},
        **{"solver": solver, "score": score, "upper_bound": bound},
        **{
            "options": {"time_limit": 5},
            "status": "succeeded",
            "plan_status": "unknown" if score is None else "feasible",
            **more,
        },
        finished_at=timezone.now(),
    )
    return fresh(run)


def revise(author, scenario, **changes):
    latest = latest_revision(scenario)
    return save_content(author, scenario, latest.content.model_copy(update=changes), base=latest.number, fleet=None)
