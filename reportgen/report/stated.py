"""A problem, as its author stated it."""

from __future__ import annotations

from reportgen.document import Block
from reportgen.report import numbers
from reportgen.report.context import Context
from reportgen.report.presentation import method_name


def objective(context: Context) -> list[Block]:
    """The function, labelled "objective", and any constraints, labelled "constraints"."""
    problem = context.problem
    return context.words.blocks(
        "stated.objective",
        arguments=numbers.arguments(problem.variables),
        integer=[numbers.name(name) for name in problem.variables if name in problem.integer],
    )


def givens(context: Context) -> list[Block]:
    """The constants, the methods that the author asked for, and their starts."""
    problem, solved = context.problem, context.solved
    asked = dict.fromkeys(runs[0].method for runs in solved.by_method) if problem.methods else {}
    return context.words.blocks(
        "stated.givens",
        constants=[(numbers.name(name), value) for name, value in problem.constants.items()],
        methods=[method_name(context, method) for method in asked],
        starts=[numbers.point(start, 10) for start in problem.starts],
        arguments=numbers.point(map(numbers.name, problem.variables)),
        named=len(problem.variables) > numbers.COLUMNS_OF_VARIABLES,
    )
