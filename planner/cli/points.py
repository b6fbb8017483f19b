"""`sortie points`"""

import io
import json
import sys
from argparse import Namespace

from planner.cli.errors import CommandError
from planner.cli.inputs import flag_errors, load, refusal
from planner.formats.places.choices import Choices, Reading
from planner.formats.places.reader import read_places
from solvers import InputError
from solvers.documents.error_messages import validated
from solvers.documents.wording import count


def print_points(arguments: Namespace) -> int:
    choices = _choices(arguments)
    reading = load(arguments.file, lambda data: read_places(data, choices))
    for note in (*_columns_read(reading), *reading.notes):
        print(f"Note: {note}", file=sys.stderr)
    if reading.questions:
        cure = "\nName a column with --column FIELD=HEADING, such as --column lat=Y." * bool(reading.table.rows)
        raise CommandError(
            f"{arguments.file}: " + " ".join(question.message for question in reading.questions) + cure, 2
        )
    if reading.bad_rows:
        bad_rows = refusal(
            f"{arguments.file} has {count(len(reading.bad_rows), 'bad row')}", InputError(reading.problems)
        )
        if not arguments.skip_bad_rows:
            raise CommandError(f"{bad_rows}\nMend them, or leave them out with --skip-bad-rows.", 2)
        print(f"Left out: {bad_rows}", file=sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print("[", ",\n".join(f"  {json.dumps(entry, ensure_ascii=False)}" for entry in reading.entries), "]", sep="\n")
    return 0


def _choices(arguments: Namespace) -> Choices:
    given = {name: value for name in Choices.model_fields if (value := getattr(arguments, name, None)) is not None}
    with flag_errors():
        return validated(
            Choices, given | {"columns": dict(arguments.column or ()), "score_words": dict(arguments.score or ())}
        )


def _columns_read(reading: Reading) -> list[str]:
    pairs = [f'{field} from "{reading.table.columns[column]}"' for field, column in reading.columns.items()]
    return [f"Reading {', '.join(pairs)}."] if pairs else []
