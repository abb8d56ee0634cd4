"""The order and rate of convergence that a run's iterates show, and no more than they show."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from reportgen.analysis.truth import Point
from reportgen.problem.functions import Array
from reportgen.solvers import Run

Pace = Literal["at-start", "finite", "few", "irregular", "sublinear", "linear", "superlinear", "quadratic"]

_ROUNDING = 1e-13  # errors below this share of the point's size are rounding
_LINEAR_MOVES = 6  # a steady ratio needs at least this many moves to be told from chance
_SUBLINEAR_MOVES = 20


@dataclass(frozen=True)
class Rate:
    """Ratios are a move's, as medians over the later half of the run."""

    run: Run
    pace: Pace
    ratio: float | None = None  # of the distance to the point
    gap_ratio: float | None = None  # of the gap in f
    worst_gap_ratio: float | None = None  # of any one move
    order: float | None = None  # only where two estimates in a row agree
    earlier: float | None = None  # where sublinear: the ratio in the second quarter of the run, and
    later: float | None = None  # in the last


def rate(run: Run, point: Point) -> Rate:
    moved = np.concatenate([[True], np.diff(run.path, axis=0).any(axis=1)])
    errors = np.linalg.norm(run.path[moved] - point.x, axis=1)
    floor = _ROUNDING * max(float(np.linalg.norm(point.x)), min(1.0, float(errors[0])))
    usable = _above(errors, floor)
    if len(usable) == 0:
        return Rate(run, "at-start")
    gaps = _above(np.abs(run.values[moved] - point.f), 100 * _ROUNDING * abs(point.f))[: len(usable)]
    gap_ratio = _typical_ratio(gaps) if len(gaps) > 2 else None
    worst = float((gaps[1:] / gaps[:-1]).max()) if len(gaps) > 1 else None

    if order := _order(usable):
        return Rate(run, "quadratic" if abs(order - 2) <= 0.25 else "superlinear", order=order)
    if len(usable) < len(errors) and usable[-1] > 1e9 * floor:
        return Rate(run, "finite", worst_gap_ratio=worst)
    # Where the Hessian is regular, a ratio that creeps up is only settling to its limit.
    regular = bool(point.eigenvalues) and not point.singular_hessian and not point.multipliers
    pace = _pace(usable, regular)
    if pace in ("few", "superlinear"):
        return Rate(run, pace, worst_gap_ratio=worst)
    ratio = _typical_ratio(usable)
    if pace == "irregular" or ratio >= 1:
        return Rate(run, "irregular", worst_gap_ratio=worst)
    if pace != "sublinear":
        return Rate(run, pace, ratio, gap_ratio, worst)
    earlier, _, later = _quarters(usable)
    return Rate(run, pace, ratio, gap_ratio, worst, earlier=earlier, later=later)


def _above(errors: Array, floor: float) -> Array:
    """The errors before the first that is lost in rounding."""
    lost = np.flatnonzero(~(errors > floor))
    return errors[: lost[0]] if len(lost) else errors


def _mean_ratio(errors: Array) -> float:
    """Over an even number of moves where there are enough, since a zigzag alternates between two ratios."""
    moves = len(errors) - 1
    moves -= moves % 2 if moves > 2 else 0
    return float((errors[-1] / errors[-1 - moves]) ** (1 / moves))


def _typical_ratio(errors: Array) -> float:
    """Taken over pairs of moves, for a zigzag's sake. The median passes over an odd last move."""
    later = errors[min((len(errors) - 1) // 2, len(errors) - 3) :]
    return float(np.sqrt(np.median(later[2:] / later[:-2])))


def _quarters(errors: Array) -> tuple[float, float, float]:
    """The mean ratio in each of the last three quarters of a run."""
    cuts = [round(share * (len(errors) - 1)) for share in (0.25, 0.5, 0.75, 1)]
    second, third, last = (_mean_ratio(errors[a : b + 1]) for a, b in pairwise(cuts))
    return second, third, last


def _order(errors: Array) -> float | None:
    """p in e′ ≈ C·eᵖ, where the last two estimates agree that it is above 1."""
    shrinks = np.log(errors[1:] / errors[:-1])[-3:]
    if len(shrinks) < 3 or not (shrinks < 0).all() or shrinks[-1] > np.log(0.05):
        return None
    before, last = shrinks[1:] / shrinks[:-1]
    return float(last) if min(before, last) > 1.3 and abs(last - before) <= 0.25 * last else None


def _pace(errors: Array, regular: bool) -> Pace:
    moves = len(errors) - 1
    if moves < _LINEAR_MOVES:
        return "few"
    closing, opening = _mean_ratio(errors[-3:]), _mean_ratio(errors[-7:-2])
    if closing < 0.05 and closing < opening / 5 and (np.diff(errors[-3:]) < 0).all():
        before, last = errors[-2:] / errors[-3:-1]
        # Ratios that fell and have just levelled off, as Gauss-Newton's do, may well stay there.
        return "few" if abs(last - before) < 0.3 * before else "superlinear"
    if moves >= _SUBLINEAR_MOVES and not regular:
        second, third, last = _quarters(errors)
        if second < third < last < 1 and 1 - last < 0.75 * (1 - second) and last > 0.9:
            return "sublinear"
    tail = np.log(errors[min(moves // 2, moves - _LINEAR_MOVES) :])
    steps = np.arange(len(tail))
    slope, intercept = np.polyfit(steps, tail, 1)
    straight = np.abs(tail - (slope * steps + intercept)).max() <= 0.1 * -slope * steps[-1]
    return "linear" if slope < 0 and straight else "irregular"
