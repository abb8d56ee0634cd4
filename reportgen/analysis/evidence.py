"""Typed findings: how a point's kind was decided, and how an outcome was established.

`name` is the macro of the prose templates that words each.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal

from reportgen.formula import Expr, Relation
from reportgen.problem.model import Vector


@dataclass(frozen=True)
class SecondOrder:
    """The signs of the Hessian's eigenvalues decide."""

    name: ClassVar[str] = "second_order"


@dataclass(frozen=True)
class HigherOrder:
    """The Hessian is flat in one direction. Along the valley that way, f changes by about coefficient · t^order."""

    name: ClassVar[str] = "higher_order"
    direction: Vector
    order: int
    coefficient: float


@dataclass(frozen=True)
class Valley:
    """f is level along a curve of stationary points, and bends the same way in every direction across it."""

    name: ClassVar[str] = "valley"


@dataclass(frozen=True)
class LeadingTerms:
    """About the point, f is its value plus `terms`, which have one sign, plus terms of higher order.

    The variables of `terms` are measured from the point.
    """

    name: ClassVar[str] = "leading_terms"
    terms: Expr


@dataclass(frozen=True)
class Witness:
    """f rises from the point in one direction and falls in another."""

    name: ClassVar[str] = "witness"
    rises: Vector
    falls: Vector


@dataclass(frozen=True)
class Slopes:
    """A kink in one variable, where the slope changes sign."""

    name: ClassVar[str] = "slopes"


@dataclass(frozen=True)
class Bound:
    """The form of f shows that it never passes `value`, and equals it only where all the `conditions` hold.

    Where `strict`, it never equals it.
    """

    name: ClassVar[str] = "bound"
    value: Expr
    conditions: tuple[Relation, ...] = ()
    strict: bool = False


@dataclass(frozen=True)
class Convex:
    """f is convex (concave, for a maximum), so a stationary point is a global optimum."""

    name: ClassVar[str] = "convex"
    how: str


@dataclass(frozen=True)
class Enclosed:
    """Outside the box of these half-widths f is worse than at the point, and inside it no other point is better."""

    name: ClassVar[str] = "enclosed"
    widths: Vector
    by: Literal["intervals", "algebra"]


@dataclass(frozen=True)
class Periodic:
    """f has a period in every variable, and within one period no other point is better."""

    name: ClassVar[str] = "periodic"
    periods: tuple[Expr, ...]


@dataclass(frozen=True)
class Separable:
    """f is a sum of parts that share no variable, and the global optimum of each was established."""

    name: ClassVar[str] = "separable"
    parts: int


@dataclass(frozen=True)
class Limits:
    """In one variable: every stationary point is known, and so is what f does at both ends."""

    name: ClassVar[str] = "limits"


@dataclass(frozen=True)
class Path:
    """The variables as functions of `parameter`, which tends to +∞, or to +0 where `inwards`."""

    x: tuple[Expr, ...]
    parameter: str
    inwards: bool
    whole: bool = False  # whether the parameter takes whole values only


@dataclass(frozen=True)
class Unbounded:
    name: ClassVar[str] = "unbounded"
    path: Path


@dataclass(frozen=True)
class Approached:
    """f tends to `value` along the path, and never reaches it."""

    name: ClassVar[str] = "approached"
    value: Expr
    path: Path
    by: Bound | Limits


@dataclass(frozen=True)
class Count:
    """How the stationary points or roots were shown to be all there are. A search shows no such thing."""

    by: Literal["linear", "convex", "intervals", "algebra", "search"]
    timed_out: bool = False


Proof = Bound | Convex | Enclosed | Periodic | Separable | Limits | Unbounded | Approached


@dataclass(frozen=True)
class Extremes:
    """The evidence of an unconstrained problem. A side that was not asked about, or not settled, is None."""

    lowest: Proof | None
    highest: Proof | None
    count: Count
