"""Where a fit starts when its author names no start."""

from __future__ import annotations

from functools import lru_cache
from typing import Literal

import numpy as np

from reportgen import formula
from reportgen.formula import Add, Call, Div, Expr
from reportgen.problem.functions import Array
from reportgen.problem.model import Problem, Vector
from reportgen.solvers.fitting.linear import Factored, is_linear, is_usable, jacobian_at, names_in, norm
from reportgen.solvers.fitting.search import explore, height, thinned

Origin = Literal["zero", "random", "rough"]


def _is_unit(node: Expr) -> bool:
    """Whether it is an activation: tanh, a ramp or a sigmoid."""
    if isinstance(node, Call):
        return node.name in ("tanh", "max")
    below = formula.children(node)[1] if isinstance(node, Div) else None
    return isinstance(below, Add) and any(isinstance(each, Call) and each.name == "exp" for each in formula.walk(below))


def origin(problem: Problem) -> Origin:
    if is_linear(problem):
        return "zero"
    units = {node for each in problem.residuals for node in formula.walk(each) if _is_unit(node)}
    return "random" if sum(not names_in([each]).isdisjoint(problem.variables) for each in units) > 1 else "rough"


@lru_cache(maxsize=4)
def fit_start(problem: Problem) -> Vector:
    """Zero for a linear model; unequal small weights for a network; else a rough value of the best fit found."""
    size = len(problem.variables)
    match origin(problem):
        case "zero":
            return (0.0,) * size
        case "random":
            random = np.random.RandomState(0)
            weights = random.permutation(np.linspace(0.2, 1, size)) * random.choice([-1, 1], size)
            return tuple(np.round(weights, 2).tolist())
    ends = explore(problem)
    return _rough(thinned(problem), plainest(thinned(problem), ends)) if ends else (1.0,) * size


def plainest(problem: Problem, ends: list[Array]) -> Array:
    """Of the points that tie with the first, one with small unknowns, positive where their sign does not matter."""
    margin = 1e-7 * height(problem, ends[0]) + 1e-20 * min(norm(column) for column in problem.data.values()) ** 2
    level = height(problem, ends[0]) + margin
    u = min((each for each in ends if height(problem, each) <= level), key=norm)
    negative = np.flatnonzero(u < 0)
    for together in [*([j] for j in negative), negative]:
        flipped = u.copy()
        flipped[together] = np.abs(u[together])
        u = flipped if height(problem, flipped) <= level else u
    return u


def _rough(problem: Problem, best: Array) -> Vector:
    """Near enough that full Gauss-Newton steps lead back to the best fit, and no nearer."""
    for share, digits in ((0.8, 1), (0.9, 2), (0.97, 2), (0.99, 3), (0.999, 4)):
        start = np.array([float(f"{share * value:.{digits}g}") for value in best])
        if _falls_to(problem, start, 1.001 * height(problem, best) + 1e-12 * height(problem, start)):
            break
    return tuple(start.tolist())


@np.errstate(all="ignore")
def _falls_to(problem: Problem, u: Array, level: float) -> bool:
    for _ in range(30):
        residuals, jacobian = problem.least_squares.residuals(u), jacobian_at(problem, u)
        if not is_usable(residuals, jacobian):
            return False
        u = u + Factored(jacobian).step(residuals)
        if (reached := height(problem, u)) <= level or reached > residuals @ residuals:
            return reached <= level
    return False
