from django.apps import AppConfig
from django.db.backends.signals import connection_created

from planner.common.transactions import limit_idling


class RunsConfig(AppConfig):
    name = "planner.runs"

    def ready(self) -> None:
        connection_created.connect(limit_idling)
