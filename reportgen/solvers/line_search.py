"""Ways to choose the step t along a line."""

from __future__ import annotations

import math
from collections.abc import Callable

ROUNDS = 100


def doubling(g: Callable[[float], float], slope: Callable[[float], float], h: float, tolerance: float) -> float:
    """The course's search for a maximum of g: double the stride while g rises, halve it while g falls."""
    t, here = 0.0, None
    for _ in range(ROUNDS):
        rise = slope(t)
        if not abs(rise) > tolerance:
            break
        h = math.copysign(h, rise)
        a, b = t, t + h
        at_a, at_b = g(a) if here is None else here, g(b)
        if at_a < at_b:
            for _ in range(ROUNDS):
                if not at_a < at_b:
                    break
                h *= 2
                a, b = b, b + h
                at_a, at_b = at_b, g(b)
            t, here, h = a, at_a, h / 2
        else:
            for _ in range(ROUNDS):
                if not at_a > at_b:
                    break
                h /= 2
                b -= h
                at_b = g(b)
            t, here, h = b, at_b, h * 2
    return t
