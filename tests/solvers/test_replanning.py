import random

import pytest
from hypothesis import assume, given, settings

from solvers import InputError, Options, UnsupportedError, check_plan, parse_scenario, solve
from solvers.replanning.by_hand import Outline, plan_by_hand
from tests.support.documents import NO_LIMIT, example, fleet, point, scenario
from tests.support.exhaustive import optimum
from tests.support.generators import crowded_scenario, full_scenario, seeds, with_every_feature

ACO, ILP = Options(iterations=10), Options(solver="ilp", time_limit=NO_LIMIT)
POINTS = [point("A", 100, 0, 1), point("B", -100, 0, 5), point("C", 0, 100, 3)]
TWO_OF_THREE = {"horizon": 250, "fleet": fleet(2), "points": POINTS}


def by_hand(content, *visits):
    sorties = [Outline(uav=f"uav-{n}", origin="S1", destination="S1", points=each) for n, each in enumerate(visits, 1)]
    return plan_by_hand(content, sorties)


@pytest.mark.parametrize("options", [ACO, ILP], ids=["aco", "ilp"])
def test_a_locked_sortie_stays_and_the_rest_is_optimised(options):
    content = scenario(**TWO_OF_THREE)
    start = by_hand(content, ["C"], ["A"])
    plan = solve(content, options, start=start, locked=[2])
    assert (plan.score, plan.sorties[1]) == (6, start.sorties[1])
    assert (plan.status, plan.upper_bound) == ("feasible", None)  # Without the lock, 8 can be had.
    assert solve(content, options, start=start).score == 8


def test_a_lock_that_cannot_be_kept_is_named():
    start = by_hand(scenario(**TWO_OF_THREE), ["C"], ["A"])
    with pytest.raises(InputError, match='sortie 2 cannot be kept: the scenario has no point "A"'):
        solve(scenario(**TWO_OF_THREE | {"points": POINTS[1:]}), ACO, start=start, locked=[2])
    with pytest.raises(InputError, match="sortie 1 cannot be kept: lands 50 min after the horizon"):
        solve(scenario(**TWO_OF_THREE | {"horizon": 150}), ACO, start=start, locked=[1])
    with pytest.raises(InputError, match="names sortie 3, but the plan has 2 sorties"):
        solve(scenario(**TWO_OF_THREE), ACO, start=start, locked=[3])
    with pytest.raises(UnsupportedError, match="cannot keep sorties locked"):
        solve(scenario(**TWO_OF_THREE), Options(solver="aco-paper"), start=start, locked=[1])


@pytest.mark.parametrize("solver", ["aco", "aco-paper", "exact", "ilp", "ilp-paper"])
def test_with_no_time_to_search_the_start_comes_back(solver):
    content = parse_scenario(example("strait"))
    start = solve(content, Options(iterations=100))
    assert solve(content, Options(solver=solver, time_limit=0.01), start=start).score >= start.score


@settings(max_examples=20)
@given(seeds)
def test_locks_hold_and_nothing_comes_back_worse(seed):
    content, draw = with_every_feature(crowded_scenario(seed, 60), seed), random.Random(seed)
    start = solve(content, ACO)
    locked = [number for number in range(1, len(start.sorties) + 1) if draw.random() < 0.4]
    plan = solve(content, Options(iterations=1, seed=seed), start=start, locked=locked)
    assert plan.score >= start.score
    assert [number for number in locked if start.sorties[number - 1] not in plan.sorties] == []


@pytest.mark.parametrize("options", [ACO, ILP], ids=["aco", "ilp"])
@settings(max_examples=30)
@given(seeds)
def test_a_plan_for_quite_another_scenario_is_a_harmless_start(options, seed):
    content = full_scenario(seed)
    assume(best := optimum(content))
    plan = solve(content, options, start=solve(full_scenario(seed + 1), ACO))
    assert (check_plan(content, plan), plan.score) == ([], pytest.approx(best[0]))


def test_an_edit_by_hand_is_timed_and_says_what_breaks():
    content = scenario(points=[point("P6", 10, 0, service=4), point("P7", 20, 0, window=[0, 20])])
    assert check_plan(content, by_hand(content, ["P7", "P6"])) == []
    [late] = check_plan(content, by_hand(content, ["P6", "P7"]))
    assert late.message.startswith("P7 starts 4 min late")
