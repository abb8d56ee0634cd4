"""What theory predicts of the descent methods at an optimum, beside what their runs did."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from reportgen.analysis.convergence.endings import Ending, Span, best_point, slope_at, span, wanted_kind
from reportgen.analysis.convergence.geometry import Conditioning, shape
from reportgen.analysis.convergence.study import Approach
from reportgen.analysis.truth import Point, Reference
from reportgen.problem.functions import Array
from reportgen.problem.model import Problem
from reportgen.solvers import Run, line_search
from reportgen.solvers.method import Task


@dataclass(frozen=True)
class Stability:
    """A fixed step at an optimum. It is unstable past `reach`/λmax."""

    shape: Conditioning
    step: float
    reach: float = 2.0

    @property
    def threshold(self) -> float:
        return self.reach / self.shape.largest

    @property
    def side(self) -> Literal["below", "at", "above"]:
        if math.isclose(self.step, self.threshold, rel_tol=1e-9):
            return "at"
        return "below" if self.step < self.threshold else "above"

    @property
    def factor(self) -> float:
        """max |1 − step·λ|, which bounds the distance's ratio."""
        return max(abs(1 - self.step * each) for each in (self.shape.smallest, self.shape.largest))

    @property
    def best_step(self) -> float:
        return 2 / (self.shape.smallest + self.shape.largest)

    @property
    def moves_a_digit(self) -> int | None:
        return math.ceil(-1 / math.log10(self.factor)) if 0.5 < self.factor < 1 else None

    def matches(self, ratios: Span) -> bool:
        """Whether measured ratios are the predicted one, to 5% of its distance from 1."""
        return all(abs(each - self.factor) <= 0.05 * (1 - self.factor) for each in (ratios.low, ratios.high))


def nearest_optimum(problem: Problem, reference: Reference, x: Array) -> Point | None:
    optima = [point for point in reference.points if point.kind == wanted_kind(problem)]
    return min(optima, key=lambda point: math.dist(point.x, x), default=None)


def stability(problem: Problem, reference: Reference, ending: Ending) -> Stability | None:
    """At the optimum that a run was heading for, or else the one nearest its start."""
    run = ending.run
    heading = ending.standing in ("best", "local")
    point = ending.point if heading else nearest_optimum(problem, reference, run.start)
    found = shape(problem, point) if point else None
    if not isinstance(found, Conditioning):
        return None
    momentum = run.options.get("momentum", 0.0)
    momentum = 1.0 if isinstance(momentum, str) else momentum  # the schedule tends to 1
    return Stability(found, run.options["step"], (2 + 2 * momentum) / (1 + 2 * momentum))


@dataclass(frozen=True)
class Overshoot:
    """The first move that made f worse."""

    move: int
    before: float
    after: float


def setbacks(problem: Problem, run: Run) -> list[Overshoot]:
    """The moves that made f worse by more than rounding."""
    with np.errstate(all="ignore"):
        noise = 1e-12 * np.maximum(np.abs(run.values[:-1]), abs(run.values[0]) / 100)
        worse = np.flatnonzero(problem.sign * np.diff(run.values) > noise)
    return [Overshoot(k + 1, float(run.values[k]), float(run.values[k + 1])) for k in worse.tolist()]


@dataclass(frozen=True)
class Drift:
    """A run that went away from the best point, onto ever flatter ground."""

    best: Point
    distances: tuple[float, float]  # at its start and at its end
    slopes: tuple[float, float]


def drift(problem: Problem, reference: Reference, ending: Ending) -> Drift | None:
    run, best = ending.run, best_point(problem, reference)
    if ending.point or best is None or run.status not in ("converged", "iteration-limit"):
        return None
    distances = math.dist(run.start, best.x), math.dist(run.x, best.x)
    slopes = slope_at(problem, run.start.tolist()), ending.slope
    flatter = slopes[1] < slopes[0] / 20 and problem.sign * (run.f - best.f) > 0
    return Drift(best, distances, slopes) if flatter and distances[1] > 1.1 * distances[0] else None


def left_after(approach: Approach, moves: int) -> float | None:
    """The largest share of its first distance that any run had left after so many moves."""
    paths = [each.run.path for each in approach.rates if each.pace != "at-start"]
    shares = [
        math.dist(path[: moves + 1][-1], approach.point.x) / math.dist(path[0], approach.point.x) for path in paths
    ]
    return max(shares, default=None)


def _distances(run: Run, point: Point, every: int = 1) -> Array:
    """Up to the first that is lost in rounding."""
    distances = np.linalg.norm(run.path[::every] - point.x, axis=1)
    clear = distances > 1e-13 * max(math.hypot(*point.x), min(1.0, float(distances[0])))
    return distances[np.logical_and.accumulate(clear)]


def last_ratios(run: Run, point: Point) -> list[float]:
    distances = _distances(run, point)[-4:]
    return [ratio for ratio in (distances[1:] / distances[:-1]).tolist() if ratio != 1]


@dataclass(frozen=True)
class Coupling:
    """Exact coordinate descent near an optimum is the Gauss-Seidel iteration on the Hessian there."""

    predicted: float  # the spectral radius: the distance's ratio over a sweep
    separable: bool
    measured: Span | None


def coupling(problem: Problem, approach: Approach) -> Coupling:
    hessian = problem.functions.hessian(approach.point.x)
    units = np.sqrt(np.abs(np.diag(hessian)))
    scaled = hessian / units / units[:, None]
    radius = float(np.abs(np.linalg.eigvals(np.linalg.solve(np.tril(scaled), np.triu(scaled, 1)))).max())
    sweeps = (_distances(each.run, approach.point, len(hessian)) for each in approach.rates)
    ratios = [float(np.median((each[1:] / each[:-1])[len(each) // 2 :])) for each in sweeps if len(each) > 4]
    return Coupling(radius, bool(np.abs(np.triu(scaled, 1)).max() < 1e-12), span(ratios) if ratios else None)


@dataclass(frozen=True)
class Searched:
    """One line search, with g(t) = f(x + t·d) in the problem's own sign."""

    x: Array
    d: Array
    t: float
    value: float  # g(0)
    slope: float  # g′(0)
    trials: dict[float, float]  # g at each t > 0 that was tried, in order


@np.errstate(all="ignore")
def replayed(problem: Problem, run: Run, x: Array, d: Array) -> Searched:
    task = Task(problem, run.options, None)
    line = line_search.ray(task, x, d, task.gradient(x))
    tried: dict[float, float] = {}

    def noted(t: float) -> float:
        return tried.setdefault(t, line.g(t))

    t = line_search.search(replace(line, g=noted), run.options)
    trials = {each: problem.sign * value for each, value in tried.items() if each > 0}
    return Searched(x, d, t, problem.functions.value(x), problem.sign * line.fall, trials)


def restarts(runs: Sequence[Run]) -> int:
    return sum("restart" in extras for run in runs for extras in run.extras)
