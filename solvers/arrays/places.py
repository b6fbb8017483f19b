"""A scenario's points and stations as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from solvers.documents.scenario import Scenario
from solvers.geometry.navigator import Navigator
from solvers.geometry.straight_legs import Floats

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Places:
    scenario: Scenario
    score: Floats
    service: Floats
    opens: Floats
    closes: Floats
    mandatory: Mask
    capacity: NDArray[np.int64]  # 0 for a station that is closed, or inside a zone.
    forced: Mask  # The stations that are forced open.

    @classmethod
    def build(cls, scenario: Scenario) -> Self:
        points, stations, uavs = scenario.points, scenario.stations, scenario.uav_count
        windows = np.array([point.window or (0, scenario.horizon) for point in points], dtype=float).reshape(-1, 2)
        capacity = [
            0
            if zone or station.forced == "closed"
            else uavs
            if station.capacity is None
            else min(station.capacity, uavs)
            for station, zone in zip(stations, Navigator(scenario).intrusions(stations), strict=True)
        ]
        return cls(
            scenario=scenario,
            score=np.array([point.score for point in points], dtype=float),
            service=np.array([point.service for point in points], dtype=float),
            opens=windows[:, 0].copy(),
            closes=windows[:, 1].copy(),
            mandatory=np.array([point.mandatory for point in points], dtype=bool),
            capacity=np.array(capacity, dtype=np.int64),
            forced=np.array([station.forced == "open" for station in stations], dtype=bool),
        )

    @property
    def point_count(self) -> int:
        return len(self.score)

    @property
    def station_count(self) -> int:
        return len(self.capacity)

    @cached_property
    def uav_count(self) -> int:
        return self.scenario.uav_count

    @property
    def horizon(self) -> float:
        return self.scenario.horizon

    @property
    def lands_anywhere(self) -> bool:
        return self.scenario.landing == "any"

    @cached_property
    def has_heights(self) -> bool:
        """Whether any rule depends on them. If so, a plan gives each sortie's."""
        scenario = self.scenario
        is_timed = any(uav_type.is_timed_vertically for uav_type in scenario.fleet)
        return is_timed or any(
            (
                scenario.ceiling,
                scenario.clearance,
                scenario.terrain,
                scenario.separation,
                *(point.altitude for point in scenario.points),
            )
        )

    @cached_property
    def optional(self) -> Mask:
        """The stations that a solver may make active, or not."""
        return (self.capacity > 0) & ~self.forced

    @cached_property
    def station_limit(self) -> int:
        """The most stations that can be active together, besides the forced ones."""
        limit = (self.scenario.max_active_stations or self.station_count) - int(self.forced.sum())
        return min(limit, int(self.optional.sum()), self.uav_count)

    @cached_property
    def bases(self) -> NDArray[np.intp]:
        """The stations that can base a UAV."""
        return np.flatnonzero((self.capacity > 0) & (self.forced | (self.station_limit > 0)))

    @cached_property
    def scores_are_whole(self) -> bool:
        return bool((self.score == self.score.round()).all())

    @cached_property
    def station_index(self) -> dict[str, int]:
        return {station.id: index for index, station in enumerate(self.scenario.stations)}

    @cached_property
    def point_index(self) -> dict[str, int]:
        return {point.id: index for index, point in enumerate(self.scenario.points)}
