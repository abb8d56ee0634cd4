"""One axis: its range, its ticks, and where a value falls on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from reportgen.figures.chart import Interval
from reportgen.figures.numerals import numeral, power_of_ten, resolved, roundest

if TYPE_CHECKING:
    from reportgen.problem.functions import Array

_LARGEST = 1e300
_NARROWEST = 1e-13  # of a range, relative to its ends
_PADDING = 0.04
_OFFSET_BEYOND = 1e6  # steps from zero, where labels would be too long


@dataclass(frozen=True)
class Ticks:
    fractions: tuple[float, ...]
    labels: tuple[str, ...]
    suffix: str = ""  # for the axis's name, where an offset was taken from the labels

    def from_zero(self) -> Ticks:
        """With the low end labelled 0, and no other tick close to it."""
        kept = [(0.0, "0"), *(tick for tick in zip(self.fractions, self.labels, strict=True) if tick[0] > 0.09)]
        return Ticks(tuple(at for at, _ in kept), tuple(label for _, label in kept), self.suffix)


@dataclass(frozen=True)
class Scale:
    """On a log scale `low` and `high` are exponents."""

    low: float
    high: float
    log: bool = False
    whole: bool = False

    @property
    def span(self) -> float:
        return self.high - self.low

    def fraction(self, values: ArrayLike) -> Array:
        """0 at one end and 1 at the other; NaN for what has no place."""
        return np.clip((_placed(values, self.log) - self.low) / self.span, -_LARGEST, _LARGEST)

    def widened(self, span: float) -> Scale:
        spare = (span - self.span) / 2
        return Scale(self.low - spare, self.high + spare, self.log, self.whole)

    def ticks(self, most: int) -> Ticks:
        """Round values that part the axis into at most `most` intervals."""
        if not self.log:
            return self._even_ticks(self.low, self.high, most)
        if self.span < 1:
            return self._even_ticks(10**self.low, 10**self.high, most)
        exponents, _ = _round_values(self.low, self.high, most + 1, whole=True)
        if self.span < 2:
            values = [m * 10.0**e for e in range(math.floor(self.low), math.ceil(self.high)) for m in (1, 2, 5)]
            values = [each for each in values if 0 <= self.fraction(each) <= 1]
            return Ticks(tuple(self.fraction(values)), tuple(map(numeral, values)))
        return Ticks(tuple((exponents - self.low) / self.span), tuple(power_of_ten(round(e)) for e in exponents))

    def _even_ticks(self, low: float, high: float, most: int) -> Ticks:
        values, step = _round_values(low, high, most, self.whole)
        offset = roundest(low, high) if min(abs(low), abs(high)) > _OFFSET_BEYOND * step else 0.0
        suffix = f" {'−' if offset > 0 else '+'} {numeral(abs(offset), 15)}" if offset else ""
        labels = tuple(resolved(each - offset, step * (0.1 if offset == 0 else 0.5)) for each in values)
        return Ticks(tuple(self.fraction(values)), labels, suffix)


def fitted(given: Interval | None, data: Sequence[tuple[ArrayLike, bool]], log: bool, whole: bool) -> Scale:
    """The `given` range, or else one that holds the data. Each array comes with whether it wants a margin."""
    ends = _placed(given or (), log)
    if len(ends) and not np.isnan(ends).any():
        low, high = float(ends.min()), float(ends.max())
    else:
        low, high = _extent(data, log)
    size = max(abs(low), abs(high))
    if high - low <= max(_NARROWEST * max(size, log), 1 / _LARGEST):
        half = 1.0 if log or size < 1e-290 or (whole and size < 1e9) else size / 10
        low, high = low - half, high + half
    return Scale(low, high, log, whole)


def _extent(data: Sequence[tuple[ArrayLike, bool]], log: bool) -> Interval:
    found = []
    for values, padded in data:
        placed = _placed(values, log)
        if len(placed := placed[~np.isnan(placed)]):
            found.append((float(placed.min()), float(placed.max()), padded))
    if not found:
        return 0.0, 1.0
    margin = _PADDING * (max(high for _, high, _ in found) - min(low for low, _, _ in found))
    return min(low - margin * padded for low, _, padded in found), max(
        high + margin * padded for _, high, padded in found
    )


def _placed(values: ArrayLike, log: bool) -> Array:
    array = np.asarray(values, dtype=float)
    array = np.clip(np.where(np.isfinite(array), array, np.nan), -_LARGEST, _LARGEST)
    return np.log10(np.where(array > 0, array, np.nan)) if log else array


def _round_values(low: float, high: float, most: int, whole: bool) -> tuple[Array, float]:
    whole = whole and 0.5 < high - low < 1e9 and math.ceil(low) <= high
    unit = 1.0 if whole else 10.0 ** math.floor(math.log10(high - low))
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2)
    values = np.asarray(locator.tick_values(low / unit, high / unit)) * unit
    step, slack = float(np.diff(values).min(initial=max(unit, high - low) * 10)), (high - low) * 1e-9
    return values[(values >= low - slack) & (values <= high + slack)], float(f"{step:.1e}")
