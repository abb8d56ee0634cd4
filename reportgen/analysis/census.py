"""Proofs that a list of roots is the whole list."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from reportgen import formula
from reportgen.analysis import algebra, growth, intervals, roots, shapes
from reportgen.analysis.bounds import bound, is_positive
from reportgen.analysis.evidence import Count
from reportgen.analysis.roots import Root
from reportgen.analysis.search import System
from reportgen.analysis.subdivision import beside, orthants, survivors
from reportgen.formula import Call, Div, Expr, Mul, Neg, Pow
from reportgen.formula.tree import multiply
from reportgen.problem.functions import Array

_MOST_SOLUTIONS = 100  # by Bézout's bound, for algebra to be tried


def _may_vanish(factor: Expr) -> bool:
    match factor:
        case Call("exp", _):
            return False
        case Pow(base, exponent):
            return not intervals.enclose(exponent).hi < 0 and _may_vanish(base)
    excluded = any(is_positive(bound(shapes.signed(factor, sign), 1)) for sign in (1, -1))
    return not excluded and bool(intervals.enclose(factor).holds_zero)


def stripped(expr: Expr) -> Expr:
    """An expression without its factors that are never zero. It keeps every root."""
    constant, factors = shapes.factored(expr)
    kept = multiply([each for each in factors if _may_vanish(each)])
    return expr if intervals.enclose(constant).holds_zero else kept


def coordinates(found: Sequence[Root], n: int) -> Array:
    return np.array([each.x for each in found]).reshape(-1, n)


def _by_boxes(system: System, found: list[Root], level: Callable[[Array], Array] | None) -> tuple[list[Root], bool]:
    names, forms = system.unknowns, [stripped(each) for each in system.equations]
    forms = [each for form in forms for each in shapes.forms(form)]
    widths = growth.reach(forms, names, lambda far: far.never_zero)
    if widths is None:
        return found, False

    def rootless(lo: Array, hi: Array) -> Any:
        bounds = intervals.enclose_all([*forms, *system.equations], intervals.boxes(names, lo, hi))
        known = beside(coordinates(found, len(names)), lo, hi)
        return reduce(np.logical_or, [np.logical_not(each.holds_zero) for each in bounds], known)

    while len(left := survivors(rootless, *orthants(-widths, widths))):
        more = roots.roots_from(system, left[:: 1 + len(left) // 200], found, level)
        if len(more) == len(found):
            return found, False
        found = more
    return found, True


def _without_division(expr: Expr) -> Expr:
    """With divisors as factors, for a rough degree of a rational function."""
    expr = formula.rebuild(expr, [_without_division(child) for child in formula.children(expr)])
    match expr:
        case Div(top, bottom):
            return Mul((top, bottom))
        case Pow(base, Neg(exponent)):
            return Pow(base, exponent)
    return expr


def _by_algebra(system: System, found: list[Root]) -> tuple[list[Root], Count]:
    degrees = [shapes.degree(_without_division(stripped(each)), system.unknowns) for each in system.equations]
    if None in degrees or np.prod([float(each or 1) for each in degrees]) > _MOST_SOLUTIONS:
        return found, Count("search")
    solutions = algebra.solve_exactly([stripped(each) for each in system.equations], system.unknowns)
    if not solutions.complete:
        return found, Count("search", timed_out=solutions.status == "timed-out")
    written = [(point, [formula.evaluate(each) for each in point]) for point in solutions.points]
    every = []
    for x in map(np.array, solutions.numeric):
        exact = next((point for point, near in written if roots.coincide(near, x, 1e-11)), None)
        old = next((each for each in found if roots.coincide(each.x, x, 1e-11) and (each.exact or not exact)), None)
        if np.isfinite(system.values(x)).all():
            every.append(old or roots.root_at(system, x, exact))
    return every, Count("algebra")


def completed(
    system: System, found: list[Root], level: Callable[[Array], Array] | None = None
) -> tuple[list[Root], Count]:
    """The roots, with any that a proof turned up, and how they were shown to be all there are, if they were."""
    if not all(each.isolated for each in found):
        return found, Count("search")
    if found and all(shapes.degree(each, system.unknowns) in (0, 1) for each in system.equations):
        return found, Count("linear")
    if not all(_may_vanish(stripped(each)) for each in system.equations):
        return [], Count("intervals")
    found, proved = _by_boxes(system, found, level)
    return (found, Count("intervals")) if proved else _by_algebra(system, found)
