import pytest

from tests.support.api import Api, places
from tests.support.flights import morning


def flown(api, run, number):
    return api.get(f"runs/{run.id}/flight/").json()["sorties"][number - 1]


def test_a_viewer_marks_only_the_uav_that_is_theirs_and_the_plan_stays_as_it_is(api, approved, member):
    run, pilot = approved(), member("viewer")
    before, own, path = api.get(f"runs/{run.id}/plan/").json(), Api(pilot), f"runs/{run.id}/marks/"
    assert own.post(path, {"sortie": 1, "event": "launched"}).status_code == 403
    assignment = {"uav": "quad-1", "member": pilot.memberships.get().id}
    assert api.post(f"scenarios/{run.scenario_id}/pilots/", assignment).status_code == 204
    assert api.listed(f"scenarios/{run.scenario_id}/pilots/", "username") == [pilot.username]
    assert own.post(path, {"sortie": 1, "event": "launched", "at": "2027-05-18T10:03:00+02:00"}).json()["minute"] == 3
    assert own.post(path, {"sortie": 4, "event": "launched"}).status_code == 403
    assert (flown(api, run, 1)["launched"], api.get(f"runs/{run.id}/plan/").json()) == (3, before)
    assert f"Pilot: {pilot.username}" in api.get(f"runs/{run.id}/export/briefing/").content.decode()
    pilot.memberships.all().delete()
    assert api.listed(f"scenarios/{run.scenario_id}/pilots/", "uav") == []


def test_a_tap_that_is_sent_twice_counts_once_and_an_id_serves_one_tap(api, approved):
    path, tap = f"runs/{approved().id}/marks/", {"id": "t1", "sortie": 1, "event": "done", "visit": "A", "minute": 12}
    assert [api.post(path, tap).status_code for _ in "ab"] == [201, 200]
    assert api.post(path, tap | {"event": "missed"}).status_code == 409
    assert api.listed(path) == ["t1"]


def test_marks_count_in_the_order_of_their_times_however_they_arrive(api, approved, mark):
    run = approved()
    for event, clock, more in (
        ("launched", "08:04", {}),
        ("missed", "08:15", {"visit": "A"}),
        ("launched", "08:01", {"undo": True}),
        ("done", "08:14", {"visit": "A"}),
        ("launched", "08:00", {}),
        ("launched", "08:02", {}),
    ):
        mark(run, 1, event, at=f"2027-05-18T{clock}Z", **more)
    assert [flown(api, run, 1)[key] for key in ("launched", "landed", "done", "missed")] == [2, None, [], ["A"]]


@pytest.mark.parametrize("start", [None, "2020-01-01T08:00:00+00:00"])
def test_off_the_scenarios_own_day_the_first_mark_is_on_time(approved, mark, start):
    run = approved(start=start)
    first, then = mark(run, 2, "launched", at="2027-06-01T14:00Z"), mark(run, 2, "landed", at="2027-06-01T14:20Z")
    assert (first["minute"], then["minute"]) == pytest.approx((58, 78), abs=0.1)


@pytest.mark.parametrize(
    ("tap", "place"),
    [
        ({"sortie": 6, "event": "launched"}, "sortie"),
        ({"sortie": 1, "event": "done", "visit": "B"}, "visit"),
        ({"sortie": 1, "event": "missed"}, "visit"),
        ({"sortie": 1, "event": "landed", "visit": "A"}, "visit"),
        ({"sortie": 1, "event": "landed", "station": "X"}, "station"),
        ({"sortie": 1, "event": "crashed"}, "event"),
        ({"sortie": 1, "event": "landed", "at": "2027-05-18T10:00"}, "at"),
        ({"sortie": 1, "event": "landed", "at": "0001-01-01T00:00+10:00"}, "at"),
    ],
)
def test_a_wrong_mark_is_named_and_not_kept(api, approved, tap, place):
    run = approved()
    assert (places(api.post(f"runs/{run.id}/marks/", tap)), run.marks.count()) == ([place], 0)


def test_only_an_approved_plan_takes_marks_and_pilots(api, solved, outsider):
    run = solved(morning())
    assert api.post(f"runs/{run.id}/marks/", {"sortie": 1, "event": "launched"}).status_code == 409
    assert api.post(f"scenarios/{run.scenario_id}/pilots/", {"uav": "quad-1", "member": None}).status_code == 409


def test_a_pilot_must_be_of_the_team(api, approved, outsider):
    stranger = {"uav": "quad-1", "member": outsider.memberships.get().id}
    assert places(api.post(f"scenarios/{approved().scenario_id}/pilots/", stranger)) == ["member"]
