"""Lets the pages know that a worker is alive, and whether it is ready."""

from django.db.models.functions import Now

from planner.common.transactions import brief_transaction
from planner.runs.models import Worker


@brief_transaction()
def note_alive(name: str) -> None:
    Worker.objects.update_or_create(name=name, defaults={"seen_at": Now()})
    Worker.objects.exclude(name__in=Worker.alive()).delete()


@brief_transaction()
def note_compiling(name: str, is_compiling: bool) -> None:
    Worker.objects.update_or_create(name=name, defaults={"seen_at": Now(), "is_compiling": is_compiling})


def note_gone(name: str) -> None:
    Worker.objects.filter(name=name).delete()
