"""The start from a file."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planner.runs.models import Run
from planner.scenarios.models import Scenario, Upload
from planner.scenarios.services import current_content
from tests.support.documents import document

POINTS = "name,lat,lon,from,to\nA,53.01,8,09:00,10:00\nB,53.02,8,,"
STATIONS = "name,lat,lon\nPad,53,8\nGate,53,8.01\nYard,53,8.02"
ANSWERS = {"name": "Day", "day": "2027-03-27", "begins": "8", "ends": "4 pm", "timezone": "Europe/Berlin", "count": 1}
ANSWERS |= {"speed": 15, "speed_unit": "m/s", "endurance": 30, "reserve": 20, "turnaround": 4, "click": "53 8"}


@pytest.fixture
def client(planner, browser_of):
    return browser_of(planner)


def drop(client, *texts):
    files = [SimpleUploadedFile(f"{index}.csv", text.encode()) for index, text in enumerate(texts)]
    return client.post("/start/", {"file": files, "timezone": "Asia/Tokyo"}, follow=True)


def answer(client, page, **changes):
    return client.post(page.request["PATH_INFO"], ANSWERS | {"plan": ""} | changes)


def test_the_answers_make_a_scenario_with_batteries_for_the_whole_day(client):
    page = drop(client, POINTS)
    assert '<option value="Asia/Tokyo" selected>' in page.text and not Scenario.objects.exists()
    assert answer(client, page).url == Run.objects.get().get_absolute_url()
    made = current_content(Scenario.objects.get()).to_document()
    assert (made["start"], made["horizon"], made["points"][0]["window"]) == ("2027-03-27T08:00", 480, [60, 120])
    # Half of the 24 usable minutes and a swap are 16 minutes, which fit 30 times.
    assert [made["fleet"][0][key] for key in ("reserve", "max_sorties")] == [0.2, 30]
    assert (made["stations"], Upload.objects.count()) == ([{"id": "S1", "lat": 53, "lon": 8}], 0)


def test_a_night_across_a_clock_change_has_its_true_length(client):
    answer(client, drop(client, POINTS), begins="22:00", ends="06:00")
    assert Scenario.objects.get().horizon == 7 * 60


@pytest.mark.parametrize("texts", [(POINTS, STATIONS), (STATIONS, POINTS)])
def test_two_sheets_are_told_apart(client, texts):
    content = drop(client, *texts).context["content"]
    assert (len(content.points), len(content.stations)) == (2, 3)


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (POINTS, {"click": []}, "Say where the UAVs may launch"),
        (POINTS, {"click": "north"}, "could not be read"),
        (POINTS, {"click": "nan 8"}, "stations[0].lat"),
        (POINTS, {"ends": "late"}, "To: Write it like 08:30."),
        (POINTS, {"count": 0}, "UAVs: This must be"),
        (POINTS, {"reserve": 100}, "Reserve"),
        (POINTS, {"day": "2027-03-28", "begins": "02:30"}, "clock"),
        (POINTS, {"points-default_score": "many"}, "Enter a number"),
        (f"{POINTS}\nC,530,8,,", {}, "Leave out 1 bad row"),
        ("a,b\nc,d", {}, "No columns for latitude"),
        ("%PDF-1.4", {}, "This is a PDF"),
    ],
)
def test_what_is_wrong_is_said_and_nothing_is_saved(client, text, changes, words):
    assert words in answer(client, drop(client, text), **changes).text
    assert not Scenario.objects.exists()


def test_bad_rows_are_left_out_only_with_consent(client):
    page = drop(client, f"{POINTS}\nC,530,8,,")
    answer(client, page, **{"points-skip": page.context["sheets"][0].reading.fingerprint})
    assert Scenario.objects.get().points.count() == 2


def test_a_reload_keeps_the_answers_and_presses_no_button(client):
    path = drop(client, POINTS).request["PATH_INFO"]
    file = SimpleUploadedFile("pads.csv", STATIONS.encode())
    client.post(path, ANSWERS | {"stations_file": file, "click": ["53.1 8", "53.2 8", "53.3 8"], "remove": 0})
    for _ in range(2):
        content = client.get(path).context["content"]
        assert (content.name, [each.lat for each in content.stations]) == ("Day", [53, 53, 53, 53.2, 53.3])
    client.post(path, ANSWERS | {"click": [], "plan": ""})
    assert "problems" not in client.get(path).context and not Scenario.objects.exists()
    assert drop(client, POINTS).context["content"].name != "Day"


def test_a_whole_scenario_may_be_dropped_too(client):
    assert drop(client, json.dumps(document())).context["scenario"].name == "Test"
    assert "or two sheets" in drop(client, POINTS, POINTS, POINTS).text
