"""Re-planning from a run: by a solver, with one more point, with more means, or by hand."""

from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_POST

from planner.common.error_messages import errors_shown
from planner.common.errors import Conflict
from planner.common.paging import whole_number
from planner.formats.documents import read_json
from planner.formats.text import MAX_FILE_BYTES
from planner.plan_layout.colours import uav_colours
from planner.plan_layout.route_map import map_of_tasks
from planner.plan_layout.timetable import sortie_rows
from planner.runs import replanning
from planner.runs.follow_ups import find_limits, follow_up
from planner.runs.limits import apply_limit
from planner.runs.models import Run
from planner.runs.views.forms import SolveForm
from planner.runs.views.lookup import visible_run
from planner.scenarios.services import current_content
from planner.teams.access import require_role, signed_in
from planner.teams.models import Role
from solvers import InputError, Plan, Scenario
from solvers.documents.clock import Clock
from solvers.documents.error_messages import validated
from solvers.plans.checker import check_strictly
from solvers.replanning.by_hand import Edit, draft_by_hand, outlines_within


def replan(request: HttpRequest, run_id: int) -> HttpResponse:
    run = _plannable_run(request, run_id)
    if not run.has_plan:
        return redirect(run)
    form = SolveForm(request.POST if request.method == "POST" else None, current_content(run.scenario))
    locked = [whole_number(text) or 0 for text in request.POST.getlist("lock")]
    if form.is_valid():
        try:
            with transaction.atomic():
                return redirect(follow_up(replanning.replan(signed_in(request), run, form.options(), locked)))
        except InputError as error:
            form.add_problems(error)
        except Conflict as error:
            form.add_error(None, str(error))
    content = run.revision.content
    context = {"run": run, "form": form, "locked": locked, "clock": Clock(content.start, content.timezone)}
    return render(
        request, "runs/replan.html", context | {"sorties": sortie_rows(content, replanning.flyable_plan(run))}
    )


@require_POST
def prove(request: HttpRequest, run_id: int) -> HttpResponse:
    run = visible_run(request, run_id)
    with errors_shown(request):
        run = replanning.prove(signed_in(request), run)
    return redirect(run)


@require_POST
def require(request: HttpRequest, run_id: int) -> HttpResponse:
    run = visible_run(request, run_id)
    with errors_shown(request), transaction.atomic():
        run = follow_up(replanning.require_point(signed_in(request), run, request.POST.get("point", "")))
    return redirect(run)


@require_POST
def probe(request: HttpRequest, run_id: int) -> HttpResponse:
    run = visible_run(request, run_id)
    with errors_shown(request):
        find_limits(signed_in(request), run)
    return redirect(run)


@require_POST
def apply(request: HttpRequest, run_id: int) -> HttpResponse:
    run = _plannable_run(request, run_id)
    with errors_shown(request):
        run = apply_limit(signed_in(request), run, whole_number(request.POST.get("probe", "")) or 0)
    return redirect(run)


@never_cache
@ensure_csrf_cookie
def by_hand(request: HttpRequest, run_id: int) -> HttpResponse:
    run = _plannable_run(request, run_id)
    content = current_content(run.scenario)
    if not (run.has_plan and content.stations) or run.now is not None:
        return redirect(run)
    outlines = outlines_within(content, replanning.flyable_plan(run))
    plan = draft_by_hand(content, outlines)
    state = {
        "sorties": [outline.model_dump(by_alias=True) for outline in outlines],
        "scoreBefore": run.score,
        "isOtherRevision": run.is_stale or bool(run.revision.what_if),
        "uavs": list(uav_colours(content).items()),
        "landsAtHome": content.landing == "home",
        "findings": _findings(content, plan),
    }
    return render(request, "runs/by_hand.html", {"run": run, "state": state, "map": map_of_tasks(content, plan)})


@require_POST
def edit(request: HttpRequest, run_id: int) -> HttpResponse:
    """For the page's script: what an edit breaks, or the address of the plan that it was saved as."""
    run = _plannable_run(request, run_id)
    try:
        body = read_json(request.read(MAX_FILE_BYTES + 1))
        asked, content = validated(Edit, body if isinstance(body, dict) else {}), current_content(run.scenario)
        if not asked.dry_run:
            saved = follow_up(replanning.save_by_hand(signed_in(request), run, asked.sorties))
            return JsonResponse({"address": saved.get_absolute_url()})
        plan = draft_by_hand(content, asked.sorties)
    except (InputError, Conflict) as error:
        return JsonResponse({"message": str(error)}, status=400)
    return JsonResponse({"findings": _findings(content, plan), "map": map_of_tasks(content, plan)})


def _plannable_run(request: HttpRequest, run_id: int) -> Run:
    run = visible_run(request, run_id)
    require_role(signed_in(request), run.team, Role.PLANNER)
    return run


def _findings(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    at = Clock(scenario.start, scenario.timezone).label
    return {
        "score": plan.score,
        "violations": [asdict(violation) for violation in check_strictly(scenario, plan)],
        "spans": [f"{at(sortie.takeoff)} to {at(sortie.landing)}" for sortie in plan.sorties],
        "starts": [(visit.task, at(visit.start)) for sortie in plan.sorties for visit in sortie.visits],
    }
