"""Tells a file's format by its content, since names lie, and reads it."""

import json
import re

from planner.formats.tables.archive import opened_archive, read_member
from planner.formats.tables.delimited import read_delimited
from planner.formats.tables.geojson import read_json_places
from planner.formats.tables.markup import read_markup
from planner.formats.tables.table import Table
from planner.formats.tables.workbook import read_workbook
from planner.formats.text import CODE_PAGES, decode, ensure_small, guess_code_page
from solvers import InputError

EXTENSIONS = ".csv,.tsv,.txt,.xlsx,.geojson,.json,.kml,.kmz,.gpx"  # Only for a file dialog to offer.
FORMAT_NAMES = "CSV, TSV, XLSX, GeoJSON, KML, KMZ or GPX"

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or a workbook with a password",
    b"%PDF": "a PDF",
    b"\x00\x00\x27\x0a": "a shapefile",
    b"SQLite format": "a GeoPackage or another database",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a gzip archive",
}
_CURE = "Save it as CSV, XLSX, GeoJSON, KML, KMZ or GPX."


def read_table(data: bytes, *, section: str, encoding: str | None = None, sheet: str | None = None) -> Table:
    """`section`, "points", "stations" or "zones", picks the part of a file that holds several."""
    ensure_small(data)
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError.at("", f"This is {description}. {_CURE}")
    if not data.startswith(b"PK\x03\x04"):
        return _read_text(data, section, encoding)
    with opened_archive(data) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return read_workbook(data, archive, sheet, section)
        maps = [member for member in archive.infolist() if re.fullmatch(r"(?!__MACOSX).*\.kml", member.filename, re.I)]
        if not maps:
            raise InputError.at("", f"This archive is neither an XLSX workbook nor a KMZ. {_CURE}")
        main = min(maps, key=lambda member: member.filename.lower() != "doc.kml")
        table = _read_text(read_member(archive, main), section, encoding)
    if len(maps) > 1:
        table.notes.append(f"The archive holds {len(maps)} KML files. Only {main.filename!r:.60} is read.")
    return table


def _read_text(data: bytes, section: str, encoding: str | None) -> Table:
    guess = None
    if not encoding:
        declared = _DECLARED_ENCODING.match(data)
        if declared and not declared[1].lower().startswith(b"utf"):
            encoding = declared[1].decode()
        else:
            encoding = guess = guess_code_page(data)
    text = decode(data, encoding or json.detect_encoding(data))
    if re.match(r"\s*<[?!\w]", text):
        table = read_markup(text, section)
    elif re.match(r'\s*(\{\s*["}]|\[\s*[{\[\]])', text):
        table = read_json_places(text, section)
    else:
        table = read_delimited(text)
    table.encoding = encoding or ""
    if guess:
        table.notes.append(
            f"The file is not Unicode. It is read as {CODE_PAGES[guess]} ({guess}), which is a guess: "
            "if names look wrong, choose another encoding."
        )
    return table
