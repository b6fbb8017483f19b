import pytest
from django.urls import reverse

from planner.reviews.models import Action
from planner.reviews.services import decide
from planner.runs.models import Run
from planner.runs.services import delete_run, run_again
from planner.runs.tables import read_plan
from planner.scenarios.services import edit_content, latest_revision
from tests.support.api import Api
from tests.support.documents import document, fleet, point
from tests.support.rows import fresh

POINTS = [point("A", 100, 0, 1), point("B", -100, 0, 5), point("C", 0, 100, 3), point("Far", 900, 0)]


@pytest.fixture
def run(solved):
    """Two UAVs, each with time for one point."""
    return solved(document(horizon=250, fleet=fleet(2), points=POINTS))


def newest():
    return Run.objects.for_listing().first()


def visited(run):
    return sorted(run.visits.values_list("point", flat=True))


def sorties(*visits):
    return [{"uav": f"uav-{n}", "from": "S1", "to": "S1", "points": each} for n, each in enumerate(visits, start=1)]


def test_one_click_shows_what_a_skipped_point_costs(run, planner, browser_of, work_off):
    client = browser_of(planner)
    assert client.get(f"/runs/{run.id}/skipped/").text.count("Plan with it") == 1  # Not for the one out of range.
    address = client.post(reverse("run-require", args=[run.id]), {"point": "A"}).url
    work_off()
    page = client.get(address).text
    assert [
        words for words in ("with A mandatory", "costs 2 in score", "It adds A.", "It drops C.") if words not in page
    ] == []
    assert latest_revision(run.scenario) == run.revision
    assert fresh(run).best_bound is None


def test_replanning_solves_the_scenario_as_it_is_now_and_keeps_the_locks(run, planner, browser_of, work_off):
    [number] = [n for n, sortie in enumerate(read_plan(run).sorties, start=1) if sortie.visits[0].point == "C"]
    edit_content(planner, run.scenario, lambda content: content["points"][0].update(score=9))
    form = {"solver": "aco", "time_limit": 0.2, "lock": [number]}
    browser_of(planner).post(reverse("run-replan", args=[run.id]), form)
    work_off()
    assert (visited(newest()), newest().revision.number, newest().locked) == (["A", "C"], 2, [number])

    delete_run(planner, run)
    again = run_again(planner, newest())
    work_off()
    assert visited(again) == ["A", "C"]
    assert "It started from run" in browser_of(planner).get(again.get_absolute_url()).text


def test_a_lock_that_cannot_be_kept_is_refused_before_anything_is_queued(run, planner):
    edit_content(planner, run.scenario, lambda content: content.update(horizon=100))
    answer = Api(planner).post(f"runs/{run.id}/replan/", {"locked": [1]})
    assert (answer.status_code, answer.json()["errors"][0]["place"]) == (400, "locked")
    assert Run.objects.count() == 1


def test_a_valid_edit_becomes_a_plan_that_can_be_approved(run, planner, reviewer, browser_of):
    api = Api(planner)
    tried = api.post(f"runs/{run.id}/edit/", {"sorties": sorties(["A", "B"]), "dry_run": True}).json()
    assert (tried["plan"]["score"], [each["amount"] for each in tried["violations"]]) == (6, [150, 150])
    for bad in (sorties(["A", "B"]), sorties(["A"], ["A"]), sorties(["Nowhere"]), sorties([])):
        assert api.post(f"runs/{run.id}/edit/", {"sorties": bad}).status_code == 400
    assert Run.objects.count() == 1

    saved = api.post(f"runs/{run.id}/edit/", {"sorties": sorties(["A"], ["B"])}).json()
    assert (saved["status"], saved["solver"], saved["score"], saved["started_from"]) == (
        "succeeded",
        "manual",
        6,
        run.id,
    )
    assert api.post(f"runs/{saved['id']}/again/", {}).status_code == 409
    decide(planner, newest(), Action.SUBMIT)
    decide(reviewer, newest(), Action.APPROVE, acknowledged=True)
    delete_run(planner, run)
    assert "edited by hand" in browser_of(planner).get(newest().get_absolute_url()).text


def test_a_proof_starts_from_the_plan_and_its_bound_reaches_that_plan(run, planner, browser_of, work_off):
    api, client = Api(planner), browser_of(planner)
    weak = api.post(f"runs/{run.id}/edit/", {"sorties": sorties(["C"], ["A"])}).json()["id"]
    edit_content(planner, run.scenario, lambda content: content.update(horizon=2000))
    assert "Prove it" in client.get(run.get_absolute_url()).text
    client.post(reverse("run-prove", args=[weak]))
    work_off()
    proof, answer = newest(), api.get(f"runs/{weak}/").json()
    assert (proof.solver, proof.plan_status, proof.score, proof.revision) == ("exact", "optimal", 8, run.revision)
    assert (answer["upper_bound"], answer["gap"], answer["bound_run"]) == (8, 1, proof.id)
    assert "within 100% of the best possible" in client.get(reverse("run-detail", args=[weak])).text
    assert "Prove how good this is" not in client.get(run.get_absolute_url()).text


def test_an_edit_cannot_use_a_tolerance_that_the_bounds_do_not_cover(solved, planner):
    run = solved(document(horizon=100, points=[point("A", 50.0000002, 0, 7), point("B", -1, 0)]))
    answer = Api(planner).post(f"runs/{run.id}/edit/", {"sorties": sorties(["A"])})
    assert (run.upper_bound, answer.status_code) == (1, 400)


def test_an_edit_of_a_stale_plan_meets_the_scenario_as_it_is_now(run, planner, browser_of):
    def change(content):
        del content["points"][1]
        content["zones"] = [{"id": "New", "x": 0, "y": 100, "radius": 5}]

    edit_content(planner, run.scenario, change)
    page = browser_of(planner).get(reverse("run-by-hand", args=[run.id]))
    assert [sortie["points"] for sortie in page.context["state"]["sorties"]] == [("C",)]
    assert "as it is now" in page.text and "stays out of the no-fly zones" in page.text
    answers = [Api(planner).post(f"runs/{run.id}/edit/", {"sorties": sorties([each])}) for each in "CA"]
    assert (answers[0].status_code, answers[1].json()["revision"]) == (400, 2)


def test_a_what_if_keeps_the_locks_and_its_exports_say_what_it_is(run, planner, work_off):
    api, [number] = Api(planner), [n for n, each in enumerate(read_plan(run).sorties, 1) if each.visits[0].point == "C"]
    api.post(f"runs/{run.id}/replan/", {"locked": [number], "iterations": 5})
    work_off()
    api.post(f"runs/{newest().id}/require/", {"point": "A"})
    work_off()
    assert visited(newest()) == ["A", "C"]
    briefing = api.get(f"runs/{newest().id}/export/briefing/")
    assert "what-if with A mandatory, and any bound" in briefing.text
    assert "what-if-with-a-mandatory" in briefing["Content-Disposition"]
