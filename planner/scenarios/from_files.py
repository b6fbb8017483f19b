"""A new scenario as it takes shape from a sheet of points, a few answers, and where UAVs may launch."""

import re
from contextlib import suppress
from dataclasses import dataclass, field

from django.http import QueryDict

from planner.formats.documents import read_json
from planner.formats.places.choices import AXES, Choices, Reading
from planner.formats.places.columns import choose_columns, looks_like_a_grid
from planner.formats.places.reader import read_places
from planner.formats.tables.detect import read_table
from planner.scenarios.import_forms import ChoicesForm
from planner.scenarios.imports import with_places
from planner.scenarios.models import Upload
from solvers import InputError, Problem, Scenario
from solvers.documents.scenario import MAX_STATIONS, SCENARIO_FORMAT
from solvers.validation import parse_draft

File = tuple[str, bytes]

_STATION_WORDS = re.compile(r"station|launch|take.?off|base|depot|startpl", re.IGNORECASE)


@dataclass
class Sheet:
    upload: Upload
    form: ChoicesForm
    reading: Reading | None = None
    problems: list[Problem] = field(default_factory=list)  # Other than those of single rows.

    @classmethod
    def of(cls, upload: Upload, answers: QueryDict, coordinates: str) -> "Sheet":
        return cls(upload, ChoicesForm(answers, upload.kind, coordinates, prefix=upload.kind))

    def added_to(self, content: Scenario) -> Scenario:
        """With its good rows."""
        try:
            choices = self.form.choices()
            self.reading = read_places(bytes(self.upload.data), choices, content)
            self.form.offer_columns(self.reading)
            self.problems = self.reading.questions
            return content if self.problems else with_places(content, self.reading, choices)
        except InputError as error:
            self.problems = list(error.problems)
            return content

    @property
    def has_consent(self) -> bool:
        return bool(self.reading and self.form.data.get(self.form.add_prefix("skip")) == self.reading.fingerprint)

    @property
    def is_steered(self) -> bool:
        """Whether the user has chosen a column."""
        return any(each.data for each in self.form.column_fields())

    @property
    def is_accepted(self) -> bool:
        reading = self.reading
        return bool(reading and reading.entries and not self.problems and (self.has_consent or not reading.bad_rows))


def is_whole_scenario(data: bytes) -> bool:
    with suppress(InputError):
        document = read_json(data)
        return isinstance(document, dict) and document.get("format") == SCENARIO_FORMAT
    return False


def points_first(files: list[File]) -> list[File]:
    """Of two sheets, the stations' has no scores, times or windows, or is named so, or else is the shorter."""

    def likeness_to_points(file: File) -> tuple[bool, bool, int]:
        name, data = file
        try:
            reading = choose_columns(read_table(data, section="points"), Choices(), None)
        except InputError:
            return False, not _STATION_WORDS.search(name), 0
        has_demands = bool({"score", "service", "opens", "closes", "window"} & set(reading.columns))
        return has_demands, not _STATION_WORDS.search(name), len(reading.table.rows)

    return sorted(files, key=likeness_to_points, reverse=True) if len(files) > 1 else files


def coordinates_in(upload: Upload) -> str:
    with suppress(InputError):
        reading = choose_columns(read_table(bytes(upload.data), section="points"), Choices(), None)
        return "wgs84" if looks_like_a_grid(reading) else reading.coordinates
    return "wgs84"


def with_clicked(content: Scenario, clicks: list[str]) -> Scenario:
    """Each click on the map, as `north east`, is a station."""
    document, taken = content.to_document(), {station.id for station in content.stations}
    names = (name for number in range(1, 2 * MAX_STATIONS + len(clicks) + 1) if (name := f"S{number}") not in taken)
    for click in clicks:
        try:
            north, east = map(float, click.split())
        except ValueError:
            raise InputError.at(
                "stations", "a place on the map could not be read; remove it, and click again"
            ) from None
        position = (east, north) if content.coordinates == "planar" else (north, east)
        document["stations"].append({"id": next(names), **dict(zip(AXES[content.coordinates], position, strict=True))})
    return parse_draft(document)
