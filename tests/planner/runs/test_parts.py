"""A plan over lines and areas is stored whole, and has every page."""

from planner.pages.run import TABS
from planner.runs.paths import whole_plan
from planner.scenarios.services import create_scenario
from planner.scenarios.tables import read_rows
from solvers import check_plan
from tests.support.api import Api
from tests.support.surveys import field, spot


def test_parts_are_stored_shown_and_edited_by_hand(planner, team, solved, browser_of):
    area = {"id": "A", "score": 10, "area": [spot(0, 0), spot(900, 0), spot(0, 900)], "spacing": 40}
    hut = {"id": "H", "score": 5, **spot(-500, -500), "windows": [[0, 0.1], [5, 9]]}
    camera = {"sensor_width": 17.3, "sensor_height": 13, "focal_length": 12.29, "side_overlap": 0.5}
    content = field([area, hut], {"count": 1, "max_sorties": 1}, camera=camera)
    scenario, api, browser = create_scenario(planner, team, content), Api(planner), browser_of(planner)
    assert read_rows(scenario) == content.to_document() | {"zones": []}
    run = solved(scenario)
    [covered] = (plan := whole_plan(run)).covered
    assert (0 < covered.share < 1, covered.reason, plan.unvisited, check_plan(content, plan)) == (
        True,
        "not_chosen",
        (),
        [],
    )
    assert api.get(f"runs/{run.id}/plan/").json()["covered"] == [covered.model_dump()]
    pages = {tab: browser.get(run.get_absolute_url() + f"{tab}/" * (tab != "plan"), follow=True).text for tab in TABS}
    assert ("A part" in pages["tables"], "is left for this reason" in pages["skipped"]) == (True, True)
    edit = {"sorties": [{"uav": "uav-1", "from": "S", "to": "S", "points": ["H", "A part 1"]}]}
    assert 5 < api.post(f"runs/{run.id}/edit/", edit).json()["score"] < run.score
