"""The time of a row's last change, by which REST clients poll."""

from typing import Any, TypeVar

from django.db import models
from django.utils import timezone

Row = TypeVar("Row", bound=models.Model)


class StampedQuerySet(models.QuerySet[Row]):
    """`auto_now` misses `update`, which is how most of our rows change. With no arguments, it only moves the stamp."""

    def update(self, **changes: Any) -> int:
        return super().update(**{"updated_at": timezone.now(), **changes})
