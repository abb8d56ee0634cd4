"""Whether an expression is convex, and what class of problem a `Problem` is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from reportgen import formula
from reportgen.analysis import curvature, intervals, search, shapes
from reportgen.analysis.bounds import Box
from reportgen.analysis.curvature import How
from reportgen.formula import Expr, Pow, Relation
from reportgen.formula.tree import TWO, add
from reportgen.problem.functions import Array
from reportgen.problem.model import Problem, Vector

Shape = Literal["affine", "convex", "concave", "neither", "undecided"]

_CHORDS = 600
_VALUES_OF_A_FIT = 3_000_000  # residuals computed in the search for a witness


@dataclass(frozen=True)
class Chord:
    """Two points, with the values at them and midway. A convex function is never above the mean there."""

    a: Vector
    b: Vector
    at_a: float
    at_b: float
    midway: float

    @property
    def digits(self) -> int:
        """Enough significant digits to tell `midway` from `mean`."""
        return next((k for k in range(4, 16) if f"{self.midway:.{k}g}" != f"{self.mean:.{k}g}"), 16)

    @property
    def mean(self) -> float:
        return (self.at_a + self.at_b) / 2


@dataclass(frozen=True)
class Convexity:
    shape: Shape
    how: How | None = None
    not_convex: Chord | None = None
    not_concave: Chord | None = None

    def is_convex(self, sign: int = 1) -> bool | None:
        """Whether sign times the expression is convex; None where that is undecided."""
        if self.shape in ("affine", "convex" if sign > 0 else "concave"):
            return True
        return False if self.witness(sign) else None

    def witness(self, sign: int = 1) -> Chord | None:
        return self.not_convex if sign > 0 else self.not_concave


@dataclass(frozen=True)
class Classification:
    """`convex` is None where it is undecided. A maximisation is convex if its objective is concave.

    `objective` is that of the objective, or of a fit's sum of squares; with integers, of the problem without them.
    `constraint` is the first that was not shown to be convex, and `constraint_witness` a chord of left − right.
    """

    constrained: bool
    linear: bool
    integer: Literal["none", "some", "all"]
    convex: bool | None
    objective: Convexity | None = None
    quadratic: bool = False
    constraint: Relation | None = None
    constraint_witness: Chord | None = None


def _chords(points: Array, box: Box, names: Sequence[str]) -> tuple[Array, Array]:
    """Pairs of points in the box, the roundest first: far apart, close together, and along the axes."""
    n, unit = len(names), search.spread(len(points), len(names))
    sides = [box.get(name, intervals.EVERYTHING) for name in names]
    lo, hi = np.array([each.lo for each in sides], float), np.array([each.hi for each in sides], float)
    small = [np.round((2 * unit[:40] - 1) * size) for size in (1.4, 3.4)]
    a = np.vstack([*small, np.round(points, 1), points])
    steps = 2 * search.spread(len(a), 2 * n)[:, n:] - 1
    steps[1::3] *= np.eye(n)[np.arange(len(a))[1::3] % n]
    whole = np.arange(len(a))[:, None] < len(a) - len(points)
    b = a + np.where(whole, 2 * np.round(1.49 * steps), 0.3 * steps * np.abs(a).max(axis=1, keepdims=True))

    def inside(x: Array) -> Array:
        folded = np.where(x < lo, 2 * lo - x, np.where(x > hi, 2 * hi - x, x))
        return np.clip(folded, lo, hi)

    return inside(a), inside(b)


@np.errstate(all="ignore")
def _witnesses(values: Callable[[Array], Array], a: Array, b: Array) -> tuple[Chord | None, Chord | None]:
    """A chord below the graph and one above it, each by far more than rounding."""
    at_a, at_b, midway = values(np.array([a, b, (a + b) / 2]))
    excess = (midway - (at_a + at_b) / 2) / (np.abs(at_a) + np.abs(at_b) + np.abs(midway) + 1e-3)

    def first(gaps: Array) -> Chord | None:
        for i in (*np.flatnonzero(gaps > 1e-2)[:1], *np.flatnonzero(gaps > 1e-7)[:1]):
            ends = tuple((a[i] + 0.0).tolist()), tuple((b[i] + 0.0).tolist())
            return Chord(*ends, float(at_a[i]), float(at_b[i]), float(midway[i]))
        return None

    return first(excess), first(-excess)


@np.errstate(all="ignore")
def _along_curvature(expr: Expr, names: Sequence[str], points: Array) -> tuple[Array, Array]:
    """Chords along the Hessian's extreme eigenvectors, which chance would miss among many variables."""
    entries = search.batched([entry for row in formula.hessian(expr, names) for entry in row], names)(points)
    hessians = np.where(np.abs(entries) < 1e300, entries, 0).reshape(-1, len(names), len(names))
    axes = np.linalg.eigh(hessians)[1]
    steps = np.vstack([axes[:, :, 0], axes[:, :, -1]])
    centres = np.vstack([points, points] * 2)
    steps = np.vstack([steps, 0.05 * steps])
    return centres - steps, centres + steps


def convexity(expr: Expr, variables: Sequence[str], box: Box | None = None) -> Convexity:
    """The shape of an expression where it is defined within a box. Its only names are `variables`."""
    if curvature.is_affine(expr):
        return Convexity("affine", "affine")
    box, value = box or {}, search.batched([expr], variables)
    points = search.defined_samples([expr], variables, {}, _CHORDS)
    a, b = _chords(points, box, variables)
    below, above = _witnesses(lambda x: value(x)[..., 0], a, b)
    if not below and (how := curvature.shown_convex(expr, box)):
        return Convexity("convex", how, None, above)
    if not above and (how := curvature.shown_convex(shapes.negated(expr), box)):
        return Convexity("concave", how, below, None)
    if not (below and above) and not box and len(variables) > 2:
        more = _witnesses(lambda x: value(x)[..., 0], *_along_curvature(expr, variables, points[:24]))
        below, above = below or more[0], above or more[1]
    return Convexity("neither" if below and above else "undecided", None, below, above)


def _slack(relation: Relation, problem: Problem) -> Expr:
    """What a constraint keeps at or above zero."""
    return shapes.signed(problem.bound(relation.difference), -1 if relation.op == "<=" else 1)


def box_of(problem: Problem) -> Box:
    """The box that a problem's bounds on single variables make, such as x, y ≥ 0."""
    box: Box = {}
    for each in problem.constraints:
        box = curvature.narrowed(box, _slack(each, problem)) if each.op != "=" else box
    return box


def _of_fit(problem: Problem) -> Classification:
    names = problem.variables
    linear = all(shapes.degree(each, names) in (0, 1) for each in problem.residuals)
    if linear:
        return Classification(False, True, "none", True, Convexity("convex", "constant-hessian"))
    if problem.kind == "solve":
        shape = convexity(add([Pow(problem.bound(each), TWO) for each in problem.residuals]), names)
        return Classification(False, False, "none", shape.is_convex(), shape)
    rows = problem.least_squares.rows * len(problem.residuals)
    a, b = _chords(search.samples([], names, problem.ranges, _CHORDS // 4), {}, names)
    most = max(8, _VALUES_OF_A_FIT // (3 * rows))
    below, _ = _witnesses(lambda x: 2 * problem.functions.values(*np.moveaxis(x, -1, 0)), a[:most], b[:most])
    return Classification(False, False, "none", False if below else None, Convexity("undecided", None, below))


def _with_constraints(problem: Problem, found: Classification, box: Box) -> Classification:
    """A convex problem has affine equalities, and inequalities that keep a convex function below a bound."""
    undecided = None
    for each in problem.constraints:
        shape = convexity(problem.bound(each.difference), problem.variables, box)
        signs = {"<=": (1,), ">=": (-1,), "=": (1, -1)}[each.op]
        if witness := next(filter(None, map(shape.witness, signs)), None):
            return replace(found, convex=False, constraint=each, constraint_witness=witness)
        if not all(map(shape.is_convex, signs)):
            undecided = undecided or each
    return replace(found, convex=None if found.convex else found.convex, constraint=undecided) if undecided else found


def classify(problem: Problem) -> Classification:
    """Constrained or not, linear or not, convex or not. For `stationary`, convex means that f is convex."""
    if problem.kind == "tour":
        return Classification(True, False, "all", False)
    if problem.objective is None:
        return _of_fit(problem)
    integer: Literal["none", "some", "all"]
    integer = "all" if problem.integer >= set(problem.variables) else "some" if problem.integer else "none"
    constrained = bool(problem.constraints)
    if problem.family == "linear":
        return Classification(constrained, True, integer, not problem.integer, Convexity("affine", "affine"))
    objective, box = problem.bound(problem.objective), box_of(problem)
    shape = convexity(objective, problem.variables, box)
    flat = all(curvature.is_affine(problem.bound(each.difference)) for each in problem.constraints)
    quadratic = flat and shapes.degree(objective, problem.variables) == 2
    linear = flat and shape.shape == "affine"
    found = Classification(constrained, linear, integer, shape.is_convex(problem.sign), shape, quadratic)
    found = _with_constraints(problem, found, box)
    return replace(found, convex=False) if problem.integer else found
