from importlib.util import find_spec

import pytest
from hypothesis import given, settings

from solvers import Options, SolverError, UnsupportedError, parse_scenario, solve
from solvers.arrays.instance import Instance
from solvers.ilp.arcs import feasible_arcs
from tests.support.documents import NO_LIMIT, example, point, scenario
from tests.support.exhaustive import optimum
from tests.support.generators import seeds, tiny_scenario
from tests.support.monitors import Watcher

STRAIT = parse_scenario(example("strait"))
needs_cplex = pytest.mark.skipif(not find_spec("cplex"), reason="CPLEX is not installed.")


@settings(max_examples=20)
@given(seeds)
@pytest.mark.parametrize(
    "choices",
    [{"backend": "highs"}, pytest.param({"backend": "cplex"}, marks=needs_cplex), {"warm_start": True}],
    ids=str,
)
def test_agrees_with_exhaustive_search(choices, seed):
    content = tiny_scenario(seed)
    best, plan = optimum(content), solve(content, Options(solver="ilp", iterations=10**6, **choices))
    assert plan.status == ("optimal" if best else "infeasible")
    assert (plan.score, plan.air_time) == pytest.approx(best or (0, 0), abs=1e-4)


@pytest.mark.parametrize(
    ("backend", "taken"), [("cbc", "MIPStart provided solution"), ("highs", "Model status        : Optimal")]
)
def test_the_back_end_takes_the_warm_start_and_a_stop_keeps_it(backend, taken):
    watcher = Watcher(stop_when=lambda progress: progress.upper_bound < 320 and taken in str(watcher.lines))
    plan = solve(
        STRAIT, Options(solver="ilp", backend=backend, warm_start=True, iterations=10**6, time_limit=NO_LIMIT), watcher
    )
    assert watcher.stopping
    assert (plan.status, plan.score > 220, 237 <= plan.upper_bound < 320) == ("feasible", True, True)


def test_a_cold_run_uses_no_ant_colony(monkeypatch):
    monkeypatch.delattr("solvers.aco.search")
    assert solve(scenario(), Options(solver="ilp", time_limit=NO_LIMIT)).score == 5


def test_a_warm_start_outlives_a_stop_while_the_model_is_built():
    watcher = Watcher(stop_when=lambda progress: bool(progress.score))
    assert solve(STRAIT, Options(solver="ilp", warm_start=True, time_limit=NO_LIMIT), watcher).status == "feasible"


def test_a_back_end_that_is_missing_is_refused(monkeypatch):
    monkeypatch.setattr("solvers.ilp.backends.scripted.find_spec", lambda name: None)
    with pytest.raises(UnsupportedError, match="CPLEX is not installed"):
        solve(scenario(), Options(solver="ilp", backend="cplex"))


@needs_cplex
def test_the_limit_of_the_free_cplex_is_explained():
    try:
        assert solve(STRAIT, Options(solver="ilp", backend="cplex", iterations=1)).upper_bound >= 237
    except SolverError as error:
        assert "Community Edition stops at 1,000" in str(error)


def test_preprocessing_drops_points_and_legs_and_tightens_times():
    points = [point("A", 10, 0, service=5, window=[0, 20]), point("B", 20, 0, window=[30, 500]), point("Far", 99, 0)]
    content = scenario(horizon=100, points=points)
    arcs = {(arc.tail, arc.head): (arc.earliest, arc.latest) for arc in feasible_arcs(Instance.build(content))}
    # A can be left from 10 + 5 to 20 + 5, and B from 30 to 100 - 20. B to A misses A's window.
    a, b, station = 0, 1, 3
    assert arcs == {
        (station, a): (0, 10),
        (station, b): (0, 60),
        (a, b): (15, 25),
        (a, station): (15, 25),
        (b, station): (30, 80),
    }
