"""How wide a table's columns are, and how small its type has to be."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from reportgen.document import Inline, Inlines, Math, Ref, Span, Text
from reportgen.latex.layout import text_width
from reportgen.word import maths

_WIDE = "\u2e80-\u9fff\uff00-\uffef"
_WORD = re.compile(f"[{_WIDE}]{{1,4}}|[^\\s{_WIDE}]{{1,24}}")
_CODE_EM = 0.61 * 170  # a character of code, in twips
_TIGHTEST = 50  # margin of a cell
_WORD_COLUMNS = 63  # Word refuses a table with more.
_WRAPPED_HEADERS = 1500  # Columns that lack less than this in all hold no prose.
_PROSE = 12  # A cell of more ems than this may wrap before the type is made smaller.


class Fit(NamedTuple):
    """A paragraph style, the margin on each side of a cell, and the columns' widths, in twips."""

    style: str
    margin: int
    widths: list[int]
    cramped: bool = False  # Short cells wrap too.


def fit(header: Sequence[Inlines], rows: Sequence[Sequence[Inlines]], room: int, sizes: dict[str, int]) -> Fit:
    """The largest type and margins at which no number wraps. `sizes` has each style's em, largest first."""
    for style, size in sizes.items():
        least, snug, natural = _columns(header, rows, size)
        for margin, widths in ((140, natural), (100, natural), (70, natural), (100, snug), (60, snug)):
            if sum(widths) + 2 * margin * len(widths) <= room and len(widths) <= _WORD_COLUMNS:
                return _spread(style, margin, widths, natural, room)
    return _spread(style, _TIGHTEST, least, snug, room)._replace(cramped=True)


def bands(header: Sequence[Inlines], rows: Sequence[Sequence[Inlines]], room: int, size: int) -> list[list[int]]:
    """The columns of each piece of a table that is too wide for one. Every piece repeats the first column."""
    least = [width + 2 * _TIGHTEST for width in _columns(header, rows, size)[0]]
    if len(least) < 3 or (sum(least) <= room and len(least) <= _WORD_COLUMNS):
        return [list(range(len(least)))]
    share = (sum(least) - least[0]) / math.ceil((sum(least) - least[0]) / max(0.85 * room - least[0], 1))
    pieces, used = [[0]], 0.0
    for column, width in enumerate(least[1:], 1):
        if used and (used >= share or least[0] + used + width > room or len(pieces[-1]) == _WORD_COLUMNS):
            pieces.append([0])
            used = 0
        pieces[-1].append(column)
        used += width
    return pieces


def _spread(style: str, margin: int, narrow: list[float], wide: list[float], room: int) -> Fit:
    """Share the spare room among the columns that can use it. No table is narrower than half the page."""
    free = max(room - 2 * margin * len(narrow), len(narrow))
    spare, wanted = free - sum(narrow), sum(wide) - sum(narrow)
    if spare < 0:
        widths = [width * free / sum(narrow) for width in narrow]
    elif spare < wanted < _WRAPPED_HEADERS:  # A little more room would only strand a header's last character.
        widths = [width + spare / len(narrow) for width in narrow]
    elif wanted > spare:
        widths = [low + (high - low) * spare / wanted for low, high in zip(narrow, wide, strict=True)]
    else:
        widths = [width + max(free - room / 2 - sum(wide), 0) / len(wide) for width in wide]
    return Fit(style, margin, [int(width) + 2 * margin for width in widths])


def _columns(
    header: Sequence[Inlines], rows: Sequence[Sequence[Inlines]], size: int
) -> tuple[list[float], list[float], list[float]]:
    """For each column, its width with every wrap taken, with only headers and prose wrapped, and with none."""
    count = max([len(header), 1, *map(len, rows)])
    least, snug, natural = ([float(size)] * count for _ in range(3))
    for row in (header, *rows):
        for column, cell in enumerate(() if len(row) == 1 < count else row):
            low, high = _cell(cell, size)
            if row is header:
                low, high = low * 1.06, high * 1.06  # bold
            least[column] = max(least[column], low)
            snug[column] = max(snug[column], low, min(high / 2 if row is header else high, _PROSE * size))
            natural[column] = max(natural[column], high)
    return least, snug, natural


def _cell(cell: Inlines, size: int) -> tuple[float, float]:
    low = high = 0.0
    for inline in cell:
        least, natural = _extent(inline, size)
        low, high = max(low, least), high + natural
    return low + 20, high + 20


def _extent(inline: Inline, size: int) -> tuple[float, float]:
    match inline:
        case Math(latex):
            return maths.extent(latex, size)
        case Ref():
            return 5 * size, 5 * size
        case Span(text) | Text(text, "code"):
            natural = max(sum(1 if each.isascii() else 2 for each in line) for line in text.split("\n")) * _CODE_EM
            return min(natural, 12 * _CODE_EM), natural
        case Text(text):
            return _text(text, size)


@lru_cache(maxsize=8192)
def _text(text: str, size: int) -> tuple[float, float]:
    least = max(map(text_width, _WORD.findall(text)), default=0)
    return least * size, max(map(text_width, text.split("\n"))) * size
