"""A cold run's plans come from its own relaxation."""

import pytest
from hypothesis import given, settings

from solvers import Options, check_plan, parse_scenario, solve
from solvers.ilp.cold import search
from tests.support.documents import example
from tests.support.exhaustive import optimum
from tests.support.generators import full_scenario, seeds
from tests.support.monitors import Watcher

STRAIT = parse_scenario(example("strait"))


class UntilTheFullModel(Watcher):
    def should_stop(self):
        return any(line.startswith("Built") for line in self.lines)


@pytest.mark.parametrize(("backend", "title"), [("cbc", "CBC"), ("highs", "HiGHS")])
def test_it_dives_rounds_and_solves_neighbourhoods_and_says_so(monkeypatch, backend, title):
    monkeypatch.delattr("solvers.aco.search")
    plan = solve(STRAIT, Options(solver="ilp", backend=backend, iterations=4), watcher := UntilTheFullModel())
    assert "rounding the relaxation, after diving to the stations" in watcher.lines[0]
    assert f"solved by {title}" in watcher.lines[1]
    assert (check_plan(STRAIT, plan), plan.status, plan.score > 0.75 * 237) == ([], "feasible", True)
    assert {report.start_score for report in watcher.reports} == {None}


@settings(max_examples=25)
@given(seed=seeds)
def test_with_every_rule_its_plans_are_valid_and_its_parts_bound_nothing(monkeypatch, seed):
    monkeypatch.setattr(search, "FEWEST_POINTS", 0)
    monkeypatch.setattr(search, "TRIES_A_ROUTE", 1)
    monkeypatch.setattr(search, "PATIENCE", 1)
    content = full_scenario(seed)
    best, plan = optimum(content), solve(content, Options(solver="ilp", iterations=10**6), watcher := Watcher())
    assert (plan.status, plan.score) == (("optimal", best[0]) if best else ("infeasible", 0))
    for report in watcher.reports if best else ():
        assert report.upper_bound >= best[0]
        assert not report.best_plan or check_plan(content, report.best_plan()) == []
