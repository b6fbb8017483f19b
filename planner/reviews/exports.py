"""A stored plan as a file, with the state of its approval."""

from planner.flights.marking import pilots_of
from planner.formats.exports.catalog import File, export
from planner.formats.exports.source import ExportOptions, Source
from planner.reviews.models import Action, Decision
from planner.reviews.services import what_if_violations
from planner.runs.models import Review, Run
from planner.runs.paths import paths_of, with_findings
from planner.runs.tables import stored_plan, with_best_bound
from solvers.plans.verdict import outdated_warning


def export_run(run: Run, name: str, options: ExportOptions) -> File:
    """The plan document is always as the run left it. The other formats tell the best bound known today."""
    plan = stored_plan(run) if name == "json" else with_best_bound(stored_plan(run), run)
    plan = with_findings(plan, paths := paths_of(run, plan))
    is_approved = run.review == Review.APPROVED and not (run.is_stale or paths.faults)
    origin = f"run {run.id}" + f", what-if with {run.revision.what_if}" * bool(run.revision.what_if)
    approval = " ".join(filter(None, [_approval_text(run), what_if_warning(run), outdated_warning(paths.faults)]))
    pilots = {uav: str(member.user) for uav, member in pilots_of(run.scenario).items() if run.review == Review.APPROVED}
    return export(Source(run.revision.content, plan, options, origin, approval, is_approved, paths.turns, pilots), name)


def what_if_warning(run: Run) -> str:
    if not run.revision.what_if:
        return ""
    broken = what_if_violations(run)
    unflyable = f" The real scenario does not allow this plan: {broken[0].message}." if broken else ""
    return f"It solves a what-if with {run.revision.what_if}, and any bound or proof holds only for that.{unflyable}"


def approval_of(run: Run) -> Decision:
    return run.decisions.filter(action=Action.APPROVE).latest("id")


def _approval_text(run: Run) -> str:
    stale = f" Stale: the scenario has changed since revision {run.revision.number}." * run.is_stale
    if run.review != Review.APPROVED:
        return f"Not approved ({run.get_review_display().lower()}). Planned by {run.author}.{stale}"
    approval = approval_of(run)
    moment = f"{approval.created_at.day} {approval.created_at:%b %Y, %H:%M} UTC"
    seen = ", who acknowledged its findings" * approval.acknowledged
    return f"Approved by {approval.author} on {moment}{seen}. Planned by {run.author}.{stale}"
