"""`ilp` on CBC with no plan to start from."""

from argparse import Namespace

from benchmarks.harness import GAP_HEADINGS, gap_row, in_parallel, load_cases, print_table
from solvers import Options, solve


def run(arguments: Namespace) -> None:
    cases = [case for case in load_cases(arguments) if case.reference]
    options = Options(solver="ilp", time_limit=arguments.seconds)
    results = list(
        zip(cases, in_parallel(solve, [(case.scenario, options) for case in cases], arguments.jobs), strict=True)
    )
    rows = (
        [
            case.name,
            f"{case.reference:g}",
            f"{plan.score:g}" if plan.found else "none",
            f"{plan.upper_bound:g}",
            f"{plan.seconds:.0f}",
        ]
        for case, plan in results
    )
    print_table(["Instance", "Reference", "ilp", "bound", "time (s)"], rows)
    print_table(GAP_HEADINGS, [gap_row("ilp", [case.gap(plan.score) for case, plan in results])])
