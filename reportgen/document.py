"""The document tree: all that those who compose a report share with the one who writes it.

Strings here are plain text, whatever they hold. Only fields named `latex` are read as notation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from reportgen.errors import Language

Mode = Literal["report", "key", "worksheet"]


@dataclass(frozen=True)
class Text:
    """A run of text. A newline in it is a line break."""

    text: str
    style: Literal["plain", "strong", "code"] = "plain"


@dataclass(frozen=True)
class Math:
    latex: str


@dataclass(frozen=True)
class Ref:
    """A reference to the block with this label. It reads 図 1, 表 1, リスト 1 or 式 (1), name included."""

    label: str


@dataclass(frozen=True)
class Span:
    """A piece of code in one colour. `changed` marks the piece that differs from the compared program."""

    text: str
    role: Literal["plain", "keyword", "comment", "string", "number", "function"] = "plain"
    changed: bool = False


Inline = Text | Math | Ref | Span
Inlines = tuple[Inline, ...]


@dataclass(frozen=True)
class Heading:
    level: Literal[1, 2, 3]
    content: Inlines


@dataclass(frozen=True)
class Paragraph:
    content: Inlines
    style: Literal["body", "note"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: tuple[Inlines, ...]


@dataclass(frozen=True)
class Equation:
    """A displayed equation. The writer numbers it, and breaks it into lines where it is too wide."""

    latex: str
    label: str | None = None
    numbered: bool = True


@dataclass(frozen=True)
class Table:
    """A table whose columns the writer sizes by their content. A row of one cell spans the table.

    `align` has a letter a column: l, c or r (left out: centred). `marked` holds the (row, column) of cells that
    stand out, such as a pivot. A table with a caption is numbered. One too wide for the page is cut into pieces,
    each of which repeats the first column.
    """

    header: tuple[Inlines, ...]
    rows: tuple[tuple[Inlines, ...], ...]
    caption: Inlines = ()
    label: str | None = None
    align: str = ""
    marked: frozenset[tuple[int, int]] = frozenset()


@dataclass(frozen=True)
class Figure:
    """A picture. `png` is called last, so that drawing can go on in another process meanwhile."""

    png: Callable[[], bytes]
    width_cm: float
    height_cm: float
    alt: str
    caption: Inlines
    label: str | None = None


@dataclass(frozen=True)
class CodeLine:
    spans: tuple[Span, ...]
    changed: bool = False


@dataclass(frozen=True)
class Listing:
    """One program file. Its lines are numbered from 1."""

    lines: tuple[CodeLine, ...]
    caption: Inlines
    label: str | None = None


@dataclass(frozen=True)
class Blank:
    """A labelled content control to fill in. `tag` (at most 64 characters) finds it again; `title` names it in Word."""

    tag: str
    title: str
    label: Inlines
    prompt: str
    value: str = ""


Block = Heading | Paragraph | Bullets | Equation | Table | Figure | Listing | Blank


@dataclass(frozen=True)
class Document:
    """One Word file. `banner` marks an answer key or a question sheet; `properties` are stored as custom properties."""

    language: Language
    course: str
    number: str
    title: str
    student_id: str
    student_name: str
    blocks: tuple[Block, ...]
    mode: Mode = "report"
    banner: str = ""
    properties: Mapping[str, str] = field(default_factory=dict)
