"""Finds valuable sorties at given prices, and limits what any sortie can be worth."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from solvers.arrays.instance import Instance
from solvers.arrays.kind import Kind, Reach
from solvers.arrays.matrices import direct_is_quickest
from solvers.exact.kernels import labels
from solvers.exact.kernels.labels import BUCKETS, MEMORY_BITS, SLACK, Array, Network, Sweep, Workspace
from solvers.exact.sorties.pool import Pool
from solvers.exact.sorties.rows import Prices
from solvers.heap import HEAP_ENTRY

MAX_LABELS = 3_000_000
SORTIES_A_SWEEP = 30
WORK_BETWEEN_LOOKS = 3_000_000  # At the clock.
# Each sweep remembers more than the last, runs the other way, and is pruned by what that one found.
MEMORIES = (2, 6, MEMORY_BITS)
WINDOWLESS_MEMORY = 6
_ALL_BITS = 2**MEMORY_BITS - 1
_WORTHWHILE = 1e-11


class Priced(NamedTuple):
    best_values: Array  # By kind.
    found: list[int]  # Indexes in the pool.


class _Problem(NamedTuple):
    """The sorties of one kind, between some stations."""

    kind: int
    origins: Array
    destinations: Array
    reach: Reach
    legs: Array  # By [tail, head]: whether it may be flown.
    is_restricted: Array  # By tail: whether branching forbids it a leg.


class Pricer:
    def __init__(self, pool: Pool, is_over: Callable[[], bool]) -> None:
        self.pool, self.instance, self.is_over = pool, pool.rows.instance, is_over
        points = self.instance.point_count
        self._problems: list[_Problem] = []
        self._neighbours, self._bits = _neighbourhoods(self.instance)
        self._is_detour = _is_detour(self.instance)
        self._tables = np.zeros((2, points, BUCKETS + 2))
        self._no_limit = np.full((points, BUCKETS + 2), np.inf)
        self._path = np.zeros(2 * points + 2, np.int32)
        self._guesses = 0
        self._reach = lru_cache(maxsize=1000)(partial(_reach_between, self.instance))
        self._space = Workspace(
            labels=np.zeros(MAX_LABELS, labels.LABEL),
            queue=np.zeros(MAX_LABELS + 1, HEAP_ENTRY),
            counts=np.zeros(1, labels.COUNTS),
            best=np.full((points, _ALL_BITS + 1), labels.WORTHLESS),
            forgetful=np.zeros((points, BUCKETS + 2)),
            last_kept=np.zeros(points, np.int64),
            finishes=np.zeros(points, labels.FINISH),
            recalled=np.zeros(MEMORY_BITS + 2, np.int64),
        )

    def restrict(self, allowed: Array, is_restricted: Array) -> None:
        """From now on, sorties fly only the legs that are `allowed`, by [kind, tail, head]."""
        points, self._problems = self.instance.point_count, []
        for kind, legs in enumerate(allowed):
            origins, destinations = (np.flatnonzero(each[points:].any(axis=1)).tolist() for each in (legs, legs.T))
            homes = [([home], [home]) for home in origins if home in destinations]
            for starts, ends in [(origins, destinations)] if self.instance.lands_anywhere else homes:
                reach = self._reach(kind, tuple(starts), tuple(ends))
                nodes = (np.array(each, np.int64) + points for each in (starts, ends))
                self._problems.append(self._problem(kind, *nodes, reach=reach, legs=legs, is_restricted=is_restricted))

    def guess(self, prices: Prices) -> Priced:
        """Quick, and proves nothing."""
        best, found = np.zeros(len(prices.minute)), list[int]()
        self._guesses += 1
        for problem in self._problems:
            backwards = bool(self._guesses % 2)
            self._sweep(
                self._network(problem, prices, backwards),
                Sweep(_ALL_BITS, 0, _WORTHWHILE, self._no_limit, self._tables[0]),
            )
            best[problem.kind] = max(best[problem.kind], self._space.finishes["value"].max())
            found += self._collect(problem.kind, backwards)
        return Priced(best, found)

    def prove(self, prices: Prices, threshold: float) -> Priced:
        """No sortie is worth more than the values returned. They are at least `threshold`, and may be infinite."""
        threshold = max(threshold, _WORTHWHILE)
        best, found = np.full(len(prices.minute), threshold), list[int]()
        for problem in self._problems:
            networks = [self._network(problem, prices, backwards) for backwards in (False, True)]
            most, ahead, is_short = np.inf, self._no_limit, networks[0].endurance < networks[0].horizon
            # Windows and a short endurance together make labels many, so the first sweep then goes without windows.
            for turn, bits in enumerate((WINDOWLESS_MEMORY,) * is_short + MEMORIES):
                memory, behind, is_windowless = 2**bits - 1, self._tables[turn % 2], is_short and not turn
                network = _without_windows(networks[0]) if is_windowless else networks[turn % 2]
                is_complete = self._sweep(network, Sweep(memory, memory, threshold, ahead, behind))
                if not is_windowless:
                    found += self._collect(problem.kind, bool(turn % 2), loops=memory == _ALL_BITS)
                if is_complete:
                    most, ahead = min(most, self._space.finishes["value"].max()), behind
                if not is_complete or most <= threshold:
                    break
            best[problem.kind] = max(best[problem.kind], most)
        return Priced(best, found)

    def _sweep(self, network: Network, sweep: Sweep) -> bool:
        """Whether it ran to its end."""
        labels.begin(network, sweep, self._space)
        state = labels.PAUSED
        while state == labels.PAUSED and not self.is_over():
            state = labels.advance(network, sweep, self._space, WORK_BETWEEN_LOOKS)
        return state == labels.COMPLETE

    def _collect(self, kind: int, backwards: bool, loops: bool = True) -> Iterator[int]:
        finishes = self._space.finishes
        ends = np.flatnonzero(finishes["label"] != labels.NONE)
        for point in ends[np.argsort(-finishes["value"][ends])[:SORTIES_A_SWEEP]].tolist():
            path = self._path[: labels.trace(self._space, point, self._path)]
            is_wanted = len(path) and (loops or len(set(path[1:].tolist())) == len(path) - 1)
            if is_wanted and (index := self.pool.add(kind, path if backwards else path[::-1])) is not None:
                yield index

    def _problem(
        self, kind: int, origins: Array, destinations: Array, *, reach: Reach, legs: Array, is_restricted: Array
    ) -> _Problem:
        instance, points = self.instance, self.instance.point_count
        tails, heads = np.zeros((2, len(legs)), bool)
        tails[:points] = heads[:points] = reach.possible
        tails[origins] = heads[destinations] = True
        legs = legs & tails[:, None] & heads
        legs[:points, :points] &= _may_follow(instance.kinds[kind], reach)
        return _Problem(kind, origins, destinations, reach, legs, is_restricted)

    def _network(self, problem: _Problem, prices: Prices, backwards: bool) -> Network:
        instance, kind, reach = self.instance, self.instance.kinds[problem.kind], problem.reach
        points, horizon, price = instance.point_count, float(instance.horizon), float(prices.minute[problem.kind])
        gains, nodes = prices.gains[problem.kind], np.zeros(len(problem.legs), labels.NODE)
        own, stations = nodes[:points], nodes[points:]
        own["gain"], own["service"], stations["closes"] = (
            gains[:points] - price * instance.service,
            instance.service,
            horizon,
        )
        stations["landing_gain" if backwards else "gain"] = gains[points:]
        if backwards:
            own["opens"], own["closes"] = (horizon - instance.service - each for each in (reach.latest, reach.earliest))
        else:
            own["opens"], own["closes"] = reach.earliest, reach.latest
        own["back"] = reach.out if backwards else reach.back
        # A visit that gains nothing is needless, unless it saves time, or the leg past it may be forbidden.
        is_wanted, is_free = np.ones((2, len(nodes)), bool)
        is_wanted[:points], is_free[:points] = (gains[:points] > 0) | ~self._is_detour, problem.is_restricted[:points]
        legs = problem.legs & (is_wanted | is_free[:, None])
        tails, heads = np.divmod(np.flatnonzero(legs.T if backwards else legs), len(nodes))
        return Network(
            nodes=nodes,
            origins=problem.destinations if backwards else problem.origins,
            first_arc=np.searchsorted(tails, np.arange(len(nodes) + 1)),
            heads=heads,
            minutes=kind.matrices.travel[(heads, tails) if backwards else (tails, heads)],
            neighbours=self._neighbours,
            bits=self._bits,
            horizon=horizon,
            endurance=float(kind.endurance),
            minute_price=price,
        )


def _reach_between(instance: Instance, index: int, origins: tuple[int, ...], destinations: tuple[int, ...]) -> Reach:
    kind = instance.kinds[index]
    out = kind.quickest(kind.matrices.outbound[list(origins)].min(axis=0, initial=np.inf))
    back = kind.quickest(kind.matrices.inbound[list(destinations)].min(axis=0, initial=np.inf), backwards=True)
    return kind.limits(out, back)


def _without_windows(network: Network) -> Network:
    nodes = network.nodes.copy()
    nodes["opens"], nodes["closes"] = 0, network.endurance - nodes["service"] - nodes["back"]
    return network._replace(nodes=nodes, horizon=network.endurance)


def _may_follow(kind: Kind, reach: Reach) -> Array:
    """By [point, next point]."""
    service = kind.places.service
    legs = kind.matrices.travel[: len(service), : len(service)] + service[:, None]
    in_time = reach.earliest[:, None] + legs <= reach.latest + SLACK
    return in_time & (reach.out[:, None] + legs + service + reach.back <= kind.endurance + SLACK)


def _neighbourhoods(instance: Instance) -> tuple[Array, Array]:
    """For each point, the others with which it makes the quickest loops, and each one's bit."""
    points = instance.point_count
    loops = np.full((points, points), np.inf)
    for kind in instance.kinds:
        follows, legs = _may_follow(kind, kind.reach), kind.matrices.travel[:points, :points]
        minutes = legs + legs.T + instance.service + instance.horizon * ~(follows & follows.T)
        np.minimum(loops, np.where(kind.reach.possible, minutes, np.inf), out=loops)
    np.fill_diagonal(loops, np.nan)  # Sorted last.
    nearest = np.argsort(loops, axis=1, kind="stable")[:, : min(MEMORY_BITS, points - 1)]
    neighbours, bits = np.zeros((points, MEMORY_BITS), np.int64), np.zeros((points, points), np.int32)
    neighbours[:, : nearest.shape[1]] = nearest
    np.put_along_axis(bits, nearest, 1 << np.arange(nearest.shape[1]), axis=1)
    return neighbours, bits


def _is_detour(instance: Instance) -> Array:
    """By point: whether leaving it out never makes a sortie later. Rounding can shorten two legs by a step each."""
    scenario, rounding = instance.scenario, instance.scenario.travel_rounding
    shortcut = 2 * 0.1**rounding.decimals if rounding else 0
    return (instance.service >= shortcut) & direct_is_quickest(scenario.model_copy(update={"travel_rounding": None}))
