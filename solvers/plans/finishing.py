"""Shares a plan's sorties out among its UAVs so that it ends sooner, with the same score and time in the air."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

from solvers.arrays.instance import Instance, Route
from solvers.documents.plan import SLACK

MAX_WORK = 60_000  # Sorties timed. It is counted, not clocked, so that the result is repeatable.
_GAIN = 1e-6  # Minutes.


class _Flight(NamedTuple):
    """A sortie with what its timing needs. Its time in the air is the same whenever it can take off."""

    route: Route
    busy: float  # Flight and service.
    earliest_landing: float
    latest_takeoff: float

    @property
    def air(self) -> float:
        return max(self.busy, self.earliest_landing - self.latest_takeoff)


Day = tuple[_Flight, ...]


def end_sooner(instance: Instance, routes: Sequence[Route]) -> list[Route]:
    fleet = _Fleet(instance, routes)
    fleet.deal_afresh()
    while fleet.work < MAX_WORK and fleet.relieve_the_last():
        pass
    return [_joined(day, kind) for kind, day in zip(fleet.kinds, fleet.days, strict=True) if day]


class _Fleet:
    """A day for each UAV, which is empty if it stays on the ground."""

    def __init__(self, instance: Instance, routes: Sequence[Route]) -> None:
        self.instance, self.work = instance, 0
        used = Counter(route.kind for route in routes)
        idle = [index for index, kind in enumerate(instance.kinds) for _ in range(kind.count - used[index])]
        self.kinds = [route.kind for route in routes] + idle
        self.days: list[Day] = [tuple(_flight(instance, each) for each in route.sorties()) for route in routes]
        self.days += [()] * len(idle)
        self.ends = [self._end(kind, day) for kind, day in zip(self.kinds, self.days, strict=True)]
        self._ways = cache(lambda flight, kind: list(_ways_to_fly(instance, flight, kind)))

    def deal_afresh(self) -> None:
        """Each sortie in turn goes to the UAV that lands it soonest. Idle UAVs join the busiest stations."""
        homes = [day[0].route.origin if day else None for day in self.days]
        left, based = defaultdict[int, float](float), Counter(homes)
        for flight in (flight for day in self.days for flight in day):
            left[flight.route.origin] += flight.busy
        for uav in (uav for uav, home in enumerate(homes) if home is None):
            free = (home for home in left if based[home] < self.instance.capacity[home])
            homes[uav] = max(free, key=lambda home: left[home] / max(based[home], 1e-9), default=None)
            based[homes[uav]] += 1
        flights = [flight for day in self.days for flight in day]
        if len(flights) == sum(map(bool, self.days)):
            return
        days: list[Day] = [()] * len(self.days)
        for flight in sorted(flights, key=lambda each: (round(each.earliest_landing - each.busy, 6), -each.busy)):
            there = (
                uav
                for uav, day in enumerate(days)
                if (day[-1].route.destination if day else homes[uav]) == flight.route.origin
            )
            offers = [(uav, (*days[uav], way)) for uav in there for way in self._ways(flight, self.kinds[uav])[:1]]
            if not offers or self.work > 4 * MAX_WORK:
                return
            chosen, day = min(offers, key=lambda offer: self._end(self.kinds[offer[0]], offer[1]))
            days[chosen] = day
        self.work = 0
        self._adopt(dict(enumerate(days)))

    def relieve_the_last(self) -> bool:
        """Move or trade one sortie of the UAV that lands last, if both UAVs then land before it did."""
        last = max(range(len(self.days)), key=self.ends.__getitem__)
        for other in sorted(range(len(self.days)), key=self.ends.__getitem__):
            for change in self._changes(last, other):
                if self._adopt(change):
                    return True
                if self.work > MAX_WORK:
                    return False
        return False

    def _changes(self, last: int, other: int) -> Iterator[dict[int, Day]]:
        day = self.days[last]
        for index in reversed(range(len(day))):
            rest = day[:index] + day[index + 1 :]
            target = rest if other == last else self.days[other]
            for way in self._ways(day[index], self.kinds[other]):
                for at in reversed(range(len(target) + 1)):
                    yield {last: rest} | {other: (*target[:at], way, *target[at:])}
                    for back in self._ways(target[at], self.kinds[last]) if other != last and at < len(target) else ():
                        yield {
                            last: (*day[:index], back, *day[index + 1 :]),
                            other: (*target[:at], way, *target[at + 1 :]),
                        }

    def _adopt(self, change: dict[int, Day]) -> bool:
        to_beat, ends = max(self.ends[uav] for uav in change) - _GAIN, list(self.ends)
        for uav, day in change.items():
            ends[uav] = self._end(self.kinds[uav], day)
            if ends[uav] > to_beat:
                return False
        days = [change.get(uav, day) for uav, day in enumerate(self.days)]
        if not self._keeps_the_station_rules(days):
            return False
        self.days, self.ends = days, ends
        return True

    def _end(self, index: int, day: Day) -> float:
        """The last landing. Infinite if a UAV of that kind cannot fly this day."""
        uav_type, landing = self.instance.kinds[index].uav_type, 0.0
        self.work += len(day) + 1
        if len(day) > uav_type.max_sorties or any(a.route.destination != b.route.origin for a, b in pairwise(day)):
            return inf
        for number, flight in enumerate(day):
            ready = landing + uav_type.turnaround if number else 0
            if ready > flight.latest_takeoff + SLACK:
                return inf
            landing = max(ready + flight.busy, flight.earliest_landing)
        return landing

    def _keeps_the_station_rules(self, days: list[Day]) -> bool:
        instance, based = self.instance, Counter(day[0].route.origin for day in days if day)
        active = {*based, *instance.active_with(())}
        self.work += sum(map(len, days))
        return (
            all(count <= instance.capacity[station] for station, count in based.items())
            and sum(not instance.forced[station] for station in based) <= instance.station_limit
            and all(flight.route.destination in active for day in days for flight in day)
        )


def _flight(instance: Instance, route: Route) -> _Flight:
    travel = instance.kinds[route.kind].matrices.travel
    *legs, home = (float(travel[leg]) for leg in pairwise(instance.nodes_of(route)))
    busy, clock, latest = 0.0, 0.0, inf
    for point, leg in zip(route.points, legs, strict=True):
        service = float(instance.service[point])
        latest = min(latest, float(instance.closes[point]) - busy - leg)
        clock = max(clock + leg, float(instance.opens[point]))
        latest = -inf if clock > instance.closes[point] + SLACK else latest
        busy, clock = busy + leg + service, clock + service
    return _Flight(route, busy + home, clock + home, min(latest, instance.horizon - busy - home))


def _ways_to_fly(instance: Instance, flight: _Flight, index: int) -> Iterator[_Flight]:
    """By a UAV of this kind, forwards or backwards, in no more time."""
    kind, route = instance.kinds[index], flight.route._replace(kind=index)
    if kind.keeps_range(route.origin, instance.nodes_of(route)):
        backwards = route._replace(points=tuple(instance.alternatives[point].mirror for point in route.points[::-1]))
        ways = (each for each in dict.fromkeys([route, backwards]) if kind.serves[list(each.points)].all())
        for way in (_flight(instance, each) for each in ways):
            may_wait = kind.can_hold or way.air <= way.busy + SLACK
            if may_wait and way.air <= min(flight.air + 1e-9, kind.endurance + SLACK):
                yield way


def _joined(day: Day, kind: int) -> Route:
    routes = [flight.route for flight in day]
    ends = accumulate(len(route.points) for route in routes)
    swaps = tuple((end, route.origin) for end, route in zip(ends, routes[1:], strict=False))
    return Route(routes[0].origin, routes[-1].destination, sum((route.points for route in routes), ()), kind, swaps)
