"""Sums of products, with like terms and like factors collected in the order in which they first appear.

Every rule holds wherever the original expression is real and defined: only whole powers pass through a product or
another power, so sqrt(x²) stays as it is.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from hashlib import blake2b
from typing import Any, NamedTuple

from reportgen.formula.compiling import evaluate
from reportgen.formula.names import GREEK_NAMES, natural_key, split_index
from reportgen.formula.numbers import bits, decimal_number, exact_power, exact_value, number
from reportgen.formula.tree import (
    EULER,
    ONE,
    ZERO,
    Add,
    Call,
    Const,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Sym,
    add,
    call,
    children,
    multiply,
    names_in,
    per_node,
)

_COEFFICIENT_BITS = 1_020  # both halves of a fraction stay within a float's range
HALF = number(Fraction(1, 2))
MINUS_ONE = Neg(ONE)


class Power(NamedTuple):
    base: Expr
    exponent: Expr


class Term(NamedTuple):
    """A coefficient times powers, each under the `shape` of its base. `decimal` says how to write the coefficient."""

    coefficient: Fraction
    powers: Mapping[bytes, Power]
    decimal: bool = False

    def scaled(self, factor: Fraction | int) -> Term:
        return self._replace(coefficient=self.coefficient * factor)


@per_node
def shape(expr: Expr) -> bytes:
    """A fingerprint, equal for expressions that differ only in the order of their terms and factors."""
    below = [shape(child) for child in children(expr)]
    if isinstance(expr, Add | Mul):
        below.sort()
    label = (
        f"{expr.value.numerator:x}/{expr.value.denominator:x}" if isinstance(expr, Num) else getattr(expr, "name", "")
    )
    return blake2b(f"{type(expr).__name__} {label}:".encode() + b"".join(below), digest_size=16).digest()


@per_node
def has_decimals(expr: Expr) -> bool:
    return expr.value.denominator > 1 if isinstance(expr, Num) else any(map(has_decimals, children(expr)))


def factor(base: Expr, exponent: Expr = ONE) -> Term:
    """A power of a tidy base, which is not looked into."""
    value, power = exact_value(base), exact_value(exponent)
    if power == 0 or value == 1:
        return Term(Fraction(1), {})
    if isinstance(base, Call) and base.name == "abs" and power is not None and power % 2 == 0:
        return raised(whole(base.args[0]), exponent)  # |x|² has no kink
    if value is not None and power is not None:
        folded = exact_power(value, power)
        if folded is not None and bits(folded) <= _COEFFICIENT_BITS:
            return Term(folded, {}, has_decimals(base))
    return Term(Fraction(1), {shape(base): Power(base, exponent)})


def product(terms: Iterable[Term]) -> Term:
    coefficient, decimal = Fraction(1), False
    powers: dict[bytes, Power] = {}
    for term in terms:
        decimal |= term.decimal
        incoming = list(term.powers.items())
        if term.coefficient != 1 and bits(multiplied := coefficient * term.coefficient) <= _COEFFICIENT_BITS:
            coefficient = multiplied
        elif term.coefficient != 1:
            large = decimal_number(term.coefficient)
            incoming.append((shape(large), Power(large, ONE)))
        if powers.keys().isdisjoint(term.powers) and len(incoming) == len(term.powers):
            powers.update(incoming)
            continue
        for key, (base, exponent) in incoming:
            if key in powers:
                numbers_last = sorted((powers[key].exponent, exponent), key=lambda each: not names_in(each))
                base, exponent = powers[key].base, tidy(add(numbers_last))
                merged = factor(base, exponent)
                if not merged.powers and base != ZERO and bits(coefficient * merged.coefficient) <= _COEFFICIENT_BITS:
                    coefficient *= merged.coefficient
                    del powers[key]
                    continue
                exponent = MINUS_ONE if base == ZERO and exponent == ZERO else exponent
            powers[key] = Power(base, exponent)
    return Term(coefficient, powers, decimal)


def raised(term: Term, exponent: Expr) -> Term:
    """A term to a tidy power."""
    power = exact_value(exponent)
    if power is None or power.denominator > 1:
        base = term_expr(term)
        return factor(Pow(base, exponent)) if base == EULER else factor(base, exponent)
    if power == 1:
        return term
    powers = [
        factor(base, exponent if inner == ONE else tidy(Mul((inner, exponent)))) for base, inner in term.powers.values()
    ]
    return product([factor(_coefficient_expr(term), exponent), *powers])


def collected(terms: Iterable[Term], opening: bool = True) -> tuple[Term, ...]:
    """Like terms added up and zeros dropped, after `opening` the brackets that only carry a sign."""
    found: dict[Hashable, Term] = {}
    for term in terms:
        inner = lone_sum(term) if opening and abs(term.coefficient) == 1 else None
        for each in [part.scaled(term.coefficient) for part in terms_of(inner)] if inner else [term]:
            key: Hashable = frozenset((base, shape(power.exponent)) for base, power in each.powers.items())
            if (like := found.get(key)) is None:
                found[key] = each
            elif bits(total := like.coefficient + each.coefficient) <= _COEFFICIENT_BITS:
                found[key] = Term(total, like.powers, like.decimal or each.decimal)
            else:
                found[len(found)] = each
    return tuple(term for term in found.values() if term.coefficient or _is_undefined(term))


def _is_undefined(term: Term) -> bool:
    """0/0 and 0·log 0 are not zero."""
    constants = [Pow(*power) for power in term.powers.values() if not names_in(power.base) | names_in(power.exponent)]
    return any(not math.isfinite(evaluate(constant)) for constant in constants)


def lone_sum(term: Term) -> Add | None:
    """The sum, if a term is a number times one."""
    match list(term.powers.values()):
        case [Power(Add() as base, exponent)] if exponent == ONE:
            return base
    return None


def as_term(terms: Sequence[Term]) -> Term:
    return terms[0] if len(terms) == 1 else factor(sum_expr(terms))


def whole(expr: Expr) -> Term:
    """An expression as one term."""
    terms = terms_of(expr)
    return terms[0] if len(terms) == 1 else factor(tidy(expr))


@per_node
def terms_of(expr: Expr) -> tuple[Term, ...]:
    match expr:
        case Add(terms):
            return collected([term for child in terms for term in terms_of(child)])
        case Neg(arg):
            return tuple(term.scaled(-1) for term in terms_of(arg))
    return collected([_single_term(expr)])


def _single_term(expr: Expr) -> Term:
    match expr:
        case Mul(factors):
            return product([whole(each) for each in factors])
        case Div(top, bottom):
            return product([whole(top), raised(whole(bottom), MINUS_ONE)])
        case Pow(base, exponent):
            return raised(whole(base), tidy(exponent))
        case Call("sqrt", (arg,)):
            return factor(tidy(arg), HALF)
        case Call(name, args):
            tidied = Call(name, tuple([tidy(arg) for arg in args]))
            return _call_term(expr if tidied == expr else tidied)
    return factor(expr)


def _call_term(expr: Call) -> Term:
    match expr:
        case Call("log", (Call("exp", (arg,)) | Pow(Const("e"), arg),)):
            return whole(arg)
        case Call("log", (Const("e"),)):
            return factor(ONE)
        case Call("sin" | "cos" as name, (arg,)) if not names_in(arg) and arg != ZERO:
            turns = exact_value(tidy(Div(arg, Const("pi"))))
            if turns is not None and turns.denominator <= 2:
                quarter = int(2 * turns) + (name == "cos")
                return factor(number((0, 1, 0, -1)[quarter % 4]))
    return factor(expr)


@per_node
def tidy(expr: Expr) -> Expr:
    """The expression with numbers folded and like terms and factors collected. No product is multiplied out."""
    tidied = sum_expr(terms_of(expr))
    return expr if expr.size > 1 and tidied == expr else tidied  # the same node keeps what is known about it


def sum_expr(terms: Iterable[Term]) -> Expr:
    return add([term_expr(term) for term in terms])


def _coefficient_expr(term: Term) -> Expr:
    is_round = term.coefficient.numerator % 10**15 == 0
    return decimal_number(term.coefficient) if term.decimal or is_round else number(term.coefficient)


def term_expr(term: Term) -> Expr:
    """A term as it is written: the sign, then the number, letters, brackets and functions, over any denominator."""
    if term.coefficient < 0:
        return Neg(term_expr(term.scaled(-1)))
    coefficient = _coefficient_expr(term)
    numbers = children(coefficient) or (coefficient, ONE)
    top, bottom = ([each] if each != ONE else [] for each in numbers)
    for base, exponent in sorted(term.powers.values(), key=_place):
        if isinstance(exponent, Neg) and exact_value(exponent) is not None and not has_decimals(exponent):
            bottom.append(_power_expr(base, exponent.arg))
        else:
            top.append(_power_expr(base, exponent))
    return Div(multiply(top), multiply(bottom)) if bottom else multiply(top)


def _power_expr(base: Expr, exponent: Expr) -> Expr:
    if exponent == ONE:
        return base
    match base:
        case Call("exp", (arg,)) if isinstance(exponent, Num):
            return call("exp", tidy(Mul((exponent, arg))))
        case Pow(Const("e"), arg) if isinstance(exponent, Num):
            return Pow(EULER, tidy(Mul((exponent, arg))))
    return call("sqrt", base) if exponent == HALF else Pow(base, exponent)


def _place(power: Power) -> tuple[Any, ...]:
    """Where a factor stands in a product. Those of one rank keep their order."""
    return _plain_place(power.base) if power.exponent is ONE else _place_of(*power)


@per_node
def _plain_place(base: Expr) -> tuple[Any, ...]:
    return _place_of(base, ONE)


def _place_of(base: Expr, exponent: Expr) -> tuple[Any, ...]:
    match base:
        case Call("exp") | Pow(Const("e")):
            return (6,)
        case Call():
            return (7,)
    if names_in(exponent):
        return (5,)
    if not names_in(base):
        return (0, isinstance(base, Const))
    if exponent == HALF:
        return (4,)
    if isinstance(base, Sym):
        return (1, split_index(base.name)[0] not in GREEK_NAMES, natural_key(base.name))
    return (3,)
