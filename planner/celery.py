"""The Celery application."""

from collections.abc import Iterator
from contextlib import contextmanager

from celery import Celery
from kombu import Connection
from kombu.exceptions import OperationalError

app = Celery("sortie", include=["planner.runs.worker.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")


@contextmanager
def broker_connection() -> Iterator[Connection]:
    """Raises `ConnectionError` at once if the broker does not answer, or stops answering."""
    with app.connection_for_write() as broker:
        try:
            yield broker.ensure_connection(max_retries=0)
        except (OperationalError, *broker.connection_errors) as error:
            raise ConnectionError(str(error)) from error
