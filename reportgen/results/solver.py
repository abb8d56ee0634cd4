"""Solving a config for any number of students. What they share is computed once."""

from __future__ import annotations

from collections.abc import Hashable

from reportgen.analysis import references
from reportgen.analysis.truth import Reference
from reportgen.config import Assignment, Config, Part
from reportgen.errors import located
from reportgen.problem import Problem, build
from reportgen.results.solved import SolvedAssignment, SolvedPart
from reportgen.solvers import run_all

_REFERENCES_KEPT = 512


class Solver:
    def __init__(self, config: Config) -> None:
        self.config = config
        self._shared: dict[tuple[str, str], SolvedPart] = {}
        self._references: dict[Hashable, Reference] = {}

    def assignments(self, student_id: str) -> tuple[SolvedAssignment, ...]:
        return tuple(self.assignment(each, student_id) for each in self.config.assignments)

    def assignment(self, assignment: Assignment, student_id: str) -> SolvedAssignment:
        return SolvedAssignment(assignment, tuple(self.part(assignment, each, student_id) for each in assignment.parts))

    def part(self, assignment: Assignment, part: Part, student_id: str) -> SolvedPart:
        key = (assignment.number, part.id)
        if key in self._shared:
            return self._shared[key]
        with located(part.where(""), self.config.language):
            problem = build(self.config, assignment, part, student_id)
            runs = run_all(problem)
            reference = self._reference(key, problem)
            runs = references.concluded(problem, reference, runs)
            solved = SolvedPart(part, problem, runs, *references.arrivals(problem, reference, runs))
        if not part.is_drawn:
            self._shared[key] = solved
        return solved

    def _reference(self, part: tuple[str, str], problem: Problem) -> Reference:
        starts = () if problem.family in ("unconstrained", "equations") else problem.starts
        key = (part, tuple(problem.constants.items()), starts)
        if key not in self._references:
            if len(self._references) == _REFERENCES_KEPT:
                del self._references[next(iter(self._references))]
            self._references[key] = references.reference(problem)
        return self._references[key]
