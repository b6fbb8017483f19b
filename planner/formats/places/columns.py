"""Decides which column holds what. Where a wrong guess would put places elsewhere on earth, it asks."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from planner.formats.places.angles import has_hemisphere, split_position
from planner.formats.places.choices import AXES, LABELS, Choices, Reading, columns_for
from planner.formats.places.numbers import read_number
from planner.formats.tables.areas import is_area
from planner.formats.tables.headings import read_heading
from planner.formats.tables.table import Cell, Table, as_text
from solvers import InputError, Problem
from solvers.documents.wording import some_of

_GIS_NAMES = {"xcoord", "ycoord", "pointx", "pointy"}  # Written by QGIS and ArcGIS, for which x is always east.
_LENGTHS = {"m", "km", "ft", "metres", "meters"}
_SAMPLE = 50


def choose_columns(table: Table, choices: Choices, coordinates: str | None) -> Reading:
    """With no `coordinates` to fit, the file decides between degrees and a plane."""
    guess = _Guess(table, choices)
    reading = guess.reading
    if coordinates != "planar" and not guess.has_degrees():
        guess.find_degrees(must=coordinates == "wgs84")
    reading.coordinates = coordinates or ("wgs84" if guess.has_degrees() or not guess.has("x", "y") else "planar")
    if coordinates is None and reading.coordinates == "planar" and not {"x", "y"} & set(guess.given):
        reading.notes.append("x and y are read as places on a plane. If they are degrees, say which is the latitude.")
    guess.settle()
    return reading


class _Guess:
    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.headings = [read_heading(name) for name in table.columns]
        self.given = {field: self._column_named(field, name) for field, name in choices.columns.items()}
        self.candidates: dict[str, list[int]] = {}
        for column, heading in sorted(enumerate(self.headings), key=lambda entry: entry[1].rank):
            if heading.field and column not in self.given.values() and self._values(column):
                self.candidates.setdefault(heading.field, []).append(column)
        columns = {field: found[0] for field, found in self.candidates.items()} | table.fixed | self.given
        self.columns = {field: column for field, column in columns.items() if column is not None}
        shapes = self.columns.get("position")
        if choices.kind == "zones" and shapes is not None and any(map(is_area, self._values(shapes))):
            self.columns.setdefault("polygon", self.columns.pop("position"))
        self.reading = Reading(table, "wgs84", self.columns, list(table.notes))

    def has(self, *fields: str) -> bool:
        return all(field in self.columns for field in fields)

    def has_degrees(self) -> bool:
        return self.has("lat", "lon") or (self.has("position") and not self.has("x", "y"))

    def find_degrees(self, must: bool) -> None:
        """Look for latitude and longitude under other names, or under none."""
        if {"lat", "lon"} & set(self.given):
            return
        free = [
            column for column in range(len(self.headings)) if self.headings[column].field in (None, "name", "x", "y")
        ]
        for axis in ("lat", "lon"):
            marked = [c for c in free if (cells := self._values(c)) and all(has_hemisphere(x, axis) for x in cells)]
            if len(marked) == 1:
                self.columns.setdefault(axis, marked[0])
        if self.has("lat", "lon"):
            return
        if self.has("x", "y"):
            self._read_x_and_y_as_degrees(must)
        elif (
            len(pairs := [column for column in free if self._holds_pairs(column)]) == 1 and "position" not in self.given
        ):
            self.columns["position"] = pairs[0]

    def _read_x_and_y_as_degrees(self, must: bool) -> None:
        x, y = self.columns["x"], self.columns["y"]
        names = f'"{self.table.columns[x]}" and "{self.table.columns[y]}"'
        x_size, y_size = self._largest(x), self._largest(y)
        from_gis = {self.headings[x].word, self.headings[y].word} <= _GIS_NAMES
        if min(x_size, y_size) > 90 or max(x_size, y_size) > 180 or self.headings[x].units & _LENGTHS:
            if must:
                self._ask(f"{names} are metres or other map units, not degrees. Export the file in WGS 84 (EPSG:4326).")
        elif from_gis or (must and max(x_size, y_size) > 90):
            self.columns["lat"], self.columns["lon"] = lat, lon = (x, y) if y_size > 90 else (y, x)
            latitude, longitude = self.table.columns[lat], self.table.columns[lon]
            self.reading.notes.append(f'"{latitude}" is read as the latitude, and "{longitude}" as the longitude.')
        elif must:
            self._ask(f"Either of {names} could be the latitude. Choose the latitude and longitude columns.")

    def settle(self) -> None:
        """Keep the columns that this kind of place can use, and ask about what is missing or doubled."""
        reading, columns = self.reading, self.columns
        axes = AXES[reading.coordinates]
        unwanted = set(columns) - set(columns_for(self.choices.kind, reading.coordinates))
        for whole, parts in (("position", axes), ("window", ("opens", "closes"))):
            if self.given.get(whole) is not None:
                unwanted |= set(parts) - set(self.given)
            elif self.has(*parts):
                unwanted.add(whole)
        positions = [columns[field] for field in (*axes, "position") if field in columns]
        if columns.get("name") in positions and "name" not in self.given:
            unwanted.add("name")
        if self._is_bare_altitude():
            unwanted.add("altitude")
        in_degrees = self.has("lat", "lon")
        for field in unwanted:
            columns.pop(field, None)
        has_areas = self.has("polygon") and not (in_degrees and reading.coordinates == "planar")

        if self.choices.mode == "update" and not self.has("id"):
            self._ask("To update by id, choose the column that holds the ids.")
        elif not (
            self.has(*axes) or self.has("position") or has_areas or reading.questions or self.choices.mode == "update"
        ):
            if in_degrees:
                self._ask("The file has latitudes and longitudes, but this scenario is on a plane, with x and y.")
            else:
                wanted = " and ".join(LABELS[axis].lower() for axis in axes)
                self._ask(f"No columns for {wanted} were recognised among {self._listed(range(len(self.headings)))}.")
        self._mention_doubts()

    def _is_bare_altitude(self) -> bool:
        """In a list of places that is as likely the ground's own, and a UAV must not be sent there on a guess."""
        column = self.columns.get("altitude")
        if (
            column is None
            or "altitude" in self.given
            or self.table.is_scenario
            or self.headings[column].word != "altitude"
        ):
            return False
        if self.choices.kind == "points":
            name = self.table.columns[column]
            self.reading.notes.append(
                f'"{name:.40}" may be the ground\'s. If it is the flight height, choose it as that.'
            )
        return True

    def _mention_doubts(self) -> None:
        for field, column in self.columns.items():
            if field in self.given or field in self.table.fixed:
                continue
            twins = [other for other in self.candidates.get(field, []) if self.headings[other] == self.headings[column]]
            if field != "notes" and any(self._values(twin, None) != self._values(column, None) for twin in twins):
                self._ask(f"{self._listed(twins)} could each be the {LABELS[field].lower()}. Choose one.")
            is_numbered = any(as_text(cell)[:1].isdigit() for cell in self._values(column))
            if field == "score" and self.headings[column].word == "priority" and is_numbered:
                self.reading.notes.append("The priority is read as the score, so a higher number counts for more.")

    def _column_named(self, field: str, name: str | int | None) -> int | None:
        if field not in LABELS:
            raise InputError.at(f"columns.{field:.40}", f"is not a field; use one of {', '.join(LABELS)}")
        if name in (None, ""):
            return None
        folded = [column.casefold() for column in self.table.columns]
        if isinstance(name, str) and name.casefold() in folded:
            return self.table.columns.index(name) if name in self.table.columns else folded.index(name.casefold())
        if str(name) in map(str, range(1, len(folded) + 1)):
            return int(str(name)) - 1
        raise InputError.at(
            f"columns.{field}", f"the file has no column {name!r:.60}; it has {self._listed(range(len(folded)))}"
        )

    def _values(self, column: int, limit: int | None = _SAMPLE) -> list[Cell]:
        filled = (cell for row in self.table.rows if (cell := row.cell(column)) != "")
        return list(islice(filled, limit))

    def _largest(self, column: int) -> float:
        sizes = [0.0]
        for cell in self._values(column, None):
            with suppress(ValueError):
                sizes.append(abs(read_number(cell, "," if "," in as_text(cell) else ".")))
        return max(sizes)

    def _holds_pairs(self, column: int) -> bool:
        cells = self._values(column)
        try:
            return bool(cells) and all(not half.isdigit() for cell in cells for half in split_position(cell)[:2])
        except ValueError:
            return False

    def _listed(self, columns: Iterable[int]) -> str:
        names = [f'"{self.table.columns[column]:.40}" (column {column + 1})' for column in columns]
        return some_of(names, 12)

    def _ask(self, question: str) -> None:
        self.reading.questions.append(Problem("columns", question))
