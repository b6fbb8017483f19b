"""Sortie's optimisation library. The names below are its public surface; it needs no database and no Django."""

from solvers.documents.errors import InputError, Problem, SolverError, UnsupportedError
from solvers.documents.plan import Plan, parse_plan
from solvers.documents.scenario import Scenario
from solvers.monitor import Monitor, Progress
from solvers.options import Options
from solvers.paper import PaperParameters
from solvers.plans.checker import Violation, check_plan
from solvers.solving import solve
from solvers.validation import parse_scenario

__all__ = [
    "InputError",
    "Monitor",
    "Options",
    "PaperParameters",
    "Plan",
    "Problem",
    "Progress",
    "Scenario",
    "SolverError",
    "UnsupportedError",
    "Violation",
    "check_plan",
    "parse_plan",
    "parse_scenario",
    "solve",
]
