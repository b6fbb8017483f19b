"""Sends a file to the browser."""

from typing import Any

from django.http import HttpResponse

from planner.formats.documents import file_name, write_json


def file_download(
    content: str | bytes, content_type: str, title: str, extension: str, *, inline: bool = False
) -> HttpResponse:
    disposition = f'{"inline" if inline else "attachment"}; filename="{file_name(title, extension)}"'
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def json_download(document: dict[str, Any], title: str) -> HttpResponse:
    return file_download(write_json(document), "application/json", title, "json")
