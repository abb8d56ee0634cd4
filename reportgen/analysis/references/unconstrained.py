"""The stationary points of a function without constraints, their kinds, and what can be proved of the best."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reportgen import formula
from reportgen.analysis import census, convexity, extremes, growth, kinds, kinks, paths, roots, search, shapes
from reportgen.analysis.arrival import root_ahead
from reportgen.analysis.evidence import (
    Approached,
    Bound,
    Convex,
    Count,
    Extremes,
    Proof,
    SecondOrder,
    Separable,
    Slopes,
    Unbounded,
)
from reportgen.analysis.extremes import tie
from reportgen.analysis.kinds import KIND, Surface
from reportgen.analysis.roots import Root
from reportgen.analysis.search import Ranges
from reportgen.analysis.truth import Outcome, Point, Reference
from reportgen.formula import Expr, Sym
from reportgen.problem.functions import Array
from reportgen.problem.model import Problem, Vector

_DESCENTS = 12  # for each sense


@lru_cache(maxsize=64)
def _surface_of(expr: Expr, names: tuple[str, ...]) -> Surface:
    return Surface(shapes.basic(expr), names)


def _surface(problem: Problem) -> Surface:
    assert problem.objective is not None
    return _surface_of(problem.bound(problem.objective), problem.variables)


def senses(problem: Problem) -> tuple[int, ...]:
    """1 where the least value is asked about, and −1 where the greatest is."""
    return (1, -1) if problem.kind == "stationary" else (problem.sign,)


def _attained(proof: Proof | None) -> bool:
    return proof is not None and not isinstance(proof, Unbounded | Approached)


def _point(surface: Surface, root: Root, classify: bool = True) -> Point:
    f, exact_f = roots.value_at(root, surface.expr, surface.names)
    point = Point(root.x, f, "undecided", exact=root.exact, exact_f=exact_f, isolated=root.isolated)
    if not surface.is_smooth(root.x):
        return replace(point, smooth=False)
    kind, evidence = kinds.kind_of(surface, root) if classify or not root.singular else ("undecided", None)
    eigenvalues = kinds.spectrum(surface, root)
    return replace(point, kind=kind, evidence=evidence, singular_hessian=root.singular, eigenvalues=eigenvalues)


class _Survey:
    """The search for one function's points, and for proofs about them. Cheap proofs come first."""

    def __init__(self, surface: Surface, senses: tuple[int, ...], ranges: Ranges) -> None:
        self.surface, self.senses, self.ranges = surface, senses, ranges
        self.n = len(surface.names)
        self.roots: list[Root] = []  # of the gradient
        self.points: list[Point] = []
        self.proofs: dict[int, Proof | None] = dict.fromkeys(senses)
        self.count: Count | None = None
        self.settled_kinks: list[Vector] = []
        self.samples = search.defined_samples([surface.expr], surface.names, ranges, 8 * roots.start_count(self.n))

    def run(self) -> None:
        bounds = {sign: self._try_bound(sign) for sign in self.senses}
        self._search()
        for sign in self.senses:
            self.proofs[sign] = self.proofs[sign] or self._prove(sign, *bounds[sign])
        if len(self.senses) == 2:
            self._count()

    def _add(self, point: Point) -> None:
        tolerance = 1e-11 if point.smooth else 1e-6
        if np.isfinite(point.f) and not any(roots.coincide(point.x, each.x, tolerance) for each in self.points):
            self.points.append(point)

    def _take(self, found: Sequence[Root]) -> None:
        for root in found:
            if root not in self.roots and self.surface.is_smooth(root.x):
                self._add(_point(self.surface, root))
        self.roots = list(found)

    def _try_bound(self, sign: int) -> tuple[Bound | None, list[Root]]:
        bound, found = extremes.structural_bound(self.surface, sign, self.ranges)
        if bound is None or bound.strict or not found:
            return bound, found
        self.proofs[sign] = bound
        for root in found:
            root = replace(root, singular=bool(roots.ranks(self.surface.gradient, np.array([root.x]))[0] < self.n))
            point = _point(self.surface, root, classify=False)
            self._add(replace(point, f=formula.evaluate(bound.value) + 0.0, exact_f=bound.value))
            self.roots.append(root)
        return bound, found

    def _lowest_samples(self, sign: int) -> Array:
        """Half of them the lowest, and half spread about."""
        size = (_DESCENTS if self.n <= roots.MOST_PRECISE else 4) // 2
        order = np.argsort(sign * self.surface.value(self.samples)[:, 0], kind="stable")
        return np.vstack([self.samples[order[:size]], self.samples[1 : 1 + size]])

    def _search(self) -> None:
        surface, starts = self.surface, [self.samples[: roots.start_count(self.n)]]
        for sign in self.senses:
            if self.proofs[sign] is None:
                lowest = self._lowest_samples(sign)
                starts.insert(0, search.descend(surface.value, surface.gradient, lowest, sign, 50 + 4 * self.n))
                for kink in kinks.find_kinks(surface, lowest, sign):
                    self._add_kink(kink, sign)
        # Once the optimum is proved, a wave's endless degenerate points are not worth refining one by one.
        only_simple = len(self.senses) == 1 and any(self.proofs.values()) and shapes.is_periodic(surface.expr)
        self._take(roots.roots_from(surface.gradient, np.vstack(starts), self.roots, surface.value, only_simple))

    def _add_kink(self, kink: kinks.Kink, sign: int) -> None:
        root = kink.root
        f, exact_f = roots.value_at(root, self.surface.expr, self.surface.names)
        point = Point(root.x, f, "undecided", exact=root.exact, exact_f=exact_f, isolated=root.isolated, smooth=False)
        if self.n == 1 and kinks.slopes_turn(self.surface, root.x[0], sign):
            point = replace(point, kind=KIND[sign], evidence=Slopes())
        self._add(point)
        if kink.stationary:
            self.settled_kinks.append(root.x)

    def _count(self) -> Count:
        if self.count is None:
            found, self.count = census.completed(self.surface.gradient, self.roots, self.surface.value)
            self._take(found)
        return self.count

    def _best(self, sign: int) -> tuple[float, Array]:
        best = min((sign * each.f for each in self.points), default=np.inf)
        return best, np.array([each.x for each in self.points if tie(sign * each.f, best)]).reshape(-1, self.n)

    def _prove(self, sign: int, bound: Bound | None, partial: Sequence[Root]) -> Proof | None:
        surface = self.surface
        bases = [*(np.array(each.x) for each in partial[:1]), np.zeros(self.n), np.ones(self.n)]
        bases += list(np.round(self.samples[:3], 2))
        if convex := self._by_convexity(sign):
            return convex
        if bound and (approached := extremes.never_reached(surface, bound, bases)):
            return approached
        if bound is None and (path := paths.descent_without_bound(surface, sign, bases)):
            return Unbounded(path)
        return self._by_parts(sign) or self._by_exhaustion(sign)

    def _by_parts(self, sign: int) -> Separable | None:
        """Beyond a few variables, a sum of independent parts is the only kind of function that can be exhausted."""
        parts = shapes.independent_parts(self.surface.expr)
        if self.n <= growth.MOST_VARIABLES or len(parts) < 2:
            return None
        at = dict.fromkeys(self.surface.names, 0.0)
        for part in parts:
            names = formula.symbols(part)
            renamed = formula.substitute(part, {name: Sym(f"x{i}") for i, name in enumerate(names)})
            if (best := _global_optimum(renamed, tuple(f"x{i}" for i in range(len(names))), sign)) is None:
                return None
            at.update(zip(names, best, strict=True))
        if (root := roots.settle(self.surface.gradient, np.array(list(at.values())))) is None:
            return None
        self._add(_point(self.surface, root))
        return Separable(len(parts))

    def _by_convexity(self, sign: int) -> Convex | None:
        best = self._best(sign)[0]
        lowest = [each for each in self.points if tie(sign * each.f, best)]
        if not any(each.smooth or each.x in self.settled_kinks for each in lowest):
            return None
        if any(each.smooth and each.kind not in (KIND[sign], "undecided") for each in self.points):
            return None
        shape = convexity.convexity(self.surface.expr, self.surface.names)
        if not shape.is_convex(sign):
            return None
        if len(self.points) == 1 and lowest[0].smooth and lowest[0].isolated:
            self.count = Count("convex")
        return Convex(str(shape.how))

    def _by_exhaustion(self, sign: int) -> Proof | None:
        surface, smooth = self.surface, extremes.is_smooth_everywhere(self.surface)
        widths = extremes.outer_box(surface, sign, self._best(sign)[0]) if self.points else None
        while widths is not None:
            left = extremes.rivals(surface, sign, *self._best(sign), widths)
            if not len(left):
                return extremes.enclosed(widths)
            before = len(self.points)
            left = left[np.argsort(sign * surface.value(left)[:, 0], kind="stable")[:: 1 + len(left) // 100]]
            self._take(self.roots + self._new_optima(left, sign))
            if len(self.points) == before:
                break
        if smooth and (widths is not None or self.n == 1) and self._count().by != "search":
            if widths is not None:
                return extremes.enclosed(widths, by_algebra=self._count().by == "algebra")
            return extremes.by_limits(surface, sign, self._best(sign)[0])
        return None

    def _new_optima(self, starts: Array, sign: int) -> list[Root]:
        """The roots reached from `starts` that are as good as the best so far, however long the list already is."""
        best, value = self._best(sign)[0], self.surface.value
        found = roots.roots_from(self.surface.gradient, starts, level=value)
        new = [each for each in found if not any(roots.coincide(each.x, old.x) for old in self.roots)]
        return [each for each in new if each.isolated and sign * value(np.array(each.x))[0] <= best + 1e-9 * abs(best)]


@lru_cache(maxsize=256)
def _global_optimum(expr: Expr, names: tuple[str, ...], sign: int) -> Vector | None:
    survey = _Survey(Surface(expr, names), (sign,), {})
    survey.run()
    return min(survey.points, key=lambda each: sign * each.f).x if _attained(survey.proofs[sign]) else None


def _with_claims(points: Iterable[Point], sign: int, proof: Proof | None) -> list[Point]:
    """Mark which optima of one sense are global. A global optimum is a local one, whatever else was found of it."""
    points = list(points)
    best = min((sign * each.f for each in points), default=0.0)
    claimed = []
    for point in points:
        lowest = tie(sign * point.f, best)
        if lowest and _attained(proof):
            evidence = point.evidence if point.evidence and point.kind == KIND[sign] else proof
            point = replace(point, kind=KIND[sign], is_global=True, evidence=evidence)
        elif point.kind == KIND[sign] and (proof is not None or not lowest):
            point = replace(point, is_global=False)
        claimed.append(point)
    return claimed


def _ordered(points: Iterable[Point], sign: int) -> tuple[Point, ...]:
    """Optima of the wanted kind first, and a curve of points once."""
    rank = {KIND[sign]: 0, KIND[-sign]: 3, "undecided": 1, "saddle": 2, None: 4}

    def key(point: Point) -> tuple[float, ...]:
        size = float(f"{np.linalg.norm(point.x):.9g}")
        return rank[point.kind], float(f"{sign * point.f:.11g}"), size, *(-round(each, 9) for each in point.x)

    kept: list[Point] = []
    for point in sorted(points, key=key):
        if not any(_same_curve(point, each) for each in kept):
            kept.append(point)
    return tuple(kept)


def _same_curve(a: Point, b: Point) -> bool:
    return not (a.isolated or b.isolated) and a.kind == b.kind and abs(a.f - b.f) <= 1e-9 * (abs(a.f) + 1e-3)


def _assembled(problem: Problem, points: Iterable[Point], evidence: Extremes) -> Reference:
    proofs = {1: evidence.lowest, -1: evidence.highest}
    for sign in (-problem.sign, problem.sign):
        points = _with_claims(points, sign, proofs[sign])
    outcome: Outcome = "optimum" if any(map(_attained, proofs.values())) else "unknown"
    if problem.kind != "stationary":
        named: dict[type, Outcome] = {Unbounded: "unbounded", Approached: "not-attained"}
        outcome = named.get(type(proofs[problem.sign]), outcome)
    return Reference(_ordered(points, problem.sign), outcome, evidence.count.by != "search", evidence)


@np.errstate(all="ignore")
def reference(problem: Problem) -> Reference:
    survey = _Survey(_surface(problem), senses(problem), problem.ranges)
    survey.run()
    count = survey.count or Count("search")
    if survey.count is None and shapes.degree(survey.surface.expr, problem.variables) == 2:
        only = len(survey.points) == 1 and isinstance(survey.points[0].evidence, SecondOrder)
        count = Count("linear") if only and not survey.points[0].singular_hessian else count
    return _assembled(problem, survey.points, Extremes(survey.proofs.get(1), survey.proofs.get(-1), count))


@np.errstate(all="ignore")
def arrival(problem: Problem, reference: Reference, x: Vector) -> Point | None:
    """The true point that a run which stopped at x was closing in on, if there is one."""
    surface = _surface(problem)
    found = root_ahead(surface.gradient, reference.points, x, surface.value, problem.sign)
    if not isinstance(found, Root):
        return found
    point = _point(surface, found)
    if not (point.smooth and np.isfinite(point.f)):
        return None
    claimed = _with_claims([point, *reference.points], problem.sign, _proof(reference, problem.sign))
    return claimed[0]


def _proof(reference: Reference, sign: int) -> Proof | None:
    proof: Proof | None = reference.evidence.lowest if sign > 0 else reference.evidence.highest
    return proof


def including(problem: Problem, reference: Reference, points: Iterable[Point]) -> Reference:
    """The reference with more points. A curve that it already stands for is not listed again."""
    new = [each for each in points if not any(_same_curve(each, old) for old in reference.points)]
    new = [each for each in new if not any(roots.coincide(each.x, old.x, 1e-11) for old in reference.points)]
    if not new:
        return reference
    return _assembled(problem, [*reference.points, *new], replace(reference.evidence, count=Count("search")))
