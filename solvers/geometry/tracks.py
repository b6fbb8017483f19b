"""Where a sortie flies. Maps and exports all draw from here, and so follow the path that the checker timed."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.documents.plan import Plan, Sortie, Visit
from solvers.documents.scenario import Place, Position, Scenario
from solvers.geometry.navigator import Navigator


class Waypoint(NamedTuple):
    """The UAV is here from `arrive` to `leave`."""

    position: Position
    arrive: float
    leave: float
    ground_pace: float  # On the way here.
    place: Place | None = None  # None at the corner of a zone.
    visit: Visit | None = None


Turns = Sequence[Sequence[Sequence[Sequence[float]]]]  # By sortie and leg: the positions at which it turns.


def turns_of(scenario: Scenario, plan: Plan) -> Turns:
    """With zones this is a search, and worth keeping. A leg with no way round them is left straight."""
    navigator, types = Navigator(scenario), {uav_type.id: uav_type for uav_type in scenario.fleet}
    stations, points = ({place.id: place for place in places} for places in (scenario.stations, scenario.points))

    def legs(sortie: Sortie) -> Iterator[tuple[Place, Place]]:
        return pairwise(
            [stations[sortie.origin], *(points[visit.point] for visit in sortie.visits), stations[sortie.destination]]
        )

    return [[navigator.turns(types[sortie.type], *leg) for leg in legs(sortie)] for sortie in plan.sorties]


def tracks(scenario: Scenario, plan: Plan, turns: Turns | None = None) -> Iterator[list[Waypoint]]:
    """For each sortie, its waypoints from take-off to landing."""
    navigator, types = Navigator(scenario), {uav_type.id: uav_type for uav_type in scenario.fleet}
    stations, points = ({place.id: place for place in places} for places in (scenario.stations, scenario.points))

    def track(sortie: Sortie, legs: Sequence[Sequence[Sequence[float]]]) -> Iterator[Waypoint]:
        here, left = stations[sortie.origin], sortie.takeoff
        yield Waypoint(here.position, left, left, 0, here)
        stops = [(points[visit.point], visit.arrive, visit.end, visit) for visit in sortie.visits]
        landing = stations[sortie.destination], sortie.landing, sortie.landing, None
        for (place, arrive, leave, visit), corners in zip((*stops, landing), legs, strict=True):
            path = [here.position, *((east, north) for east, north in corners), place.position]
            stretches = navigator.stretches_along(types[sortie.type], path)
            # Rounding, or a plan made elsewhere, may give a leg other minutes than its stretches add up to.
            total, flown = sum(min(stretch.minutes, 1e9) for stretch in stretches) or 1, 0.0
            for stretch in stretches[:-1]:
                flown += min(stretch.minutes, 1e9)
                passing = left + (arrive - left) * flown / total
                yield Waypoint(stretch.end, passing, passing, stretch.ground_pace)
            yield Waypoint(place.position, arrive, leave, stretches[-1].ground_pace, place, visit)
            here, left = place, leave

    return (list(track(*each)) for each in zip(plan.sorties, turns or turns_of(scenario, plan), strict=True))
