"""Sheets as planners keep them: grades in words, their own headings, and notes."""

import pytest

from planner.formats.places.choices import Choices
from planner.formats.places.reader import read_places
from planner.formats.tables.headings import read_heading
from tests.support.documents import ROOT


def read(text, **choices):
    return read_places(text.encode(), Choices(**choices))


def test_an_inspection_sheet_is_read_whole():
    reading = read((ROOT / "tests/data/day-sites.csv").read_text(), start="2027-05-18T08:00")
    first = {"id": "P1", "name": "Hill Top mast 1", "lat": 52.19789, "lon": -1.57378, "score": 10, "service": 12}
    assert (len(reading.entries), reading.entries[0]) == (60, first | {"window": [0, 150], "notes": "RF hazard"})
    assert reading.notes == [
        "Words are read as scores: High 10, Medium 3, Low 1.",
        "A window limits when work starts. The work may end after the window has closed.",
    ]


def test_a_word_has_the_score_that_the_user_gives_it_and_an_unknown_one_is_asked_about():
    text = "x,y,priority\n1,1,LOW\n2,2, high\n3,3,Soon\n4,4,7\n5,5,low"
    reading = read(text, score_words={"High": 50})
    assert [entry["score"] for entry in reading.entries] == [1, 50, 7, 1]
    assert reading.score_words == {"high": 50, "LOW": 1, "Soon": None}
    assert "what this word scores" in reading.problems[0].message
    assert read(text, score_words={"soon": 0}).entries[2]["score"] == 0


@pytest.mark.parametrize(
    ("heading", "minutes"),
    [("Inspection minutes", 2), ("Minutes on site", 2), ("Hours on site", 120), ("Est. survey duration (h)", 120)],
)
def test_a_time_for_the_work_is_the_service_time(heading, minutes):
    assert read(f"x,y,{heading}\n1,1,2").entries[0]["service"] == minutes


@pytest.mark.parametrize("heading", ["Inspection", "Last inspection", "Survey time", "Site hours", "Inspection date"])
def test_other_headings_about_the_work_are_not(heading):
    assert read_heading(heading).field != "service"


def test_columns_that_are_left_out_are_listed():
    reading = read("Lat,Min,N/S,Lon,Owner,Empty,Height\n53,30,N,8,Ada,,12")
    assert reading.notes[-1] == '2 columns left out: "Owner", "Height".'


def test_an_endless_note_is_cut_and_that_is_said():
    reading = read(f"x,y,remarks\n1,1,{'a' * 3000}\n2,2,n/a")
    assert [len(entry.get("notes", "")) for entry in reading.entries] == [2000, 0]
    assert "1 row are cut off" in reading.notes[-1]
