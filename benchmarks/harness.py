"""What the benchmarks share: instances, timed solves, and tables."""

import csv
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path
from statistics import mean
from typing import Any, TypeVar

from planner.formats.documents import read_scenario
from solvers import Monitor, Options, Plan, Progress, Scenario, solve
from solvers.solving import prepare_solvers

LARGE_POINTS = 300
GAP_HEADINGS = "Against the reference", "Mean gap", "Worst gap", "Runs below", "at", "above"

Result = TypeVar("Result")


@dataclass(frozen=True)
class Case:
    name: str
    scenario: Scenario
    reference: float | None

    def seconds(self, arguments: Namespace) -> float:
        is_large = arguments.large_seconds and len(self.scenario.points) >= LARGE_POINTS
        return float(arguments.large_seconds if is_large else arguments.seconds)

    def gap(self, score: float) -> float:
        """Percent below the reference; negative if above it."""
        assert self.reference is not None
        return 100 * (self.reference - score) / self.reference


def load_cases(arguments: Namespace) -> list[Case]:
    folder: Path = arguments.folder
    cases = []
    if (folder / "best_known.csv").exists():
        for row in _rows(folder / "best_known.csv"):
            # Where every point can be visited, any method looks perfect.
            if float(row["best_known"]) < float(row["total_score"]):
                scenario = read_scenario((folder / f"{row['instance']}.txt").read_bytes(), uavs=int(row["vehicles"]))
                cases.append(Case(f"{row['instance']}/{row['vehicles']}", scenario, float(row["best_known"])))
    else:
        references = {row["instance"]: float(row["reference_score"]) for row in _rows(folder / "reference.csv")}
        for path in sorted(folder.glob("*.json")):
            cases.append(Case(path.stem, read_scenario(path.read_bytes()), references.get(path.stem)))
    cases = [case for case in cases if any(fnmatch(case.name, pattern) for pattern in arguments.only.split(","))]
    if not cases:
        sys.exit(f"No instance in {folder} matches {arguments.only}.")
    return cases


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


@dataclass
class Trace:
    """When each better plan was found. A plan is built, and so checked, whenever its score is used."""

    steps: list[tuple[float, float, Callable[[], Plan]]] = field(default_factory=list)

    def add(self, seconds: float, score: float, plan: Callable[[], Plan]) -> None:
        if not self.steps or score > self.steps[-1][1]:
            self.steps.append((seconds, score, plan))

    def score_at(self, seconds: float) -> float:
        plans = [plan for found, _, plan in self.steps if found <= seconds]
        return plans[-1]().score if plans else 0

    def time_to(self, target: float) -> float:
        reached = (seconds for seconds, score, plan in self.steps if score >= target and plan().score >= target)
        return next(reached, float("inf"))


class _Tracer(Monitor):
    def __init__(self) -> None:
        self.trace = Trace()

    def progress(self, progress: Progress) -> None:
        if progress.score is not None and progress.best_plan:
            self.trace.add(progress.seconds, progress.score, progress.best_plan)


def traced_solve(scenario: Scenario, options: Options) -> tuple[Plan, Trace]:
    tracer = _Tracer()
    plan = solve(scenario, options, tracer)
    tracer.trace.add(plan.seconds, plan.score, lambda: plan)
    return plan, tracer.trace


def in_parallel(work: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], jobs: int) -> list[Result]:
    prepare_solvers(Monitor())
    with ProcessPoolExecutor(jobs) as pool:
        futures = [pool.submit(work, *task) for task in tasks]
        for done, future in enumerate(futures, start=1):
            future.result()
            print(f"\r{done} of {len(tasks)}", end="" if done < len(tasks) else "\n", file=sys.stderr, flush=True)
        return [future.result() for future in futures]


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (headings, ["---", *["---:"] * (len(headings) - 1)], *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


def gap_row(name: str, gaps: list[float]) -> list[object]:
    """For `GAP_HEADINGS`."""
    counts = [sum(gap > 0 for gap in gaps), gaps.count(0), sum(gap < 0 for gap in gaps)]
    return [name, f"{mean(gaps):.3f}%", f"{max(gaps):.2f}%", *counts]
