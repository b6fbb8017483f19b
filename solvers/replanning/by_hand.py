"""Times sorties that someone has put together, whether or not they can be flown."""

import math
from collections.abc import Container, Sequence
from itertools import pairwise
from typing import Annotated

from pydantic import ConfigDict, Field

from solvers.arrays.instance import Instance, Route
from solvers.documents.errors import InputError, Problem
from solvers.documents.plan import BY_HAND, Plan, Sortie, total_score
from solvers.documents.records import Flag, Identifier, Name, Record
from solvers.documents.scenario import MAX_POINTS, Scenario
from solvers.geometry.navigator import Navigator
from solvers.plans.assembly import plan_of
from solvers.plans.schedule import timed


class Outline(Record):
    """A sortie without its times."""

    model_config = ConfigDict(validate_by_name=True)

    uav: Name
    origin: Identifier = Field(alias="from")
    destination: Identifier = Field(alias="to")
    points: Annotated[tuple[Identifier, ...], Field(max_length=MAX_POINTS)]

    @classmethod
    def of(cls, sortie: Sortie) -> "Outline":
        points = tuple(visit.point for visit in sortie.visits)
        return cls(uav=sortie.uav, origin=sortie.origin, destination=sortie.destination, points=points)


class Edit(Record):
    sorties: Annotated[tuple[Outline, ...], Field(max_length=MAX_POINTS)]
    dry_run: Flag = Field(False, description="Save nothing, and say what the sorties break")


def outlines_within(scenario: Scenario, plan: Plan) -> list[Outline]:
    """As much of a plan as names things that the scenario still has. The first station stands in for a lost one."""
    points, stations = ({place.id for place in places} for places in (scenario.points, scenario.stations))
    outlines, uavs = [], scenario.uav_types_by_name
    for sortie in plan.sorties:
        origin, destination = (
            each if each in stations else scenario.stations[0].id for each in (sortie.origin, sortie.destination)
        )
        if sortie.uav in uavs and (kept := tuple(visit.point for visit in sortie.visits if visit.point in points)):
            outlines.append(Outline(uav=sortie.uav, origin=origin, destination=destination, points=kept))
    return outlines


def plan_by_hand(scenario: Scenario, outlines: Sequence[Outline]) -> Plan:
    """Each UAV flies its sorties in this order. Raises `InputError` for an unknown id; `check_plan` finds the rest."""
    instance = Instance.build(scenario)
    return plan_of(instance, time_outlines(instance, outlines), BY_HAND)


def draft_by_hand(scenario: Scenario, outlines: Sequence[Outline]) -> Plan:
    """The same without reasons for the skipped points, which can take seconds."""
    instance = Instance.build(scenario)
    sorties = tuple(time_outlines(instance, outlines))
    visited = {instance.point_index[point] for outline in outlines for point in outline.points}
    return Plan(solver=BY_HAND, score=total_score(instance.score[list(visited)]), sorties=sorties)


def time_outlines(instance: Instance, outlines: Sequence[Outline], not_before: float = 0) -> list[Sortie]:
    _ensure_known(instance, outlines)
    scenario, navigator = instance.scenario, Navigator(instance.scenario)
    places = [*scenario.points, *scenario.stations]
    kinds = {name: index for index, kind in enumerate(instance.kinds) for name in kind.names}
    sorties, ready = [], dict.fromkeys(kinds, not_before)
    for outline in outlines:
        ends = (instance.station_index[outline.origin], instance.station_index[outline.destination])
        route = Route(*ends, tuple(instance.point_index[point] for point in outline.points), kinds[outline.uav])
        uav_type = instance.kinds[route.kind].uav_type
        legs = [navigator.minutes(uav_type, places[a], places[b]) for a, b in pairwise(instance.nodes_of(route))]
        # The checker names a leg that cannot be flown.
        sorties.append(
            timed(instance, route, [leg if leg < math.inf else 0 for leg in legs], ready[outline.uav], outline.uav)
        )
        ready[outline.uav] = sorties[-1].landing + uav_type.turnaround
    return sorties


def _ensure_known(instance: Instance, outlines: Sequence[Outline]) -> None:
    if sum(len(outline.points) + 1 for outline in outlines) > 2 * MAX_POINTS:
        raise InputError.at("sorties", f"have more than the {MAX_POINTS:,} visits that any plan can have")
    uavs, problems = instance.scenario.uav_types_by_name, []
    for index, outline in enumerate(outlines):
        named: list[tuple[str, str, str, Container[str]]] = [("uav", "UAV", outline.uav, uavs)]
        named += [
            (key, "station", name, instance.station_index)
            for key, name in (("from", outline.origin), ("to", outline.destination))
        ]
        named += [("points", "point", point, instance.point_index) for point in outline.points]
        problems += [
            Problem(f"sorties[{index}].{key}", f'the scenario has no {noun} "{name}"')
            for key, noun, name, known in named
            if name not in known
        ]
    if problems:
        raise InputError(problems[:100])
