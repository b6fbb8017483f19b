"""OpenAir, the text format in which airspace is published for gliders and light aircraft."""

import io
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import NamedTuple

from planner.formats.tables.geozones import COLUMNS
from planner.formats.tables.shapes import MAX_CORNERS, shape_records
from planner.formats.tables.table import Record, Table, table_of_records
from solvers import InputError
from solvers.documents.scenario import Position
from solvers.geometry.navigator import ellipsoid

_NAUTICAL_MILE = 1852
_STEP_DEGREES = 5  # Of an arc, which is then up to 0.1% too wide.
_ANGLE = r"(\d{1,3}(?:\.\d+)?)(?: ?: ?(\d\d?(?:\.\d+)?)(?: ?: ?(\d\d?(?:\.\d+)?))?)? ?"
_POSITION = re.compile(rf"{_ANGLE}([NS])[ ,]*{_ANGLE}([EW])", re.ASCII)
_COMMAND = re.compile(r"(A[A-Z]|D[PABCY]|V|S[PB]|T[OC])\b ?(.*)", re.IGNORECASE)
_CONTROLLED = {"A", "B", "C", "D", "E", "F", "G", "CTR", "CTA", "TMA", "ATZ", "RMZ", "TMZ", "MATZ", "AWY"}
_FOR_INFORMATION = {"FIR", "UIR", "FIS", "FIS_SECTOR", "ACC_SECTOR"}


class _Arc(NamedTuple):
    centre: Position
    courses: tuple[float, float]  # Rising if it runs clockwise.
    radii: tuple[float, float]

    def corners(self, *, from_outside: bool) -> list[Position]:
        """Chords lie inside the curve. Tangents, which meet between their steps, lie outside it."""
        (first, last), steps = self.courses, max(math.ceil(abs(self.courses[1] - self.courses[0]) / _STEP_DEGREES), 1)
        widening = 1 / math.cos(math.radians(last - first) / steps / 2) if from_outside else 1
        between = (
            [(step + 0.5) / steps for step in range(steps)] if from_outside else [s / steps for s in range(1, steps)]
        )
        return [
            ellipsoid().fwd(
                *self.centre,
                first + share * (last - first),
                factor * (self.radii[0] * (1 - share) + self.radii[1] * share),
            )[:2]
            for share, factor in [(0, 1), *((share, widening) for share in between), (1, 1)]
        ]


@dataclass
class _Airspace:
    place: str
    said: dict[str, str] = field(default_factory=dict)
    periods: list[dict[str, str]] = field(default_factory=list)
    edge: list[Position | _Arc] = field(default_factory=list)
    circles: list[tuple[Position, float]] = field(default_factory=list)
    centre: Position | None = None
    is_clockwise: bool = True
    width: float = 0  # Of an airway.

    def obey(self, command: str, text: str) -> None:
        """Raises `ValueError` with the cure."""
        match command:
            case "V":
                self._set(*text.upper().replace(" ", "").partition("=")[::2])
            case "DP" | "DY":
                self.edge.append(_position(text))
                self.said |= {"DY": ""} if command == "DY" else {}
            case "DC":
                self.circles.append((self._centre(), _numbers(text, 1)[0] * _NAUTICAL_MILE))
            case "DA":
                miles, first, last = _numbers(text, 3)
                self._add_arc((first, last), (miles * _NAUTICAL_MILE,) * 2)
            case "DB":
                halves = re.split(r"(?<=[EW]) ?,? ?(?=\d)", text.upper())
                if len(halves) != 2:
                    raise ValueError("needs the two ends of an arc")
                first, last = (ellipsoid().inv(*self._centre(), *_position(half)) for half in halves)
                self._add_arc((first[0], last[0]), (first[2], last[2]))
            case "AA":
                edges = zip(("startDateTime", "endDateTime"), text.upper().split("/"), strict=False)
                self.periods.append({key: moment for key, moment in edges if moment != "NONE"})
            case _:
                self.said[command] = text

    def records(self) -> Iterator[dict[str, object]]:
        said = self.said
        values: dict[str, object] = {"id": said.get("AI"), "name": said.get("AN"), "restriction": self._restriction()}
        values |= {"floor": said.get("AL"), "top": said.get("AH"), "applicability": json.dumps(self.periods)}
        yield from (values | {"lon": lon, "lat": lat, "radius": radius} for (lon, lat), radius in self.circles)
        if "DY" in said:
            yield from shape_records(values, [], [self._outline()]) if not self.width else self._airway(values)
        elif self.edge or not self.circles:
            yield from shape_records(values, [self._outline()])

    def _airway(self, values: dict[str, object]) -> Iterator[dict[str, object]]:
        """A box round each of its legs, which reaches past both ends so that no bend is left open."""
        half, boxes = self.width / 2, []
        for start, end in pairwise(self._outline()):
            out, back, _ = ellipsoid().inv(*start, *end)
            turns = ((start, out + 135), (start, out + 225), (end, back + 135), (end, back + 225))
            boxes.append([ellipsoid().fwd(*at, course, half * math.sqrt(2))[:2] for at, course in turns])
        return shape_records(values, boxes or [[]])

    def _outline(self) -> list[Position]:
        """An arc that turns the way that the whole edge does bulges outwards."""
        rough = [
            at for part in self.edge for at in (part.corners(from_outside=False) if isinstance(part, _Arc) else [part])
        ]
        is_clockwise = len(rough) > 2 and ellipsoid().polygon_area_perimeter(*zip(*rough, strict=True))[0] < 0
        corners: list[Position] = []
        for part in self.edge:
            bulges = isinstance(part, _Arc) and (part.courses[1] > part.courses[0]) == is_clockwise
            corners += part.corners(from_outside=bulges) if isinstance(part, _Arc) else [part]
        return [(round(lon, 8), round(lat, 8)) for lon, lat in corners]

    def _restriction(self) -> str:
        kinds = {self.said[key].upper() for key in ("AC", "AY") if key in self.said} - {"UNC", "UNCLASSIFIED", "NONE"}
        if kinds & _FOR_INFORMATION:
            return "NO_RESTRICTION"
        return "REQ_AUTHORISATION" if kinds and kinds <= _CONTROLLED else "PROHIBITED"

    def _set(self, variable: str, value: str) -> None:
        if variable == "X":
            self.centre = _position(value)
        elif variable == "D" and value in ("+", "-"):
            self.is_clockwise = value == "+"
        elif variable == "W":
            self.width = _numbers(value, 1)[0] * _NAUTICAL_MILE
        elif variable != "Z":
            raise ValueError("must be X= with a centre, D=+, D=- or W= with a width")

    def _centre(self) -> Position:
        if self.centre is None:
            raise ValueError("has no centre; put a line V X= before it")
        return self.centre

    def _add_arc(self, courses: tuple[float, float], radii: tuple[float, float]) -> None:
        sign = 1 if self.is_clockwise else -1
        turn = (sign * (courses[1] - courses[0])) % 360 or 360
        self.edge.append(_Arc(self._centre(), (courses[0], courses[0] + sign * turn), radii))


def is_openair(text: str) -> bool:
    head = text[:200_000]
    return all(
        re.search(rf"^[ \t]*{start}", head, re.MULTILINE | re.IGNORECASE)
        for start in (r"AC[ \t]", r"(D[PCABY][ \t]+\d|V[ \t]+X)")
    )


def read_openair(text: str) -> Table:
    return table_of_records("OpenAir", _records(text), first=COLUMNS)


def _records(text: str) -> Iterator[Record]:
    airspace, corners = None, 0
    for number, raw in enumerate(chain(io.StringIO(text), ["AC"]), start=1):
        if not (line := " ".join(raw.partition("*")[0].split())):
            continue
        if not (found := _COMMAND.fullmatch(line)):
            raise InputError.at(f"line {number}", f'"{line:.40}" is not OpenAir; start a comment with *')
        command = found[1].upper()
        if command in ("AC", "TC", "TO"):  # The last two draw terrain, which is no airspace.
            yield from (
                ((airspace.place, record) for record in airspace.records())
                if airspace and "AC" in airspace.said
                else ()
            )
            airspace = _Airspace(f"line {number}")
        if (corners := corners + (360 // _STEP_DEGREES if command in ("DA", "DB") else command == "DP")) > MAX_CORNERS:
            raise InputError.at(f"line {number}", f"the file is past the limit of {MAX_CORNERS:,} corners; split it")
        try:
            if airspace is None and command[0] in "DV":
                raise ValueError("comes before the first airspace; put a line AC before it")
            if airspace:
                airspace.obey(command, found[2])
        except ValueError as error:
            raise InputError.at(f"line {number}", f'"{line:.50}" {error}') from None


def _position(text: str) -> Position:
    found = _POSITION.fullmatch(text.upper().strip()[:100])
    parts = [[float(part or 0) for part in found.groups()[start : start + 3]] for start in (0, 4)] if found else []
    lat, lon = [sum(part / 60**power for power, part in enumerate(each)) for each in parts] or (math.inf, math.inf)
    if not found or lat > 90 or lon > 180 or any(part > 60 for each in parts for part in each[1:]):
        raise ValueError("has no position; write it like 51:10:00 N 009:20:00 E")
    return round(-lon if found[8] == "W" else lon, 9), round(-lat if found[4] == "S" else lat, 9)


def _numbers(text: str, amount: int) -> list[float]:
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != amount or not all(re.fullmatch(r"\d{1,4}(\.\d*)?|\.\d+", part, re.ASCII) for part in parts):
        raise ValueError(f"needs {amount} number{'s, with commas between them' * (amount > 1)}")
    return list(map(float, parts))
