"""The search's speed beside that of another checkout."""

import json
import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from statistics import median

from benchmarks.generate import invented_scenario
from benchmarks.harness import print_table
from solvers import Scenario
from solvers.documents.wording import count

PAIRS = 15

# It uses only the public surface, so that any checkout can run it.
_RATE = """
import json, sys, time, solvers
for seed, line in enumerate(sys.stdin):
    scenario, began = solvers.parse_scenario(json.loads(line)), time.process_time()
    solvers.solve(scenario, solvers.Options(iterations=300, seed=seed))
    print(1 / (time.process_time() - began), flush=True)
"""


def run(arguments: Namespace) -> None:
    ours, theirs = (
        subprocess.Popen([sys.executable, "-c", _RATE], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        for folder in (Path(__file__).parents[1], arguments.checkout)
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
