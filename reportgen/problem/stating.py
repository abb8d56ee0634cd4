"""Problems that are stated by formulas: an objective with its constraints, or equations."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from reportgen import formula
from reportgen.config import Part
from reportgen.errors import InputError, Message, located
from reportgen.files.text import shorten
from reportgen.files.yaml_tree import Entries, Scalar
from reportgen.formula import Relation
from reportgen.problem import names
from reportgen.problem.model import Problem
from reportgen.problem.numbers import Numbers

Stated = list[tuple[Scalar, Relation]]


def objective(part: Part, numbers: Numbers) -> Problem:
    kind, written = part.problem_key, part.minimize or part.maximize or part.stationary
    assert written is not None and kind != "diet"
    with located(written.where):
        head = [name for name in formula.head_variables(written.text) or () if name not in numbers.constants]
        expr = formula.parse(written.text, _names(part, {*numbers.constants, *head}))
    constraints = read_constraints(part, numbers, head)
    stated = [(written, expr), *((source, each.difference) for source, each in constraints)]
    declared = part.variables or [Scalar(name, written.where) for name in head]
    variables = names.order_variables(stated, declared, numbers.constants)
    return Problem(kind, variables, expr, constraints=tuple(each for _, each in constraints))


def equations(part: Part, numbers: Numbers) -> Problem:
    stated = read_relations(part, part.solve, numbers.constants, equations=True)
    differences = [(source, each.difference) for source, each in stated]
    variables = names.order_variables(differences, part.variables, numbers.constants)
    return Problem("solve", variables, equations=tuple(each for _, each in stated))


def read_constraints(part: Part, numbers: Numbers, variables: Collection[str]) -> Stated:
    stated = read_relations(part, part.subject_to, {*numbers.constants, *variables}, equations=False)
    for written, relation in stated:
        if all(name in numbers.constants for name in formula.symbols(relation.difference)):
            shown = shorten(written.text)
            raise InputError(
                Message(
                    f"A relation in '{shown}' has no variable.", f"「{shown}」に、変数を含まない関係式があります。"
                ),
                Message("Check it, or remove it.", "式を確認するか、削除してください。"),
                written.where,
            )
    return stated


def read_relations(part: Part, formulas: Sequence[Scalar], known: Collection[str], equations: bool) -> Stated:
    """Each relation, with the text that it came from. In `equations`, a bare expression is equal to zero."""
    every_name = _names(part, known) if formulas else ()
    stated: Stated = []
    for written in formulas:
        with located(written.where):
            relations = formula.parse_relations(written.text, every_name, bare_is_zero=equations)
        if equations and any(each.op != "=" for each in relations):
            shown = shorten(written.text)
            raise InputError(
                Message(
                    f"'{shown}' is an inequality, not an equation.", f"「{shown}」は不等式で、方程式ではありません。"
                ),
                Message(
                    f"'{part.problem_key}' takes only '='.", f"「{part.problem_key}」には「=」の式を書いてください。"
                ),
                written.where,
            )
        stated += [(written, each) for each in relations]
    return stated


def _names(part: Part, known: Collection[str]) -> tuple[str, ...]:
    """Every name that the part declares or uses alone. They decide whether xy is one name or a product."""
    objectives = filter(None, (part.minimize, part.maximize, part.stationary))
    used = names.lone_names((*objectives, *part.solve, *part.fit, *part.subject_to))
    declared = [*part.variables, *(() if part.integer == "all" else part.integer)]
    if isinstance(part.ranges, Entries):
        declared += [key for key, _ in part.ranges.entries]
    return tuple(sorted({*known, *used, *map(names.name_of, declared)}))
