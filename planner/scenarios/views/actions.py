"""The buttons on a scenario's page."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from planner.common.error_messages import errors_shown
from planner.formats.downloads import json_download
from planner.scenarios import services
from planner.scenarios.views.lookup import visible_scenario
from planner.teams.access import signed_in


def download(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_scenario(request, scenario_id)
    return json_download(services.current_content(scenario).to_document(), scenario.name)


@require_POST
def duplicate(request: HttpRequest, scenario_id: int) -> HttpResponse:
    copy = services.duplicate(signed_in(request), visible_scenario(request, scenario_id))
    messages.success(request, "This is the copy. The original is unchanged.")
    return redirect(copy)


@require_POST
def archive(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_scenario(request, scenario_id)
    services.set_archived(signed_in(request), scenario, "undo" not in request.POST)
    return redirect(scenario)


@require_POST
def tag(request: HttpRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_scenario(request, scenario_id)
    with errors_shown(request):
        services.set_tags(signed_in(request), scenario, request.POST.get("tags", "").split(","))
    return redirect(scenario)
