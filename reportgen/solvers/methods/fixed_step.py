"""Gradient methods that search no line: a fixed step, an adaptive one, and Nesterov's momentum."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np

from reportgen.errors import InputError, Message
from reportgen.problem.model import Problem
from reportgen.solvers import defaults, stopping
from reportgen.solvers.method import Method, Option, Step, Stop, Task, needs_unconstrained

SCHEDULE = "k/(k+3)"  # the momentum, unless a number is given


def _descend(task: Task, grow: float = 1.0, shrink: float = 1.0) -> Iterator[Step | Stop]:
    x, t, previous = np.array(task.start), task.options["step"], None
    while True:
        gradient = task.gradient(x)
        if stop := stopping.by_gradient(task, x, gradient):
            yield stop
        if previous is not None:
            t *= grow if gradient @ previous > 0 else shrink
        before, x, previous = x, x - t * gradient, gradient
        yield Step(x, {"t": t})
        if stop := stopping.by_move(task, before, x):
            yield stop


def _adapt(task: Task) -> Iterator[Step | Stop]:
    return _descend(task, task.options["grow"], task.options["shrink"])


def _require_growth(problem: Problem, options: Mapping[str, Any]) -> None:
    if options["grow"] < 1:
        raise InputError(
            Message("'grow' below 1 would shrink the step.", "「grow」が 1 未満では、ステップ幅が小さくなります。"),
            Message("Give a number of 1 or more, such as 1.2.", "1.2 のように、1 以上の数を書いてください。"),
            problem.where("options.grow"),
        )


def _accelerate(task: Task) -> Iterator[Step | Stop]:
    before = x = np.array(task.start)
    for k in count():
        if stop := stopping.by_gradient(task, x, task.gradient(x)):
            yield stop
        momentum = k / (k + 3) if task.options["momentum"] == SCHEDULE else task.options["momentum"]
        ahead = x + momentum * (x - before)
        if math.isnan(task.problem.functions.value(ahead)):
            yield Stop("undefined", "look-ahead")
        before, x = x, ahead - task.options["step"] * task.gradient(ahead)
        yield Step(x, {"momentum": momentum})
        if stop := stopping.by_move(task, before, x):
            yield stop


_OPTIONS = {
    "step": Option(defaults.fixed_step),
    "tolerance": defaults.gradient_tolerance(1e-8),
    "max_iterations": defaults.move_limit(10_000, fitting=5000),
}

METHODS = (
    Method(
        "gradient-descent",
        "gradient descent",
        ("勾配降下法", "勾配上昇法", "固定ステップ", "gradient-ascent", "fixed-step", "gd"),
        _descend,
        needs_unconstrained,
        _OPTIONS,
        memoryless=True,
        preference=10,
    ),
    Method(
        "adaptive-step",
        "the adaptive-step method",
        ("適応ステップ法", "可変ステップ法", "適応的ステップ幅", "adaptive"),
        _adapt,
        needs_unconstrained,
        {**_OPTIONS, "grow": Option(1.2, at_most=10), "shrink": Option(0.5, at_most=0.99)},
        validate=_require_growth,
    ),
    Method(
        "nesterov",
        "Nesterov’s method",
        ("ネステロフの加速法", "ネステロフ法", "加速勾配法", "ネステロフの加速勾配法", "accelerated-gradient", "nag"),
        _accelerate,
        needs_unconstrained,
        {**_OPTIONS, "momentum": Option(SCHEDULE, zero=True, at_most=1)},
    ),
)
