"""Several plans on one map."""

from collections.abc import Sequence
from typing import Any


def compared_map(plans: Sequence[tuple[str, str, dict[str, Any]]], shared_colour: str) -> dict[str, Any]:
    """Each plan is its title, its colour and its own `route_map`. Those on another kind of ground are left out."""
    plans = [plan for plan in plans if plan[2]["planar"] == plans[0][2]["planar"]]
    return plans[0][2] | {
        "planned": True,
        "points": [
            _point(uses, len(plans), shared_colour) for uses in _by_place(plans, "points") if "partOf" not in uses[0][2]
        ],
        "shapes": [
            uses[0][2]
            | {"label": uses[0][2]["lines"][0], "lines": [f"{title}: {own['label']}" for title, _, own in uses]}
            for uses in _by_place(plans, "shapes")
        ],
        "stations": [
            uses[0][2] | {"active": any(station["active"] for *_, station in uses)}
            for uses in _by_place(plans, "stations")
        ],
        "routes": [
            route
            | {"run": title, "colour": colour, "lines": [title, *route["lines"]], "swaths": []}
            | {"widening": len(plans) - 1 - index}  # So that a leg which several plans fly shows each colour.
            for index, (title, colour, layers) in enumerate(plans)
            for route in layers["routes"]
        ],
    }


def _by_place(plans: Sequence[tuple[str, str, dict[str, Any]]], section: str) -> list[list[tuple[str, str, Any]]]:
    uses: dict[object, list[tuple[str, str, Any]]] = {}
    for title, colour, layers in plans:
        for place in layers[section]:
            uses.setdefault((place["id"], place["at"]), []).append((title, colour, place))
    return list(uses.values())


def _point(uses: list[tuple[str, str, Any]], plan_count: int, shared_colour: str) -> dict[str, Any]:
    colours = [colour for _, colour, point in uses if point["sortie"]]
    lines = [f"{title}: {point['lines'][-1] if point['sortie'] else 'not visited'}" for title, _, point in uses]
    first = uses[0][2]
    colour = shared_colour if len(colours) == plan_count else next(iter(colours), None)
    return {key: first[key] for key in ("id", "label", "at", "weight")} | {
        "colour": colour,
        "lines": [*first["lines"][:2], *lines],
    }
