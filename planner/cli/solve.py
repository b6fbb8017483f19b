"""`sortie solve`"""

import io
import signal
import sys
from argparse import Namespace
from types import FrameType

from planner.cli.cores import usable_cores
from planner.cli.inputs import flag_errors, load, load_scenario, refusal
from planner.cli.summary import summary
from planner.formats.documents import read_plan, write_json
from solvers import Monitor, Options, Progress, UnsupportedError, solve
from solvers.documents.wording import number
from solvers.monitor import COMPILING

_CLEAR_LINE = "\r\x1b[K"


def solve_file(arguments: Namespace) -> int:
    options = _options(arguments)
    scenario = load_scenario(arguments.file, arguments.uavs)
    start = load(arguments.start, read_plan) if arguments.start else None
    terminal = _Terminal(show_log=arguments.log)
    previous = signal.signal(signal.SIGINT, terminal.interrupt)
    try:
        plan = solve(scenario, options, terminal, start=start, locked=arguments.lock or ())
    except UnsupportedError as error:
        raise refusal(f"{options.solver} cannot solve {arguments.file}", error) from None
    finally:
        signal.signal(signal.SIGINT, previous)
        terminal.show("")
    if arguments.json and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(write_json(plan.to_document()) if arguments.json else summary(scenario, plan))
    return 0


def _options(arguments: Namespace) -> Options:
    arguments.parameters = dict(arguments.parameter) if arguments.parameter else None
    given = {name: value for name in Options.model_fields if (value := getattr(arguments, name)) is not None}
    with flag_errors():
        return Options(**{"threads": min(usable_cores(), 8), **given})


class _Terminal(Monitor):
    """Shows progress on standard error. The first Ctrl-C ends the search and keeps its plan; a second one quits."""

    def __init__(self, show_log: bool) -> None:
        self.show_log, self.interrupted, self.last_line = show_log, False, ""

    def interrupt(self, signal_number: int, frame: FrameType | None) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True

    def should_stop(self) -> bool:
        return self.interrupted

    def progress(self, progress: Progress) -> None:
        score = "no plan yet" if progress.score is None else f"score {number(progress.score)}"
        bound = "" if progress.upper_bound is None else f", bound {number(progress.upper_bound)}"
        self.show(f"{progress.fraction:4.0%}  {progress.seconds:.1f} s  {score}{bound}")

    def log(self, line: str) -> None:
        if self.show_log or line == COMPILING != self.last_line:
            self.last_line = line
            self.show("")
            print(line, file=sys.stderr, flush=True)

    def show(self, status: str) -> None:
        if sys.stderr.isatty():
            print(_CLEAR_LINE + status, end="", file=sys.stderr, flush=True)
