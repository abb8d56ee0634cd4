"""Lists of equations and constraints. In brackets, YAML cuts `x, y >= 0` in two; here it is joined again."""

from __future__ import annotations

import re

from reportgen.config import values
from reportgen.errors import InputError, Message
from reportgen.files.text import narrow
from reportgen.files.yaml_tree import Items, Node, Scalar

_NAME = r"\\?[^\W\d]\w*(?:\{\w+\}|\[\d+\]|\(\d+\))?"
_LESS = r"\s*(?:<=?|≤|≦|\\leq?)\s*"
_NUMBER = r"[-+]?[\d.]+"
_IS_NAME = re.compile(_NAME)
_LOWER_BOUND = re.compile(f"{_NUMBER}{_LESS}({_NAME})")
_UPPER_BOUND = re.compile(f"({_NAME}){_LESS}{_NUMBER}")
_BOUND_THEN_NAME = re.compile(rf"{_NUMBER}\s*(?:[<>]=?|[≤≦≥≧]|\\[lg]eq?)\s*{_NAME}")


def relations(node: Node, key: str) -> tuple[Scalar, ...]:
    """The items of a list, or the lines of a text."""
    if isinstance(node, Scalar):
        return tuple(line for line in values.split(node, "\n") if line.text)
    return tuple(_relation(each, key) for each in values.items(node))


def constraints(node: Node, key: str) -> tuple[Scalar, ...]:
    written = relations(node, key)
    if not (isinstance(node, Items) and node.flow):
        return written
    joined: list[Scalar] = []
    names: list[Scalar] = []
    for each in written:
        if not each.quoted and _IS_NAME.fullmatch(narrow(each.text)):
            names.append(each)
            continue
        if joined:
            _refuse_two_readings(joined[-1], names, each)
        joined.append(_join([*names, each]))
        names = []
    if names and joined and _BOUND_THEN_NAME.fullmatch(narrow(joined[-1].text)):  # 0 <= x, y
        return (*joined[:-1], _join([joined[-1], *names]))
    return (*joined, *names)


def _relation(node: Node, key: str) -> Scalar:
    if not isinstance(node, Scalar) or node.is_null:
        raise values.misshapen(
            node, key, Message("a formula in each item", "項目ごとに 1 つの式"), f"{key}: [x + y = 2, x - y = 0]"
        )
    return node


def _join(pieces: list[Scalar]) -> Scalar:
    return Scalar(", ".join(piece.text for piece in pieces), pieces[0].where, pieces[0].quoted)


def _refuse_two_readings(first: Scalar, between: list[Scalar], last: Scalar) -> None:
    """In [0 <= x, y <= 5], both bounds may be meant for both variables."""
    lower, upper = _LOWER_BOUND.fullmatch(narrow(first.text)), _UPPER_BOUND.fullmatch(narrow(last.text))
    if first.quoted or last.quoted or not lower or not upper or lower[1] == upper[1]:
        return
    whole, rest = _join([first, *between, last]).text, _join([*between, last]).text
    raise InputError(
        Message(f"'{whole}' has two readings.", f"「{whole}」は 2 通りに読めます。"),
        Message(
            f"""Write "{whole}" for both bounds on each variable, or "{first.text}", "{rest}" for one each.""",
            f"""各変数の上下限なら "{whole}"、別々の制約なら "{first.text}", "{rest}" と書きます。""",
        ),
        first.where,
    )
