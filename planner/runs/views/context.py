"""What every page knows about runs."""

from typing import Any

from django.http import HttpRequest

from planner.runs.models import Worker


def worker_status(request: HttpRequest) -> dict[str, Any]:
    return {"has_worker": Worker.alive().exists, "is_compiling": _all_are_compiling}


def _all_are_compiling() -> bool:
    return set(Worker.alive().values_list("is_compiling", flat=True)) == {True}
