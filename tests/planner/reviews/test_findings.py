"""Findings reach the reviewer and the pilot, and an approval acknowledges them."""

import pytest

from planner.reviews.models import Action
from planner.reviews.services import decide
from planner.runs.models import Paths
from tests.support.api import Api
from tests.support.documents import document, fleet
from tests.support.rows import fresh

WORDS = "under a tenth of the endurance is left"


@pytest.fixture
def submitted(solved, planner):
    def make(**changes):
        decide(planner, run := solved(document(fleet=fleet(endurance=111), **changes)), Action.SUBMIT)
        return run

    return make


def test_findings_show_on_the_page_over_rest_and_in_the_briefing(submitted, planner, browser_of):
    run, api = submitted(), Api(planner)
    for _ in ("as it was stored", "as for a plan of an earlier release"):
        assert [each["kind"] for each in api.get(f"runs/{run.id}/plan/").json()["findings"]] == ["thin-reserve"]
        assert WORDS in browser_of(planner).get(f"/runs/{run.id}/findings/").text
        assert WORDS in api.get(f"runs/{run.id}/export/briefing/").content.decode()
        Paths.objects.update(findings=None)


def test_in_the_browser_an_approval_needs_the_acknowledgement(submitted, reviewer, browser_of):
    run, browser = submitted(), browser_of(reviewer)
    assert "acknowledge them" in browser.post(f"/runs/{run.id}/review/", {"action": "approve"}, follow=True).text
    browser.post(f"/runs/{run.id}/review/", {"action": "approve", "acknowledged": "on"})
    assert fresh(run).review == "approved"
    assert b"who acknowledged its findings" in Api(reviewer).get(f"runs/{run.id}/export/briefing/").content


@pytest.mark.parametrize(
    ("changes", "said", "status"),
    [
        ({}, {}, 201),  # As a program of the first release asks.
        ({}, {"acknowledged": False}, 409),
        ({"ceiling": 120}, {}, 409),
        ({"ceiling": 120}, {"acknowledged": True}, 201),
    ],
)
def test_over_rest_it_is_needed_once_a_scenario_has_aircraft_rules(submitted, reviewer, changes, said, status):
    answer = Api(reviewer).post(f"runs/{submitted(**changes).id}/reviews/", {"action": "approve", **said})
    assert answer.status_code == status
    assert answer.json().get("acknowledged", False) == said.get("acknowledged", False)
