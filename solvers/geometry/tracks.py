"""Where a sortie flies. Maps and exports all draw from here, and so follow the path that the checker timed."""

from collections.abc import Iterator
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


def tracks(scenario: Scenario, plan: Plan) -> Iterator[list[Waypoint]]:
    """For each sortie, its waypoints from take-off to landing. A leg with no way round the zones is left straight."""
    navigator, types = Navigator(scenario), {uav_type.id: uav_type for uav_type in scenario.fleet}
    stations, points = ({place.id: place for place in places} for places in (scenario.stations, scenario.points))

    def track(sortie: Sortie) -> Iterator[Waypoint]:
        here, left = stations[sortie.origin], sortie.takeoff
        yield Waypoint(here.position, left, left, 0, here)
        stops = [(points[visit.point], visit.arrive, visit.end, visit) for visit in sortie.visits]
        for place, arrive, leave, visit in (
            *stops,
            (stations[sortie.destination], sortie.landing, sortie.landing, None),
        ):
            stretches = navigator.stretches(types[sortie.type], here, place) or []
            # Rounding, or a plan made elsewhere, may give a leg other minutes than its stretches add up to.
            total, flown = sum(min(stretch.minutes, 1e9) for stretch in stretches) or 1, 0.0
            for stretch in stretches[:-1]:
                flown += min(stretch.minutes, 1e9)
                passing = left + (arrive - left) * flown / total
                yield Waypoint(stretch.end, passing, passing, stretch.ground_pace)
            yield Waypoint(place.position, arrive, leave, stretches[-1].ground_pace if stretches else 0, place, visit)
            here, left = place, leave

    return (list(track(sortie)) for sortie in plan.sorties)
