"""Turns what a solver found into a checked plan."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from solvers.arrays.instance import Instance, Route
from solvers.documents.errors import SolverError
from solvers.documents.plan import Plan, PlanStatus, Sortie, total_score, with_covered
from solvers.plans.checker import check_plan
from solvers.plans.flyable import fitted, needs_fitting
from solvers.plans.schedule import schedule
from solvers.plans.unvisited import explain_unvisited, explain_without_plan


@dataclass(frozen=True)
class Outcome:
    """What a solver returns. `routes` is None when it found no plan. A bound and `infeasible` need a proof."""

    routes: Sequence[Route] | None
    upper_bound: float | None = None
    infeasible: bool = False
    attempt: Sequence[Route] | None = None  # With no plan: routes that serve as many mandatory points as it could.


def score_of(instance: Instance, routes: Sequence[Route]) -> float:
    return total_score(instance.score[point] for route in routes for point in route.points)


def air_time_of(instance: Instance, routes: Sequence[Route]) -> float:
    return _times_of(instance, routes)[0]


def _times_of(instance: Instance, routes: Sequence[Route]) -> tuple[float, float]:
    sorties = [sortie for route in routes for sortie in schedule(instance, route)]
    air_time = sum(sortie.landing - sortie.takeoff for sortie in sorties)
    return round(air_time, 6), max((sortie.landing for sortie in sorties), default=0)


def better_of(instance: Instance, *plans: Sequence[Route] | None) -> Sequence[Route] | None:
    """By score, then by time in the air, and then by the last landing. The first wins a tie."""
    found = [plan for plan in plans if plan is not None]
    top = max((score_of(instance, plan) for plan in found), default=0)
    best = [plan for plan in found if score_of(instance, plan) == top]
    return best[0] if len(best) == 1 else min(best, key=lambda plan: _times_of(instance, plan), default=None)


def reachable_score(instance: Instance) -> float:
    """The simplest upper bound: every point that is not provably out of reach."""
    return total_score(instance.best_of_each_task(instance.score * instance.possible))


def assemble_plan(instance: Instance, outcome: Outcome, solver: str, seconds: float) -> Plan:
    """Raises `SolverError` unless the checker passes the plan."""
    # What holds with some sorties locked proves nothing about the scenario.
    bound, infeasible = (None, False) if instance.locked else (outcome.upper_bound, outcome.infeasible)
    whole = instance.unlocked or instance
    sorties = None if outcome.routes is None else _flyable_sorties(instance, outcome.routes)
    if sorties is None:
        attempt = None if outcome.attempt is None else points_visited(whole, sorties_of(instance, outcome.attempt))
        status: PlanStatus = "infeasible" if infeasible else "unknown"
        figures = {"solver": solver, "status": status, "score": 0, "upper_bound": bound, "seconds": round(seconds, 3)}
        unvisited = explain_without_plan(whole, attempt, is_unflyable=outcome.routes is not None)
        return Plan(
            **figures,
            active_stations=(),
            sorties=(),
            unvisited=unvisited,
            covered=() if whole.scenario.has_shapes else None,
        )
    searched = {point for route in outcome.routes or () for point in route.points}
    plan = plan_of(whole, sorties, solver, bound, seconds, searched)
    if violations := check_plan(instance.scenario, plan):
        raise SolverError(f"The {solver} solver's plan failed the check: {'; '.join(map(str, violations[:5]))}")
    return plan


def plan_of(
    instance: Instance,
    sorties: Sequence[Sortie],
    solver: str,
    bound: float | None = None,
    seconds: float = 0,
    searched: Collection[int] = (),
) -> Plan:
    """Not yet checked. Each UAV's sorties must be in order. The search had visited the points `searched`."""
    visited = points_visited(instance, sorties)
    score = total_score(instance.score[list(visited)])
    if score >= reachable_score(instance):
        bound = score
    bases = sorted({instance.station_index[each] for each in {s.uav: s.origin for s in reversed(sorties)}.values()})
    plan = Plan(
        solver=solver,
        status="optimal" if bound == score else "feasible",
        score=score,
        upper_bound=bound,
        seconds=round(seconds, 3),
        active_stations=tuple(
            instance.scenario.stations[index].id for index in sorted({*bases, *instance.active_with(())})
        ),
        sorties=tuple(sorties),
        unvisited=explain_unvisited(instance, visited, bases, searched),
    )
    return with_covered(plan) if instance.scenario.has_shapes else plan


def sorties_of(instance: Instance, routes: Sequence[Route]) -> list[Sortie]:
    """In the fleet's order, with no regard to each other."""
    return [
        instance.locked.get(flown.points[0], sortie)
        for name, route in _by_uav(instance, routes).items()
        for flown, sortie in zip(route.sorties(), schedule(instance, route, name), strict=True)
    ]


def points_visited(instance: Instance, sorties: Sequence[Sortie]) -> set[int]:
    return {point for sortie in sorties for point in map(instance.point_of, sortie.visits) if point is not None}


def _flyable_sorties(instance: Instance, routes: Sequence[Route]) -> list[Sortie] | None:
    if not needs_fitting(instance.scenario):
        return sorties_of(instance, routes)
    days = {name: list(route.sorties()) for name, route in _by_uav(instance, routes).items()}
    flown = fitted(instance, days)
    return None if flown is None else [sortie for name in days for sortie in flown.get(name, ())]


def _by_uav(instance: Instance, routes: Sequence[Route]) -> dict[str, Route]:
    by_uav: dict[str, Route] = {}
    for index, kind in enumerate(instance.kinds):
        own = sorted(route for route in routes if route.kind == index)
        if len(own) > kind.count:
            raise SolverError(f"A solver flew {len(own)} UAVs of a kind that has {kind.count}.")
        by_uav |= zip(kind.names, own, strict=False)
    return {name: by_uav[name] for name in instance.scenario.uav_types_by_name if name in by_uav}
