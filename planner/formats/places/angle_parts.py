"""Finds the columns that go on with a latitude or a longitude: its minutes, its seconds and its hemisphere."""

import re
from collections.abc import Mapping

from planner.formats.places.choices import LABELS, Reading
from planner.formats.places.numbers import plain_text
from planner.formats.tables.headings import read_heading, words_in
from planner.formats.tables.unit_words import UNIT_HEADINGS
from solvers import Problem

SUBDIVISIONS = {"minutes": {"min", "mins", "minute", "minutes", "minuten", "m", "mm"}}
SUBDIVISIONS |= {"seconds": {"sec", "secs", "second", "seconds", "sek", "sekunden", "s", "ss"}}

_LETTERS = {"lat": "ns", "lon": "ew"}
_SIDES = {"north": "n", "south": "s", "east": "e", "west": "w", "nord": "n", "sud": "s", "süd": "s", "ost": "e"}
_OF_A_HEMISPHERE = {"hemisphere", "hemi", "hem", "ns", "ew", "quadrant", "nors", "eorw"}
_SAMPLE = 2000


def hemisphere_in(cell: object, axis: str) -> str:
    """One cell may hold both, as `SW`."""
    letters = re.sub(r"[/ ,]", "", _SIDES.get(text := plain_text(str(cell)), text))
    return "".join(set(letters) & set(_LETTERS[axis])) if re.fullmatch("[ns]?[ew]?", letters) else ""


class AngleParts:
    def __init__(self, reading: Reading, given: Mapping[str, int | None]) -> None:
        self.reading, self.table, self.columns, self.given = reading, reading.table, reading.columns, given

    def find(self) -> None:
        for axis in (axis for axis in _LETTERS if axis in self.columns and axis not in self.table.fixed):
            angles = self._cells(self.columns[axis])
            self._find_subdivisions(
                axis, is_whole=all(re.fullmatch(r"[-+nsew ]*\d{1,3}[° nsew]*", each) for each in angles)
            )
            if f"{axis}_hemisphere" not in self.given:
                self._find_hemisphere(axis, is_signed=any(re.search("[-nsew]", each) for each in angles))

    def _find_subdivisions(self, axis: str, is_whole: bool) -> None:
        last = self.columns[axis]
        for part, words in SUBDIVISIONS.items():
            if (field := f"{axis}_{part}") in self.given or not is_whole:
                last = self.given.get(field) or last
                continue
            free = [at for at in self._free() if self._is_sixtieths(at)]
            named = [at for at in free if self._words(at) & words and self._axis_of(at) == axis]
            named += [at for at in free if at == last + 1 and self._words(at) & words and not self._axis_of(at)]
            if named:
                self.columns[field] = last = named[0]
                is_whole = all(cell.isdigit() for cell in self._cells(last))
            elif last + 1 in free and read_heading(self.table.columns[last + 1]).field in (None, axis):
                self._ask(field, last + 1)
                return

    def _find_hemisphere(self, axis: str, is_signed: bool) -> None:
        field, angle = f"{axis}_hemisphere", self.columns[axis]
        shared = [at for name, at in self.columns.items() if name.endswith("_hemisphere")]
        free = (at for at in self._free() if not UNIT_HEADINGS & self._words(at))  # There, an s is seconds.
        found = [at for at in (*free, *shared) if self._holds_hemispheres(at, axis)]
        own = [angle, *(at for name, at in self.columns.items() if name.startswith(f"{axis}_"))]
        named = [at for at in found if self._axis_of(at) == axis or self._is_hemisphere_heading(at)]
        beside = [at for at in found if at in (max(own) + 1, angle - 1) and not is_signed]
        if named or beside:
            self.columns[field] = (named or beside)[0]
        elif not is_signed and (
            turning := [at for at in found if any(hemisphere_in(x, axis) in "sw" for x in self._cells(at))]
        ):
            self._ask(field, turning[0])

    def _holds_hemispheres(self, column: int, axis: str) -> bool:
        """A stray cell in a column that is headed so makes a bad row."""
        known = [bool(hemisphere_in(cell, axis)) for cell in self._cells(column)]
        return any(known) and (all(known) or self._is_hemisphere_heading(column))

    def _is_hemisphere_heading(self, column: int) -> bool:
        words = self._words(column)
        return bool(words & _OF_A_HEMISPHERE) or any(
            {*pair} <= words for pair in ("ns", "ew", ("north", "south"), ("east", "west"))
        )

    def _is_sixtieths(self, column: int) -> bool:
        cells = self._cells(column)
        return bool(cells) and all(re.fullmatch(r"\d\d?([.,]\d+)? ?['\"]?", cell) for cell in cells)

    def _axis_of(self, column: int) -> str | None:
        fields = (read_heading(word).field for word in self._words(column))
        return next((field for field in fields if field in _LETTERS), None)

    def _words(self, column: int) -> set[str]:
        heading = self.table.columns[column]
        glued = re.fullmatch(r"(lat|lon|long)(deg|min|sec|[dms])", heading.lower())
        return {*words_in(heading), *read_heading(heading).units, *(glued.groups() if glued else ())}

    def _free(self) -> list[int]:
        return [at for at in range(len(self.table.columns)) if at not in self.columns.values()]

    def _cells(self, column: int) -> list[str]:
        return [plain_text(cell) for row in self.table.rows[:_SAMPLE] if (cell := row.cell(column)) != ""]

    def _ask(self, field: str, column: int) -> None:
        doubt = f'"{self.table.columns[column]:.40}" (column {column + 1}) may hold the {LABELS[field].lower()}.'
        self.reading.questions.append(Problem(f"columns.{field}", f"{doubt} Choose it, or say that there is none."))
