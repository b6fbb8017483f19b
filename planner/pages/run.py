from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from planner.charts.gantt import gantt
from planner.charts.point_gantt import point_gantt
from planner.charts.score_curve import score_curve
from planner.plan_layout.route_map import route_map
from planner.plan_layout.timetable import skipped_rows, sortie_rows, uav_totals
from planner.reviews.models import MAX_TEXT_LENGTH
from planner.reviews.services import open_actions
from planner.reviews.views import UNSENT
from planner.runs.models import Paths, Run
from planner.runs.paths import paths_of
from planner.runs.replanning import difference
from planner.runs.services import why_kept
from planner.runs.tables import read_plan, with_best_bound
from planner.runs.views.lookup import visible_run
from planner.runs.views.node_log import MAX_LINES, node_log
from planner.scenarios.changes import shown
from planner.teams.access import current_membership, signed_in
from solvers import Plan, Scenario
from solvers.documents.clock import Clock
from solvers.exact.scope import caveat
from solvers.monitor import TRAVEL_TIMES
from solvers.plans.verdict import outdated_warning, verdict


@never_cache
def detail(request: HttpRequest, run_id: int) -> HttpResponse:
    run = visible_run(request, run_id)
    context = _search_context(run)
    if not run.is_finished:
        return render(request, "runs/running.html", context)
    context |= _review_context(request, run)
    context["log"] = "\n".join(run.log_lines.values_list("text", flat=True))
    context |= {"content": run.revision.content, "options": _option_facts(run)}
    context["caveat"] = caveat(run.revision.content) if run.solver == "exact" and not run.locked else ""
    if plan := read_plan(run):
        context |= _plan_context(request, run.revision.content, with_best_bound(plan, run), paths_of(run, plan))
        context |= {
            "difference": difference(run, plan),
            "earlier": Run.objects.filter(id=run.started_from or 0).exists(),
        }
    return render(request, "runs/finished.html", context)


@login_not_required
@never_cache
def progress(request: HttpRequest, run_id: int) -> HttpResponse:
    """Polled by the page of an unfinished run. That page reloads when the run ends, or when the session has."""
    if not request.user.is_authenticated:
        return HttpResponseClientRefresh()
    run = get_object_or_404(Run.objects.visible_to(signed_in(request)).for_listing(), id=run_id)
    return (
        HttpResponseClientRefresh() if run.is_finished else render(request, "runs/progress.html", _search_context(run))
    )


def _search_context(run: Run) -> dict[str, Any]:
    samples = list(run.samples.values_list("seconds", "score", "upper_bound"))
    until = run.seconds if run.is_finished or run.options.get("iterations") else run.options["time_limit"]
    return {
        "run": run,
        "curve": score_curve(samples, run.seconds, until),
        "is_at_travel_times": not (samples or run.is_finished)
        and run.log_lines.values_list("text").last() == (TRAVEL_TIMES,),
        "has_curve": len(samples) > 1,
        "node_log": node_log(run, MAX_LINES if run.is_finished else 6) if run.branches else None,
    }


def _option_facts(run: Run) -> list[tuple[str, str]]:
    given = {name: value for name, value in sorted(run.options.items()) if value is not None}
    return [(name.replace("_", " "), shown(value) + " s" * (name == "time_limit")) for name, value in given.items()]


def _review_context(request: HttpRequest, run: Run) -> dict[str, Any]:
    membership = current_membership(request)
    decisions, comments = (list(rows.select_related("author")) for rows in (run.decisions, run.comments))
    is_owner = membership.is_admin or (membership.can_plan and run.author_id == membership.user_id)
    return {
        "actions": open_actions(membership, run),
        "last_decision": decisions[-1] if decisions else None,
        "discussion": sorted([*decisions, *comments], key=lambda entry: entry.created_at),
        "unsent": request.session.pop(UNSENT, ""),
        "max_text_length": MAX_TEXT_LENGTH,
        "may_delete": is_owner and not why_kept(run),
        "may_solve": membership.can_plan and not run.scenario.archived,
    }


def _plan_context(request: HttpRequest, scenario: Scenario, plan: Plan, paths: Paths) -> dict[str, Any]:
    sorties = sortie_rows(scenario, plan)
    return {
        "plan": plan,
        "clock": Clock(scenario.start, scenario.timezone),
        "visit_count": sum(len(sortie.visits) for sortie in plan.sorties),
        "verdict": verdict(plan),
        "map": route_map(scenario, plan, turns=paths.turns),
        "outdated": outdated_warning(paths.faults),
        "gantt": gantt(scenario, plan) if sorties else None,
        "point_gantt": point_gantt(scenario, sorties) if sorties else None,
        "sorties": sorties,
        "uavs": (uavs := uav_totals(sorties)),
        "repeats": len(sorties) > len(uavs),
        "page": Paginator(skipped_rows(scenario, plan), 15).get_page(request.GET.get("page")),
    }
