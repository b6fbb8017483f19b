"""A stored plan's ways round the zones, its findings, and whether it still keeps the rules. Each is worked out once."""

from typing import Any

from planner.runs.models import Paths, Run
from planner.runs.tables import stored_plan
from solvers import Plan, Scenario, check_plan
from solvers.documents.plan import Finding
from solvers.geometry.tracks import turns_of
from solvers.plans.checker import RULES_EDITION
from solvers.plans.findings import findings_of

_MAX_FAULTS = 5


def keep_paths(run: Run, plan: Plan) -> None:
    """For a plan that the checker has just passed."""
    Paths.objects.create(run=run, faults=[], **_worked_out(run.revision.content, plan))


def paths_of(run: Run, plan: Plan) -> Paths:
    """A plan from an earlier release is worked out when it is first opened. It opens whatever the checker says."""
    if paths := Paths.objects.filter(run=run, rules_edition=RULES_EDITION, findings__isnull=False).first():
        return paths
    scenario = run.revision.content
    faults = [str(each) for each in check_plan(scenario, plan)[:_MAX_FAULTS]] if plan.found else []
    return Paths.objects.update_or_create(run=run, defaults={"faults": faults, **_worked_out(scenario, plan)})[0]


def with_findings(plan: Plan, paths: Paths) -> Plan:
    return plan.model_copy(update={"findings": tuple(Finding(**each) for each in paths.findings or ())})


def whole_plan(run: Run) -> Plan:
    plan = stored_plan(run)
    return with_findings(plan, paths_of(run, plan))


def _worked_out(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    turns = turns_of(scenario, plan)
    findings = findings_of(scenario, plan, turns) if plan.findings is None else plan.findings
    return {"turns": turns, "rules_edition": RULES_EDITION, "findings": [each.model_dump() for each in findings]}
