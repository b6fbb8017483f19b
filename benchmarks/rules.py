"""What the rules beyond the paper cost: travel times round zones, and the search's speed beside another checkout."""

import json
import math
import random
import subprocess
import sys
import time
from argparse import Namespace
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.generate import invented_scenario
from benchmarks.harness import print_table
from solvers import Scenario, parse_scenario
from solvers.arrays.instance import Instance
from solvers.documents.wording import count

PAIRS = 15
_METRES_A_UNIT = 30

# It uses only the public surface, so that any checkout can run it.
_RATE = """
import json, sys, time, solvers
for seed, line in enumerate(sys.stdin):
    scenario, began = solvers.parse_scenario(json.loads(line)), time.process_time()
    solvers.solve(scenario, solvers.Options(iterations=300, seed=seed))
    print(1 / (time.process_time() - began), flush=True)
"""


def run(arguments: Namespace) -> None:
    rows = []
    for on_globe, windy in ((False, False), (True, False), (True, True)):
        began = time.monotonic()
        travel = Instance.build(_among_zones(on_globe, windy)).sole_matrices.travel
        title = f"{'WGS 84' if on_globe else 'Planar'}{', with wind' * windy}"
        rows.append([title, f"{travel.size:,}", f"{time.monotonic() - began:.1f} s"])
    print_table(["1,000 points round 20 zones", "TravelMatrices", "Time"], rows)
    if arguments.against:
        _compare_speed(arguments.against)


def _among_zones(on_globe: bool, windy: bool) -> Scenario:
    """Ten circles and ten star-shaped polygons of 12 corners, all with margins. Every leg is within range."""
    document, draw = invented_scenario(1000, 20, 10, 4).to_document(), random.Random(f"{on_globe}{windy}")
    zones: list[dict[str, Any]] = []
    for index in range(20):
        x, y = draw.uniform(50, 740), draw.uniform(50, 740)
        rays = [(draw.uniform(20, 50), turn * math.pi / 6) for turn in range(12)]
        star = [{"x": x + size * math.cos(angle), "y": y + size * math.sin(angle)} for size, angle in rays]
        zones.append(
            {"id": f"Z{index}", "margin": 3} | ({"polygon": star} if index % 2 else {"x": x, "y": y, "radius": 35})
        )
    document |= {"zones": zones, "horizon": 5000}
    if on_globe:
        corners = [corner for zone in zones for corner in zone.get("polygon", [zone])]
        for spot in (*document["stations"], *document["points"], *corners):
            spot |= {"lat": 55 + spot.pop("y") * 0.00027, "lon": 5 + spot.pop("x") * 0.00047}
        for zone in zones:
            zone |= {key: zone[key] * _METRES_A_UNIT for key in ("radius", "margin") if key in zone}
        document["fleet"][0] |= {"speed": 15, "speed_unit": "m/s"}
        document |= {"coordinates": "wgs84", "wind": {"speed": 5 * windy, "speed_unit": "m/s", "from": 250}}
    return parse_scenario(document)


def _compare_speed(other: Path) -> None:
    ours, theirs = (
        subprocess.Popen([sys.executable, "-c", _RATE], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        for folder in (Path(__file__).parents[1], other)
    )

    def rate(process: subprocess.Popen[bytes], scenario: Scenario) -> float:
        assert process.stdin and process.stdout
        process.stdin.write(json.dumps(scenario.to_document()).encode() + b"\n")
        process.stdin.flush()
        return float(process.stdout.readline())

    rows = []
    with ours, theirs:
        for size in ((100, 1, 4, 1), (120, 16, 6, 4), (1000, 40, 20, 6)):
            scenario = invented_scenario(*size)
            ratios = [rate(ours, scenario) / rate(theirs, scenario) for _ in range(PAIRS)]
            rows.append([f"{size[0]:,} points, {count(size[1], 'station')}", f"{median(ratios):.2f}"])
    print_table(["The paper's model", "Steps a second, here against there"], rows)
