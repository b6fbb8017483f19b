import re

from playwright.sync_api import expect

from tests.support.browsing import duplicate, solve, upload
from tests.support.documents import document, point


def test_two_people_solve_compare_comment_send_back_solve_again_and_approve(open_page, stack):
    ada, bo = open_page(), open_page(signed_in=False)
    ada.goto(f"{stack.url}/team/")
    ada.get_by_role("button", name="Make a link").click()
    bo.goto(ada.get_by_label("One-time link").input_value())
    bo.get_by_label("Username").fill("bo-plans")
    for label in ("Password", "Password again"):
        bo.get_by_label(label, exact=True).fill("battery staple")
    bo.get_by_role("button", name="Create the account").click()

    bo.get_by_role("link", name="Scenarios", exact=True).click()
    bo.get_by_label("Open Valley survey").click()
    duplicate(bo)
    for solver, iterations in (("ilp", 10**6), ("aco", 50)):
        solve(bo, solver, iterations)
        expect(bo.locator("#gap")).to_have_text("0%")  # The colony's plan has the ILP's bound.
        expect(bo.locator("#verdict")).to_contain_text("is proven")
        expect(bo.locator("#node-log")).to_have_count(int(solver == "ilp"))
        bo.get_by_role("link", name="Open the scenario").click()
    for index in range(2):  # `all()` would not wait for the page.
        bo.get_by_label("Compare run").nth(index).check()
    bo.get_by_role("button", name="Compare").click()
    expect(bo.get_by_role("row", name="Best known gap").locator("td")).to_have_text(["0%", "0%"])
    expect(bo.get_by_role("row", name="as CPLEX gives it").locator("td")).to_have_text(["no bound", "0%"])
    expect(bo.locator("#curves .scatterlayer .js-line")).to_have_count(3)
    expect(bo.locator(".schedule .barlayer")).to_have_count(2)
    bo.locator("#figures thead a").first.click()
    bo.get_by_role("button", name="Submit for review").click()
    expect(bo.get_by_role("button", name="Approve")).to_have_count(0)

    ada.goto(stack.url)
    ada.locator("#awaiting a").click()
    visit = ada.locator("#visits tr[data-point]").first
    expect(ada.locator("#gantt .chart-mark")).to_be_attached()  # The page's scripts have run.
    visit.click()
    ada.get_by_label("Your comment").fill("Is this one safe?")
    ada.get_by_role("button", name="Comment").click()
    expect(ada.locator("#discussion .badge")).to_have_text(f"point {visit.get_attribute('data-point')}")
    ada.get_by_label("Reason").fill("Try another seed.")
    ada.get_by_role("button", name="Send back").click()

    bo.reload()
    expect(bo.locator("#review")).to_contain_text("Try another seed.")
    bo.get_by_role("button", name="Run again").click()
    expect(bo.locator("#review .badge")).to_have_text("Not submitted")
    bo.get_by_role("button", name="Submit for review").click()
    ada.goto(stack.url)
    ada.locator("#awaiting a").click()
    ada.get_by_role("button", name="Approve").click()
    expect(ada.locator("#review .badge")).to_have_text("Approved")
    bo.get_by_role("link", name="Open the scenario").click()
    expect(bo.locator("#approved")).to_contain_text("with a score of 53")
    bo.get_by_role("link", name="All runs").click()
    expect(bo.locator("#history .point")).to_have_count(4)  # Three plans, and the ring round the approved one.
    bo.get_by_label("Review", exact=True).select_option("Sent back")
    expect(bo).to_have_url(re.compile(r"/runs/\?scenario=\d+&review=sent_back$"))
    expect(bo.locator("#runs tbody tr")).to_have_count(1)


def test_the_map_the_chart_and_the_table_follow_one_another(page):
    def painted():
        page.evaluate("new Promise(requestAnimationFrame)")
        return page.locator(".map-canvas.places").evaluate("canvas => canvas.toDataURL()")

    page.get_by_label("Open Offshore wind farm").click()
    solve(page, "aco", 20)
    bar = page.locator("#gantt .barlayer .trace").last.locator(".point path").nth(2)
    row = page.locator("#visits tr[data-point]").nth(2)
    expect(bar).to_be_visible()
    page.mouse.move(0, 0)
    blank = painted()

    row.hover()
    mark, served = page.locator("#gantt .chart-mark").bounding_box(), bar.bounding_box()
    assert abs(mark["x"] + mark["width"] - served["x"] - served["width"]) < 6
    assert mark["y"] < served["y"] < mark["y"] + 6
    assert painted() != blank
    page.mouse.move(0, 0)
    bar.hover(force=True)
    expect(page.locator("#visits tr.lit[data-point]")).to_have_attribute("data-point", row.get_attribute("data-point"))

    page.get_by_label("Time in the mission").fill("30")
    page.mouse.move(0, 0)
    expect(page.locator("#now")).to_have_text("07:00")
    expect(page.locator("#gantt .chart-now")).to_be_visible()
    assert painted() != blank
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#now")).not_to_have_text("07:00")

    page.get_by_label("By point").check()
    expect(page.locator("#point-gantt .ytick")).to_have_count(page.locator("#visits tr[data-point]").count())


def test_a_sweep_is_plotted(page):
    upload(page, document(points=[point("East", 250, 0, 7), point("West", -250, 0, 7)]))  # A UAV for each.
    page.get_by_role("link", name="What if").click()
    page.get_by_label("Values").fill("1-2")
    page.get_by_label("Time for each run").fill("1")
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("heading", name="Its runs")).to_be_visible()
    expect(page.locator("#sweep .trace").first.locator(".point")).to_have_count(2)
    expect(page.locator("#steps tbody tr a")).to_have_text(["7", "14"])
