"""Advice is tried before it is given: runs repeated with other options."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reportgen.analysis.convergence.endings import Ending, Span, span
from reportgen.problem.model import Problem
from reportgen.solvers import Run
from reportgen.solvers.catalog import catalog
from reportgen.solvers.driver import drive

_MOST_RUNS = 10  # of one trial, so that a part with many starts is not solved many times over
_MOST_WORK = 4_000_000  # that longer runs may spend in all, counted in evaluations of a plain formula


@dataclass(frozen=True)
class Trial:
    """`runs[i]` repeats `before[i]` with the `changes`."""

    before: tuple[Ending, ...]
    changes: Mapping[str, Any]
    runs: tuple[Run, ...]
    moves_before: int = 0  # made before these runs began, where they carry on from the earlier ones

    @property
    def converged(self) -> tuple[Run, ...]:
        return tuple(run for run in self.runs if run.status == "converged")

    @property
    def moves(self) -> Span:
        """Of the runs that converged."""
        return span([self.moves_before + run.iterations for run in self.converged])

    @property
    def distances(self) -> Span | None:
        """From the points that the earlier runs were closing in on, where each had one."""
        points = [each.point.x for each in self.before if each.point]
        if len(points) < len(self.runs):
            return None
        return span([float(np.linalg.norm(run.x - x)) for run, x in zip(self.runs, points, strict=True)])


def repeat(problem: Problem, endings: Sequence[Ending], **changes: Any) -> Trial:
    chosen = tuple(endings[:_MOST_RUNS])
    method = catalog()[chosen[0].run.method]
    starts = [tuple(each.run.start.tolist()) if method.uses_starts else None for each in chosen]
    options = {**chosen[0].run.options, **changes}
    return Trial(chosen, changes, tuple(drive(problem, method, options, start) for start in starts))


def longer(problem: Problem, endings: Sequence[Ending]) -> Trial | None:
    """Runs that used up their moves, given about ten times as many. None where that would take too long."""
    chosen = tuple(endings[:_MOST_RUNS])
    first = chosen[0].run
    method, limit = catalog()[first.method], first.options["max_iterations"]
    raised = 10 ** len(str(limit * 5))
    rows = problem.least_squares.rows if problem.kind == "fit" else 0
    spent = sum(each.run.evaluations.values + each.run.evaluations.gradients + 20 * limit for each in chosen)
    if spent * (20 + rows / 10 if rows else 1) * raised / limit > _MOST_WORK:
        return None
    if not method.memoryless:
        return repeat(problem, chosen, max_iterations=raised)
    options = {**first.options, "max_iterations": raised - limit}
    runs = tuple(drive(problem, method, options, tuple(each.run.x.tolist())) for each in chosen)
    return Trial(chosen, {"max_iterations": raised}, runs, limit)


def handed_over(problem: Problem, ending: Ending, name: str) -> Trial:
    """Another method, with its default options, from where a run ended."""
    method = catalog()[name]
    options = {key: option.default_for(problem) for key, option in method.options.items()}
    return Trial((ending,), {}, (drive(problem, method, options, tuple(ending.run.x.tolist())),))
