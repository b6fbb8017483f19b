"""XLSX workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

from planner.formats.tables.archive import read_member
from planner.formats.tables.grid import ROWS_SEARCHED, best_heading, table_in
from planner.formats.tables.headings import read_heading
from planner.formats.tables.markup import refuse_entities
from planner.formats.tables.shapes import is_shape
from planner.formats.tables.table import Table, filled_rows
from planner.formats.tables.unit_words import METRES_IN, MINUTES_IN
from solvers import InputError, Problem
from solvers.documents.wording import some_of

_LAST_EXCEL_ROW = 2**20
_MAX_BLANK_CELLS = 20_000_000


def read_workbook(data: bytes, archive: zipfile.ZipFile, wanted: str | None, preferred: str) -> Table:
    """Reads the sheet named `wanted`. Else the best with known headings, and one named like `preferred` first."""
    import openpyxl  # Slow to import.

    for member in archive.infolist():
        refuse_entities(read_member(archive, member))
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions that we have no use for.
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {sheet.title: sheet for sheet in workbook.worksheets}
            if wanted and wanted not in sheets:
                raise InputError.at("sheet", f"the workbook has no sheet {wanted!r:.60}; it has {', '.join(sheets)}")
            name = wanted or max(sheets, key=lambda title: _promise(sheets[title], preferred))
            table = table_in("XLSX", filled_rows(_rows(sheets[name])))
            rivals = [title for title in sheets if preferred == "zones" and not wanted and _has_zones(sheets[title])]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers happen to.
        raise InputError.at("", "The workbook is damaged. Open it in a spreadsheet and save it again.") from error
    table.sheets, table.sheet = list(sheets), name
    if len({name, *rivals}) > 1:
        table.questions.append(Problem("sheet", f"Zones may be on {some_of(rivals)}. Choose one, and import each."))
    elif len(sheets) > 1 and not wanted:
        table.notes.append(f'The workbook has {len(sheets)} sheets. Only "{name}" is read.')
    return table


def _promise(sheet: Any, preferred: str) -> tuple[bool, bool, bool, int]:
    rows = filled_rows(islice(_rows(sheet), ROWS_SEARCHED))
    strength = best_heading(rows)[0]
    named = preferred.removesuffix("s") in sheet.title.lower()
    return strength > 0, sheet.sheet_state == "visible", named, strength + bool(rows)


def _has_zones(sheet: Any) -> bool:
    cells = (cell for row in filled_rows(islice(_rows(sheet), ROWS_SEARCHED)) for cell in row.cells)
    return any(
        read_heading(cell).field in ("radius", "polygon") or is_shape(cell) for cell in cells if isinstance(cell, str)
    )


def _rows(sheet: Any) -> Iterator[tuple[str, tuple[object, ...]]]:
    sheet.reset_dimensions()  # Many programs write them wrongly.
    blank_cells = 0
    for number, cells in enumerate(islice(sheet.iter_rows(), _LAST_EXCEL_ROW), start=1):
        values = tuple(map(_as_shown, cells))
        blank_cells += values.count(None)
        if blank_cells > _MAX_BLANK_CELLS:
            raise InputError.at("", "The sheet has millions of formatted but empty cells. Copy the table to a new one.")
        if values:
            yield f"row {number}", values


def _as_shown(cell: Any) -> object:
    """A cell's format may be all that says its unit, or its hemisphere."""
    is_number = isinstance(cell.value, int | float) and not isinstance(cell.value, bool)
    return f"{cell.value} {suffix}" if is_number and (suffix := _suffix_in(cell.number_format or "")) else cell.value


@lru_cache(maxsize=256)
def _suffix_in(number_format: str) -> str:
    found = re.fullmatch(r'[#0,. ]+(?:\\.)?"[ °]*([A-Za-z]+)"', number_format)
    word = found[1].lower() if found else ""
    return word if word in ("s", "w") or (METRES_IN | MINUTES_IN).get(word, 1) != 1 else ""
