"""Which start reaches which point: a method run from a grid of starts, within a budget of work."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from reportgen.problem.functions import Array
from reportgen.problem.model import Problem, Vector
from reportgen.solvers import Run
from reportgen.solvers.catalog import catalog
from reportgen.solvers.driver import drive

ELSEWHERE, LOST = -1, -2  # converged to none of the targets; did not converge

_BUDGET = 800_000  # in units of about a microsecond, counted and never timed
_PILOT = {1: 12, 2: 4}  # starts along a side, by the number of variables
_COARSEST = {1: 40, 2: 10}
_FINEST = {1: 400, 2: 60}

Window = tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False)
class Basins:
    axes: tuple[Array, ...]
    reached: NDArray[np.intp]  # for each start, the index of its target, ELSEWHERE or LOST
    not_nearest: int  # starts that reached a target other than their nearest

    def count(self, outcome: int) -> int:
        return int((self.reached == outcome).sum())


@dataclass(frozen=True)
class _Request:
    """Equal for students whose problems differ in nothing that the map depends on."""

    problem: Problem = field(compare=False)
    statement: tuple[object, ...]
    method: str
    options: tuple[tuple[str, object], ...]
    window: Window
    targets: tuple[Vector, ...]

    def run(self, start: Vector) -> Run:
        return drive(self.problem, catalog()[self.method], dict(self.options), start)


def survey(problem: Problem, runs: Sequence[Run], window: Window, targets: Sequence[Vector]) -> Basins | None:
    """By the method and options of `runs`. None where even a coarse map would be past the budget."""
    size = len(window)
    if min(_cost(problem, run) for run in runs) * _COARSEST[size] ** size > _BUDGET:
        return None
    stated = tuple(problem.bound(each) for each in (problem.objective, *problem.residuals) if each)
    data = tuple((name, column.tobytes()) for name, column in problem.data.items())
    statement = (problem.kind, problem.variables, stated, data, tuple(problem.ranges.items()))
    options = tuple(runs[0].options.items())
    return _surveyed(_Request(problem, statement, runs[0].method, options, window, tuple(targets)))


def _cost(problem: Problem, run: Run) -> float:
    nodes = sum(each.size for each in (problem.objective, *problem.residuals) if each)
    each = 1 + nodes / 20 if problem.objective else 10 + nodes * (0.5 + problem.least_squares.rows / 300)
    spent = run.evaluations
    solving = 25 * spent.hessians * (len(problem.variables) - 1)
    return (
        80 + (25 + each) * run.iterations + each * (spent.values + 2 * spent.gradients + 3 * spent.hessians) + solving
    )


def _axes(window: Window, side: int) -> tuple[Array, ...]:
    """The centres of equal cells."""
    return tuple(low + (high - low) * (np.arange(side) + 0.5) / side for low, high in window)


def _ends(request: _Request, side: int, budget: float) -> tuple[Array, float] | None:
    """Where each run converged (NaN where it did not), and the work spent."""
    ends, spent = [], 0.0
    for start in product(*(axis.tolist() for axis in _axes(request.window, side))):
        run = request.run(start)
        ends.append(run.x if run.status == "converged" else np.full(len(start), np.nan))
        if (spent := spent + _cost(request.problem, run)) > budget:
            return None
    return np.array(ends), spent


@lru_cache(maxsize=32)
def _surveyed(request: _Request) -> Basins | None:
    size = len(request.window)
    pilot = _ends(request, _PILOT[size], _BUDGET * (_PILOT[size] / _COARSEST[size]) ** size)
    if pilot is None:
        return None
    side = min(_FINEST[size], math.floor(_PILOT[size] * (_BUDGET / pilot[1]) ** (1 / size)))
    whole = _ends(request, side, 2 * _BUDGET)
    if whole is None:
        return None
    axes, targets = _axes(request.window, side), np.array(request.targets)
    sides = np.array([high - low for low, high in request.window])
    away = np.abs((whole[0][:, None] - targets) / sides).max(axis=2)
    reached = np.where(away.min(axis=1) <= 2e-3, away.argmin(axis=1), ELSEWHERE)
    reached[np.isnan(whole[0][:, 0])] = LOST
    distances = np.linalg.norm(np.array(list(product(*axes)))[:, None] - targets, axis=2)
    gone = distances[np.arange(len(reached)), np.maximum(reached, 0)]
    not_nearest = int(((reached >= 0) & (gone > distances.min(axis=1) * (1 + 1e-9))).sum())
    return Basins(axes, reached.reshape((side,) * size), not_nearest)
