"""Colours, dashes and markers. Sizes are in points."""

from __future__ import annotations

from dataclasses import dataclass, replace

Colour = tuple[int, int, int]

WHITE: Colour = (255, 255, 255)
INK: Colour = (23, 23, 23)
DARK: Colour = (87, 87, 87)
GREY: Colour = (167, 167, 167)
PALE: Colour = (231, 231, 231)
GOLD: Colour = (255, 214, 51)
# Each is dark enough to print as a thin line.
COLOURS: tuple[Colour, ...] = (
    (0, 92, 175),
    (213, 84, 0),
    (0, 135, 95),
    (176, 48, 128),
    (184, 134, 0),
    (82, 52, 160),
    (0, 150, 190),
    (130, 70, 30),
    (200, 20, 50),
    (96, 125, 20),
)
_MARKERS = ("o", "s", "^", "D", "v", "P", "<", "X", ">", "p", "h")
_DASHES: tuple[tuple[float, ...], ...] = (
    (),
    (4.5, 1.5),
    (1.2, 1.2),
    (5, 1.2, 1.2, 1.2),
    (2.5, 1.5),
    (8, 1.5),
    (4, 1.2, 1.2, 1.2, 1.2, 1.2),
)


@dataclass(frozen=True)
class Pen:
    """A width of 0 draws no line, and an empty marker no marks."""

    colour: Colour = INK
    width: float = 0.0
    dashes: tuple[float, ...] = ()
    marker: str = ""
    size: float = 3.2
    face: Colour | None = None  # of the marker; by default its colour


def _series(number: int | None) -> Pen:
    """The three cycles have no common factor, so that hundreds of series differ."""
    if number is None:
        return Pen(marker="o")
    colour, marker = COLOURS[number % len(COLOURS)], _MARKERS[number % len(_MARKERS)]
    return Pen(colour, dashes=_DASHES[number % len(_DASHES)], marker=marker, face=WHITE if number % 2 else None)


def line_pen(style: str, series: int | None) -> Pen:
    pen = _series(series)
    if style in ("path", "history"):
        return replace(pen, width=0.95)
    if style == "trace":
        return replace(pen, width=0.35)
    if style == "guide":
        return Pen(DARK if series is None else pen.colour, 0.7, (3, 2))
    if style == "bar":
        return Pen(pen.colour, 3.5)
    return replace(pen, width=1.7 if style == "bold" else 1.2, marker="")


def mark_pen(style: str, series: int | None) -> Pen:
    pen = _series(series)
    named = {
        "optimum": Pen(marker="*", size=10.5, face=GOLD),
        "local": Pen(marker="*", size=9.5, face=WHITE),
        "undecided": Pen(marker="o", size=6.5, face=WHITE),
        "other": Pen(marker="d", size=7, face=WHITE),
        "saddle": Pen(marker="X", size=7.5, face=WHITE),
        "grid": Pen(DARK if series is None else pen.colour, marker="o", size=1.0),
    }
    return named.get(style, replace(pen, size=3.6))


def tint(colour: Colour, strength: float) -> Colour:
    red, green, blue = (round(255 + (each - 255) * strength) for each in colour)
    return red, green, blue
