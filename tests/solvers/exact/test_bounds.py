"""A wrong bound is the worst fault there is, so every bound that is ever reported is checked."""

import random

import numpy as np
import pytest
from hypothesis import given, settings

from solvers import Options, check_plan, parse_scenario, solve
from solvers.arrays.instance import Instance
from solvers.exact import scope
from solvers.exact.branching import Branch
from solvers.exact.knapsack import knapsack
from solvers.exact.sorties import pricing
from solvers.exact.sorties.pool import Pool
from solvers.exact.sorties.rows import Rows
from tests.support.documents import NO_LIMIT, cases, example, fleet, point, scenario
from tests.support.exhaustive import optimum, sorties_by_origin
from tests.support.generators import crowded_scenario, full_scenario, seeds, tiny_scenario, with_every_feature
from tests.support.monitors import Watcher

EXACT = Options(solver="exact", time_limit=NO_LIMIT)
generators = pytest.mark.parametrize("generator", [tiny_scenario, full_scenario])


@pytest.fixture
def no_colony(monkeypatch):
    """With the best plan in hand, pruning too much would go unseen. So the tree has to find it."""
    monkeypatch.setattr("solvers.exact.proof.warm_start", lambda *arguments: None)


def bounds_of(content, options=EXACT, **more):
    plan = solve(content, options, watcher := Watcher(**more))
    return plan, [each.upper_bound for each in (*watcher.reports, plan) if each.upper_bound is not None]


@pytest.mark.parametrize("case", cases("paper-model") + cases("full-model"), ids=lambda case: case["scenario"]["name"])
def test_the_known_optimum_is_found_and_never_above_a_bound(case):
    content = parse_scenario(case["scenario"])
    plan, bounds = bounds_of(content, Options(solver="exact", iterations=10**6))
    assert plan.score == case["optimum"] <= min(bounds)
    assert plan.status == "optimal" or scope.caveat(content)


@generators
@settings(max_examples=150)
@given(seed=seeds)
def test_the_tree_alone_agrees_with_exhaustive_search(no_colony, generator, seed):
    content = generator(seed)
    best, (plan, bounds) = optimum(content), bounds_of(content)
    assert bounds == sorted(bounds, reverse=True)
    assert best is None or (plan.status != "infeasible" and bounds[-1] >= best[0])
    if not scope.caveat(content):
        assert (plan.status, plan.score) == (("optimal", best[0]) if best else ("infeasible", 0))


@generators
@settings(max_examples=100)
@given(seed=seeds)
def test_at_any_prices_no_sortie_is_worth_more_than_pricing_says(monkeypatch, generator, seed):
    monkeypatch.setattr(pricing, "MEMORIES", random.Random(seed).choice([(1,), (1, 2), (2, 6, 12)]))
    content = generator(seed)
    instance, draw = Instance.build(content), np.random.default_rng(seed)
    if not instance.possible.any():
        return
    pricer = pricing.Pricer(pool := Pool(Rows(instance)), lambda: False)
    allowed, is_restricted = Branch.root(instance).allowed(instance)
    pricer.restrict(allowed, is_restricted)
    prices = pool.rows.prices(draw.uniform(0, 0.3, len(pool.rows.upper)) * draw.integers(0, 2, len(pool.rows.upper)))
    limits = pricer.prove(prices, 0).best_values
    for index, kind in enumerate(instance.kinds):
        gains = prices.gains[index]
        for origin, sorties in sorties_by_origin(content, kind.uav_type).items():
            for points, destination, (_, _, busy, _) in sorties:
                if origin in instance.bases and destination in instance.bases:
                    value = gains[[*points, instance.point_count + origin]].sum() - prices.minute[index] * busy
                    assert value <= limits[index] + 1e-9


@generators
@given(seeds)
def test_the_knapsack_bound_holds(generator, seed):
    content = generator(seed)
    assert knapsack(Instance.build(content)).bound >= (optimum(content) or [0])[0] - 1e-9


@settings(max_examples=12)
@given(seed=seeds)
def test_beyond_its_memory_and_stopped_anywhere_no_bound_is_below_a_known_plan(no_colony, seed):
    content = crowded_scenario(seed, 30)
    content = with_every_feature(content, seed) if seed % 2 else content
    _, bounds = bounds_of(content, Options(solver="exact", iterations=1 + seed % 40))
    assert min(bounds) >= solve(content, Options(iterations=50)).score


def test_scores_with_no_common_step_are_proven_too(no_colony):
    points = [point("A", 100, 0, 2**0.5), point("B", -100, 0, 3**0.5), point("C", 0, 100, 1e-3 / 7)]
    plan = solve(scenario(horizon=250, fleet=fleet(2), points=points), EXACT)
    assert (plan.status, plan.score) == ("optimal", pytest.approx(2**0.5 + 3**0.5))


def test_a_crowd_of_twins_that_it_cannot_remember_is_still_bounded(monkeypatch):
    monkeypatch.setattr(pricing, "MAX_LABELS", 20_000)
    twins = [point(f"{side}{n}", 0, side * 40) for side in (1, -1) for n in range(16)]
    plan, bounds = bounds_of(scenario(horizon=100, points=twins), Options(solver="exact", iterations=3))
    assert plan.score == 16 <= min(bounds)


def test_stopping_keeps_the_plan_and_a_bound():
    content = parse_scenario(example("strait"))
    plan, bounds = bounds_of(content, stop_when=lambda progress: progress.steps >= 3)
    assert (check_plan(content, plan), plan.status) == ([], "feasible")
    assert plan.upper_bound == bounds[-1] >= solve(content, EXACT).score
    assert plan.upper_bound.is_integer()


def test_a_scenario_too_large_to_price_gets_the_simple_bound_and_says_so(monkeypatch):
    monkeypatch.setattr(scope, "MAX_PRICED_LEGS", 10)
    content = parse_scenario(example("strait"))
    plan = solve(content, Options(solver="exact", time_limit=0.3), watcher := Watcher())
    assert plan.score < plan.upper_bound < content.total_score
    assert "only the fleet's minutes" in watcher.lines[0]
