"""The legend that a chart's panels share. It stands in columns below them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.figures import lettering
from reportgen.figures.canvas import Box, Canvas
from reportgen.figures.chart import Chart, Layer, Level, Line, Marks, Polygon, Regions
from reportgen.figures.fields import paint_classes
from reportgen.figures.shapes import POLYGON_EDGE, POLYGON_FILL
from reportgen.figures.styles import PALE, line_pen, mark_pen

_SIZE = 7.5
_ROW = 11.5
_SAMPLE = 22.0
_GAP = 11.0
_MOST_OF_HEIGHT = 0.35


@dataclass(frozen=True)
class _Entry:
    label: str
    layer: Layer | None = None
    number: int = 0  # of a class of a map


class Legend:
    """Entries that do not fit give way to an ellipsis."""

    def __init__(self, chart: Chart, sheet: Box) -> None:
        by_label: dict[str, _Entry] = {}
        for entry in _entries(chart):
            by_label.setdefault(entry.label, entry)
        self._sheet = sheet
        self._entries = list(by_label.values())
        most_rows = max(1, int(sheet.height * _MOST_OF_HEIGHT / _ROW))
        self._arrange(most_rows)
        self.height = math.ceil(len(self._entries) / self._columns) * _ROW + 3 * bool(self._entries)

    def _arrange(self, most_rows: int) -> None:
        """Take the fewest rows that fit the sheet's width."""
        count = len(self._entries)
        for self._columns in sorted({math.ceil(count / rows) for rows in range(1, count + 1)} | {1}, reverse=True):
            if sum(self._widths()) <= self._sheet.width:
                break
        if count > most_rows * self._columns:
            self._entries[most_rows * self._columns - 1 :] = [_Entry("…")]

    def _widths(self) -> list[float]:
        widths = [_SAMPLE + 4 + lettering.width(self._text(entry), _SIZE) + _GAP for entry in self._entries]
        return [max(widths[column :: self._columns], default=0) for column in range(self._columns)]

    def _text(self, entry: _Entry) -> str:
        return lettering.shortened(entry.label, _SIZE, self._sheet.width - _SAMPLE - 2 * _GAP)

    def draw(self, canvas: Canvas) -> None:
        widths = self._widths()
        margin = (self._sheet.width - sum(widths) + _GAP) / 2
        for index, entry in enumerate(self._entries):
            row, column = divmod(index, self._columns)
            left, middle = margin + sum(widths[:column]), self.height - 1 - (row + 0.5) * _ROW
            _sample(canvas, entry, Box(left, middle - 4, left + _SAMPLE, middle + 4))
            canvas.write(self._text(entry), (left + _SAMPLE + 4, middle), _SIZE, align=0)


def _entries(chart: Chart) -> Iterator[_Entry]:
    for layer in (layer for panel in chart.panels for layer in panel.layers):
        if isinstance(layer, Regions):
            yield from (_Entry(label, layer, number) for number, label in enumerate(layer.labels) if label)
        elif isinstance(layer, Level | Line | Marks | Polygon) and layer.label:
            yield _Entry(layer.label, layer)


def _sample(canvas: Canvas, entry: _Entry, box: Box) -> None:
    layer, middle = entry.layer, box.bottom + box.height / 2
    ends, centre = [(box.left, middle), (box.right, middle)], [(box.left + box.width / 2, middle)]
    if isinstance(layer, Regions):
        paint_classes(canvas, box, entry.number)
    elif isinstance(layer, Polygon):
        if layer.filled:
            canvas.fill(box.corners, POLYGON_FILL)
        canvas.outline(box.corners, POLYGON_EDGE, crisp=True)
    elif isinstance(layer, Level):
        if layer.shade:
            canvas.fill(Box(box.left, middle, box.right, box.top + 1).corners, PALE)
        canvas.stroke(ends, line_pen("bold", layer.series))
    elif isinstance(layer, Marks):
        canvas.mark(centre, mark_pen(layer.style, layer.series))
    elif isinstance(layer, Line):
        pen = line_pen(layer.style, layer.series)
        canvas.stroke(ends, pen)
        if pen.marker:
            canvas.mark(centre, pen, 1.3)
