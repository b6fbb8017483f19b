"""What every page knows about runs."""

from typing import Any

from django.http import HttpRequest

from planner.runs.models import Worker


def worker_status(request: HttpRequest) -> dict[str, Any]:
    return {"has_worker": Worker.alive().exists}
