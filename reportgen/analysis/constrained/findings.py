"""Typed findings about a constrained problem."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from reportgen.analysis.evidence import Path
from reportgen.formula import Expr
from reportgen.problem.model import Vector

# Why a point is a candidate: J is stationary, the constraints' gradients are dependent, or there is no derivative.
Origin = Literal["stationary", "singular", "kink"]
Held = tuple[int, ...]  # constraints that are taken to hold with equality


@dataclass(frozen=True)
class Candidate:
    """`multipliers` has an entry for every constraint, or none where the point has no multipliers."""

    origin: Origin
    held: Held
    x: Vector
    f: float
    exact: tuple[Expr, ...] | None = None
    exact_f: Expr | None = None
    multipliers: Vector = ()
    exact_multipliers: tuple[Expr, ...] | None = None
    isolated: bool = True
    violated: int | None = None  # the first constraint that it breaks


@dataclass(frozen=True)
class Case:
    """One choice of active constraints, and the real solutions of its equations."""

    held: Held
    candidates: tuple[Candidate, ...]


@dataclass(frozen=True)
class Local:
    """How a candidate's kind was decided. `curvatures` are the eigenvalues of J's Hessian on the tangent space."""

    name: Literal["curvature", "vertex", "flat", "mixed-signs", "no-test"]
    candidate: Candidate
    curvatures: Vector = ()


@dataclass(frozen=True)
class Proof:
    """That the best candidate is global, or that there is no optimum. `name` is the macro that words it.

    `compact` and `coercive` say why an optimum exists; `by` then says how no candidate was missed.
    """

    name: Literal[
        "convex",
        "compact",
        "coercive",
        "lagrangian",
        "eliminated",
        "geometric",
        "periodic",
        "bound",
        "unbounded",
        "approached",
        "empty",
        "enumerated",
    ]
    by: Literal["", "candidates", "intervals", "linear", "form", "monotone"] = ""
    path: Path | None = None
    value: Expr | None = None  # the bound, or the function that an elimination leaves
    solved: tuple[tuple[str, Expr], ...] = ()  # the variables that it removes

    @property
    def attained(self) -> bool:
        return self.name not in ("unbounded", "approached", "empty")

    @property
    def is_sufficient(self) -> bool:
        """Whether it holds of the best candidate whatever others there are."""
        return self.name in ("convex", "lagrangian", "eliminated", "geometric")


@dataclass(frozen=True)
class Findings:
    """`proofs` has an entry for each sense that was looked at: 1 for the minimum and −1 for the maximum."""

    cases: tuple[Case, ...]
    every_case: bool  # False where there were too many, and a numerical search chose among them
    proofs: Mapping[int, Proof | None]
    rival: Vector | None = None  # a feasible point of the numerical search that beats every candidate
    repeats: bool = False  # whether far points that repeat a nearer one's value were left out


@dataclass(frozen=True)
class Lattice:
    """The whole points of a box, tried one by one. Where `proof` is None, better ones may lie outside."""

    proof: Proof | None
    lo: tuple[int, ...] = ()
    hi: tuple[int, ...] = ()
    tried: int = 0
    feasible: int = 0
    ties: int = 0
    best: tuple[tuple[Vector, float], ...] = ()  # the first few feasible points, with f
