"""Steps in a browser that several tests take."""

import json
import re

from playwright.sync_api import expect

from tests.support.documents import NO_LIMIT
from tests.support.stack import command


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def cell(page, title, row):
    return page.get_by_label(re.compile(rf"^{title}.* of {row}$"))


def type_into(field, text):
    field.fill(text)
    field.press("Tab")


def upload(page, content):
    page.get_by_role("link", name="Upload a scenario").click()
    file = {"name": "s.json", "mimeType": "application/json", "buffer": json.dumps(content).encode()}
    page.get_by_label("Scenario file").set_input_files(file)
    button(page, "Upload").click()


def edit(page, content):
    upload(page, content)
    page.get_by_role("link", name="Edit").click()
    expect(page.locator("#status")).to_have_text("Saved as revision 1")


def saved(page):
    button(page, "Save").click()
    expect(page.locator("#status")).to_contain_text("Saved as revision")
    return page.request.get(page.url.replace("edit/", "document/")).json()


def on_map(page, right=0, down=0):
    box = page.locator("#map").bounding_box()
    return box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def solve(page, solver, iterations=None):
    """With no `iterations`, it goes on until it has a proof or is stopped."""
    page.get_by_text("Advanced").click()
    page.locator(f"[name=solver][value='{solver}']").check()
    page.get_by_label("Time limit").fill(str(NO_LIMIT))
    if iterations:
        page.get_by_label("Iterations", exact=True).fill(str(iterations))
    page.get_by_role("button", name="Plan", exact=True).click()


def duplicate(page):
    page.get_by_text("More", exact=True).click()
    page.get_by_role("button", name="Duplicate").click()


def tab(page, name):
    page.get_by_label("Parts of this plan").get_by_role("link", name=name).click()


def more(page, name):
    page.get_by_text("More", exact=True).click()
    page.locator(".actions .menu-panel").get_by_text(name).click()


def scene(page, expression):
    """Asks the map, once it has been painted."""
    page.wait_for_function("() => document.getElementById('map')?.scene")
    page.evaluate("new Promise(requestAnimationFrame)")
    return page.locator("#map").evaluate(f"({{ scene }}) => {expression}")


def on_scene(page, section, index):
    """Where on the screen a station or a point is."""
    pixel = scene(page, f"scene.pixel(scene.data.{section}[{index}].at)")
    box = page.locator("#map").bounding_box()
    return box["x"] + pixel["x"], box["y"] + pixel["y"]


def new_team(page, data_dir, user, name):
    command("token", user, "--team", name, "--role", "admin", "--data-dir", data_dir)
    page.reload()
    page.locator(".top-bar summary").click()
    button(page, f"Switch to {name}").click()


def stop_following_up(page, url):
    """A proof would take a core from the other tests for a minute."""
    page.goto(f"{url}/team/")
    page.get_by_label("Prove each plan's gap").uncheck()
    button(page, "Save").click()
    expect(page.get_by_text("The settings are saved.")).to_be_visible()
