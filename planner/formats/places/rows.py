"""Reads the values of one row, given its columns."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from planner.formats.places.angles import read_angle, split_position
from planner.formats.places.choices import AXES, FIELDS, Choices, Reading
from planner.formats.places.numbers import decimal_mark, plain_text, read_amount, read_flag, read_number
from planner.formats.places.score_words import score_words
from planner.formats.places.windows import NoStart, WindowReader, split_window
from planner.formats.tables.areas import read_area
from planner.formats.tables.headings import read_heading
from planner.formats.tables.table import Cell, Row, as_text
from solvers import Problem
from solvers.documents.records import MAX_NOTES_LENGTH

_NUMERIC = (*(key for key, field in FIELDS.items() if field.kind == "number"), "opens", "closes")
_NOTHING = {"-", "n/a", "na", "none", "null"}
# Where a dash means that there is none. As a position, a score or a service time, it is a fault.
_OPTIONAL = {key for key, field in FIELDS.items() if field.default is None and not (field.is_required or field.only)}
_OPTIONAL |= {"opens", "closes", "margin", "notes"}
_SUBDIVISIONS = ({"min", "mins", "minutes", "m"}, {"sec", "secs", "seconds", "s"})


class RowReader:
    def __init__(self, reading: Reading, choices: Choices, windows: WindowReader) -> None:
        self.reading, self.columns, self.windows = reading, reading.columns, windows
        self.table = table = reading.table
        self.units = {field: read_heading(table.columns[column]).units for field, column in self.columns.items()}
        self.marks = self._decimal_marks(choices.decimal)
        self.angle_parts = {axis: self._further_parts(axis) for axis in AXES["wgs84"] if axis in self.columns}
        self.north_first = self._north_comes_first(choices.order) if "position" in self.columns else True
        self.in_days = self._windows_are_fractions_of_a_day()
        reading.score_words = score_words(self._all("score"), choices.score_words)
        self.scores = {plain_text(word): score for word, score in reading.score_words.items()}
        self.cut_notes = 0
        self._readers: dict[str, Callable[[Cell], dict[str, Any]]] = {
            field: partial(self._value, field) for field in self.columns if field not in ("opens", "closes")
        }

    def read(self, row: Row) -> tuple[dict[str, Any], list[Problem]]:
        """The values that the row gives, by their keys in a document, and what is wrong with its cells."""
        if self.table.separator and any(cell != "" for cell in row.cells[len(self.table.columns) :]):
            cause = "a decimal comma or a separator inside a cell needs quotes around that cell"
            return {}, [
                Problem(row.place, f"has {len(row.cells)} cells for {len(self.table.columns)} headings; {cause}")
            ]
        values: dict[str, Any] = {}
        problems: list[Problem] = []

        def attempt(field: str, action: Callable[[Cell], Any]) -> Any:
            cell = self._cell(row, field)
            try:
                return None if cell == "" else action(cell)
            except ValueError as error:
                self.reading.needs_start |= isinstance(error, NoStart)
                problems.append(Problem(self.place(row, field), f'"{as_text(cell):.40}" {error}'))

        for field, reader in self._readers.items():
            values |= attempt(field, reader) or {}
        opens, closes = (attempt(field, partial(self._moment, field)) for field in ("opens", "closes"))
        if (opens or closes) and not problems:
            values["window"] = attempt("closes" if closes else "opens", lambda _: self.windows.window(opens, closes))
        return values, problems

    def used_columns(self) -> set[int]:
        return {*self.columns.values(), *(column for parts in self.angle_parts.values() for column in parts)}

    def place(self, row: Row, key: str) -> str:
        """The line and column of a value, by its field or by its key in a document."""
        stand_ins = {"window": ("closes", "opens"), **dict.fromkeys(("lat", "lon", "x", "y"), ("position",))}
        column = next((self.columns[field] for field in (key, *stand_ins.get(key, ())) if field in self.columns), None)
        if column is None:
            return row.place
        number = f" {column + 1}" if self.table.kind in ("CSV", "XLSX") else ""
        return f'{row.place}, column{number} "{self.table.columns[column]:.40}"'

    def _cell(self, row: Row, field: str) -> Cell:
        cell = row.cell(self.columns.get(field))
        if parts := self.angle_parts.get(field):
            return " ".join(as_text(part) for part in (cell, *map(row.cell, parts)) if part != "")
        return "" if field in _OPTIONAL and str(cell).lower() in _NOTHING else cell

    def _value(self, field: str, cell: Cell) -> dict[str, Any]:
        mark, units = self.marks.get(field), self.units[field]
        if field in AXES["wgs84"]:
            return {field: read_angle(cell, field, frozenset() if self.angle_parts[field] else units)}
        if field == "position":
            return self._position(cell)
        if field == "score" and self.scores and (word := plain_text(cell)) in self.scores:
            if self.scores[word] is None:
                raise ValueError("has no score yet; say what this word scores, or write a number")
            return {field: self.scores[word]}
        if field == "notes" and len(text := as_text(cell)) > MAX_NOTES_LENGTH:
            self.cut_notes += 1
            return {field: f"{text[: MAX_NOTES_LENGTH - 1]}…"}
        match FIELDS[field].kind:
            case "text":
                return {field: as_text(cell)}
            case "choice":
                return {field: plain_text(cell)}
            case "flag":
                return {field: read_flag(cell)}
            case "window":
                return {field: self.windows.window(*(self._moment(field, half) for half in split_window(cell)))}
            case "polygon":
                planar = self.reading.coordinates == "planar"
                return {field: [{"x": x, "y": y} if planar else {"lat": y, "lon": x} for x, y in read_area(cell)]}
        return {field: read_amount(FIELDS[field], cell, mark, units, self.reading.coordinates)}

    def _position(self, cell: Cell) -> dict[str, float]:
        first, second, north_first = split_position(cell)
        if self.reading.coordinates == "planar":
            return {axis: read_number(half, ".") for axis, half in zip(AXES["planar"], (first, second), strict=True)}
        lat, lon = (first, second) if (self.north_first if north_first is None else north_first) else (second, first)
        return {"lat": read_angle(lat, "lat"), "lon": read_angle(lon, "lon")}

    def _moment(self, field: str, cell: Cell) -> Any:
        if self.in_days and cell != "":
            cell = (datetime.min + timedelta(seconds=round(read_number(cell, self.marks[field]) * 86_400))).time()
        if "utc" in self.units[field] and ":" in (text := as_text(cell)) and text[-3:-2] == ":" and "+" not in text:
            cell = f"{text}Z"
        return self.windows.moment(cell, self.marks.get(field), self.units[field])

    def _all(self, field: str) -> list[Cell]:
        return [cell for row in self.table.rows if (cell := row.cell(self.columns.get(field))) != ""]

    def _decimal_marks(self, chosen: str | None) -> dict[str, str | None]:
        """For `1,234`: what its own column proves, else the other columns, else the file's separator."""
        cells = {field: self._all(field) for field in _NUMERIC}
        # A position in degrees has no thousands, so even 53,125 proves the mark.
        proofs = [*(f"0{cell}" for cell in cells["lat"] if isinstance(cell, str)), *cells["x"], *cells["y"]]
        proofs += [*cells["score"], *cells["service"]]
        has_commas = any("," in cell for column in cells.values() for cell in column if isinstance(cell, str))
        overall = decimal_mark(proofs) or ("." if not has_commas else "," if self.table.separator == ";" else None)
        return {field: chosen or decimal_mark(cells.get(field, [])) or overall for field in {*_NUMERIC, *self.columns}}

    def _further_parts(self, axis: str) -> list[int]:
        """The columns that go on with an angle: its minutes, its seconds and its hemisphere."""
        parts, column = [], self.columns[axis] + 1
        for units in _SUBDIVISIONS:
            heading = read_heading(self.table.columns[column]) if column < len(self.table.columns) else None
            if heading and ((heading.field == axis and heading.units & units) or heading.word in units - {"m", "s"}):
                parts.append(column)
                column += 1
        letters = {"n", "s", "north", "south"} if axis == "lat" else {"e", "w", "east", "west"}
        for other in (column, self.columns[axis] - 1):
            found = {plain_text(row.cell(other)) for row in self.table.rows} - {""} if other >= 0 else set()
            if found and found <= letters and other not in self.columns.values():
                return [*parts, other]
        return parts

    def _north_comes_first(self, order: str | None) -> bool:
        word = read_heading(self.table.columns[self.columns["position"]]).word
        if order or word.startswith(("lat", "lon", "lng")):
            return (order or word).startswith("lat")
        sizes, unmarked = [0.0, 0.0], False
        for cell in self._all("position"):
            with suppress(ValueError):
                *halves, says = split_position(cell)
                if says is None:
                    unmarked = True
                    sizes = [
                        max(size, abs(read_angle(str(half), "lon"))) for size, half in zip(sizes, halves, strict=True)
                    ]
        north_first = sizes[0] <= 90 or sizes[1] > 90
        if unmarked and self.reading.coordinates == "wgs84":
            first, second = ("latitude", "longitude")[:: 1 if north_first else -1]
            self.reading.notes.append(
                f"Each position is read as {first}, then {second}. If that is wrong, change the order."
            )
        return north_first

    def _windows_are_fractions_of_a_day(self) -> bool:
        """A spreadsheet's times come out as 0.375 when their column loses its format."""
        try:
            numbers = [
                read_number(cell, self.marks[field]) for field in ("opens", "closes") for cell in self._all(field)
            ]
        except ValueError:
            return False
        in_days = bool(numbers) and min(numbers) >= 0 and 0 < max(numbers) < 1 <= self.windows.horizon / 10
        if in_days := in_days and not self.units.get("opens") and not self.units.get("closes"):
            self.reading.notes.append("The window times are all below 1, and are read as a spreadsheet's clock times.")
        return in_days
