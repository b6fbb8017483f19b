"""Opens every page with hostile text in every name, wide and narrow, light and dark, and has axe-core look at it."""

import csv
import io
import json
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from planner.formats.exports.catalog import FORMATS
from tests.support.browsing import on_scene, tab
from tests.support.documents import example
from tests.support.stack import Rest, command

MARKUP = "\"'><img src=x class=injected><a href=//x class=injected></script>"
HOSTILE = f"=1+1{MARKUP}%0d%0aX-Bad: 1"


def hostile_scenario():
    document = example("wind-farm") | {"name": HOSTILE}
    for row in (row for key in ("fleet", "stations", "points", "zones") for row in document[key]):
        row["id"] = HOSTILE + row["id"]
        row |= {"sensors": [HOSTILE + name for name in row["sensors"]]} if "sensors" in row else {"name": HOSTILE}
        row |= {"notes": HOSTILE} if "notes" in row else {}
        row |= {"sensor": HOSTILE + row["sensor"]} if "sensor" in row else {}
    return document


@pytest.fixture(scope="module")
def made(stack, data_dir, first_admin):
    tokens = (
        command("token", name, "--team", HOSTILE, "--role", "admin", "--data-dir", data_dir)
        for name in (first_admin, "cy")
    )
    ada, cy = (Rest(stack.url, token.stdout) for token in tokens)
    team, document = {"team": HOSTILE}, hostile_scenario()
    [own] = [each["id"] for each in ada.get("teams/")["results"] if each["name"] == HOSTILE]
    ada.session.patch(f"{ada.url}/api/v1/teams/{own}/", json={"follow_up_plans": False}).raise_for_status()
    scenario = ada.post("scenarios/", document | team)["id"]
    run = ada.finished(ada.post(f"scenarios/{scenario}/runs/", {"iterations": 20})["id"])["id"]
    proof = ada.finished(ada.post(f"runs/{run}/prove/", {"time_limit": 1})["id"])["id"]
    ada.post(f"runs/{run}/comments/", {"text": f"{HOSTILE}\r\nX-Bad: 1", "point": document["points"][0]["id"]})
    for who, action in ((ada, "submit"), (cy, "send_back"), (ada, "submit"), (cy, "approve")):
        who.post(f"runs/{run}/reviews/", {"action": action, "reason": HOSTILE, "acknowledged": True})
    [first, *_] = ada.get(f"runs/{run}/plan/")["sorties"]
    [pilot] = [each["id"] for each in ada.get(f"members/?team={own}")["results"] if each["username"] == first_admin]
    ada.session.post(f"{ada.url}/api/v1/scenarios/{scenario}/pilots/", json={"uav": first["uav"], "member": pilot})
    ada.post(f"runs/{run}/marks/", {"sortie": 1, "event": "missed", "visit": first["visits"][0]["point"], "minute": 9})
    replan = ada.finished(ada.post(f"runs/{run}/replan-from-now/", {"now": 10, "iterations": 5})["id"])["id"]
    ada.post("invitations/", {"role": "viewer", "note": HOSTILE} | team)
    fleet = ada.post("fleets/", {"name": HOSTILE, "fleet": document["fleet"]} | team)["id"]
    sweep = {"sweep": {"parameter": "active_stations", "values": [1, 2]}, "time_limit": 0.2}
    experiment = ada.post("experiments/", {"name": HOSTILE, "scenarios": [scenario]} | sweep | team)["id"]
    for each in ada.get(f"runs/?experiment={experiment}")["results"]:
        ada.finished(each["id"])
    ada.post(f"scenarios/{scenario}/points/", document["points"][0] | {"id": HOSTILE})
    ada.session.patch(f"{ada.url}/api/v1/scenarios/{scenario}/", json={"tags": [MARKUP[:30]]}).raise_for_status()
    return ada, {
        "scenario": scenario,
        "run": run,
        "proof": proof,
        "replan": replan,
        "fleet": fleet,
        "experiment": experiment,
    }


PAGES = """
    runs/{run}/ runs/{run}/#sortie=1 runs/{run}/schedule/ runs/{run}/schedule/?rows=point runs/{run}/tables/
    runs/{run}/findings/ runs/{run}/skipped/ runs/{run}/discussion/ runs/{proof}/search/ maps/ manual/ manual/rules/
    runs/{run}/replan/ runs/{run}/by-hand/ runs/{run}/export/ runs/{run}/export/briefing/
    runs/compare/?run={run}&run={proof} runs/ runs/?scenario={scenario} . scenarios/ scenarios/new/ scenarios/upload/
    scenarios/{scenario}/ scenarios/{scenario}/edit/ scenarios/{scenario}/history/ scenarios/{scenario}/import/
    scenarios/{scenario}/history/compare/?old=1&new=2 fleets/ fleets/{fleet}/ experiments/ experiments/new/
    experiments/{experiment}/ scenarios/{scenario}/what-if/ team/ team/activity/ account/tokens/ account/password/
    runs/{run}/flight/ runs/{replan}/flight/ scenarios/{scenario}/pilot/ scenarios/{scenario}/pilot/?uav=none
    api/v1/docs/ sign-in/
"""


# The dark theme changes only colours.
FAULTS = """async (isDark) => {
    const only = isDark ? { runOnly: ["color-contrast", "link-in-text-block"] } : {};
    const { violations } = await axe.run({ ...only, resultTypes: ["violations"], selectors: false });
    return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)}`);
}"""


def findings(page):
    found = [f"injected {page.locator('.injected').count()}"] * bool(page.locator(".injected").count())
    for width, scheme in ((1280, "light"), (1280, "dark"), (375, "light")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme)
        found += [f"at {width}, {scheme}, {each}" for each in page.evaluate(FAULTS, scheme == "dark")]
        fits = f"() => document.documentElement.scrollWidth <= {width}"
        if page.locator(".js-plotly-plot").count():  # These shrink a moment later.
            page.wait_for_function(fits)
        found += [f"wider than {width}"] * (not page.evaluate(fits))
    page.set_viewport_size({"width": 1280, "height": 800})
    return [f"{page.url}: {each}" for each in found]


def test_on_every_page_text_stays_text_and_axe_finds_nothing(page, stack, made):
    rest, ids, found = *made, []
    page.add_init_script(Axe().axe_script)
    for path in PAGES.format(**ids).split():
        answer = page.goto(f"{stack.url}/{path}")
        assert "#" in path or answer.ok, path
        page.wait_for_load_state("networkidle")
        found += findings(page)
    page.goto(f"{stack.url}/scenarios/{ids['scenario']}/import/")
    page.get_by_label("Or cells pasted").fill(f"name\tlat\tlon\t{HOSTILE}\n{HOSTILE}\t55.6\t5.2\nbad\t{HOSTILE}\t5")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#bad-rows")).to_be_visible()
    found += findings(page)
    page.goto(stack.url)
    sheet = f"name\tlat\tlon\tpriority\t{HOSTILE}\n{HOSTILE}\t55.6\t5.2\tx{MARKUP[:30]}\t1\nA\t55.7\t5.2\tHigh\t1"
    page.locator("#sheets").set_input_files(
        {"name": f"{MARKUP[:28]}.csv", "mimeType": "text/csv", "buffer": sheet.encode()}
    )
    expect(page.locator("#words")).to_be_visible()
    found += findings(page)
    running = rest.post(f"scenarios/{ids['scenario']}/runs/", {"time_limit": 3600})["id"]
    try:
        page.goto(f"{stack.url}/runs/{running}/")
        found += findings(page)
    finally:
        rest.post(f"runs/{running}/stop/")
    assert not found, "\n".join(found)
    page.goto(f"{stack.url}/fleets/")  # The run's page reloads when it ends.
    page.evaluate("document.body.append(document.createElement('button'))")
    assert "button-name" in findings(page)[0]  # So the check can fail.


def test_text_stays_text_in_tooltips(page, stack, made):
    page.goto(f"{stack.url}/runs/{made[1]['run']}/")
    page.mouse.move(*on_scene(page, "stations", 0))
    expect(page.locator(".map-tooltip")).to_contain_text(HOSTILE)
    tab(page, "Schedule")
    page.locator("#gantt .barlayer .trace").last.locator(".point path").first.hover(force=True)
    expect(page.locator("#gantt .hovertext")).to_contain_text(MARKUP)
    page.get_by_role("link", name="By point").click()
    expect(page.locator("#point-gantt .ytick").first).to_be_attached()
    expect(page.locator(".injected, .chart a")).to_have_count(0)


def test_the_keyboard_alone_solves_a_scenario(page, stack, made):
    page.goto(f"{stack.url}/scenarios/{made[1]['scenario']}/")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()
    page.keyboard.press("Enter")
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.textContent") == "Advanced":
            break
    for key in ("Enter", "Tab", "Tab"):
        page.keyboard.press(key)
    page.keyboard.type("0.2\n")
    expect(page.locator("#verdict")).to_be_visible()


def test_text_stays_text_in_exports(made):
    rest, ids = made
    paths = [f"runs/{ids['run']}/export/{name}/" for name in FORMATS] + [f"experiments/{ids['experiment']}/table/"]
    for path in paths:
        answer = rest.session.get(f"{rest.url}/api/v1/{path}")
        name = re.fullmatch(r'attachment; filename="([\w-]+\.(\w+))"', answer.headers["Content-Disposition"])
        assert name and "X-Bad" not in answer.headers
        match name[2]:
            case "csv":
                cells = [cell for row in csv.reader(io.StringIO(answer.content.decode("utf-8-sig"))) for cell in row]
                assert f"'{HOSTILE}" in cells and not [cell for cell in cells if cell.startswith("=")]
            case "xlsx":
                sheets = openpyxl.load_workbook(io.BytesIO(answer.content))
                cells = [cell for sheet in sheets for row in sheet for cell in row if HOSTILE in str(cell.value)]
                assert {cell.data_type for cell in cells} == {"s"}
            case "kml" | "gpx":
                root = ElementTree.fromstring(answer.content)
                assert HOSTILE in root.itertext()
                assert not [each for each in root.iterfind(".//{*}description") if "<img" in each.text]
            case "zip":
                assert all(
                    re.fullmatch(r"[\w-]+\.\w+", entry)
                    for entry in zipfile.ZipFile(io.BytesIO(answer.content)).namelist()
                )
            case "html":
                assert "&lt;img" in answer.text and "<img" not in answer.text
            case _:
                assert json.dumps(HOSTILE)[1:-1] in json.dumps(answer.json())
