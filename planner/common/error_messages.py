"""Turns a service's refusal into a message on the next page."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest

from planner.common.errors import Conflict
from solvers import InputError, Problem


def sentence(problem: Problem) -> str:
    """For a form, where `time_limit: must be …` would look like code."""
    plain = problem.place.replace("_", " ")
    text = f"The {plain} {problem.message}" if problem.place.isidentifier() else str(problem)
    return text if text.endswith((".", "?")) else f"{text}."


@contextmanager
def errors_shown(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        messages.error(request, " ".join(map(sentence, error.problems[:5])))
    except Conflict as error:
        messages.error(request, str(error))
