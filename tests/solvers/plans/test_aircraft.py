"""Climb, descent, acceleration, range, keep-in zones and the ceiling, on cases worked by hand."""

import pytest

from solvers import InputError, Options, UnsupportedError, check_plan, solve
from tests.support.documents import NO_LIMIT, fleet, point, scenario, station

SOLVERS = ["aco", "ilp", "exact"]
CORRIDOR = {
    "id": "F",
    "keep_in": True,
    "polygon": [{"x": x, "y": y} for x, y in ((-5, -5), (25, -5), (25, 5), (-5, 5))],
}


def planned(content, solver="aco"):
    return solve(content, Options(solver=solver, **{"iterations": 5} if solver == "aco" else {"time_limit": NO_LIMIT}))


def reasons(plan):
    return {entry.point: entry.reason for entry in plan.unvisited}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("aircraft", "target", "seconds"),
    [
        ({}, {}, 200),  # 1,000 m each way at 10 m/s.
        ({"climb_rate": 2, "descent_rate": 1}, {}, 200 + 25 + 50),  # To 50 m and back.
        ({"climb_rate": 2, "altitude": 120}, {}, 200 + 60),
        ({"acceleration": 2}, {}, 200 + 2 * 10 / 2),
        ({"acceleration": 2}, {"x": 8}, 2 * 4),  # 4 m of speeding up take 2 s, and so do 4 m of braking.
        ({"climb_rate": 2, "descent_rate": 1}, {"altitude": 200}, 25 + 100 + 150 + 50),  # Up in 75 s, down in 150.
    ],
)
def test_the_time_in_the_air(solver, aircraft, target, seconds):
    content = scenario(fleet=fleet(speed=600, **aircraft), points=[point("P", 1000, 0) | target])
    assert 60 * planned(content, solver).air_time == pytest.approx(seconds)


@pytest.mark.parametrize("solver", SOLVERS)
def test_range_counts_from_the_station_that_a_sortie_left(solver):
    stations, points = [station("W", 0, 0), station("E", 40, 0)], [point("A", 10, 0), point("B", 25, 0, 2)]
    plan = planned(scenario(fleet=fleet(range=20), stations=stations, points=[*points, point("C", 20, 50)]), solver)
    assert (plan.score, plan.active_stations, reasons(plan)["C"]) == (2, ("E",), "never_in_range")


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_way_round_a_zone_may_not_lead_out_of_range(solver):
    wall = {"id": "Z", "polygon": [{"x": x, "y": y} for x, y in ((4, -30), (6, -30), (6, 30), (4, 30))]}
    plan = planned(scenario(fleet=fleet(range=20), points=[point("P", 10, 0)], zones=[wall]), solver)
    assert (plan.score, reasons(plan)) == (0, {"P": "not_flyable"})


@pytest.mark.parametrize("solver", SOLVERS)
def test_flight_stays_inside_the_union_of_the_keep_in_zones(solver):
    points = [point("A", 20, 0), point("OUT", 0, 30)]
    assert reasons(planned(scenario(points=points, zones=[CORRIDOR]), solver)) == {"OUT": "never_outside_keep_in"}
    north = {"id": "N", "keep_in": True, "polygon": [{"x": x, "y": y} for x, y in ((-5, 5), (5, 5), (5, 35), (-5, 35))]}
    plan = planned(scenario(points=points, zones=[CORRIDOR, north]), solver)
    assert (plan.score, plan.air_time) == (2, pytest.approx(20 + 250**0.5 + 650**0.5 + 30, abs=1e-3))  # By (5, 5).


def test_a_type_stays_down_in_more_than_its_wind_and_nothing_flies_above_the_ceiling():
    windy = {"wind": {"speed": 0.3, "from": 0}}
    assert planned(scenario(fleet=fleet(max_wind=0.3), **windy)).score == 5
    assert reasons(planned(scenario(fleet=fleet(max_wind=0.29), **windy))) == {"P1": "never_in_wind"}
    points = [point("Low", 5, 0, altitude=120), point("High", 9, 0, altitude=121)]
    assert reasons(planned(scenario(ceiling=120, points=points))) == {"High": "never_above_ceiling"}
    with pytest.raises(InputError, match=r"fleet\[0\].altitude: is above the ceiling of 120 m"):
        scenario(ceiling=120, fleet=fleet(altitude=130))


@pytest.mark.parametrize(
    ("changes", "rule", "amount"),
    [
        ({"fleet": fleet(range=45)}, "range", 5),
        ({"fleet": fleet(altitude=100, climb_rate=1), "ceiling": 100}, "altitude", 20),
        ({"fleet": fleet(climb_rate=1)}, "travel", 80 / 60),
        ({"ceiling": 60}, "ceiling", 20),
        ({"zones": [CORRIDOR]}, "zone", 1),
        ({"fleet": fleet(max_wind=0), "wind": {"speed": 0.01, "from": 0}}, "wind", 1),
    ],
)
def test_the_checker_names_each_rule(changes, rule, amount):
    plan = planned(scenario(fleet=fleet(altitude=80), ceiling=100))
    assert (rule, pytest.approx(amount)) in [(each.rule, each.amount) for each in check_plan(scenario(**changes), plan)]


@pytest.mark.parametrize("solver", ["aco-paper", "ilp-paper"])
def test_the_papers_methods_refuse_each_rule_by_name(solver):
    aircraft = fleet(climb_rate=1, acceleration=1, range=99)
    with pytest.raises(UnsupportedError) as refusal:
        planned(scenario(fleet=aircraft, ceiling=99, separation={"horizontal": 1, "vertical": 1}), solver)
    assert all(word in str(refusal.value) for word in ("climb", "acceleration", "range", "ceiling", "separation"))
