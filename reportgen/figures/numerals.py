"""Numbers as a figure shows them."""

from __future__ import annotations

import math

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def numeral(value: float, digits: int = 4) -> str:
    """At most `digits` significant digits, with a true minus sign, and a power of ten where that is shorter."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}".replace("-", "−").replace("inf", "∞")
    mantissa, _, power = f"{abs(value):.{digits - 1}e}".partition("e")
    mantissa, exponent = mantissa.rstrip("0").rstrip("."), int(power)
    if -4 <= exponent <= max(4, len(mantissa) - 2):
        decimals = max(0, len(mantissa.replace(".", "")) - 1 - exponent)
        text = format(float(f"{mantissa}e{exponent}"), f".{decimals}f")
    else:
        text = ("" if mantissa == "1" else f"{mantissa}×") + power_of_ten(exponent)
    return ("−" if value < 0 else "") + text


def resolved(value: float, resolution: float) -> str:
    """With the digits that tell `value` from one that is `resolution` away."""
    if abs(value) < resolution / 2:
        return "0"
    return numeral(value, min(16, max(1, 1 + _decade(value) - _decade(resolution))))


def roundest(low: float, high: float) -> float:
    """The number between the two that is shortest to write; of several, the most central."""
    if low <= 0 <= high:
        return 0.0
    middle = low / 2 + high / 2
    top = _decade(max(abs(low), abs(high)))
    for exponent in range(top, top - 16, -1):
        for multiple in (5, 2, 1):
            if (unit := float(f"{multiple}e{exponent}")) == 0 or math.isinf(unit):
                continue
            candidate = float(f"{round(middle / unit) * multiple}e{exponent}")
            if low <= candidate <= high:
                return candidate
    return middle


def _decade(value: float) -> int:
    return int(f"{value:.15e}".partition("e")[2])
