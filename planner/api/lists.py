"""Paging, and the filters that all lists share."""

from datetime import UTC, datetime
from typing import Any

import django_filters as filters
from django.core.paginator import Paginator
from django.db.models import QuerySet
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from planner.common.paging import whole_number
from planner.runs.filters import IdFilter
from solvers import InputError


class Pages(PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000
    invalid_page_message = "The list has no such page."

    def get_page_size(self, request: Request) -> int:
        return _asked(request, "page_size", self.page_size, self.max_page_size)

    def get_page_number(self, request: Request, paginator: Paginator) -> int:
        return _asked(request, "page", 1, 10**9)

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        page, size = super().get_schema_operation_parameters(view)
        page["schema"] |= {"minimum": 1, "maximum": 10**9}
        size["schema"] |= {"minimum": 1, "maximum": self.max_page_size, "default": self.page_size}
        return [page, size]


def _asked(request: Request, name: str, default: int, most: int) -> int:
    value = whole_number(request.query_params.get(name, str(default)))
    if not value or value > most:
        raise InputError.at(name, f"must be a whole number from 1 to {most:,}")
    return value


class _MomentFilter(filters.IsoDateTimeFilter):
    def filter(self, rows: QuerySet[Any], moment: datetime | None) -> Any:
        try:
            return super().filter(rows, moment and moment.astimezone(UTC))  # PostgreSQL takes only real offsets.
        except OverflowError:
            raise InputError.at("updated_since", "must be in the years 1 to 9999, in UTC") from None


def updated_since(column: str) -> filters.Filter:
    return _MomentFilter(column, "gte", label="Only what was made or changed at or after this time")


class InTeam(filters.FilterSet):
    team = IdFilter(label="The id of a team")


class Changing(InTeam):
    updated_since = updated_since("updated_at")


class Unchanging(filters.FilterSet):
    """For rows that stay as they were made."""

    updated_since = updated_since("created_at")
