"""A panel's frame: its box on the sheet, its two scales, its ticks and its names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from reportgen.figures import lettering
from reportgen.figures.canvas import Box, Canvas
from reportgen.figures.chart import Arrow, Contours, Level, Panel, Regions
from reportgen.figures.scales import Scale, Ticks, fitted
from reportgen.figures.styles import DARK, PALE, Pen

if TYPE_CHECKING:
    from reportgen.problem.functions import Array

_NAME_SIZE, _TICK_SIZE = 8.5, 7.2
_TICK = 2.5
_BELOW, _ABOVE, _TITLE, _BESIDE, _RIGHT = 27.0, 6.0, 11.0, 20.0, 11.0  # margins
_FAR = 1e4  # widths of the frame; what lies farther is pulled in along its direction
_RULE = Pen(DARK, 0.7)


@dataclass(frozen=True)
class Frame:
    box: Box
    x: Scale
    y: Scale
    x_ticks: Ticks
    y_ticks: Ticks

    def place(self, x: ArrayLike, y: ArrayLike) -> Array:
        """Positions on the sheet, a row a point. A point that has none is NaN."""
        fractions = np.column_stack([self.x.fraction(x), self.y.fraction(y)])
        near = np.clip(fractions, -10, 11)  # Only the part beyond this shrinks, so an upright line stays in its place.
        fractions = near + (fractions - near) / np.maximum(1, np.abs(fractions).max(axis=1, keepdims=True) / _FAR)
        return fractions * (self.box.width, self.box.height) + (self.box.left, self.box.bottom)


def frames(panels: Sequence[Panel], cells: Sequence[Box]) -> list[Frame]:
    """A frame to fill each cell of the sheet. All have the same margins, so that they line up."""
    above = _ABOVE + _TITLE * any(panel.title for panel in panels)
    scales = [_scales(panel) for panel in panels]
    heights = [max(cell.height - above - _BELOW, 10) for cell in cells]
    labels = (_widest(y.ticks(_rows(height))) for (_, y), height in zip(scales, heights, strict=True))
    beside = _BESIDE + max([16, *labels])
    found = []
    for panel, cell, (x, y), height in zip(panels, cells, scales, heights, strict=True):
        left, bottom = cell.left + beside, cell.bottom + _BELOW
        box = Box(left, bottom, max(cell.right - _RIGHT, left + 10), bottom + height)
        if panel.equal:
            box, x, y = _equalled(panel, box, x, y)
        y_ticks = y.ticks(_rows(box.height))
        y_ticks = y_ticks.from_zero() if panel.zero_floor else y_ticks
        found.append(Frame(box, x, y, _ticks_across(x, box.width), y_ticks))
    return found


def _scales(panel: Panel) -> tuple[Scale, Scale]:
    return (
        fitted(panel.x_range, list(_data(panel, 0)), panel.log_x, panel.whole_x),
        fitted(panel.y_range, list(_data(panel, 1)), panel.log_y, panel.whole_y),
    )


def _data(panel: Panel, axis: int) -> Iterator[tuple[ArrayLike, bool]]:
    for layer in panel.layers:
        if isinstance(layer, Arrow):
            yield (layer.tail[axis], layer.head[axis]), True
        else:
            yield (layer.x, layer.y)[axis], not isinstance(layer, Contours | Level | Regions)


def _equalled(panel: Panel, box: Box, x: Scale, y: Scale) -> tuple[Box, Scale, Scale]:
    """One scale on both axes: a range that nothing fixes is widened, and otherwise the box shrinks."""
    unit = max(x.span / box.width, y.span / box.height)
    if not any(isinstance(layer, Contours | Level | Regions) for layer in panel.layers):
        x = x if panel.x_range else x.widened(unit * box.width)
        y = y if panel.y_range else y.widened(unit * box.height)
    across = (box.width - max(x.span / unit, box.width / 8)) / 2
    up = (box.height - max(y.span / unit, box.height / 8)) / 2
    return Box(box.left + across, box.bottom + up, box.right - across, box.top - up), x, y


def _rows(height: float) -> int:
    return int(np.clip(height / 22, 2, 7))


def _widest(ticks: Ticks) -> float:
    return max((lettering.width(label, _TICK_SIZE) for label in ticks.labels), default=0)


def _ticks_across(scale: Scale, width: float) -> Ticks:
    """As many as leave a gap between their labels."""
    for most in range(int(np.clip(width / 24, 2, 9)), 0, -1):
        ticks = scale.ticks(most)
        if np.diff(ticks.fractions).min(initial=1) * width > _widest(ticks) + 6:
            break
    return ticks


def draw_grid(canvas: Canvas, frame: Frame) -> None:
    box = frame.box
    for fraction in frame.y_ticks.fractions:
        y = box.bottom + fraction * box.height
        canvas.stroke([(box.left, y), (box.right, y)], Pen(PALE, 0.4), crisp=True)


def draw_frame(canvas: Canvas, frame: Frame, panel: Panel) -> None:
    box = frame.box
    canvas.outline(box.corners, _RULE, crisp=True)
    for fraction, label in zip(frame.x_ticks.fractions, frame.x_ticks.labels, strict=True):
        x = box.left + fraction * box.width
        canvas.stroke([(x, box.bottom), (x, box.bottom - _TICK)], _RULE, crisp=True)
        x = min(x, canvas.box.right - lettering.width(label, _TICK_SIZE) / 2 - 1)
        canvas.write(label, (x, box.bottom - 8.5), _TICK_SIZE)
    for fraction, label in zip(frame.y_ticks.fractions, frame.y_ticks.labels, strict=True):
        y = box.bottom + fraction * box.height
        canvas.stroke([(box.left, y), (box.left - _TICK, y)], _RULE, crisp=True)
        canvas.write(label, (box.left - _TICK - 2, y), _TICK_SIZE, align=1)
    across, up = box.left + box.width / 2, box.bottom + box.height / 2
    beside = max(box.left - _widest(frame.y_ticks) - 13, 6)
    _name(canvas, panel.x_label + frame.x_ticks.suffix, (across, box.bottom - 20), box.width + 20)
    _name(canvas, panel.y_label + frame.y_ticks.suffix, (beside, up), box.height + 12, np.pi / 2)
    _name(canvas, panel.title, (across, box.top + 9), box.width + 20)


def _name(canvas: Canvas, text: str, at: tuple[float, float], room: float, angle: float = 0.0) -> None:
    size = _NAME_SIZE if lettering.width(text, _NAME_SIZE) <= room else _TICK_SIZE
    canvas.write(lettering.shortened(text, size, room), at, size, angle=angle)
