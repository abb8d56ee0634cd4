"""The LaTeX that reports hold: reading it, checking it and measuring it."""

from reportgen import limits
from reportgen.errors import Message
from reportgen.latex.layout import row_width
from reportgen.latex.parser import parse

__all__ = ["LINE_WIDTH", "check", "width"]

LINE_WIDTH = 36.0
"""The ems that a displayed equation has on the shipped page. A wider one is broken into lines."""


def check(text: str) -> None:
    """Raise InputError, with no place yet, where an author's maths could not be written."""
    limits.require(len(text), limits.FORMULA_CHARACTERS, Message("The length of the maths", "数式の文字数"))
    parse(text)


def width(latex: str) -> float:
    """The width of `latex` on one line, in ems: an estimate that errs on the wide side."""
    return row_width(parse(latex))
