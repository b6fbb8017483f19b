"""Tells a load balancer or an operator whether the database and the broker answer."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from planner.celery import broker_connection


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    answers = {"database": _database_answers(), "broker": _broker_answers()}
    return JsonResponse(answers, status=200 if all(answers.values()) else 503)


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True


def _broker_answers() -> bool:
    try:
        with broker_connection():
            return True
    except ConnectionError:
        return False
