"""The functions that a formula may call: their names, and what the less common ones mean."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from reportgen.errors import InputError, Message
from reportgen.formula.numbers import exact_value, number
from reportgen.formula.tree import EULER, ONE, TWO, Add, Call, Div, Expr, Mul, Neg, Pow, call

INVERTIBLE = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_OF_ONE = (
    *("exp", "log", "log10", "log2", "sqrt", "cbrt", "abs", "sign", "sigmoid"),
    *INVERTIBLE,
    *(f"a{name}" for name in INVERTIBLE),
    *_RECIPROCALS,
)
_OF_TWO = ("atan2", "pow", "nthroot", "hypot")
_OF_MANY = ("min", "max")

# Every accepted spelling, and the name that it stands for.
SPELLINGS = (
    {name: name for name in (*_OF_ONE, *_OF_TWO, *_OF_MANY, "square")}
    | {f"arc{name}": f"a{name}" for name in INVERTIBLE}
    | {"ln": "log", "fabs": "abs", "sgn": "sign", "expit": "sigmoid", "cosec": "csc", "arctan2": "atan2"}
    | {"power": "pow", "minimum": "min", "maximum": "max"}
)


def takes_one(name: str) -> bool:
    return name in _OF_ONE


def applied(name: str, args: Sequence[Expr]) -> Expr:
    """The tree for a call as it was written. Those that are other words for a power become powers."""
    if name == "log" and len(args) == 2:
        return logarithm(*args)
    _check_count(name, len(args))
    match name:
        case "pow":
            return Pow(*args)
        case "square":
            return Pow(args[0], TWO)
        case "hypot":
            return call("sqrt", Add(tuple(Pow(arg, TWO) for arg in args)))
        case "nthroot":
            return _root(*args)
    return call(name, *args)


def _check_count(name: str, count: int) -> None:
    wanted = 2 if name in _OF_TWO + _OF_MANY else 1
    if count == wanted or (name in _OF_MANY and count > wanted):
        return
    example = f"{name}({'x, y' if wanted == 2 else 'x'})"
    raise InputError(
        Message(f"'{name}' cannot take {count} argument(s).", f"「{name}」の引数の数（{count} 個）が合いません。"),
        Message(f"Write it as {example}.", f"{example} のように書いてください。"),
    )


def logarithm(arg: Expr, base: Expr) -> Expr:
    name = {EULER: "log", TWO: "log2", number(10): "log10"}.get(base)
    return call(name, arg) if name else Div(call("log", arg), call("log", base))


def _root(arg: Expr, degree: Expr) -> Expr:
    value = exact_value(degree) or Fraction(0)
    if value in (2, 3):
        return call("sqrt" if value == 2 else "cbrt", arg)
    if value % 2 == 1:  # an odd root of a negative number is real
        return Mul((call("sign", arg), Pow(call("abs", arg), Div(ONE, degree))))
    return Pow(arg, Div(ONE, degree))


def in_basic_functions(expr: Expr) -> Expr:
    """A node in the terms that MATLAB and Python share, so that both compute it alike. Most nodes stay as they are."""
    match expr:
        case Pow(base, exponent) if base == EULER:
            return call("exp", exponent)
        case Call("sigmoid", (arg,)):
            return Div(ONE, Add((ONE, call("exp", Neg(arg)))))
        case Call(name, args) if name in _RECIPROCALS:
            return Div(ONE, Call(_RECIPROCALS[name], args))
        case Call("min" | "max" as name, args) if len(args) > 2:
            halves = args[: len(args) // 2], args[len(args) // 2 :]
            return Call(name, tuple(Call(name, half) if len(half) > 1 else half[0] for half in halves))
    return expr
