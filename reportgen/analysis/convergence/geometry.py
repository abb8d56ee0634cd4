"""The shape of the function at an optimum, and of the paths that lead there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen import formula
from reportgen.analysis.truth import Point
from reportgen.problem.functions import Array
from reportgen.problem.model import Problem, Vector
from reportgen.solvers import Run


@dataclass(frozen=True)
class Conditioning:
    """Of an optimum whose Hessian is definite. The eigenvalues are in absolute value."""

    point: Point
    smallest: float
    largest: float
    quadratic: bool  # whether the Hessian is the same everywhere, so that bounds hold from the first move

    @property
    def kappa(self) -> float:
        return self.largest / self.smallest

    @property
    def bound(self) -> float:
        """Kantorovich's bound on the gap's ratio, for steepest descent with an exact line search."""
        return ((self.kappa - 1) / (self.kappa + 1)) ** 2


@dataclass(frozen=True)
class Flatness:
    """Of an optimum whose Hessian is singular."""

    point: Point
    direction: Vector  # a unit vector along which the second derivative vanishes
    axis: int | None  # the variable that it runs along, if it is one
    power: int | None  # f changes as this power of the distance along it, where that could be measured


@dataclass(frozen=True)
class Turns:
    """The angles between successive moves."""

    count: int
    square: int  # how many are within a degree of a right angle


def shape(problem: Problem, point: Point) -> Conditioning | Flatness | None:
    """None at a saddle, and where f has no Hessian."""
    hessian = problem.functions.hessian(point.x)
    if point.kind not in ("minimum", "maximum") or not np.isfinite(hessian).all() or not point.eigenvalues:
        return None
    if not point.singular_hessian:
        sizes = np.abs(point.eigenvalues)
        return Conditioning(point, float(sizes.min()), float(sizes.max()), is_quadratic(problem))
    values, vectors = np.linalg.eigh(hessian)
    direction = vectors[:, np.abs(values).argmin()]
    axis = int(np.abs(direction).argmax())
    direction = np.where(np.abs(direction) < 1e-9, 0.0, direction * np.sign(direction[axis]))
    along_axis = np.count_nonzero(direction) == 1
    return Flatness(point, tuple(direction.tolist()), axis if along_axis else None, _power(problem, point, direction))


def is_quadratic(problem: Problem) -> bool:
    rows = problem.jacobian if problem.objective is None else problem.hessian
    return not any(set(formula.symbols(entry)) & set(problem.variables) for row in rows for entry in row)


@np.errstate(all="ignore")
def _power(problem: Problem, point: Point, direction: Array) -> int | None:
    """From the slope, which unlike f itself has no constant to cancel."""
    _, slope = problem.functions.along(point.x, direction)
    slopes = np.abs([slope(0.02 / 2**halvings)[0] for halvings in range(3)])
    estimates = np.log2(slopes[:-1] / slopes[1:]) + 1
    if not np.isfinite(estimates).all():
        return None
    power = round(float(estimates[-1]))
    return power if power > 2 and (np.abs(estimates - power) < 0.1).all() else None


@np.errstate(all="ignore")
def turns(runs: Sequence[Run]) -> Turns:
    cosines: list[float] = []
    for run in runs:
        moves = np.diff(run.path, axis=0)
        moves = moves[moves.any(axis=1)]
        units = moves / np.linalg.norm(moves, axis=1, keepdims=True)
        cosines.extend(np.abs((units[:-1] * units[1:]).sum(axis=1)).tolist())
    return Turns(len(cosines), sum(cosine <= np.sin(np.radians(1)) for cosine in cosines))
