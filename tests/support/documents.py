"""Small documents whose answers can be worked by hand."""

import json
from pathlib import Path

from solvers import parse_scenario

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
NO_LIMIT = 3600  # Seconds, for a solve that ends for another reason.


def point(id, x, y, score=1, **more):
    return {"id": id, "x": x, "y": y, "score": score, **more}


def station(id, x, y, **more):
    return {"id": id, "x": x, "y": y, **more}


def fleet(count=1, **more):
    return [{"id": "uav", "count": count, "speed": 1, **more}]


def document(**changes):
    """One UAV at the origin, and one point 50 minutes away."""
    return {
        "format": "sortie-scenario/1",
        "name": "Test",
        "coordinates": "planar",
        "horizon": 600,
        "landing": "home",
        "fleet": fleet(),
        "stations": [station("S1", 0, 0)],
        "points": [point("P1", 30, 40, score=5, service=10, window=[300, 600])],
        **changes,
    }


def scenario(**changes):
    return parse_scenario(document(**changes))


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())


def cases(name):
    """Tiny scenarios, each with its optimum by exhaustive search and one optimal plan."""
    return [json.loads(line) for line in (ROOT / "tests" / "data" / f"{name}.jsonl").read_text().splitlines()]
