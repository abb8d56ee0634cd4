"""Expressions, in the order and shape that their author gave them."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class Num:
    """An exact number, never negative. `text` keeps a decimal's spelling, so that 0.30 is not shown as 3/10."""

    value: Fraction
    text: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Sym:
    name: str


@dataclass(frozen=True)
class Const:
    name: Literal["pi", "e"]


@dataclass(frozen=True)
class Neg:
    arg: Expr


@dataclass(frozen=True)
class Add:
    """A sum. What is subtracted is a `Neg` term."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True)
class Mul:
    factors: tuple[Expr, ...]


@dataclass(frozen=True)
class Div:
    top: Expr
    bottom: Expr


@dataclass(frozen=True)
class Pow:
    base: Expr
    exponent: Expr


@dataclass(frozen=True)
class Call:
    """A known function under its canonical name: exp, log, sqrt, abs, sin, atan, max, ..."""

    name: str
    args: tuple[Expr, ...]


Expr = Num | Sym | Const | Neg | Add | Mul | Div | Pow | Call


@dataclass(frozen=True)
class Relation:
    left: Expr
    op: Literal["=", "<=", ">="]
    right: Expr

    @property
    def difference(self) -> Expr:
        """left − right: the g of Lagrange's method, and the F of an equation."""
        if self.right == Num(Fraction(0)):
            return self.left
        terms = self.left.terms if isinstance(self.left, Add) else (self.left,)
        return Add((*terms, self.right.arg if isinstance(self.right, Neg) else Neg(self.right)))
