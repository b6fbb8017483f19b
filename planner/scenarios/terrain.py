"""Adds terrain to a scenario, and removes it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from django.http import QueryDict

from planner.common.paging import whole_number
from planner.scenarios.models import Revision, Scenario
from planner.scenarios.services import edit_content, ensure_active, latest_revision, save_content
from planner.teams.access import require_role
from planner.teams.models import Role, User
from solvers import InputError

Sent = tuple[str, int | None, Callable[[int], bytes]]  # A file's name, its size unless it is the rest, and its reader.


def files_in_body(query: QueryDict, read: Callable[[int], bytes]) -> list[Sent]:
    """They follow each other, so that nothing is read before the sender is known. The query names and sizes them."""
    names, sizes = query.getlist("name") or ["grid"], [whole_number(size) for size in query.getlist("size")]
    if len(sizes) < len(names) - 1 or None in sizes:
        raise InputError.at("size", "must give the bytes of each file but the last")
    return [(name, size, read) for name, size in zip(names, [*sizes, None], strict=False)]


def add_terrain(user: User, scenario: Scenario, files: Sequence[Sent], unit: str = "") -> Revision:
    """In place of any that it has."""
    from planner.formats.elevation import MAX_GRIDS, with_terrain  # GDAL is slow to import.

    require_role(user, scenario.team, Role.PLANNER)
    ensure_active(scenario)
    if unit not in ("", "m", "ft"):
        raise InputError.at("unit", 'must be "m" or "ft"')
    latest = latest_revision(scenario)
    with TemporaryDirectory() as folder:
        paths = [
            (name, _kept(Path(folder, str(at)), size, read))
            for at, (name, size, read) in enumerate(files[: MAX_GRIDS + 1])
        ]
        content = with_terrain(latest.content, paths, unit or None)
    return save_content(user, scenario, content, base=latest.number, fleet=scenario.fleet, note="Added terrain")


def remove_terrain(user: User, scenario: Scenario) -> Revision:
    return edit_content(user, scenario, lambda document: document.pop("terrain", None))


def _kept(path: Path, size: int | None, read: Callable[[int], bytes]) -> Path:
    with path.open("wb") as file:
        while piece := read(2**20 if size is None else min(2**20, size - file.tell())):
            file.write(piece)
    return path
