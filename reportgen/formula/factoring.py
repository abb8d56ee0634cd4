"""The finishing that a person gives to a derivative: signs and common factors out, brackets opened if that helps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from reportgen.formula.expanding import Budget, TooLarge, degree, multiplied_out
from reportgen.formula.numbers import exact_value
from reportgen.formula.terms import (
    MINUS_ONE,
    Power,
    Term,
    as_term,
    collected,
    factor,
    has_decimals,
    product,
    raised,
    sum_expr,
)
from reportgen.formula.tree import ZERO, Add, Expr, Neg, children, per_node

_WORTH_TRYING = 60  # products of terms; past that, opening brackets does not make a formula easier to read
_LONGEST_POLISHED = 12  # terms
_LARGEST_POLISHED = 300  # nodes
_DEEPEST_EXPONENT = 5


@per_node
def _length(expr: Expr) -> int:
    """The numbers and letters on the page."""
    return sum(map(_length, children(expr))) or 1


def _is_readable(terms: Sequence[Term]) -> bool:
    """Whether a sum is short enough for anyone to care how it is written."""
    size = sum(power.base.size + power.exponent.size for term in terms for power in term.powers.values())
    towering = any(power.exponent.depth > _DEEPEST_EXPONENT for term in terms for power in term.powers.values())
    return len(terms) <= _LONGEST_POLISHED and size <= _LARGEST_POLISHED and not towering


def shortest(terms: Sequence[Term], highest: int) -> Sequence[Term]:
    """The terms with brackets opened, up to the `highest` power, unless that makes them longer."""
    best = terms
    bases = [power.base for term in terms for power in term.powers.values()]
    if not _is_readable(terms) or not any(isinstance(base, Add) for base in bases):
        return best
    for power in range(1, highest + 1):
        with suppress(TooLarge):
            opened = multiplied_out(terms, Budget(_WORTH_TRYING), power)
            saved = _length(sum_expr(best)) - _length(sum_expr(opened))
            if saved > 0 or (saved == 0 and power == 1 and len(opened) != len(best)):
                best = sorted(opened, key=degree, reverse=True)
    return best


def bracket(terms: Sequence[Term]) -> Term:
    """A sum as one factor: −2x − 2 is −2(x + 1), and −1 + y is (y − 1)."""
    if len(terms) < 2:
        return as_term(terms)
    content = Fraction(1)
    if len(terms) <= _LONGEST_POLISHED and not any(term.decimal for term in terms):
        tops, bottoms = zip(*[term.coefficient.as_integer_ratio() for term in terms], strict=True)
        content = Fraction(math.gcd(*tops) or 1, math.lcm(*bottoms)) if math.lcm(*bottoms) < 1000 else content
    if all(term.coefficient < 0 for term in terms):
        content = -content
    inside = [term.scaled(1 / content) for term in terms]
    first = next((place for place, term in enumerate(inside) if term.coefficient > 0), 0)
    return as_term([inside[first], *inside[:first], *inside[first + 1 :]]).scaled(content)


def _common_power(key: bytes, terms: Sequence[Term]) -> Power | None:
    """The lowest power of a base among the terms, if all have it or it is a denominator."""
    powers = [term.powers[key] for term in terms if key in term.powers]
    in_all = len(powers) == len(terms)
    if any(exact_value(power.exponent) is None for power in powers):
        return powers[0] if in_all and all(power.exponent == powers[0].exponent for power in powers) else None
    lowest = min(powers, key=lambda power: exact_value(power.exponent) or 0)
    is_denominator = isinstance(lowest.exponent, Neg) and not has_decimals(lowest.exponent)
    return lowest if (in_all or is_denominator) and lowest.base != ZERO else None


def _common_factor(terms: Sequence[Term]) -> Term:
    keys = dict.fromkeys(key for term in terms for key in term.powers)
    return product([factor(*power) for key in keys if (power := _common_power(key, terms))])


def factored(terms: Sequence[Term]) -> Sequence[Term]:
    """What the product and quotient rules give, over one denominator and with common factors taken out."""
    if len(terms) < 2 or not _is_readable(terms):
        return terms
    common = _common_factor(terms)
    if not common.powers:
        return shortest(terms, 1)
    inside = shortest(_divided(terms, common), 2)
    further = _common_factor(inside) if len(inside) > 1 else product([])
    return collected([product([common, further, bracket(_divided(inside, further))])])


def _divided(terms: Sequence[Term], divisor: Term) -> Sequence[Term]:
    inverse = raised(divisor, MINUS_ONE)
    return collected([product([term, inverse]) for term in terms])
