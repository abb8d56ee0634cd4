"""Multiplying out brackets, within a budget."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from reportgen.formula.numbers import exact_value
from reportgen.formula.terms import Term, collected, factor, product, sum_expr, terms_of, tidy
from reportgen.formula.tree import Add, Expr, names_in

_MOST_PRODUCTS = 10_000


class TooLarge(Exception):
    """The work would pass its budget."""


class Budget:
    def __init__(self, units: int) -> None:
        self.left = units

    def spend(self, units: int) -> None:
        self.left -= units
        if self.left < 0:
            raise TooLarge


def multiplied_out(terms: Sequence[Term], budget: Budget, highest: int | None = None) -> tuple[Term, ...]:
    """Terms with their brackets opened, up to the `highest` power. Arguments and denominators are left alone."""
    result: list[Term] = []
    for term in terms:
        plain, brackets = [term._replace(powers={})], []
        for base, exponent in term.powers.values():
            power = exact_value(exponent) or 0
            if isinstance(base, Add) and power.denominator == 1 and 0 < power <= (highest or power):
                budget.spend(int(power))
                brackets += [multiplied_out(terms_of(base), budget, highest)] * int(power)
            else:
                plain.append(factor(base, exponent))
        partial: Sequence[Term] = [product(plain)]
        for bracket in brackets:
            budget.spend(len(partial) * len(bracket))
            partial = collected([product((left, right)) for left in partial for right in bracket])
        result += partial
    return collected(result)


def degree(term: Term) -> Fraction:
    return sum(
        (exact_value(exponent) or Fraction(1) for base, exponent in term.powers.values() if names_in(base)), Fraction(0)
    )


def expand(expr: Expr) -> Expr:
    """The expression multiplied out, highest degree first; only tidied if that would make it too long."""
    try:
        terms = multiplied_out(terms_of(expr), Budget(_MOST_PRODUCTS))
    except TooLarge:
        return tidy(expr)
    return sum_expr(sorted(terms, key=degree, reverse=True))
