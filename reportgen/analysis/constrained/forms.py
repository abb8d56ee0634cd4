"""Candidates in closed form, with the problem's constants kept as symbols."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from reportgen import formula
from reportgen.analysis import algebra, roots, shapes
from reportgen.analysis.constrained import reduction
from reportgen.analysis.constrained.candidates import conditions, unknown
from reportgen.analysis.constrained.findings import Candidate, Held
from reportgen.formula import Add, Expr, Mul, Neg
from reportgen.formula.tree import ZERO, names_in
from reportgen.problem.model import Problem

_MOST_UNKNOWNS = 7
_SECONDS = 2.0
_LONGEST = 40  # nodes of a formula that is still worth reading


@dataclass(frozen=True)
class Form:
    x: tuple[Expr, ...]
    multipliers: tuple[Expr, ...]  # of the constraints that are held
    f: Expr | None


@lru_cache(maxsize=32)
def _solutions(problem: Problem, held: Held) -> tuple[tuple[Expr, ...], ...]:
    assert problem.objective is not None
    unknowns = (*problem.variables, *map(unknown, held))
    constraints = [each.difference for each in problem.constraints]
    equations = conditions(problem.objective, constraints, problem.variables, held)
    points = algebra.solve_exactly(equations, unknowns, _SECONDS).points if len(unknowns) <= _MOST_UNKNOWNS else ()
    return tuple(
        point
        for point in points
        if all(each.size <= _LONGEST and names_in(each).isdisjoint(unknowns) for each in point)
    )


def general(problem: Problem, candidate: Candidate) -> Form | None:
    """What algebra adds to a candidate: its dependence on the constants, or a closed form that it lacked."""
    assert problem.objective is not None
    if candidate.origin != "stationary" or not candidate.isolated or (candidate.exact and not problem.constants):
        return None
    n, wanted = len(candidate.x), (*candidate.x, *(candidate.multipliers[i] for i in candidate.held))
    for point in _solutions(problem, candidate.held):
        if roots.coincide([formula.evaluate(problem.bound(each)) for each in point], wanted, 1e-9):
            if candidate.exact and not any(map(names_in, point)):
                return None
            value = formula.tidy(
                formula.substitute(problem.objective, dict(zip(problem.variables, point, strict=False)))
            )
            return Form(point[:n], point[n:], value if value.size <= _LONGEST // 2 else None)
    return None


def without_multiplier(problem: Problem) -> Expr | None:
    """For two variables and one equation: f_x·g_y − f_y·g_x, which is zero where the gradients are parallel."""
    if len(problem.variables) != 2 or [each.op for each in problem.constraints] != ["="]:
        return None
    (fx, fy), (gx, gy) = problem.gradient, formula.gradient(problem.constraints[0].difference, problem.variables)
    cross = Add((Mul((fx, gy)), Neg(Mul((fy, gx)))))
    cross = formula.expand(cross) if shapes.degree(cross, problem.variables) else reduction.neat(cross)
    return cross if cross != ZERO and cross.size <= _LONGEST else None
