"""Rows of a file of points that are lines or areas."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from planner.formats.places.rows import ReadRow
from solvers.documents.wording import count

Entry = dict[str, Any]


def with_own_ids(read: list[ReadRow]) -> list[ReadRow]:
    """The pieces of one feature are numbered, and share its score."""
    pieces, seen = Counter(_feature(row) for row in read if "polygon" in row.values), Counter[object]()
    for row in (row for row in read if "polygon" in row.values and pieces[_feature(row)] > 1):
        seen[feature := _feature(row)] += 1
        if "id" in row.values:
            row.values["id"] = f"{row.values['id']}-{seen[feature]}"
        if "score" in row.values:
            row.values["score"] /= pieces[feature]
    return read


def _feature(row: ReadRow) -> object:
    return row.source.place, row.values.get("id"), row.values.get("name")


def with_shape(entry: Entry, values: Entry) -> Entry:
    """An update replaces whatever the row had in the place of its new `values`."""
    outdated = {"windows" if "window" in values else "window" if "windows" in values else ""}
    if "polygon" in values:
        key = "line" if values["is_line"] else "area"
        entry = entry | {key: entry["polygon"]}
        outdated |= {"area"} if key == "line" else {"line", "width"}
    elif values.keys() & {"lat", "x"}:
        outdated |= {"line", "area", "spacing", "width"}
    return {key: value for key, value in entry.items() if key not in outdated}


def shape_remarks(entries: list[Entry]) -> Iterator[str]:
    counts = {key: sum(key in entry for entry in entries) for key in ("area", "line")}
    if found := " and ".join(count(number, key) for key, number in counts.items() if number):
        yield (
            f"Read as work to fly: {found}. If any is a no-fly zone, import it as one instead. "
            "To leave them out, choose no column for the outline."
        )
    if bare := sum("spacing" not in entry and ("area" in entry or "width" in entry) for entry in entries):
        yield f"{count(bare, 'row')} with no spacing: the scenario's camera sets it, or else the flight height."
