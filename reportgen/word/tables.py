"""Tables: those that the reader sees, and the borderless one that sets an equation beside its number."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from reportgen.document import Equation, Inlines, Span, Table
from reportgen.latex.layout import INDENT
from reportgen.word import columns, maths
from reportgen.word.text import KEEP_NEXT, TextWriter

_JUSTIFY = {"l": '<w:jc w:val="left"/>', "c": '<w:jc w:val="center"/>', "r": '<w:jc w:val="right"/>'}
_MARKED = '<w:shd w:val="clear" w:color="auto" w:fill="D9D9D9"/>'
_NUMBER_WIDTH = 680
_UNBROKEN_ROWS = 16  # A table of up to this many rows stays on one page, as does an equation of so many lines.


def cell(width: int, content: str, properties: str = "") -> str:
    size = f'<w:tcW w:w="{width}" w:type="dxa"/>'
    return f'<w:tc><w:tcPr>{size}{properties}<w:vAlign w:val="center"/></w:tcPr>{content}</w:tc>'


def row(cells: Iterable[str], properties: str = "<w:cantSplit/>") -> str:
    return f"<w:tr>{properties and f'<w:trPr>{properties}</w:trPr>'}{''.join(cells)}</w:tr>"


def grid(style: str, widths: Sequence[int], rows: Iterable[str], margin: int = 0, header: bool = False) -> str:
    """A centred table of fixed columns in the style with this id."""
    margins = "".join(f'<w:{side} w:w="{margin}" w:type="dxa"/>' for side in ("left", "right"))
    lines = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:jc w:val="center"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f'<w:tblLook w:val="{"0620" if header else "0600"}"/></w:tblPr>'
        f"<w:tblGrid>{lines}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def stays_with_next(index: int, count: int, unbroken: int = _UNBROKEN_ROWS) -> bool:
    """Whether a row keeps to the page of the next: all of a short block, and both ends of a long one."""
    return index < count - 1 and (count <= unbroken or index < 3 or index >= count - 3)


def table(block: Table, writer: TextWriter) -> str:
    """A table too wide for the page even in small type is cut into pieces, one beneath the other."""
    room, sizes = writer.base.width, writer.base.table_sizes
    caption, fit = writer.caption(block), columns.fit(block.header, block.rows, room, sizes)
    if not fit.cramped:
        return caption + _table(block, fit, writer)
    pieces = [_piece(block, band) for band in columns.bands(block.header, block.rows, room, min(sizes.values()))]
    written = [_table(piece, columns.fit(piece.header, piece.rows, room, sizes), writer) for piece in pieces]
    return caption + writer.paragraph("Gap", "").join(written)


def _piece(block: Table, band: list[int]) -> Table:
    def chosen(cells: tuple[Inlines, ...]) -> tuple[Inlines, ...]:
        return cells if len(cells) < 2 else tuple(cells[column] if column < len(cells) else () for column in band)

    return Table(
        chosen(block.header),
        tuple(map(chosen, block.rows)),
        align="".join(block.align[column : column + 1] or "c" for column in band),
        marked=frozenset((index, band.index(column)) for index, column in block.marked if column in band),
    )


def _table(block: Table, fit: columns.Fit, writer: TextWriter) -> str:
    count = len(fit.widths)
    align = [_JUSTIFY[letter] for letter in block.align.ljust(count, "c")]

    def cells(contents: Sequence[Inlines], index: int | None) -> Iterable[str]:
        keep = KEEP_NEXT if index is None or stays_with_next(index, len(block.rows)) else ""
        if len(contents) == 1 < count:
            heads = index != len(block.rows) - 1  # the rows beneath it
            text = writer.inlines(contents[0], sum(fit.widths) - 2 * fit.margin, index is None)
            content = writer.paragraph(fit.style, text, (KEEP_NEXT if heads else keep) + _JUSTIFY["c"])
            yield cell(sum(fit.widths), content, f'<w:gridSpan w:val="{count}"/>')
            return
        for column, width in enumerate(fit.widths):
            marked = (index, column) in block.marked
            inlines = contents[column] if column < len(contents) else ()
            text = writer.inlines(inlines, width - 2 * fit.margin, marked or index is None)
            # Within a table LibreOffice takes the font from the paragraph's style, whatever a run's style says.
            style = "Table Code" if inlines and all(isinstance(each, Span) for each in inlines) else fit.style
            yield cell(width, writer.paragraph(style, text, keep + align[column]), _MARKED * marked)

    rows = [row(cells(block.header, None), "<w:cantSplit/><w:tblHeader/>")] if block.header else []
    rows += [row(cells(contents, index)) for index, contents in enumerate(block.rows)]
    style = writer.base.styles["Report Table"]
    return grid(style, fit.widths, rows, fit.margin, bool(block.header)) if rows else ""


def equation(block: Equation, writer: TextWriter) -> str:
    """A number in the equation's own paragraph would make Word set it inline, so it has a cell of its own."""
    room = writer.base.width - _NUMBER_WIDTH
    lines = maths.displayed(block.latex, room)
    indent = f'<w:ind w:left="{INDENT * maths.EM:.0f}"/>'
    flush = _JUSTIFY["l"] if len(lines) > 1 else ""
    content = "".join(writer.paragraph("Equation", line, indent * continued + flush) for line, continued in lines)
    number = writer.paragraph("Equation Number", writer.number(block) if block.numbered else "")
    cells = (cell(room, content), cell(_NUMBER_WIDTH, number))
    only = row(cells) if len(lines) <= _UNBROKEN_ROWS else row(cells, "")
    return grid(writer.base.styles["Layout Table"], (room, _NUMBER_WIDTH), [only])
