import pytest

from planner.runs.models import Run
from tests.support.api import Api
from tests.support.flights import BY_HAND, morning


@pytest.fixture
def api(planner):
    return Api(planner)


@pytest.fixture
def approve(api, reviewer):
    def approve(run_id):
        submitted = api.post(f"runs/{run_id}/reviews/", {"action": "submit"})
        if submitted.status_code != 201:
            return submitted
        return Api(reviewer).post(f"runs/{run_id}/reviews/", {"action": "approve", "acknowledged": True})

    return approve


@pytest.fixture
def approved(api, solved, approve):
    """Sorties 1 to 3 are quad-1's, to A, C and E. Sorties 4 and 5 are quad-2's, to B and D."""

    def approved(**changes):
        run_id = api.post(f"runs/{solved(morning(**changes)).id}/edit/", BY_HAND).json()["id"]
        assert approve(run_id).status_code == 201
        return Run.objects.get(id=run_id)

    return approved


@pytest.fixture
def mark(api):
    def mark(run, sortie, event, minute=None, **more):
        answer = api.post(f"runs/{run.id}/marks/", {"sortie": sortie, "event": event, "minute": minute, **more})
        assert answer.status_code == 201, answer.json()
        return answer.json()

    return mark


@pytest.fixture
def replan(api, work_off):
    def replan(run, **news):
        answer = api.post(f"runs/{run.id}/replan-from-now/", news)
        assert answer.status_code == 202, answer.json()
        work_off()
        return Run.objects.get(id=answer.json()["id"]), api.get(f"runs/{answer.json()['id']}/plan/").json()

    return replan
