"""`sortie terrain`"""

import sys
from argparse import Namespace

import numpy as np

from planner.cli.errors import CommandError
from planner.cli.inputs import load_draft, refusal
from planner.formats.documents import write_json
from planner.formats.elevation import with_terrain
from solvers import InputError
from solvers.geometry.ground import ground_of


def print_with_terrain(arguments: Namespace) -> int:
    try:
        scenario = with_terrain(
            load_draft(arguments.scenario), [(path.name, path) for path in arguments.grids], arguments.unit
        )
    except OSError as error:
        raise CommandError(f"cannot read {error.filename}: {error.strerror}", status=2) from None
    except InputError as error:
        raise refusal("The terrain cannot be added", error) from None
    if missing := int(np.isnan(ground_of(scenario.terrain).highest).sum()):
        print(f"Note: Heights are missing in {missing:,} of the cells. No leg is flown over those.", file=sys.stderr)
    sys.stdout.buffer.write(write_json(scenario.to_document()).encode())
    return 0
