"""A sheet that could be misread is read rightly, or asked about."""

from io import BytesIO

import openpyxl
import pytest

from planner.formats.places.choices import Choices
from planner.formats.places.reader import read_places
from solvers import InputError
from tests.support import place_files as files


def read(content, **choices):
    return read_places(content if isinstance(content, bytes) else content.encode(), Choices(**choices))


def first(content, **choices):
    reading = read(content, **choices)
    assert reading.questions + reading.problems == []
    return reading.entries[0]


@pytest.mark.parametrize(
    ("heading", "cells", "metres"),
    [
        ("Radius (nautical miles)", "2", 3704),
        ("radius_NM", "2", 3704),
        ("Radius in feet", "100", 30.48),
        ("Radius [statute miles]", "1", 1609.344),
        ("Rayon (kilomètres)", "2", 2000),
        ("Radius", "2 nautical miles", 3704),
        ("Radius (furlongs)", "2 km", 2000),
        ("Radius,Unit", "3,NM", 5556),
        ("Diameter (km)", "3", 1500),
        ("Radius units,Owner,Radius", "km,Ann,3", 3000),
        ("UOM,Owner,Radius", "ft,Ann,100", 30.48),
    ],
)
def test_a_length_in_any_unit(heading, cells, metres):
    assert first(f"lat,lon,{heading}\n1.5,2.5,{cells}", kind="zones")["radius"] == metres


@pytest.mark.parametrize(
    ("heading", "cells", "minutes"),
    [
        ("Dauer (Std)", "2", 120),
        ("Durée (heures)", "2", 120),
        ("Duration,Unit", "90,s", 1.5),
        ("Duration,Unit", "9,Alpha", 9),
    ],
)
def test_a_time_in_any_unit(heading, cells, minutes):
    assert first(f"lat,lon,{heading}\n1.5,2.5,{cells}")["service"] == minutes


@pytest.mark.parametrize(
    ("content", "place", "answer", "values"),
    [
        ("lat,lon,Dauer (AW)\n1.5,2.5,2", "unit.service", {"units": {"service": "h"}}, {"service": 120}),
        ("lat,lon,Service (km)\n1.5,2.5,2", "unit.service", {"columns": {"service": None}}, {"service": 0}),
        ("lat,lon,Service (10 min)\n1.5,2.5,2", "unit.service", {"units": {"service": "min"}}, {"service": 2}),
        ("lat,lon,Flight height (m AMSL)\n1.5,2.5,900", "columns", {"columns": {"altitude": None}}, {"lat": 1.5}),
        (
            "lat,a,lon,b\n53,30,8,15",
            "columns.lat_minutes",
            {"columns": {"lat_minutes": 2, "lon_minutes": 4}},
            {"lat": 53.5},
        ),
        (
            "lat,lon,Owner,Facing\n33.5,70.5,Ann,S",
            "columns.lat_hemisphere",
            {"columns": {"lat_hemisphere": None}},
            {"lat": 33.5},
        ),
        ("Länge;Breite;X;Y\n48,5;11,2;5;6", "columns", {"columns": {"lat": None, "lon": None}}, {"x": 5}),
        ("Lat_NAD27,Lon_NAD27\n40,-100", "crs", {"crs": "4267"}, {"lon": pytest.approx(-100.0004, abs=1e-4)}),
        ("Lat27,Long27\n40.5,-100.5", "crs", {"crs": "4326"}, {"lat": 40.5}),
        ("Lat,Lon,Face\n52.4,9.6,W", "columns.lon_hemisphere", {"columns": {"lon_hemisphere": None}}, {"lon": 9.6}),
        ("Times in hours\nlat,lon,Service\n1.5,2.5,2", "unit.service", {"units": {"service": "h"}}, {"service": 120}),
        ("lat,lon,Service,Age,Unit\n1.5,2.5,2,9,days", "unit.service", {"units": {"service": "min"}}, {"service": 2}),
        ("Länge;Breite;Koordinaten\n48,5;11,2;48.7, 9.1", "columns", {"columns": {"position": 3}}, {"lat": 48.7}),
        ("lat,lon,Datum\n56.5,3.2,ED 50", "crs", {"crs": "EPSG:4230"}, {"lon": pytest.approx(3.1985, abs=2e-4)}),
        ("Masts, on OSGB36\nlat,lon\n52.5,-1.5", "crs", {"crs": "EPSG:4326"}, {"lon": -1.5}),
        ("OSTWERT;NORDWERT\n32500000;5538631", "crs", {"crs": "EPSG:25832"}, {"lon": 9}),
    ],
)
def test_a_doubt_is_a_question_that_a_choice_answers(content, place, answer, values):
    assert (read(content).questions[0].place, read(content).entries) == (place, [])
    entry = first(content, **answer)
    assert {key: entry[key] for key in values} == values


@pytest.mark.parametrize(
    "content",
    [
        "Lat;Lon;N/S;E/W\n33,5125;70,25;S;W",
        "Hemisphere,Name,Lat,Lon\nSW,A,33.5125,70.25",
        "LatD,LatM,LatS,LonD,LonM,LonS\n-33,30,45,-70,15,0",
        "Lat deg,Lon deg,Lat min,Lon min,Lat ref,Lon ref\n33,70,30.75,15,South,West",
        "Lat (°),Lat ('),Lat (\"\"),NS,Lon (°),Lon ('),EW\n33,30,45,S,70,15,W",
        "Name,Latitude,,,Longitude,,\n,Deg,Min,Sec,Deg,Min,Sec\nA,-33,30,45,-70,15,0",
        "Lat,Lon\n333045S,0701500W",
        "Position\n33-30.75S 070-15.0W",
        "Lat (DDMM.mm),Lon (DDMM.mm)\n-3330.75,-07015.00",
        "Latitud Sur;Longitud Oeste\n33,5125;70,25",
        "Feeder,Lat,Lon\nNorth,-33.5125,-70.25",
        "Lat,Side,Lon,Side\n33.5125,S,70.25,W",
        "Lat,Lon\nS3330.75,W07015.00",
        "Lat (DDMMSS),Lon (DDMMSS)\n-333045,-701500",
        "Position\n333045S 0701500W",
        "Lat (ED50),Lon (ED50),Lat (WGS84),Lon (WGS84)\n1.5,2.5,-33.5125,-70.25",
        "Länge (m),Breite (m),Lat,Lon\n48.5,11.2,-33.5125,-70.25",
    ],
)
def test_an_angle_in_parts_or_among_decoys(content):
    assert (first(content)["lat"], first(content)["lon"]) == (-33.5125, -70.25)


# On its zone's central meridian, 50° north is 5,538,630.7 m from the equator on the grid.
@pytest.mark.parametrize(
    ("content", "choices", "lat"),
    [
        ("Name,UTM\nA,32U 500000 5538631", {}, 50),
        ("Name,Where\nA,32N 500000mE 5538631mN", {}, 50),
        ("Name,UTM\nA,32F 500000 4461369", {}, -50),
        ("Name,MGRS\nA,32U NA 00000 38631", {}, 50),
        ("Name,Grid\nA,32UNA0000038631", {}, 50),
        ("Zone,Easting,Northing\n32U,500000,5538631", {}, 50),
        ("X (EPSG:25832),Y (EPSG:25832)\n500000,5538631", {}, 50),
        ("UTM-E;UTM-N\n500.000,0;5.538.631,0", {"crs": "25832"}, 50),
        ("X,Y\n5538631,500000", {"crs": "EPSG:25832"}, 50),
        ("Easting (km),Northing (km)\n500,5538.631", {"crs": "EPSG:25832"}, 50),
        ("WKT\nPOINT (500000 5538631)", {"crs": "EPSG:25832"}, 50),
    ],
)
def test_grid_coordinates_become_degrees(content, choices, lat):
    entry = first(content, **choices)
    assert (entry["lat"], entry["lon"]) == pytest.approx((lat, 9), abs=2e-5)


@pytest.mark.parametrize(
    ("content", "choices", "words"),
    [
        ("id,lat,lon\nA,35.4,-97.6\nB,0,0", {}, "stands for no position"),
        ("id,lat,lon\nA,35.4,-97.6\nB,-1,-1", {}, "stands for no position"),
        ("id,lat,lon\nA,35.4,-97.6\nB,35.4,0", {}, "stands for no position"),
        ("lat;lon\n33,5;70°36'O", {}, "write E or W"),
        ("Grid ref\nNY 3420 1510", {}, "EPSG:27700"),
        ("UTM\n32S 500000 4000000", {}, "could be in band S"),
        ("UTM\n32T 500000 6538631", {}, "not in band T"),
        ("MGRS\n32U ZZ 00000 38631", {}, "does not have"),
        ("Easting,Northing\n500000,5538631", {"crs": "EPSG:27700"}, "outside the area of OSGB36"),
        ("lat,lon,N/S\n1.5,2.5,S\n1.5,2.5,", {}, "has no hemisphere"),
        ("lat,lon,Radius,Unit\n1.5,2.5,3,chains", {"kind": "zones"}, '"chains", which is not understood'),
        ("lat,lon,Radius,Unit\n1.5,2.5,3,km\n1.5,2.5,3,", {"kind": "zones"}, "has no unit"),
    ],
)
def test_a_doubtful_row_is_a_bad_row(content, choices, words):
    assert words in read(content, **choices).problems[0].message


def test_rows_in_several_systems_are_not_converted_as_one():
    for content in ("lat,lon,CRS\n1.5,2.5,WGS84\n1.5,2.5,ED50", "Zone,X,Y\n32,500000,5538631\n33,500000,5538631"):
        assert "several reference systems" in read(content, crs="EPSG:25832").questions[0].message


def test_a_grid_whose_x_is_north_is_asked_about_if_both_orders_fit():
    assert "X is the northing" in read("X,Y\n480000,630000", crs="EPSG:2180").questions[0].message


def test_a_reference_system_is_found_by_words_and_never_defined_by_them(tmp_path):
    assert read("x,y\n1,2", crs="british national grid").systems[0].code == "EPSG:27700"
    assert "No reference system" in read("x,y\n1,2", crs=f"+proj=longlat +nadgrids={tmp_path}").questions[0].message
    with pytest.raises(InputError, match="EPSG:99999 is not a reference system"):
        read("x,y\n1,2", crs="99999")


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Turbine ID", "id"),
        ("Mast No.", "id"),
        ("TURBINEID", "id"),
        ("Well Name", "name"),
        ("GCP Label", "name"),
        ("Owner name", None),
    ],
)
def test_ids_and_names_under_ordinary_headings_are_kept(heading, field):
    entry = first(f"lat,lon,{heading}\n1.5,2.5,HW-07\n1.6,2.5,HW-08")
    assert [key for key, value in entry.items() if value == "HW-07"] == [field] * bool(field)


def test_a_loose_id_that_repeats_is_not_taken():
    assert first("lat,lon,Farm ID\n1.5,2.5,A\n1.6,2.5,A")["id"] == "P1"


def test_no_row_of_data_is_lost_as_headings_or_as_a_title():
    content = "Mast,Sector,Side,UTM-E,UTM-N\nM1,A,B,401200,6102300\nM2,North,East,401900,6102800\nM3,C,D,402500,6103100"
    assert len(read(content, columns={"x": 4, "y": 5}).entries) == 3
    assert [entry["name"] for entry in read("Alder,1.5,2.5\nName,lat,lon\nOak,1.6,2.6").entries] == ["Alder", "Oak"]


@pytest.mark.parametrize("before", ["// masts\n", "```json\n", "/* a */ ", "var masts = "])
def test_json_after_something_else_is_not_taken_for_a_table(before):
    with pytest.raises(InputError, match="a comment"):
        read(before + files.geojson())


def test_times_of_day_with_no_colon():
    start = {"start": "2027-05-18T08:00"}
    assert first("lat,lon,Window\n1.5,2.5,0830-1030", **start)["window"] == [30, 150]
    dotted = "lat;lon;Start;Deadline\n1,5;2,5;8.30;10.30"
    assert read(dotted, **start).asked == {"unit"}
    assert [first(dotted, units={"opens": unit}, **start)["window"] for unit in ("hhmm", "min")] == [
        [30, 150],
        [8.3, 10.3],
    ]


def test_a_british_grid_reference_is_its_easting_and_northing():
    assert first("Grid ref\nNY 3420 1510", crs="27700") == first("x,y\n334200,515100", crs="27700")


def test_a_workbooks_formats_and_a_last_column_with_no_heading_count():
    sheet = (workbook := openpyxl.Workbook()).active
    for row in (["Radius", "Latitude", "Longitude"], [2, 33.5, 70, 15]):
        sheet.append(row)
    sheet["A2"].number_format, sheet["B2"].number_format = '0.0" NM"', '0.0"°S"'
    workbook.save(saved := BytesIO())
    assert read(saved.getvalue(), kind="zones").questions[0].place == "columns.lon_minutes"
    entry = first(saved.getvalue(), kind="zones", columns={"lon_minutes": 4})
    assert (entry["radius"], entry["lat"], entry["lon"]) == (3704, -33.5, 70.25)


def test_a_placemarks_description_gives_its_id_and_its_radius():
    about = "<![CDATA[<table><tr><td>Asset ID</td><td>TW-1</td></tr></table>Radius: 2 km]]>"
    mark = f"<Placemark><description>{about}</description><Point><coordinates>9,50</coordinates></Point></Placemark>"
    assert first(mark, kind="zones") == {"id": "TW-1", "lat": 50, "lon": 9, "radius": 2000, "margin": 0}
