"""A program written against a release keeps working."""

import json

import pytest

from tests.released.recordings import RELEASES, recorded
from tests.released.surface import surface
from tests.support.stack import command


def breaks(released, current):
    """What has gone, what is newly required of something released, and each limit that is new or tighter."""
    found = [f"gone: {line}" for line in sorted(released - current) if " :: " not in line]
    for line in sorted(current - released):
        kind, _, rest = line.partition(" ")
        owner, _, restriction = rest.partition(" :: ")
        if restriction and owner in released and not (kind == "limits" and _is_looser(line, released)):
            found.append(f"new: {line}")
    return found


def _is_looser(line, released):
    limit, _, value = line.rpartition(" ")
    before = [float(each.rpartition(" ")[2]) for each in released if each.startswith(f"{limit} ")]
    return bool(before) and (float(value) <= before[0] if "inimum" in limit else float(value) >= before[0])


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_no_route_field_flag_or_name_has_gone(release):
    assert breaks(set((release / "surface.txt").read_text().splitlines()), set(surface())) == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_the_version_is_higher_or_pip_would_keep_the_old_code(release):
    [old] = {row["fields"]["version"] for row in json.loads(recorded(release, "rows")) if row["model"] == "runs.run"}
    new = command("--version").stdout.removeprefix("Sortie ")
    assert [*map(int, new.split("."))] > [*map(int, old.split("."))]


def test_each_kind_of_break_is_seen():
    released = {"a", "b", "limits a :: maximum 5", "limits b :: minimum 5"}
    assert breaks(released, {"a", "b", "c", "requires c :: x", "limits a :: maximum 6", "limits b :: minimum 4"}) == []
    assert breaks(released, {"a", "requires a :: x", "limits a :: maximum 4", "limits a :: minimum 0"}) == [
        "gone: b",
        "new: limits a :: maximum 4",
        "new: limits a :: minimum 0",
        "new: requires a :: x",
    ]
