"""A stored plan's ways round the zones, and whether it still keeps the rules. Each is worked out once."""

from planner.runs.models import Paths, Run
from solvers import Plan, check_plan
from solvers.geometry.tracks import turns_of
from solvers.plans.checker import RULES_EDITION

_MAX_FAULTS = 5


def keep_paths(run: Run, plan: Plan) -> None:
    """For a plan that the checker has just passed."""
    Paths.objects.create(run=run, turns=turns_of(run.revision.content, plan), rules_edition=RULES_EDITION, faults=[])


def paths_of(run: Run, plan: Plan) -> Paths:
    """A plan from an earlier release is worked out when it is first opened. It opens whatever the checker says."""
    if paths := Paths.objects.filter(run=run, rules_edition=RULES_EDITION).first():
        return paths
    scenario = run.revision.content
    faults = [str(each) for each in check_plan(scenario, plan)[:_MAX_FAULTS]] if plan.found else []
    values = {"turns": turns_of(scenario, plan), "rules_edition": RULES_EDITION, "faults": faults}
    return Paths.objects.update_or_create(run=run, defaults=values)[0]
