"""From a file that is dropped on Home to its first plan, with one page of questions between."""

from datetime import datetime
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planner.common.error_messages import errors_shown, sentence
from planner.common.errors import Conflict
from planner.common.paging import whole_number
from planner.formats.documents import read_scenario, title_from
from planner.formats.tables.detect import EXTENSIONS
from planner.plan_layout.route_map import route_map
from planner.runs.follow_ups import follow_up
from planner.runs.services import default_options, submit_run
from planner.scenarios import from_files
from planner.scenarios.forms import file_bytes
from planner.scenarios.from_files import Sheet
from planner.scenarios.imports import keep_upload, with_overview
from planner.scenarios.models import Upload
from planner.scenarios.new_forms import WorkingDayForm
from planner.scenarios.services import create_scenario
from planner.teams.access import planning_team, signed_in
from planner.teams.models import Team
from solvers import InputError, Scenario
from solvers.documents.clock import timezones
from solvers.plans.unvisited import never_served

_NOT_ANSWERS = ("plan", "edit", "remove", "csrfmiddlewaretoken")
_MAX_KEPT_LENGTH = 20_000  # Every request reads the session.


@require_POST
def receive(request: HttpRequest) -> HttpResponse:
    team, user = planning_team(request), signed_in(request)
    files = list(map(_named, request.FILES.getlist("file")))
    with errors_shown(request), transaction.atomic():
        if not 1 <= len(files) <= 2:
            raise InputError.at("", "Choose a sheet of points, or two sheets: one of points, and one of stations.")
        if len(files) == 1 and from_files.is_whole_scenario(files[0][1]):
            return redirect(create_scenario(user, team, read_scenario(files[0][1])))
        kinds = zip(("points", "stations"), from_files.points_first(files), strict=False)
        points, *stations = [keep_upload(user, None, kind, *file) for kind, file in kinds]
        query = {"timezone": request.POST.get("timezone", ""), "stations": str(stations[0].id) if stations else ""}
        return redirect(f"{points.get_absolute_url()}?{urlencode(query)}")
    return redirect("home")


@never_cache
def questions(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """Every answer is sent here, and shown on the map. Nothing is saved until one of the last buttons is pressed."""
    if (points := _own_uploads(request).filter(id=upload_id, kind="points").first()) is None:
        cure = "Its scenario has been made, or a day has passed. To change an answer, open the scenario's editor."
        return render(
            request, "parts/error.html", {"heading": "This sheet is no longer here", "cure": cure}, status=404
        )
    team = planning_team(request)
    given = request.POST if request.method == "POST" else _kept_answers(request, points)
    answers = given.copy() if given else _first_answers(request, points, team)
    form, coordinates = WorkingDayForm(answers, team), answers.get("coordinates") or from_files.coordinates_in(points)
    coordinates = "planar" if coordinates == "planar" else "wgs84"
    content = form.content(coordinates) if form.is_valid() else None
    stations, clicks = _stations_upload(request, form, answers), _clicks(answers)
    _keep_answers(request, points, answers, stations, clicks)
    sheets = [Sheet.of(upload, answers, coordinates) for upload in (points, stations) if upload]
    context: dict[str, Any] = {"form": form, "sheets": sheets, "coordinates": coordinates, "extensions": EXTENSIONS}
    is_complete = content is not None
    # While an answer is wrong, the map and the columns go on showing.
    content = content or _stand_in(request, points, team, coordinates)
    for sheet in sheets:
        content = sheet.added_to(content)
    try:
        content = from_files.with_clicked(content, clicks)
        if is_complete and {"plan", "edit"} & set(answers):
            _ensure_answered(content, sheets, answers)
            return _finish(request, team, form, content, sheets)
    except InputError as error:
        context["problems"] = list(map(sentence, error.problems[:5]))
    except Conflict as error:
        context["problems"] = [str(error)]
    warnings = never_served(content) if is_complete else {}
    context |= {"content": content, "clicks": clicks, "stations": stations, "unserved": list(warnings.values())}
    shown = with_overview(content, reading) if (reading := sheets[0].reading) and reading.overview else content
    return render(request, "start/questions.html", context | {"map": route_map(shown, warnings=warnings)})


def _named(file: UploadedFile) -> from_files.File:
    return file.name or "", file_bytes(file)


def _own_uploads(request: HttpRequest) -> Any:
    return Upload.objects.filter(user=signed_in(request), scenario=None)


def _first_answers(request: HttpRequest, points: Upload, team: Team) -> QueryDict:
    zone = name if (name := request.GET.get("timezone", "")) in timezones() else "UTC"
    answers, blank = QueryDict(mutable=True), WorkingDayForm(None, team).fields
    answers.update({name: str(field.prepare_value(field.initial)) for name, field in blank.items() if field.initial})
    answers.update(
        {"name": title_from(points.name), "timezone": zone, "day": f"{datetime.now(ZoneInfo(zone)):%Y-%m-%d}"}
    )
    answers["stations"] = request.GET.get("stations", "")
    return answers


def _keep_answers(
    request: HttpRequest, points: Upload, answers: QueryDict, stations: Upload | None, clicks: list[str]
) -> None:
    """For a reload, which must press no button again. Only the latest sheet's are kept."""
    kept = {name: values for name, values in answers.lists() if name not in _NOT_ANSWERS}
    kept |= {"stations": [str(stations.id) if stations else ""], "click": clicks}
    if request.method == "POST" and len(str(kept)) <= _MAX_KEPT_LENGTH:
        request.session["answers"] = {str(points.id): kept}


def _kept_answers(request: HttpRequest, points: Upload) -> QueryDict:
    answers = QueryDict(mutable=True)
    for name, values in request.session.get("answers", {}).get(str(points.id), {}).items():
        answers.setlist(name, values)
    return answers


def _stand_in(request: HttpRequest, points: Upload, team: Team, coordinates: str) -> Scenario:
    form = WorkingDayForm(_first_answers(request, points, team), team)
    content = form.is_valid() and form.content(coordinates)
    assert content
    return content


def _stations_upload(request: HttpRequest, form: WorkingDayForm, answers: QueryDict) -> Upload | None:
    if "stations_file" in request.FILES or answers.get("remove") == "file":
        for name in [name for name in answers if name.startswith("stations")]:  # They were about another file.
            del answers[name]
    try:
        if files := request.FILES.getlist("stations_file"):
            return keep_upload(signed_in(request), None, "stations", *_named(files[0]))
        kept: Upload | None = (
            _own_uploads(request).filter(id=UUID(answers.get("stations", "")), kind="stations").first()
        )
        return kept
    except InputError as error:
        form.add_error(None, str(error))
    except ValueError:
        pass
    return None


def _clicks(answers: QueryDict) -> list[str]:
    removed = whole_number(answers.get("remove", ""))
    return [click for index, click in enumerate(answers.getlist("click")) if index != removed]


def _ensure_answered(content: Scenario, sheets: list[Sheet], answers: QueryDict) -> None:
    for sheet in sheets:
        if not sheet.is_accepted:
            raise Conflict(f"Nothing is saved yet: {sheet.upload.name} needs your answer, which is marked above.")
    if "plan" in answers and not content.stations:
        raise Conflict("Say where the UAVs may launch: click the map, or add a file of stations.")


@transaction.atomic
def _finish(
    request: HttpRequest, team: Team, form: WorkingDayForm, content: Scenario, sheets: list[Sheet]
) -> HttpResponse:
    user, note = signed_in(request), f"From {' and '.join(sheet.upload.name for sheet in sheets)}"
    if not Upload.objects.filter(id__in=[sheet.upload.id for sheet in sheets]).delete()[0]:
        return redirect("home")  # A second click.
    scenario = create_scenario(user, team, content, fleet=form.cleaned_data["fleet"], note=note)
    if "edit" in request.POST:
        return redirect("scenario-edit", scenario.id)
    return redirect(follow_up(submit_run(user, scenario, default_options(content))))
