"""A sheet of paper on Matplotlib's Agg renderer. Positions are in points from the lower left corner.

Drawing on the renderer itself is many times faster than through Figure and Axes, and no matplotlibrc reaches it.
"""

from __future__ import annotations

import io
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from reportgen.figures import lettering
from reportgen.figures.styles import COLOURS, GOLD, INK, WHITE, Colour, Pen, tint

if TYPE_CHECKING:
    from reportgen.problem.functions import Array

DPI = 200
PIXELS = DPI / 72  # to a point
_MIDDLE = 0.36  # of a digit's height, above the baseline


@dataclass(frozen=True)
class Box:
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def corners(self) -> Array:
        return np.array(
            [(self.left, self.bottom), (self.right, self.bottom), (self.right, self.top), (self.left, self.top)]
        )

    def holds(self, points: Array, margin: float = -0.01) -> NDArray[np.bool_]:
        """Which points lie at least `margin` inside."""
        x, y = points.T
        return (
            (x >= self.left + margin)
            & (x <= self.right - margin)
            & (y >= self.bottom + margin)
            & (y <= self.top - margin)
        )


class Canvas:
    """Lines and fills are cut off at `clip`. Markers and text never are."""

    def __init__(self, width: float, height: float) -> None:
        self.box = Box(0, 0, width, height)
        self.clip: Box | None = None
        self._size = round(width * PIXELS), round(height * PIXELS)
        self._renderer = RendererAgg(*self._size, DPI)
        self._to_pixels = Affine2D().scale(PIXELS)
        np.asarray(self._renderer.buffer_rgba()).fill(255)

    def _context(self, colour: Colour, width: float, clipped: bool = True) -> GraphicsContextBase:
        context = self._renderer.new_gc()
        context.set_foreground(_rgba(colour), isRGBA=True)
        context.set_linewidth(width)
        context.set_snap(False)
        if clipped and self.clip is not None:
            context.set_clip_rectangle(Bbox(self.clip.corners[::2] * PIXELS))
        return context

    def stroke(self, points: ArrayLike, pen: Pen, codes: Any = None, crisp: bool = False) -> None:
        """A line, broken at NaN. `crisp` moves it onto whole pixels."""
        context = self._context(pen.colour, pen.width)
        context.set_snap(crisp)
        if pen.dashes:
            context.set_dashes(0, pen.dashes)
        self._renderer.draw_path(context, _path(points, codes), self._to_pixels)

    def outline(self, corners: Array, pen: Pen, crisp: bool = False) -> None:
        self.stroke(np.vstack([corners, corners[:2]]), pen, crisp=crisp)

    def fill(self, points: ArrayLike, colour: Colour, codes: Any = None) -> None:
        self._renderer.draw_path(self._context(colour, 0), _path(points, codes), self._to_pixels, _rgba(colour))

    def mark(self, points: ArrayLike, pen: Pen, scale: float = 1.0) -> None:
        context = self._context(pen.colour, min(0.6, pen.size / 4), clipped=False)
        size = Affine2D().scale(pen.size * scale * PIXELS)
        face = _rgba(pen.face or pen.colour)
        self._renderer.draw_markers(context, _marker(pen.marker), size, _path(points), self._to_pixels, face)

    def write(
        self,
        text: str,
        at: tuple[float, float],
        size: float,
        align: float = 0.5,
        angle: float = 0.0,
        colour: Colour = INK,
        backed: bool = False,
    ) -> None:
        """Text centred in height on `at`. `align` is 0 where it begins there and 1 where it ends there."""
        shape = lettering.outline(text)
        cos, sin = np.cos(angle) * size, np.sin(angle) * size
        turn = np.array([[cos, sin], [-sin, cos]])
        anchor = np.array([align * shape.width, _MIDDLE])
        clip, self.clip = self.clip, None
        if backed:
            self.fill((Box(-0.15, -0.15, shape.width + 0.15, 0.87).corners - anchor) @ turn + at, WHITE)
        if len(shape.codes):
            self.fill((shape.vertices - anchor) @ turn + at, colour, shape.codes)
        self.clip = clip

    def pixels(self, box: Box) -> NDArray[np.uint8]:
        """The RGB values within a box, to be written to. Row 0 is the lowest."""
        left, bottom, right, top = (max(0, round(each * PIXELS)) for each in box.corners[::2].flat)
        return np.asarray(self._renderer.buffer_rgba())[::-1][bottom:top, left:right, :3]

    def png(self) -> bytes:
        """With a fixed palette, which is quicker to compress than true colour and a third of the size."""
        image = Image.frombuffer("RGBA", self._size, self._renderer.buffer_rgba(), "raw", "RGBA", 0, 1)
        indexed = image.convert("RGB").quantize(palette=_palette(), dither=Image.Dither.NONE)
        buffer = io.BytesIO()
        indexed.save(buffer, "PNG", compress_level=3, dpi=(DPI, DPI))
        return buffer.getvalue()


def _rgba(colour: Colour) -> tuple[float, float, float, float]:
    return colour[0] / 255, colour[1] / 255, colour[2] / 255, 1.0


def _path(points: ArrayLike, codes: Any = None) -> Path:
    path = Path(points, codes)
    path.should_simplify = False
    return path


@cache
def _marker(name: str) -> Path:
    style = MarkerStyle(name, fillstyle="full")
    shape = style.get_path().transformed(style.get_transform())
    return _path(np.asarray(shape.vertices) * {"s": 0.88, "D": 0.8, "o": 1.0}.get(name, 1.12), shape.codes)


@cache
def _palette() -> Image.Image:
    """Greys, and every colour as it fades into white at the edge of a line."""
    greys = [(level, level, level) for level in range(255, 0, -8)]
    tints = [tint(colour, step / 10) for colour in (*COLOURS, GOLD) for step in range(1, 11)]
    image = Image.new("P", (1, 1))
    image.putpalette([value for colour in greys + tints for value in colour])
    return image
