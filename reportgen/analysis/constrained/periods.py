"""Problems whose objective repeats itself along their constraints."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from reportgen import formula
from reportgen.analysis import shapes
from reportgen.analysis.constrained import reduction
from reportgen.formula import Add, Call, Expr, Sym
from reportgen.formula.tree import names_in
from reportgen.solvers.nonlinear.model import Model

_MOST_FREE = 2  # variables
_MOST_TURNS = 4  # times 2π, in a period


def has_waves(model: Model) -> bool:
    return any(map(shapes.is_periodic, (model.objective, *model.constraints)))


def _frequencies(expr: Expr, names: Sequence[str]) -> list[Fraction] | None:
    """The variables' coefficients, if they occur only in sines and cosines of linear forms with rational slopes."""
    if isinstance(expr, Sym):
        return None
    if isinstance(expr, Call) and expr.name in ("sin", "cos") and shapes.degree(expr.args[0], names) == 1:
        slopes = [formula.exact_value(each) for each in formula.gradient(expr.args[0], names)]
        return None if None in slopes else [each for each in slopes if each]
    below = [_frequencies(child, names) for child in formula.children(expr)]
    return None if None in below else [slope for each in below for slope in each or ()]


def one_period(model: Model) -> tuple[Model, reduction.Solved] | None:
    """With the equalities solved, what is left of f, on a box that holds a whole period and so all of its values."""
    if model.inequalities or not shapes.is_periodic(model.objective):
        return None
    equations = [model.constraints[i] for i in model.equalities]
    solved = next(reduction.eliminations(equations, model.names, whole=True), None)
    if solved is None:
        return None
    left = formula.tidy(formula.substitute(model.objective, solved))
    free = tuple(name for name in model.names if name in names_in(left))
    frequencies = _frequencies(left, free) if 0 < len(free) <= _MOST_FREE else None
    if not frequencies or (turns := math.lcm(*(each.denominator for each in frequencies))) > _MOST_TURNS:
        return None
    reach = math.ceil(math.pi * turns)
    walls = tuple(Add((Sym(name), formula.number(-side * reach))) for name in free for side in (1, -1))
    return Model(free, left, walls, (1, -1) * len(free)), solved
