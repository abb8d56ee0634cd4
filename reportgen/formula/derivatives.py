"""Derivatives as a person writes them: in the author's order, with nothing multiplied out needlessly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from reportgen import limits
from reportgen.errors import Message
from reportgen.formula.factoring import bracket, factored, shortest
from reportgen.formula.functions import in_basic_functions
from reportgen.formula.numbers import number
from reportgen.formula.terms import (
    MINUS_ONE,
    Power,
    Term,
    collected,
    factor,
    lone_sum,
    product,
    sum_expr,
    terms_of,
    tidy,
    whole,
)
from reportgen.formula.tree import (
    ONE,
    TWO,
    Add,
    Call,
    Const,
    Div,
    Expr,
    Mul,
    Neg,
    Pow,
    Sym,
    call,
    children,
    names_in,
    per_node,
)

_SIZE = Message("The number of symbols in the formula's derivatives", "数式の導関数に含まれる記号の数")
_LARGEST_RETOUCHED = 400  # nodes of a Hessian's entry


def _square(u: Expr) -> Expr:
    return Pow(u, TWO)


def _minus(a: Expr, b: Expr) -> Expr:
    return Add((a, Neg(b)))


_OUTER: dict[str, Callable[[Expr], Expr]] = {
    "exp": lambda u: call("exp", u),
    "log": lambda u: Div(ONE, u),
    "log2": lambda u: Div(ONE, Mul((u, call("log", TWO)))),
    "log10": lambda u: Div(ONE, Mul((u, call("log", number(10))))),
    "cbrt": lambda u: Div(ONE, Mul((number(3), _square(call("cbrt", u))))),
    "abs": lambda u: call("sign", u),
    "sign": lambda u: number(0),
    "sigmoid": lambda u: Mul((call("sigmoid", u), _minus(ONE, call("sigmoid", u)))),
    "sin": lambda u: call("cos", u),
    "cos": lambda u: Neg(call("sin", u)),
    "tan": lambda u: Div(ONE, _square(call("cos", u))),
    "sec": lambda u: Mul((call("sec", u), call("tan", u))),
    "csc": lambda u: Neg(Div(call("cos", u), _square(call("sin", u)))),
    "cot": lambda u: Neg(Div(ONE, _square(call("sin", u)))),
    "asin": lambda u: Div(ONE, call("sqrt", _minus(ONE, _square(u)))),
    "acos": lambda u: Neg(Div(ONE, call("sqrt", _minus(ONE, _square(u))))),
    "atan": lambda u: Div(ONE, Add((ONE, _square(u)))),
    "sinh": lambda u: call("cosh", u),
    "cosh": lambda u: call("sinh", u),
    "tanh": lambda u: _minus(ONE, _square(call("tanh", u))),
    "sech": lambda u: Neg(Mul((call("sech", u), call("tanh", u)))),
    "csch": lambda u: Neg(Mul((call("csch", u), call("coth", u)))),
    "coth": lambda u: Neg(_square(call("csch", u))),
    "asinh": lambda u: Div(ONE, call("sqrt", Add((_square(u), ONE)))),
    "acosh": lambda u: Div(ONE, call("sqrt", _minus(_square(u), ONE))),
    "atanh": lambda u: Div(ONE, _minus(ONE, _square(u))),
}


@per_node
def _known(expr: Expr) -> dict[tuple[str, ...], Expr]:
    """The derivatives of a node that have been worked out, by their variables."""
    return {}


@per_node
def _terms_by_name(expr: Expr) -> dict[str, list[Term]]:
    """The terms in which each name occurs, so that a gradient does not go through a long sum once for each."""
    found: dict[str, list[Term]] = {}
    for term in terms_of(expr):
        for name in frozenset().union(*[names_in(part) for power in term.powers.values() for part in power]):
            found.setdefault(name, []).append(term)
    return found


@per_node
def _foreseen_size(expr: Expr) -> int:
    """About how large the rules would make a derivative, so that a hopeless one is refused before the work."""
    copied = 0 if isinstance(expr, Add | Neg) else expr.size
    return sum([_foreseen_size(child) + copied for child in children(expr) if names_in(child)])


def derivative(expr: Expr, name: str) -> Expr:
    """At a kink of abs, min or max it is the mean of the slopes on either side."""
    known = _known(expr)
    if (name,) not in known:
        limits.require(_foreseen_size(expr) if name in names_in(expr) else 0, limits.DERIVATIVE_NODES, _SIZE)
        terms = [new for term in _terms_by_name(expr).get(name, ()) for new in _of_term(term, name)]
        known[name,] = sum_expr(collected(terms, opening=False))
    return known[name,]


def gradient(expr: Expr, variables: Iterable[str]) -> tuple[Expr, ...]:
    return _within_limit((derivative(expr, name) for name in variables), limits.DERIVATIVE_NODES)


def hessian(expr: Expr, variables: Iterable[str]) -> tuple[tuple[Expr, ...], ...]:
    """Exactly symmetric: both halves hold the same expressions."""
    names = tuple(variables)
    places = [(i, j) for i in range(len(names)) for j in range(i, len(names))]
    slopes = gradient(expr, names)
    limits.require(sum(_copied(slope, set(names[i:])) for i, slope in enumerate(slopes)), limits.HESSIAN_NODES, _SIZE)
    entries = _within_limit((_second(expr, names[i], names[j]) for i, j in places), limits.HESSIAN_NODES)
    upper = dict(zip(places, entries, strict=True))
    return tuple(tuple(upper[min(i, j), max(i, j)] for j in range(len(names))) for i in range(len(names)))


def _copied(expr: Expr, names: set[str]) -> int:
    """The symbols that the product rule copies in all the derivatives by `names`: known before the work is done."""
    count = 0
    for term in terms_of(expr):
        size = sum(power.base.size for power in term.powers.values())
        for base, exponent in term.powers.values():
            is_opened = isinstance(base, Add) and exponent == ONE
            count += (size - base.size * is_opened) * len((names_in(base) | names_in(exponent)) & names)
    return count


def _within_limit(entries: Iterable[Expr], limit: int) -> tuple[Expr, ...]:
    kept, size = [], 0
    for entry in entries:
        kept.append(entry)
        size += entry.size
        limits.require(size, limit, _SIZE)
    return tuple(kept)


def _second(expr: Expr, first: str, second: str) -> Expr:
    known = _known(expr)
    if (first, second) not in known:
        entry = derivative(derivative(expr, first), second)
        if entry.size <= _LARGEST_RETOUCHED:
            terms = terms_of(entry)
            entry = sum_expr(shortest(terms, 1) if len(terms) > 1 else terms)
        known[first, second] = entry
    return known[first, second]


def _of_term(term: Term, name: str) -> Sequence[Term]:
    """The product rule. A quotient is a product with negative powers."""
    if inner := lone_sum(term):
        slope = terms_of(derivative(inner, name))
        scale = term._replace(powers={})
        spread = collected([product([scale, each]) for each in slope])
        return (
            spread if all(each.coefficient.denominator == 1 for each in spread) else [product([scale, bracket(slope)])]
        )
    powers = list(term.powers.values())
    varying = [place for place, (base, power) in enumerate(powers) if name in names_in(base) or name in names_in(power)]
    factors = list(term.powers.items())
    varying.sort(key=lambda place: isinstance(powers[place].exponent, Neg))  # u'v comes before uv'
    pieces = [
        product(
            [
                term._replace(powers=dict(factors[:place])),
                *_of_power(powers[place], name),
                Term(ONE.value, dict(factors[place + 1 :])),
            ]
        )
        for place in varying
    ]
    return factored(collected(pieces)) if len(pieces) > 1 else pieces


def _inner(expr: Expr, name: str) -> Term:
    """The chain rule's inner derivative, as one factor."""
    return bracket(terms_of(derivative(expr, name)))


def _of_power(power: Power, name: str) -> list[Term]:
    base, exponent = power
    if exponent == ONE:
        return _of_base(base, name)
    if name not in names_in(exponent):
        return [whole(exponent), factor(base, tidy(Add((exponent, MINUS_ONE)))), *_of_base(base, name)]
    return [factor(base, exponent), _inner(Mul((exponent, call("log", base))), name)]


def _of_base(base: Expr, name: str) -> list[Term]:
    match base:
        case Sym():
            return []
        case Pow(Const("e"), exponent):
            return [factor(base), _inner(exponent, name)]
        case Call("atan2", (y, x)) | Call("atan", (Div(y, x),)) if base.name == "atan2" or names_in(x):
            top = _minus(Mul((x, derivative(y, name))), Mul((y, derivative(x, name))))
            return [whole(Div(top, Add((_square(x), _square(y)))))]
        case Call("min" | "max"):
            return [_of_extreme(base, name)]
        case Call(function, (arg,)) if function != "sqrt":
            return [whole(_OUTER[function](arg)), _inner(arg, name)]
    return [_inner(base, name)]


def _of_extreme(extreme: Call, name: str) -> Term:
    """max(a, b) follows a with weight (1 + sgn(a − b))/2, and b with the rest."""
    pair = in_basic_functions(extreme)
    assert isinstance(pair, Call)
    a, b = pair.args
    side = call("sign", _minus(a, b) if extreme.name == "max" else _minus(b, a))
    weighted = Mul((derivative(a, name), Add((ONE, side)))), Mul((derivative(b, name), _minus(ONE, side)))
    return whole(Div(Add(weighted), TWO))
