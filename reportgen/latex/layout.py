"""How wide maths is, and where it breaks into lines. Widths are in ems and err on the wide side."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby

from reportgen.latex.symbols import QUAD
from reportgen.latex.tree import (
    Accent,
    Fenced,
    Fraction,
    Group,
    Matrix,
    Node,
    Root,
    Row,
    Scripts,
    Symbol,
    is_operand,
    kind_of,
)  # fmt: skip

INDENT = 2.0  # of each line after the first
_SCRIPT = 0.72
_WHOLE = 7.0  # What is no wider than this is never taken apart.
_PADDING = {"binary": 0.15, "relation": 0.3, "punctuation": 0.2, "function": 0.15, "limit": 0.15, "large": 0.7}
_TIMES, _COMMA = Symbol("×", "binary"), Symbol(",", "punctuation")
# What a break costs, as a share of the line that one would rather leave empty.
_AT_GAP, _AT_RELATION, _AT_SIGN, _AT_FACTOR, _IN_BRACKETS = 0.0, 0.1, 0.45, 1.1, 0.25


@lru_cache(maxsize=4096)
def _character_width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in QUAD + "…⋯→←⇒⇔↔∞%MWm":
        return 1.0
    if character in "⟶⟵⟹⟸⟺":
        return 1.7
    if character.isspace() or character in ".,:;'′|!ijl":
        return 0.28
    if character in "()[]{}frt/-I":
        return 0.4
    return 0.56 if character.islower() or character.isdigit() else 0.75


def text_width(text: str) -> float:
    """The width of ordinary text in a serif face."""
    return sum(map(_character_width, text))


def row_width(row: Row) -> float:
    return sum(map(_width, row))


def _width(node: Node) -> float:
    match node:
        case Symbol(text, kind):
            return text_width(text) + _PADDING.get(kind, 0.1)
        case Fraction(numerator, denominator):
            return max(row_width(numerator), row_width(denominator)) + 0.35
        case Root(body, degree):
            return row_width(body) + 0.9 + row_width(degree) / 2
        case Scripts(base, below, above, stacked):
            scripts = _SCRIPT * max(row_width(below), row_width(above))
            return max(_width(base), scripts) if stacked or kind_of(base) == "limit" else _width(base) + scripts
        case Fenced(_, body, _):
            return row_width(body) + 0.8
        case Matrix(rows):
            return sum(max(map(row_width, column)) + 1 for column in zip(*rows, strict=True)) - 0.8
        case Group(body) | Accent(_, body):
            return row_width(body)


def break_lines(row: Row, limit: float) -> list[tuple[Row, bool]]:
    """Lines no wider than `limit`, each with whether it continues the one before, and so is indented."""
    if row_width(row) <= limit:
        return [(row, False)]
    if len(row) == 1 and isinstance(row[0], Matrix) and row[0].equations:
        return [
            (line, continued or not cells[0])
            for cells in row[0].rows
            for line, continued in break_lines(_joined(cells), limit - (0 if cells[0] else INDENT))
        ]
    pieces = list(_pieces(row, max(limit - INDENT - 1.5, _WHOLE), 0.0))
    lines: list[tuple[Row, bool]] = []
    start = 0
    while start < len(pieces):
        end = _line_end(pieces, start, limit - (INDENT if lines else 0) - 1.2)
        line = tuple(node for node, _ in pieces[start:end])
        if lines and _is_product(pieces[start - 1][0], line[0]):
            line = (_TIMES, *line)
        lines.append((line, bool(lines)))
        start = end
    return lines


def _is_product(left: Node, right: Node) -> bool:
    """Whether these neighbours surely multiply, so that a break between them takes a times sign. f(x) may not."""
    if any(isinstance(node, Symbol) and node.kind == "other" for node in (left, right)):
        return False
    before, after = kind_of(left), kind_of(right)
    if before == "letter" and (after == "open" or isinstance(right, Fenced)):
        return False
    factors = ("letter", "number", "other")
    return before in (*factors, "close") and after in (*factors, "open", "function")


def _joined(cells: tuple[Row, ...]) -> Row:
    gap = (Symbol(QUAD, "space"),)
    return tuple(node for index, cell in enumerate(cells) for node in (gap if index and index % 2 == 0 else ()) + cell)


def _line_end(pieces: list[tuple[Node, float]], start: int, room: float) -> int:
    used, best, least = _width(pieces[start][0]), start + 1, float("inf")
    for index in range(start + 1, len(pieces)):
        node, cost = pieces[index]
        filled = used / max(room, 1)
        if (badness := cost + 1 - filled + (filled < 0.15)) <= least:
            best, least = index, badness
        used += _width(node)
        if used > room:
            return best
    return len(pieces)


def _pieces(row: Row, room: float, cost: float) -> Iterator[tuple[Node, float]]:
    """The nodes of a row, those too wide opened up, each with the cost of a break before it."""
    for index, node in enumerate(row):
        before = cost + (_break_cost(row[index - 1], node) if index else 9)
        opened = _opened(node) if _width(node) > room else None
        if opened and isinstance(node, Fraction) and not _is_term(row, index):
            opened = _bracketed(opened, "[", "]")
        if opened is None:
            yield node, before
        else:
            for position, (inner, inner_cost) in enumerate(_pieces(opened, room, cost + _IN_BRACKETS)):
                yield inner, inner_cost if position else before


def _is_term(row: Row, index: int) -> bool:
    """Whether nothing multiplies or divides this node, so that it needs no brackets as a quotient."""
    neighbours = (*row[max(index - 1, 0) : index], *row[index + 1 : index + 2])
    return all(_is_sign(node) or kind_of(node) in ("relation", "punctuation", "open", "close") for node in neighbours)


def _is_sign(node: Node) -> bool:
    return isinstance(node, Symbol) and node.kind == "binary" and node.text in "+−±∓"


def _break_cost(previous: Node, node: Node) -> float:
    before, kind = kind_of(previous), kind_of(node)
    if kind in ("space", "punctuation", "close"):
        return 9
    if isinstance(previous, Symbol) and before == "space" and previous.text.startswith(QUAD):
        return _AT_GAP
    if kind == "relation" or before == "punctuation":
        return _AT_RELATION
    if kind == "binary" and is_operand(previous):
        return _AT_SIGN if _is_sign(node) else _AT_FACTOR
    if "text" in (before, kind) or before == "space":
        return _AT_SIGN
    return _AT_FACTOR if _is_product(previous, node) else 5


def _bracketed(row: Row, opening: str = "(", closing: str = ")") -> Row:
    left = (Symbol(opening, "open"),) if opening else ()
    return (*left, *row, *((Symbol(closing, "close"),) if closing else ()))


def _listed(rows: list[Row]) -> Row:
    return tuple(node for row in rows for node in (_COMMA, *row))[1:]


def _opened(node: Node) -> Row | None:
    """The same meaning as a row that can be broken: a fraction as a quotient, a matrix as a list of its rows."""
    match node:
        case Group(body) | Accent("box", body):
            return (Fenced("[", body, "]"),) if len(body) == 1 and isinstance(body[0], Fraction) else body
        case Fenced(opening, body, closing):
            return _bracketed(body, opening, closing)
        case Fraction(numerator, denominator):
            return (Fenced("(", numerator, ")"), Symbol("/", "binary"), Fenced("(", denominator, ")"))
        case Root(body, degree):
            exponent = Fraction((Symbol("1", "number"),), degree or (Symbol("2", "number"),))
            return (Scripts(Fenced("(", body, ")"), (), (exponent,)),)
        case Scripts(Symbol("e"), (), above) if above:
            return (Symbol("exp", "function"), Fenced("(", above, ")"))
        case Scripts(base, below, above) if row_width(above) > max(_width(base), _WHOLE):
            return (Scripts(base, below), Symbol("^", "other"), Fenced("(", above, ")"))
        case Scripts(Fenced(opening, body, closing)) if closing:
            return (*_bracketed(body, opening, ""), node._replace(base=Symbol(closing, "close")))
        case Scripts(Group() | Root() | Fraction() as base):
            return (node._replace(base=Fenced("(", (base,), ")")),)
        case Matrix(rows, _, equations) if equations or len(rows[0]) == 1:
            return _listed([_joined(cells) for cells in rows])
        case Matrix(rows):
            return _listed([(Fenced("[", _listed(list(cells)), "]"),) for cells in rows])
        case Symbol(text, "text") if len(text) > 1:
            words = ["".join(run) for _, run in groupby(text, str.isspace)]
            return tuple(node._replace(text=piece) for piece in (words if len(words) > 1 else text))
    return None
