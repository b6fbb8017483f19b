"""A plan's map as plain shapes, for a page that must print with no script."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from solvers.documents.wording import number

WIDTH, HEIGHT, MARGIN = 720, 440, 36
_METRES_A_DEGREE = 111_195
_MAX_LABELS = 150


def print_map(layers: dict[str, Any], numbers: Collection[int]) -> dict[str, Any]:
    """Of these sorties of a `route_map`. Pixels are text, ready for SVG. North is up."""
    routes = [route for index, route in enumerate(layers["routes"], start=1) if index in numbers]
    shown = [at for route in routes for at in route["path"]] or [station["at"] for station in layers["stations"]]
    view = _View(shown, layers["planar"])
    plain = [point for point in layers["points"] if "partOf" not in point]
    visited = [point for point in plain if point["sortie"] in numbers]
    return {
        "box": f"0 0 {WIDTH} {HEIGHT}",
        "relief": layers["relief"] and view.picture(layers["relief"]["corners"]),
        "zones": [(view.path(zone["ring"]), zone["keepIn"]) for zone in layers["zones"]],
        "shapes": [
            {"path": view.path(each["outline"] + each["outline"][: each["isArea"]]), "label": each["label"][-30:]}
            | view.pixel(each["at"])
            for each in layers["shapes"]
        ],
        "routes": [{"colour": route["colour"], "path": view.path(route["path"])} for route in routes],
        "skipped": [view.pixel(point["at"]) for point in layers["points"] if not point["sortie"]],
        "visited": [
            {
                "colour": point["colour"],
                "label": point["id"][:16] * (len(visited) <= _MAX_LABELS),
                **view.pixel(point["at"]),
            }
            for point in visited
        ],
        "stations": [
            {"label": station["label"][:20], **view.pixel(station["at"])}
            for station in layers["stations"]
            if station["active"]
        ],
        "scale": view.scale_bar(),
    }


class _View:
    def __init__(self, positions: Sequence[tuple[float, float]], planar: bool) -> None:
        norths, easts = zip(*positions, strict=True)
        self.planar, self.middle = planar, ((min(norths) + max(norths)) / 2, (min(easts) + max(easts)) / 2)
        self.squeeze = 1 if planar else math.cos(math.radians(self.middle[0]))
        spans = (
            (max(norths) - min(norths)) / (HEIGHT - 2 * MARGIN),
            (max(easts) - min(easts)) * self.squeeze / (WIDTH - 4 * MARGIN),
        )
        self.units_a_pixel = max(*spans, 1e-9)

    def pixel(self, position: tuple[float, float]) -> dict[str, str]:
        x = WIDTH / 2 + (position[1] - self.middle[1]) * self.squeeze / self.units_a_pixel
        return {"x": f"{x:.1f}", "y": f"{HEIGHT / 2 - (position[0] - self.middle[0]) / self.units_a_pixel:.1f}"}

    def path(self, positions: Sequence[tuple[float, float]]) -> str:
        return " ".join("{x},{y}".format(**self.pixel(position)) for position in positions)

    def picture(self, corners: Sequence[tuple[float, float]]) -> dict[str, str]:
        first, last = map(self.pixel, corners)
        sizes = {
            size: f"{float(last[axis]) - float(first[axis]):.1f}" for size, axis in (("width", "x"), ("height", "y"))
        }
        return first | sizes

    def scale_bar(self) -> dict[str, str]:
        a_pixel = self.units_a_pixel * (1 if self.planar else _METRES_A_DEGREE)
        power = 10 ** math.floor(math.log10(150 * a_pixel))
        length = max(factor * power for factor in (1, 2, 5) if factor == 1 or factor * power <= 150 * a_pixel)
        label = f"{number(length / 1000)} km" if length >= 1000 else f"{number(length)} m"
        return {"pixels": f"{length / a_pixel:.1f}", "label": f"{number(length)} units" if self.planar else label}
