"""What a taught method did from one start."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from reportgen.problem.functions import Array

Status = Literal[
    "converged",
    "iteration-limit",
    "diverged",
    "oscillating",
    "stalled",
    "singular",
    "undefined",
    "infeasible",
    "unbounded",
]


@dataclass(frozen=True)
class Evaluations:
    values: int = 0
    gradients: int = 0
    hessians: int = 0


@dataclass(frozen=True, eq=False)
class Run:
    """`path` has a row a point, the start first; `extras[k]` belongs to the move from `path[k]` to `path[k + 1]`.

    The path is empty only where the method found no point at all, as for an infeasible linear program.
    """

    method: str
    options: Mapping[str, Any]  # every option of the method, defaults included
    choice: int  # which of the part's methods this is, counted from 0
    path: Array
    values: Array  # `Problem.f` along the path
    extras: tuple[Mapping[str, Any], ...]
    status: Status
    reason: str  # which rule ended the run: finer than the status, and the key of its words
    evaluations: Evaluations
    working: Any = None  # the method's own record, such as its tableaux
    started: bool = True  # False for a method that takes no start, whose path begins where it first is

    @property
    def iterations(self) -> int:
        return len(self.extras)

    @property
    def start(self) -> Array:
        return self.path[0]

    @property
    def x(self) -> Array:
        return self.path[-1]

    @property
    def f(self) -> float:
        return float(self.values[-1])
