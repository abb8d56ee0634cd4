"""Exact solution of equations by SymPy, within a time limit. The caller's process never imports SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from reportgen.analysis.exact.worker import TimedOut, bounded
from reportgen.formula import Expr
from reportgen.problem.model import Vector

__all__ = ["SECONDS", "Solutions", "TimedOut", "bounded", "solve_exactly"]

SECONDS = 4.0  # of CPU time; exercises that algebra can do at all take well under one


@dataclass(frozen=True)
class Solutions:
    """The real solutions that algebra found.

    `solved`: `points` are in closed form. Other names in the equations stay symbols in them, and may then make a
    point complex; a whole family of solutions is written in terms of the unknowns that are left free.
    `no-closed-form`: some solution cannot be written down, or SymPy has no method. `points` holds those that can.
    `complete`: there are provably no real solutions but `numeric`, which holds them all as doubles, whether or not
    they have a closed form. That is shown for rational functions of the unknowns alone, with finitely many solutions.
    """

    status: Literal["solved", "no-closed-form", "timed-out"]
    points: tuple[tuple[Expr, ...], ...] = ()
    complete: bool = False
    numeric: tuple[Vector, ...] = ()


def solve_exactly(equations: Sequence[Expr], unknowns: Sequence[str], seconds: float = SECONDS) -> Solutions:
    """Solve `equations` = 0 over the real numbers."""
    return _remembered(tuple(equations), tuple(unknowns), seconds)


@lru_cache(maxsize=256)
def _remembered(equations: tuple[Expr, ...], unknowns: tuple[str, ...], seconds: float) -> Solutions:
    try:
        return bounded(_solve, equations, unknowns, seconds=seconds)
    except TimedOut:
        return Solutions("timed-out")


def _solve(equations: tuple[Expr, ...], unknowns: tuple[str, ...]) -> Solutions:
    from reportgen.analysis.exact import elimination

    try:
        return elimination.solve(equations, unknowns)
    except Exception:  # SymPy gives up with errors of many kinds
        return Solutions("no-closed-form")
