"""A chart as a PNG."""

from __future__ import annotations

import math

import numpy as np

from reportgen.figures import fields, shapes
from reportgen.figures.canvas import Box, Canvas
from reportgen.figures.chart import Arrow, Chart, Contours, Level, Line, Marks, Panel, Polygon, Regions
from reportgen.figures.frame import Frame, draw_frame, draw_grid, frames
from reportgen.figures.legend import Legend

_POINTS_PER_CM = 72 / 2.54


@np.errstate(all="ignore")
def draw(chart: Chart) -> bytes:
    canvas = Canvas(chart.width_cm * _POINTS_PER_CM, chart.height_cm * _POINTS_PER_CM)
    legend = Legend(chart, canvas.box)
    legend.draw(canvas)
    cells = _cells(len(chart.panels), Box(0, legend.height, canvas.box.right, canvas.box.top))
    for panel, frame in zip(chart.panels, frames(chart.panels, cells), strict=True):
        canvas.clip = frame.box
        _draw_ground(canvas, frame, panel)
        canvas.clip = None
        draw_frame(canvas, frame, panel)
        canvas.clip = frame.box
        _draw_figures(canvas, frame, panel)
    return canvas.png()


def _cells(count: int, room: Box) -> list[Box]:
    """Rows of two. A last panel by itself has the whole width."""
    cells = []
    for index in range(count):
        row, column = divmod(index, 2)
        width, height = room.width / min(2, count - 2 * row), room.height / math.ceil(count / 2)
        cells.append(Box(column * width, room.top - (row + 1) * height, (column + 1) * width, room.top - row * height))
    return cells


def _draw_ground(canvas: Canvas, frame: Frame, panel: Panel) -> None:
    """What covers an area, and then the contours, so that neither hides anything."""
    if panel.log_y:
        draw_grid(canvas, frame)
    for layer in panel.layers:
        if isinstance(layer, Regions):
            fields.draw_regions(canvas, frame, layer)
        elif isinstance(layer, Level) and layer.shade:
            fields.draw_shade(canvas, frame, layer)
        elif isinstance(layer, Polygon) and layer.filled:
            shapes.draw_polygon(canvas, frame, layer)
    for layer in panel.layers:
        if isinstance(layer, Contours):
            fields.draw_contours(canvas, frame, layer, shapes.busy_points(frame, panel))


def _draw_figures(canvas: Canvas, frame: Frame, panel: Panel) -> None:
    for layer in panel.layers:
        if isinstance(layer, Level):
            fields.draw_level(canvas, frame, layer)
        elif isinstance(layer, Line):
            shapes.draw_line(canvas, frame, layer)
        elif isinstance(layer, Marks):
            shapes.draw_marks(canvas, frame, layer)
        elif isinstance(layer, Polygon) and not layer.filled:
            shapes.draw_polygon(canvas, frame, layer)
        elif isinstance(layer, Arrow):
            shapes.draw_arrow(canvas, frame, layer)
