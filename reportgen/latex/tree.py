"""What a piece of LaTeX means, as a small tree."""

from __future__ import annotations

from typing import Literal, NamedTuple

Kind = Literal[
    "letter", "number", "binary", "relation", "punctuation", "open", "close", "bar", "other",
    "function",  # sin: upright, and applied to what follows
    "limit",  # max: a function whose subscript goes beneath it
    "large",  # a sum, a product or an integral
    "space", "text",
]  # fmt: skip
Font = Literal["", "upright", "italic", "bold", "bold-italic", "double-struck", "sans-serif", "script", "monospace"]


class Symbol(NamedTuple):
    text: str
    kind: Kind
    font: Font = ""


class Group(NamedTuple):
    body: Row


class Fraction(NamedTuple):
    numerator: Row
    denominator: Row


class Root(NamedTuple):
    body: Row
    degree: Row = ()


class Scripts(NamedTuple):
    """A base with what stands to its right, or where `stacked`, beneath and above it."""

    base: Node
    below: Row = ()
    above: Row = ()
    stacked: bool = False


class Fenced(NamedTuple):
    """A pair of brackets, either of which may be empty."""

    opening: str
    body: Row
    closing: str


class Accent(NamedTuple):
    """`mark` is a combining character, or one of the words overline, underline and box."""

    mark: str
    body: Row


class Matrix(NamedTuple):
    """Rows of equal length. `align` has a letter a column. `equations` marks rows that are lines of a derivation."""

    rows: tuple[tuple[Row, ...], ...]
    align: str
    equations: bool = False


Node = Symbol | Group | Fraction | Root | Scripts | Fenced | Accent | Matrix
Row = tuple[Node, ...]


def kind_of(node: Node) -> Kind:
    """The part that a node plays in its row: that of its symbol, scripts aside."""
    while isinstance(node, Scripts):
        node = node.base
    return node.kind if isinstance(node, Symbol) else "other"


def is_operand(node: Node) -> bool:
    """Whether a minus sign after this node would subtract from it."""
    return kind_of(node) in ("letter", "number", "close", "other", "text")
