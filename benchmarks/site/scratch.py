"""A Sortie of its own for a benchmark, never the user's."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.cli.services.data_dir import BROKER, DATABASE, SECRET_KEY, DataDir
from planner.cli.services.site import django_site, migrate


@contextmanager
def scratch_site() -> Iterator[Path]:
    """Yields its folder, with the database and the broker running. Models can be imported only from here on."""
    for name in (DATABASE, BROKER, SECRET_KEY):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder, DataDir(Path(folder)).serving(), django_site():
        migrate()
        yield Path(folder)


@contextmanager
def sortie_command(*arguments: str, ready: str) -> Iterator[str]:
    """Yields the line that says it is ready."""
    with subprocess.Popen(
        [sys.executable, "-m", "planner.cli", *arguments], stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            yield next(line for line in child.stdout or () if ready in line)
        finally:
            child.terminate()
