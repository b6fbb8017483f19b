"""The differences between two scenario documents, and the merging of two people's."""

import itertools
import json
import zlib
from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from solvers.documents.clock import Clock
from solvers.documents.fields import ACCELERATION, METRES, MINUTES, RATE, SHARE
from solvers.documents.scenario import fields_in
from solvers.documents.wording import count

Document = dict[str, Any]

SECTIONS = {"fleet": "UAV type", "stations": "station", "points": "point", "zones": "zone"}


class Change(NamedTuple):
    """A setting, a whole row, or one field of a row. `section` and `key` are empty for a setting."""

    kind: Literal["added", "removed", "changed"]
    section: str
    key: str
    field: str
    before: Any
    after: Any

    @property
    def subject(self) -> str:
        return f"{SECTIONS[self.section]} {self.key}" if self.section else "mission"

    @property
    def field_title(self) -> str:
        return _term(self.section, self.field)


def changes_between(old: Document, new: Document) -> list[Change]:
    changes = list(_field_changes("", "", _settings(old), _settings(new)))
    for section in SECTIONS:
        before, after = _by_id(old, section), _by_id(new, section)
        for key, row in after.items():
            if key not in before:
                changes.append(Change("added", section, key, "", None, row))
            elif row != before[key]:
                changes += _field_changes(section, key, before[key], row)
        changes += [Change("removed", section, key, "", row, None) for key, row in before.items() if key not in after]
    return changes


def summarise(changes: list[Change]) -> str:
    """Such as `Changed horizon; added 3 points; changed 1 station`."""
    settings = [change.field_title for change in changes if not change.section]
    rows = Counter((kind, section) for kind, section, _ in dict.fromkeys(change[:3] for change in changes) if section)
    parts = [f"changed {', '.join(settings)}"] if settings else []
    parts += [f"{kind} {count(amount, SECTIONS[section])}" for (kind, section), amount in rows.items()]
    text = "; ".join(parts) or "changed the order of rows"
    return text[0].upper() + text[1:]


def merge(base: Document, mine: Document, theirs: Document) -> tuple[Document, list[str]]:
    """Both people's changes to `base`, and a sentence for each clash. Where they clash, mine is kept."""
    clashes: list[str] = []
    merged = _merge_fields("", "The mission", _settings(base), _settings(mine), _settings(theirs), clashes)
    for section in SECTIONS:
        rows = (_by_id(document, section) for document in (base, mine, theirs))
        merged[section] = list(_merge_rows(section, *rows, clashes=clashes))
    if not merged["zones"]:
        del merged["zones"]
    return merged, clashes


def described(section: str, key: str, value: Any, clock: Clock | None = None) -> str:
    """The value of one of a section's fields with its unit, or with no `key` a whole row."""
    if not key:
        given = ((key, item) for key, item in (value or {}).items() if key != "id")
        return ", ".join(f"{_term(section, key)} {described(section, key, item, clock)}" for key, item in given)
    field = fields_in(section).get(key)
    if field is None or value is None:
        return shown(value)
    if field.kind == "data":
        return f"set ({zlib.crc32(json.dumps(value, sort_keys=True).encode()):08x})"
    if field.parts:
        return ", ".join(f"{field.parts[part].term} {shown(item)}" for part, item in value.items())
    if field.kind == "windows":
        return ", or ".join(described(section, "window", each, clock) for each in value)
    if field.kind == "window" and clock and clock.start:
        return " to ".join(map(clock.label, value))
    return (
        f"{shown(100.0 * value)}%"
        if field.unit == SHARE
        else shown(value) + f" {field.unit}" * (field.unit in (MINUTES, METRES, RATE, ACCELERATION))
    )


def shown(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {shown(item)}" for key, item in value.items())
    if isinstance(value, list) and value and isinstance(value[0], dict):
        corners = "; ".join(" ".join(map(shown, corner.values())) for corner in value[:6])
        return f"{count(len(value), 'corner')} ({corners}{'; …' * (len(value) > 6)})"
    if isinstance(value, list | tuple):
        return (", " if all(isinstance(item, str) for item in value) else " to ").join(map(shown, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "not set" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _term(section: str, key: str) -> str:
    return field.term if (field := fields_in(section).get(key)) else key


def _merge_rows(
    section: str, base: Document, mine: Document, theirs: Document, *, clashes: list[str]
) -> Iterator[Document]:
    noun, taken = SECTIONS[section][0].upper() + SECTIONS[section][1:], {*base, *mine, *theirs}
    for key in theirs | mine:
        old, own, other = base.get(key), mine.get(key), theirs.get(key)
        if own == old or other in (old, own):
            yield from filter(None, [other if own == old else own])
        elif old and own and other:
            yield _merge_fields(section, f"{noun} {key}", old, own, other, clashes)
        elif own and other:
            fresh = next(name for n in itertools.count(2) if (name := f"{key[:90]}-{n}") not in taken)
            taken.add(fresh)
            clashes.append(f"{noun} {key}: you each added one with this id. Yours is now {fresh}.")
            yield from (other, own | {"id": fresh})
        elif own:
            clashes.append(f"{noun} {key}: they deleted it, but you changed it. It is kept.")
            yield own
        else:
            clashes.append(f"{noun} {key}: they changed it, but you deleted it. It stays deleted.")


def _merge_fields(
    section: str, subject: str, base: Document, mine: Document, theirs: Document, clashes: list[str]
) -> Document:
    merged = {}
    for field in mine | theirs:
        old, own, other = base.get(field), mine.get(field), theirs.get(field)
        if own != old and other not in (old, own):
            they, you = (described(section, field, value) for value in (other, own))
            clashes.append(f"{subject}, {_term(section, field)}: they set {they}, and you set {you}. Yours is kept.")
        merged[field] = other if own == old else own
    return {field: value for field, value in merged.items() if value is not None}


def _field_changes(section: str, key: str, old: Document, new: Document) -> Iterator[Change]:
    for field in old | new:
        if old.get(field) != new.get(field):
            yield Change("changed", section, key, field, old.get(field), new.get(field))


def _settings(document: Document) -> Document:
    return {key: value for key, value in document.items() if key not in SECTIONS}


def _by_id(document: Document, section: str) -> Document:
    return {row["id"]: row for row in document.get(section, ())}
