import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.documents.clock import Clock
from solvers.geometry.navigator import Navigator
from solvers.geometry.travel_times import travel_minutes
from tests.support.documents import fleet, point, scenario


def on_the_globe(positions, speed=1, unit="m/s", **more):
    stations = [{"id": f"S{index}", "lat": lat, "lon": lon} for index, (lat, lon) in enumerate(positions)]
    return scenario(
        coordinates="wgs84", fleet=fleet(speed=speed, speed_unit=unit), stations=stations, points=[], **more
    )


def matrix(content):
    places = [*content.stations, *content.points]
    return travel_minutes(content, content.fleet[0], places, places)


@pytest.mark.parametrize(("unit", "metres_a_minute"), [("m/s", 600), ("km/h", 10_000 / 60), ("kn", 18_520 / 60)])
def test_a_degree_along_the_equator_across_the_antimeridian(unit, metres_a_minute):
    metres = 6_378_137 * np.pi / 180
    assert matrix(on_the_globe([(0, 179.5), (0, -179.5)], 10, unit))[0, 1] == pytest.approx(metres / metres_a_minute)


@given(st.floats(-88, 88), st.floats(-170, 170), st.sampled_from([1e-4, 0.05, 1, 2]), st.randoms(use_true_random=True))
def test_the_quick_geodesic_is_right_to_a_tenth_of_a_millimetre(lat, lon, spread, draw):
    content = on_the_globe(
        [(lat + draw.uniform(-spread, spread), lon + draw.uniform(-spread, spread)) for _ in range(6)]
    )
    exact = [[Navigator(content).minutes(content.fleet[0], a, b) for b in content.stations] for a in content.stations]
    assert np.abs(matrix(content) - exact).max() * 60 < 1e-4


def test_a_leg_too_long_to_fly_stays_too_long_and_is_not_overstated():
    content = on_the_globe([(0, 0), (0, 3), (50, 170)], speed=100)
    places, exact = content.stations, matrix(content)
    rough = travel_minutes(content, content.fleet[0], places, places, longest=60)
    assert rough[0, 1] == exact[0, 1] < 60 < rough[0, 2] < exact[0, 2]


@pytest.mark.parametrize(("mode", "x", "expected"), [("down", 1.49, 1.4), ("nearest", 1.45, 1.5), ("down", 0.3, 0.3)])
def test_rounding(mode, x, expected):
    content = scenario(points=[point("P", x, 0)], travel_rounding={"mode": mode, "decimals": 1})
    assert matrix(content)[0, 1] == expected
    assert Navigator(content).minutes(content.fleet[0], content.stations[0], content.points[0]) == expected


@pytest.mark.parametrize(
    ("start", "zone", "minutes", "label"),
    [
        (None, None, 12.348, "12.34"),
        ("2027-05-18T06:30", None, 45, "07:15"),
        ("2027-05-18T22:30Z", "Europe/Berlin", 0, "00:30"),
        ("2027-05-18T23:30", "Europe/Berlin", 60, "00:30 +1d"),
        ("2027-03-28T01:30", "Europe/Berlin", 60, "03:30 CEST"),  # The hour from 02:00 is skipped.
    ],
)
def test_clock_times(start, zone, minutes, label):
    assert Clock(start, zone).label(minutes) == label
