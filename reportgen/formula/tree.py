"""Expressions, in the order and shape that their author gave them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, wraps
from typing import Any, Literal, TypeVar

T = TypeVar("T")


class _Node:
    """Knows its hash, its depth and its number of nodes from the start, so that none of them costs a walk."""

    depth: int
    size: int
    _key: tuple[Any, ...]
    _hash: int

    def __post_init__(self) -> None:
        state = vars(self)
        key = (state["value"],) if isinstance(self, Num) else tuple(state.values())
        below = children(self)
        state.update(
            _key=key,
            _hash=hash((type(self).__name__, key)),
            depth=1 + max([child.depth for child in below], default=0),
            size=1 + sum([child.size for child in below]),
        )

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        return self is other or (type(self) is type(other) and self._hash == other._hash and self._key == other._key)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A hash holds only in the process that made it, so a copy is built afresh."""
        return type(self), (self.value, self.text) if isinstance(self, Num) else self._key


@dataclass(frozen=True, eq=False)
class Num(_Node):
    """An exact number, never negative. `text` keeps a decimal's spelling, so that 0.30 is not shown as 3/10."""

    value: Fraction
    text: str | None = field(default=None, compare=False)


@dataclass(frozen=True, eq=False)
class Sym(_Node):
    name: str


@dataclass(frozen=True, eq=False)
class Const(_Node):
    name: Literal["pi", "e"]


@dataclass(frozen=True, eq=False)
class Neg(_Node):
    arg: Expr


@dataclass(frozen=True, eq=False)
class Add(_Node):
    """A sum. What is subtracted is a `Neg` term."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Mul(_Node):
    factors: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Div(_Node):
    top: Expr
    bottom: Expr


@dataclass(frozen=True, eq=False)
class Pow(_Node):
    base: Expr
    exponent: Expr


@dataclass(frozen=True, eq=False)
class Call(_Node):
    """A known function under its canonical name: exp, log, sqrt, abs, sin, atan, max, ..."""

    name: str
    args: tuple[Expr, ...]


Expr = Num | Sym | Const | Neg | Add | Mul | Div | Pow | Call


@dataclass(frozen=True)
class Relation:
    left: Expr
    op: Literal["=", "<=", ">="]
    right: Expr

    @cached_property
    def difference(self) -> Expr:
        """left − right: the g of Lagrange's method, and the F of an equation."""
        if self.right == Num(Fraction(0)):
            return self.left
        terms = self.left.terms if isinstance(self.left, Add) else () if self.left == ZERO else (self.left,)
        return add((*terms, self.right.arg if isinstance(self.right, Neg) else Neg(self.right)))


def children(expr: Expr | _Node) -> tuple[Expr, ...]:
    match expr:
        case Num() | Sym() | Const():
            return ()
        case Neg(arg):
            return (arg,)
        case Add(below) | Mul(below) | Call(_, below):
            return below
        case Div(first, second) | Pow(first, second):
            return (first, second)
    raise TypeError(f"not an expression: {expr!r}")


def rebuild(expr: Expr, below: Sequence[Expr]) -> Expr:
    """The same kind of node over other children."""
    match expr:
        case Neg() | Div() | Pow():
            return type(expr)(*below)
        case Add() | Mul():
            return type(expr)(tuple(below))
        case Call(name):
            return Call(name, tuple(below))
    return expr


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node in reading order, each before its children."""
    waiting = [expr]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(children(node)))


def per_node(function: Callable[[Expr], T]) -> Callable[[Expr], T]:
    """Keep a function's result on the node. A cache by equality would confuse 0.30 with 0.3."""
    slot = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def remembered(expr: Expr) -> T:
        state = vars(expr)
        if slot not in state:
            state[slot] = function(expr)
        return state[slot]

    return remembered


@per_node
def names_in(expr: Expr) -> frozenset[str]:
    if isinstance(expr, Sym):
        return frozenset((expr.name,))
    return frozenset().union(*[names_in(child) for child in children(expr)])


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Put expressions in the place of names, all at once, and tidy nothing."""
    if isinstance(expr, Sym):
        return values.get(expr.name, expr)
    if not any(name in values for name in names_in(expr)):
        return expr
    return rebuild(expr, [substitute(child, values) for child in children(expr)])


def add(terms: Sequence[Expr]) -> Expr:
    """A sum of any number of terms."""
    return Add(tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def multiply(factors: Sequence[Expr]) -> Expr:
    """A product of any number of factors."""
    return Mul(tuple(factors)) if len(factors) > 1 else factors[0] if factors else ONE


def call(name: str, *args: Expr) -> Call:
    return Call(name, args)


ZERO, ONE, TWO = (Num(Fraction(value)) for value in range(3))
EULER = Const("e")
