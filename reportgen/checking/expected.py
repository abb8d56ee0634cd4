"""What the right answers are: the formulas of a part, and the points that count as its optimum."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from reportgen import formula, limits
from reportgen.analysis import taylor
from reportgen.analysis.truth import Point
from reportgen.formula import Expr
from reportgen.problem import Problem
from reportgen.results import SolvedPart
from reportgen.solvers import Run

NO_OPTIMUM = ("unbounded", "not-attained", "infeasible")


@dataclass(frozen=True)
class Target:
    """A formula that a student may be asked for: `source`, differentiated by each name of `by`."""

    what: str
    source: Expr
    by: tuple[str, ...] = ()
    name: str = "f"  # of the source

    @property
    def kind(self) -> str:
        return self.what.partition(".")[0]

    @property
    def expr(self) -> Expr:
        expr = self.source
        for name in self.by:
            expr = formula.derivative(expr, name)
        return expr

    @property
    def symbol(self) -> str:
        """As ∂f/∂x, in characters that cp932 has."""
        top = "∂^2" if len(self.by) > 1 else "∂"
        return f"{top}{self.name}/{''.join(f'∂{name}' for name in self.by)}" if self.by else self.name


@lru_cache(maxsize=64)
def targets(problem: Problem) -> dict[str, Target]:
    """By `what`. No derivative is worked out until it is wanted."""
    return {each.what: each for each in _targets(problem)} if len(problem.variables) <= limits.VARIABLES else {}


def _targets(problem: Problem) -> Iterator[Target]:
    names = problem.variables
    if (f := problem.objective) is not None:
        yield Target("function", f)
        yield from (Target(f"gradient.{x}", f, (x,)) for x in names)
        yield from (Target(f"hessian.{x}.{y}", f, (x, y)) for x in names for y in names)
    if problem.expand_at is not None and (model := taylor.model(problem)):
        yield Target("taylor", model.about, name="Taylor")
    for i, residual in enumerate(problem.residuals, 1):
        name = f"F{i}" if problem.residuals[1:] else "F"
        yield Target(f"residual.{i}", residual, name=name)
        yield from (Target(f"jacobian.{i}.{x}", residual, (x,), name) for x in names)


def wanted_kind(problem: Problem) -> str:
    return "maximum" if problem.sign < 0 else "minimum"


def optima(solved: SolvedPart) -> tuple[Point, ...]:
    """The best points known, which tie. Empty where there is no optimum, or none was found."""
    problem, reference = solved.problem, solved.reference
    if problem.kind == "solve":
        return reference.points
    if reference.outcome in NO_OPTIMUM:
        return ()
    rivals = [each for each in reference.points if each.kind == wanted_kind(problem) and each.is_global is not False]
    best = min((problem.sign * each.f for each in rivals), default=0.0)
    return tuple(each for each in rivals if each.is_global or problem.sign * each.f <= best + 1e-9 * abs(best) + 1e-20)


def asked_runs(solved: SolvedPart) -> dict[int, Run]:
    """By their numbers. A method that is exact algebra ends at the optimum, which is asked for already."""
    iterative = solved.problem.family in ("unconstrained", "equations")
    return {
        number: run
        for number, run in enumerate(solved.runs, 1)
        if len(run.path) and solved.problem.family not in ("linear", "tour") and (iterative or run.started)
    }


def shown(value: float, digits: int = 6) -> str:
    return (
        re.sub(r"e\+?(-?)0*", r"e\1", f"{value + 0.0:#.{digits}g}".rstrip("."))
        if value % 1 or abs(value) > 1e15
        else f"{value + 0.0:.0f}"
    )


def shown_point(x: Iterable[float], digits: int = 6) -> str:
    return bracketed([shown(each, digits) for each in x])


def given_point(x: Iterable[float]) -> str:
    """A point that someone typed, such as a start, with no digits added."""
    return bracketed([f"{each + 0.0:.12g}" for each in x])


def bracketed(entries: Iterable[str]) -> str:
    listed = list(entries)
    return listed[0] if len(listed) == 1 else f"({', '.join(listed)})"
