"""Everything that a program may rely on, as lines of text. It reads only what every release has.

A line `requires X :: Y` or `limits X :: Y` restricts the caller of X. Every other line offers something.
"""

import argparse
import dataclasses
import inspect
import re
from contextlib import suppress
from unittest import mock

from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator
from pydantic import BaseModel

import solvers
from planner.celery import app
from planner.cli.main import main

_LIMITS = ("minimum", "maximum", "exclusiveMinimum", "maxLength", "maxItems")


def surface():
    return sorted({*_library(), *_commands(), *_rest(), *_addresses(get_resolver().url_patterns), *_tasks()})


def _library():
    for name in solvers.__all__:
        thing = getattr(solvers, name)
        yield f"library {name}"
        if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
            yield from _parameters(name, thing)
        if inspect.isclass(thing):
            yield from (f"library {name} is a {base.__name__}" for base in thing.__mro__ if issubclass(base, Exception))
        if inspect.isclass(thing) and issubclass(thing, BaseModel):
            yield from _attributes(name, thing)
    for method in ("progress", "log", "should_stop"):
        yield from _parameters(f"Monitor.{method}", getattr(solvers.Monitor, method))
    for owner, name in (("Scenario", "to_document"), ("Plan", "to_document"), ("Plan", "gap"), ("Plan", "air_time")):
        if hasattr(getattr(solvers, owner), name):
            yield f"library {owner}.{name}"


def _parameters(name, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"library {name}({each.name})" + f" at {position}" * (each.kind != each.KEYWORD_ONLY)
        if each.default is each.empty:
            yield f"requires library {name} :: {each.name}"


def _attributes(name, model):
    for key, field in model.model_fields.items():
        yield f"library {name}.{key}" + ("" if field.is_required() else f" = {field.default!r}")
        for inner in _models_in(field.annotation):
            yield from _attributes(f"{name}.{key}", inner)


def _models_in(annotation):
    if inspect.isclass(annotation) and not hasattr(annotation, "__args__") and issubclass(annotation, BaseModel):
        yield annotation
    for inner in getattr(annotation, "__args__", ()):
        yield from _models_in(inner)


def _commands():
    caught = mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=LookupError)
    with caught as parse_args, suppress(LookupError):
        main([])
    [commands] = parse_args.call_args.args[0]._subparsers._group_actions
    for command, parser in commands.choices.items():
        yield f"sortie {command}"
        for position, action in enumerate(parser._get_positional_actions()):
            yield f"sortie {command} argument {position}"
            yield from [f"requires sortie {command} :: argument {position}"] * action.required
        for action in parser._get_optional_actions():
            for flag in action.option_strings:
                yield f"sortie {command} {flag}" + " VALUE" * (action.nargs != 0)
                yield from (f"sortie {command} {flag} {choice}" for choice in action.choices or ())
                yield from [f"requires sortie {command} :: {flag}"] * action.required


def _rest():
    schema = SchemaGenerator().get_schema(public=True)
    shapes = schema["components"]["schemas"]
    bodies = [each.get("requestBody") for operations in schema["paths"].values() for each in operations.values()]
    sent = set(_shapes_in(bodies, shapes))
    for name, shape in shapes.items():  # An answer may gain keys that it always has, and a request may not.
        yield from (line for line in _fields(f"shape {name}", shape) if name in sent or " :: " not in line)
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield route
            for each in operation.get("parameters", ()):
                yield from _fields(f"{route} {each['in']} {each['name']}", each["schema"])
                yield from [f"requires {route} :: {each['name']}"] * each.get("required", False)
            answers = {status: answer for status, answer in operation["responses"].items() if status < "400"}
            for part, body in {"takes": operation.get("requestBody", {}), **answers}.items():
                yield f"{route} {part}"
                for media_type, content in body.get("content", {}).items():
                    yield from _fields(f"{route} {part} {media_type}", content["schema"])


def _shapes_in(part, shapes):
    for name in set(re.findall(r"#/components/schemas/(\w+)", str(part))):
        yield name
        yield from _shapes_in(shapes[name], shapes)


def _fields(name, shape):
    yield name
    types = shape.get("type", [])
    yield from (f"{name}: {each}" for each in ([types] if isinstance(types, str) else types))
    yield from (f"{name}: {value!r}" for value in shape.get("enum", ()))
    yield from [f"{name}: {shape.get('$ref', '').rpartition('/')[2]}"] * ("$ref" in shape)
    yield from (f"limits {name} :: {key} {shape[key]}" for key in _LIMITS if key in shape)
    for key, field in shape.get("properties", {}).items():
        yield from _fields(f"{name}.{key}", field)
        yield from [f"requires {name} :: {key}"] * (key in shape.get("required", ()) and not field.get("readOnly"))
    for option in (*shape.get("anyOf", ()), *shape.get("allOf", ()), *shape.get("oneOf", ())):
        yield from _fields(name, option)
    if "items" in shape:
        yield from _fields(f"{name}[]", shape["items"])


def _addresses(patterns, prefix="/"):
    """People bookmark pages, and the activity trail stores links to them."""
    for pattern in patterns:
        address = f"{prefix}{pattern.pattern}"
        if not isinstance(pattern, URLResolver):
            yield f"page {address}"
        elif not address.startswith("/api/"):
            yield from _addresses(pattern.url_patterns, address)


def _tasks():
    """A broker may still hold messages from before an upgrade."""
    app.loader.import_default_modules()
    return (f"task {name}" for name in app.tasks if not name.startswith("celery."))
