"""Reads what people type into the editor's cells, with the readers that imports use."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from planner.formats.places.angles import read_angle
from planner.formats.places.numbers import read_amount
from planner.formats.places.windows import Moment, WindowReader
from planner.scenarios.changes import SECTIONS
from solvers import InputError, Problem, Scenario
from solvers.documents.clock import Clock, check_start, check_timezone
from solvers.documents.error_messages import capped
from solvers.documents.fields import DocumentField
from solvers.documents.records import MAX_MINUTES
from solvers.documents.scenario import fields_in
from solvers.validation import parse_draft

Document = dict[str, Any]


class Fix(NamedTuple):
    """Typed text, as the value that it stands for. `section` is empty for a setting."""

    section: str
    row: int
    field: str
    value: Any


class Interpreted(NamedTuple):
    content: Scenario | None  # None if there are problems.
    fixes: list[Fix]
    problems: list[Problem]
    clock: Clock


def interpret(document: Document) -> Interpreted:
    """The editor sends text wherever a cell holds more than a plain number: `53°12'N`, `90 s` or `08:30`."""
    clock = _clock_of(document)
    fixes, unread = [], {}
    for section, index, row in _rows(document):
        horizon = document.get("horizon")  # The settings come first, so by a point's turn this is a number.
        windows = WindowReader(clock, horizon if isinstance(horizon, int | float) and 0 < horizon <= MAX_MINUTES else 1)
        for field, typed in list(row.items()):
            try:
                if (value := _read(fields_in(section).get(field), typed, windows)) is not typed:
                    row[field] = value
                    fixes.append(Fix(section, index, field, value))
            except (ValueError, OverflowError) as error:
                unread[f"{section}[{index}].{field}" if section else field] = str(error)
    try:
        return Interpreted(parse_draft(document), fixes, [], clock)
    except InputError as error:
        others = [
            problem for problem in error.problems if problem.place.removesuffix("[0]").removesuffix("[1]") not in unread
        ]
        return Interpreted(None, fixes, capped([Problem(*entry) for entry in unread.items()] + others), clock)


def _rows(document: Document) -> Iterator[tuple[str, int, Document]]:
    yield "", 0, document
    for section in SECTIONS:
        rows = document.get(section)
        yield from (
            (section, at, row) for at, row in enumerate(rows if isinstance(rows, list) else []) if isinstance(row, dict)
        )


def _read(field: DocumentField | None, typed: Any, windows: WindowReader) -> Any:
    if field is None:
        return typed
    if field.kind == "window" and isinstance(typed, list) and len(typed) == 2 and str in map(type, typed):
        return windows.window(*(_moment(edge, windows) for edge in typed))
    if field.kind == "windows" and isinstance(typed, list):
        several = [_read(fields_in("points")["window"], each, windows) for each in typed]
        return typed if several == typed else several
    if field.parts and isinstance(typed, dict):
        record = {key: _read(field.parts.get(key), value, windows) for key, value in typed.items()}
        return typed if record == typed else record
    if not (field.is_numeric and isinstance(typed, str)):
        return typed
    return (
        read_angle(typed, field.key)
        if field.key in ("lat", "lon")
        else read_amount(field, typed, None if "," in typed else ".")
    )


def _moment(edge: Any, windows: WindowReader) -> Moment | None:
    if isinstance(edge, int | float):
        return Moment(edge)
    if windows.clock.start and str(edge).replace(".", "").replace(",", "").isdigit():
        raise ValueError(f"could be a time of day or minutes; write it like 08:30, or like {edge:.10} min")
    return windows.moment(str(edge), None if "," in str(edge) else ".")


def _clock_of(document: Document) -> Clock:
    try:
        start, timezone = document.get("start"), document.get("timezone")
        return Clock(start and check_start(start), timezone and check_timezone(timezone))
    except (ValueError, TypeError):  # The validator names what is wrong with them.
        return Clock(None, None)
