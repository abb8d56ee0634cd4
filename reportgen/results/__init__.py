"""A config's parts, solved: each problem with its runs and its truth."""

from reportgen.results.solved import SolvedAssignment, SolvedPart
from reportgen.results.solver import Solver

__all__ = ["SolvedAssignment", "SolvedPart", "Solver"]
