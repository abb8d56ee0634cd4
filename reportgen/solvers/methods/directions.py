"""Methods that choose a direction and search along it: steepest descent, conjugate gradients and BFGS."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from reportgen.problem.functions import Array
from reportgen.solvers import defaults, line_search, stopping
from reportgen.solvers.method import Method, Option, Step, Stop, Task, needs_unconstrained

# Given each point in turn with its gradient: the direction from there, and the extras of that move.
Compass = Callable[[Array, Array], tuple[Array, dict[str, Any]]]


def _follow(compass_for: Callable[[Task], Compass], task: Task) -> Iterator[Step | Stop]:
    x, compass = np.array(task.start), compass_for(task)
    while True:
        gradient = task.gradient(x)
        if stop := stopping.by_gradient(task, x, gradient):
            yield stop
        d, extras = compass(x, gradient)
        line = line_search.ray(task, x, d, gradient)
        t = line_search.search(line, task.options)
        if t == math.inf:
            yield Stop("diverged", "endless-line")
        before, x = x, x + t * d
        yield Step(x, {"t": t, "d": d, **extras})
        if task.options["line_search"] == "doubling" and -line.fall <= task.options["slope_tolerance"]:
            yield Stop("converged", "level-line")
        if stop := stopping.by_move(task, before, x):
            yield stop


def _steepest(_: Task) -> Compass:
    return lambda _, gradient: (-gradient, {})


class _Conjugate:
    """It starts afresh from the gradient where the new direction would not lead down."""

    def __init__(self, task: Task) -> None:
        self._polak = task.options["beta"] == "polak-ribiere"
        self._last: tuple[Array, Array] | None = None

    def __call__(self, _: Array, gradient: Array) -> tuple[Array, dict[str, Any]]:
        d = -gradient
        extras: dict[str, Any] = {}
        if self._last:
            previous, along = self._last
            beta = float(gradient @ (gradient - previous if self._polak else gradient) / (previous @ previous))
            turned = -gradient + beta * along
            d, extras = (turned, {"beta": beta}) if gradient @ turned < 0 else (d, {"beta": 0.0, "restart": True})
        self._last = gradient, d
        return d, extras


class _QuasiNewton:
    """The run's `working` is the first update of the inverse Hessian, which a report works by hand."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._inverse = self._identity = np.eye(len(task.start))
        self._last: tuple[Array, Array] | None = None

    def __call__(self, x: Array, gradient: Array) -> tuple[Array, dict[str, Any]]:
        extras: dict[str, Any] = {}
        if self._last:
            s, y = x - self._last[0], gradient - self._last[1]
            extras["curvature"] = curvature = float(s @ y)
            if curvature > 0:
                left = self._identity - np.outer(s, y) / curvature
                self._inverse = left @ self._inverse @ left.T + np.outer(s, s) / curvature
            if self._task.working is None:
                self._task.working = self._inverse
        self._last = x, gradient
        d = -self._inverse @ gradient
        if not gradient @ d < 0:
            self._inverse, d, extras["restart"] = self._identity, -gradient, True
        return d, extras


def _options(tolerance: float, limit: int) -> dict[str, Option]:
    return {
        **line_search.OPTIONS,
        "tolerance": defaults.gradient_tolerance(tolerance),
        "max_iterations": defaults.move_limit(limit),
    }


METHODS = (
    Method(
        "steepest-descent",
        "steepest descent",
        ("最急降下法", "最急上昇法", "steepest-ascent", "steepest"),
        partial(_follow, _steepest),
        needs_unconstrained,
        _options(1e-8, 10_000),
        memoryless=True,
        preference=5,
    ),
    Method(
        "conjugate-gradient",
        "the conjugate gradient method",
        ("共役勾配法", "cg"),
        partial(_follow, _Conjugate),
        needs_unconstrained,
        {**_options(1e-8, 2000), "beta": Option("polak-ribiere", choices=("polak-ribiere", "fletcher-reeves"))},
    ),
    Method(
        "bfgs",
        "BFGS",
        ("BFGS 法", "準ニュートン法", "quasi-newton"),
        partial(_follow, _QuasiNewton),
        needs_unconstrained,
        _options(1e-10, 1000),
        preference=50,
    ),
)
