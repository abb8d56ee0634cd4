"""Sampling a function over a window, and the contour levels that show its shape."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from reportgen.figures.chart import Contours, Interval
from reportgen.figures.numerals import roundest
from reportgen.figures.windows import Window
from reportgen.problem.functions import Array, Functions, LeastSquares, Numbers

_SIDE = 141  # samples along a side of the grid
_COARSEST = 21
_RESIDUALS = 6_000_000  # evaluated for one grid
_LEVELS = 10
_DENSE = 0.3  # curves between neighbouring samples, beyond which an undulating surface gets fewer levels


def sample(function: Callable[[Array, Array], Any], window: Window, side: int = _SIDE) -> tuple[Array, Array, Array]:
    """The x, y and z of a `Contours` or a `Level`."""
    x, y = (np.linspace(low, high, side) for low, high in window)
    with np.errstate(all="ignore"):
        z = np.broadcast_to(function(x[None, :], y[:, None]), (side, side))
    return x, y, np.array(z, dtype=float)


def contours(
    functions: Functions,
    window: Window,
    saddles: Iterable[Numbers] = (),
    base: Numbers = (0.0, 0.0),
    axes: tuple[int, int] = (0, 1),
) -> Contours:
    """Contours over a window of two intervals, one of them through each of the `saddles`.

    With more variables, this is the slice on which the two of `axes` vary and the others stay as in `base`.
    """

    def sliced(x: Array, y: Array) -> Array:
        varied = dict(zip(axes, (x, y), strict=True))
        return functions.values(*(varied.get(index, np.asarray(value, float)) for index, value in enumerate(base)))

    side = int(np.clip(np.sqrt(_RESIDUALS / _rows(functions)), _COARSEST, _SIDE))
    x, y, z = sample(sliced, window, side)
    return Contours(x, y, z, levels(z, [functions.value(point) for point in saddles]))


def curve(functions: Functions, interval: Interval) -> tuple[Array, Array]:
    """The graph of a function of one variable, broken at its poles."""
    x = np.linspace(*interval, int(np.clip(_RESIDUALS / _rows(functions), _COARSEST, 401)))
    with np.errstate(all="ignore"):
        y = np.array(np.broadcast_to(functions.values(x), x.shape), dtype=float)
        rises = np.diff(y)
        against = (rises[1:-1] * rises[:-2] < 0) & (rises[1:-1] * rises[2:] < 0)
        leaps = against & (np.abs(rises[1:-1]) > np.abs(rises[:-2]) + np.abs(rises[2:])) & (y[1:-2] * y[2:-1] < 0)
    poles = np.flatnonzero(leaps) + 2
    return np.insert(x, poles, x[poles]), np.insert(y, poles, np.nan)


def _rows(functions: Functions) -> int:
    return functions.rows if isinstance(functions, LeastSquares) else 1


@np.errstate(all="ignore")
def levels(z: Array, through: Iterable[float] = ()) -> Array:
    """Round levels whose curves spread over the picture, whatever orders of magnitude the values span.

    Each band takes a set share of the area, and the shares shrink towards a summit or a pit inside the window.
    """
    z = np.where(np.abs(z) < 1e300, z, np.nan)
    steepness = np.hypot(*np.gradient(z))
    usable = np.isfinite(steepness) & np.isfinite(z) & (steepness > 0)
    if usable.sum() < 4:
        return np.empty(0)
    order = np.argsort(z[usable])
    values = z[usable][order]
    if values[-1] - values[0] <= 1e-13 * np.abs(values).max():
        return np.empty(0)
    weights = np.ones(len(values)) if _explodes(z) else _weights(steepness[usable][order])
    places = np.array([(band + 0.7, band + 1.3) for band in range(_LEVELS)])
    shares = _crowded(places / (_LEVELS + 0.6), _peaks_inside(-z), _peaks_inside(z))
    bounds = np.interp(shares, np.cumsum(weights) / weights.sum(), values)
    chosen = [roundest(low, high) for low, high in bounds.tolist()]
    crossings = np.abs(np.diff(np.searchsorted(chosen, z))).mean()
    chosen = chosen[1::3] if crossings > 2 * _DENSE else chosen[1::2] if crossings > _DENSE else chosen
    return np.unique(_including(chosen, [each for each in through if values[0] < each < values[-1]][:3]))


def _weights(steepness: Array) -> Array:
    """A plain counts for less than its area, or a bump on it would get no curve."""
    return np.minimum(steepness, np.quantile(steepness, 0.9)) ** 0.25


def _explodes(z: Array) -> bool:
    """Whether the values grow so fast towards the border that all else would pass for a plain."""
    size = np.abs(z[np.isfinite(z)])
    return bool(size.max() > 1e6 * np.median(size) and np.median(size) > 1)


def _peaks_inside(z: Array) -> bool:
    """Whether the greatest value is not at the border; a ridge that also reaches the border counts."""
    filled = np.nan_to_num(z, nan=-np.inf)
    return bool(filled[2:-2, 2:-2].max(initial=-np.inf) >= np.sort(filled, axis=None)[-len(z) // 8])


def _crowded(shares: Array, at_bottom: bool, at_top: bool) -> Array:
    shares = np.minimum(shares, 0.995)
    if at_bottom and at_top:
        return (1 - np.cos(np.pi * shares)) / 2
    return shares**2 if at_bottom else 1 - (1 - shares) ** 2 if at_top else shares


def _including(chosen: list[float], wanted: list[float]) -> list[float]:
    """Each wanted level takes the place of the nearest chosen one."""
    replaced = {min(chosen, key=lambda level: abs(level - each)) for each in wanted}
    return [level for level in chosen if level not in replaced] + [float(f"{each:.12g}") for each in wanted]
