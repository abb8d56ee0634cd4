"""When a descent stops, and whether it has then converged or only stalled."""

from __future__ import annotations

import math

import numpy as np

from reportgen.problem.functions import Array, Functions
from reportgen.solvers.method import Stop, Task

UNCHANGED = 1e-14  # a move below this share of x's size is rounding
_NEAR = 1e-5  # a stationary point within this share of x's size has been reached


def size_of(task: Task, x: Array) -> float:
    """Of x; for a point that closes in on the origin, of the start."""
    return max(float(np.abs(x).max()), min(1.0, max(map(abs, task.start))))


def by_gradient(task: Task, x: Array, gradient: Array) -> Stop | None:
    slope = math.hypot(*gradient.tolist())
    if not math.isfinite(slope):
        return without_slope(task, x)
    return Stop("converged", "small-gradient") if slope <= task.options["tolerance"] else None


def without_slope(task: Task, x: Array) -> Stop:
    """The end of a run at a point whose gradient is not finite."""
    if abs(task.problem.functions.value(x)) > 1e150:
        return Stop("diverged", "overflow")
    if _surrounded(task.problem.functions, x, _NEAR * (size_of(task, x) or 1.0)):
        return Stop("converged", "kink")
    return Stop("undefined", "slope-undefined")


def by_move(task: Task, before: Array, x: Array) -> Stop | None:
    """A run ends once x no longer changes. Judging that end is no part of the method, and counts no evaluations."""
    size = size_of(task, x)
    if np.abs(x - before).max() > UNCHANGED * size:
        return None
    functions, reach = task.problem.functions, _NEAR * (size or 1.0)
    if _settled(functions, x, size or 1.0):
        return Stop("converged", "no-change")
    heights = np.abs([functions.value(each) for each in _around(x, reach)])
    if not np.isfinite(heights).all() or abs(functions.value(x)) > 1e3 * heights.max():
        return Stop("stalled", "edge")
    return Stop("converged", "kink") if _surrounded(functions, x, reach) else Stop("stalled", "no-progress")


def _settled(functions: Functions, x: Array, size: float) -> bool:
    """Whether the Taylor model's stationary point is at hand, or is so near that rounding in f hides the gain."""
    gradient, hessian = functions.gradient(x), functions.hessian(x)
    if not gradient.any():
        return True
    if not (np.isfinite(gradient).all() and np.isfinite(hessian).all()):
        return False
    units = np.sqrt(np.abs(np.diag(hessian)))
    units[units == 0] = 1.0
    scaled = hessian / units / units[:, None]
    step = np.linalg.lstsq(scaled, gradient / units, rcond=1e-14)[0] / units
    if not np.abs(hessian @ step - gradient).max() <= 1e-3 * np.abs(gradient).max():
        return False
    hidden = abs(gradient @ step) <= 1e-11 * abs(functions.value(x))
    distance = float(np.abs(step).max())
    beside_pole = np.abs(functions.gradient(x - 1000 * step)).max() < np.abs(gradient).max() / 10
    return distance <= (100 * _NEAR if hidden else _NEAR) * size and not beside_pole


def _around(x: Array, reach: float) -> Array:
    """Points at `reach` from x, in opposite pairs that lie along no particular direction."""
    directions = np.random.default_rng(0).normal(size=(8 + 4 * len(x), len(x)))
    directions *= reach / np.linalg.norm(directions, axis=1, keepdims=True)
    return np.vstack([x + directions, x - directions])


def _surrounded(functions: Functions, x: Array, reach: float) -> bool:
    """Whether the gradients around x average to zero with some weights, as they do at a kink that is stationary."""
    from scipy.optimize import nnls

    gradients = np.array([functions.gradient(each) for each in _around(x, reach)]).T
    if not np.isfinite(gradients).all():
        return False
    lengths = np.abs(gradients).max(axis=1, keepdims=True)
    rows = np.vstack([gradients / np.where(lengths > 0, lengths, 1.0), np.ones(gradients.shape[1])])
    return bool(nnls(rows, np.eye(len(rows))[-1], maxiter=100 * rows.shape[1])[1] < 1e-12)
