"""Lets the pages know that a worker is alive, and whether it is ready."""

from django.db.models.functions import Now

from planner.runs.models import Worker


def note_alive(name: str) -> None:
    Worker.objects.update_or_create(name=name, defaults={"seen_at": Now()})
    Worker.objects.exclude(name__in=Worker.alive()).delete()


def note_compiling(name: str, is_compiling: bool) -> None:
    Worker.objects.update_or_create(name=name, defaults={"seen_at": Now(), "is_compiling": is_compiling})


def note_gone(name: str) -> None:
    Worker.objects.filter(name=name).delete()
