"""The methods, exactly as taught: a student compares our iterates with their own, row by row."""

from reportgen.problem.model import Problem
from reportgen.solvers.driver import drive
from reportgen.solvers.plan import plans, run_by_default
from reportgen.solvers.run import Run

__all__ = ["Run", "run_all", "run_by_default"]


def run_all(problem: Problem) -> tuple[Run, ...]:
    """Methods in config order, and starts within each."""
    return tuple(
        drive(problem, plan.method, plan.options, start, choice)
        for choice, plan in enumerate(plans(problem))
        for start in plan.starts
    )
