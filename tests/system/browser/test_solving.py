import json
import re

import pytest
from playwright.sync_api import expect

from tests.support.browsing import duplicate, on_scene, scene, solve, tab
from tests.support.documents import document, fleet, point, station


@pytest.mark.parametrize(
    ("solver", "iterations", "verdict"),
    [
        ("aco", 50, "gives no bound"),
        ("ilp", 10**6, "is proven"),
        ("aco-paper", 300, "gives no bound"),
        ("ilp-paper", 1, "No plan can score"),
    ],
)
def test_an_example_is_solved_and_its_gantt_chart_drawn(page, solver, iterations, verdict):
    page.get_by_label("Open Valley survey").click()
    duplicate(page)  # Or it would have the bounds of the other runs.
    solve(page, solver, iterations)
    expect(page.locator("#verdict")).to_contain_text(verdict)
    expect(page.locator("#score")).to_have_text("53")
    expect(page.locator("#gap")).to_have_text([re.compile("%")] if solver.startswith("ilp") else [])
    visits = int(page.locator("#visited").text_content())
    expect(page.locator("#gantt .bar")).to_have_count(2)
    assert scene(page, "scene.data.stations.some((station) => station.active)")
    tab(page, "Schedule")
    expect(page.locator("#gantt .ytick")).to_have_text([re.compile("uav-1"), re.compile("uav-2")])
    services = page.locator("#gantt .barlayer .trace").last.locator(".point path")
    expect(services).to_have_count(visits)
    assert services.first.bounding_box()["width"] > 5
    expect(page.locator("#gantt .scatterlayer .js-line").first).to_be_attached()
    page.get_by_role("link", name="By point").click()
    expect(page.locator("#point-gantt .ytick")).to_have_count(visits)
    tab(page, "Tables")
    expect(page.locator("#visits tbody tr:not(.group)")).to_have_count(visits)


def test_a_run_shows_its_progress_and_can_be_stopped(page):
    page.get_by_label("Open Offshore wind farm").click()
    solve(page, "aco")
    expect(page.locator("#curve .js-line")).to_be_attached()
    page.wait_for_function("() => document.querySelector('progress').value > 0")  # The CSP forbids a bare expression.
    page.wait_for_function("() => document.getElementById('map').scene.data.routes.length")  # The plan so far.
    page.get_by_role("button", name="Stop").click()
    expect(page.locator(".page-head .badge")).to_have_text("Stopped")
    expect(page.locator("#gantt .axis .track span").first).to_have_text("06:30")

    page.set_viewport_size({"width": 375, "height": 700})
    page.reload()
    expect(page.locator("#gantt .bar").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_markup_in_an_upload_stays_text(page):
    markup = "</script><img src=x onerror=alert(1)>"
    content = document(
        name=markup,
        fleet=fleet(id=markup),
        stations=[station(markup, 0, 0)],
        points=[point(markup, 30, 40, name=markup, service=400)],
    )
    page.get_by_role("link", name="Upload a scenario").click()
    file = {"name": "s.json", "mimeType": "application/json", "buffer": json.dumps(content).encode()}
    page.get_by_label("Scenario file").set_input_files(file)
    page.get_by_role("button", name="Upload").click()
    solve(page, "aco", 20)
    expect(page.locator("#verdict")).to_be_visible()
    page.mouse.move(*on_scene(page, "stations", 0))
    expect(page.locator(".map-tooltip")).to_have_text(markup)
    page.locator("#sorties .uav").click()
    expect(page.locator("#details li")).to_contain_text(markup)
    expect(page.locator("main img")).to_have_count(0)
    tab(page, "Schedule")
    expect(page.locator("#gantt .bartext").last).to_have_text(markup)
    expect(page.locator("main img")).to_have_count(0)
