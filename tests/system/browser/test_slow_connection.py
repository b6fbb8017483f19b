"""What is done on a page before its scripts have arrived."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.support.browsing import button, solve, upload
from tests.support.documents import document
from tests.support.terrain import across_the_ridge, geotiff, ridge


@contextmanager
def before_the_scripts(page, url):
    """Opens the page, and keeps back `page.js`, and so every script after it, until the block ends."""
    late = []
    page.route("**/js/page.js", lambda route: late.append(route))
    page.goto(url, wait_until="commit")
    page.wait_for_function("() => document.readyState === 'interactive'")
    yield
    late.pop().continue_()
    page.unroute("**/js/page.js")


def test_a_file_that_is_chosen_early_is_sent(page, tmp_path):
    upload(page, across_the_ridge().to_document())
    expect(page.locator("#terrain")).to_be_visible()
    with before_the_scripts(page, page.url):
        page.get_by_label("Add elevation files").set_input_files(geotiff(tmp_path / "ridge.tif", ridge())[1])
    expect(page.locator("#terrain")).to_contain_text("From ridge.tif.")


def test_an_early_delete_still_asks_first_and_only_once(page):
    upload(page, document())
    solve(page, "aco", 1)
    expect(page.locator("#verdict")).to_be_visible()
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    with before_the_scripts(page, url := page.url):
        page.get_by_text("More", exact=True).click()
        button(page, "Delete this run").dblclick()
    page.wait_for_load_state()
    assert asked == ["Delete this run, its plan and its comments?"]
    assert page.request.get(url).ok
