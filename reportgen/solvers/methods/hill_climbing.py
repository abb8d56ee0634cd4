"""Hill climbing along the gradient, as the course's MATLAB program does it."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.solvers.line_search import doubling
from reportgen.solvers.method import Method, Option, Step, Stop, Task, iteration_limit, needs_unconstrained


def _dot(a: list[float], b: list[float]) -> float:
    """Summed left to right as the listing does: BLAS and `sum` may round otherwise, and the path would part."""
    total = 0.0
    for p, q in zip(a, b, strict=True):
        total += p * q
    return total


def _search(task: Task, x: list[float], d: list[float]) -> float:
    pairs = list(zip(x, d, strict=True))
    return doubling(
        lambda t: -task.value([p + t * q for p, q in pairs]),
        lambda t: -_dot(task.gradient([p + t * q for p, q in pairs]).tolist(), d),
        task.options["step"],
        task.options["slope_tolerance"],
    )


def _climb(task: Task) -> Iterator[Step | Stop]:
    x = list(task.start)
    while True:
        d = (-task.gradient(x)).tolist()
        t = _search(task, x, d)
        before, x = x, [p + t * q for p, q in zip(x, d, strict=True)]
        yield Step(x, {"t": t})
        move = [p - q for p, q in zip(x, before, strict=True)]
        if _dot(move, move) <= task.options["tolerance"]:
            level = _dot(d, d) <= task.options["slope_tolerance"]
            yield Stop("converged", "level-line" if level else "short-move")


METHODS = (
    Method(
        "hill-climbing",
        ("山登り法", "勾配法", "hill-climb"),
        _climb,
        needs_unconstrained,
        {
            "step": Option(0.1),
            "tolerance": Option(1e-12, zero=True),  # on the move's squared length
            "slope_tolerance": Option(1e-8, zero=True),
            "max_iterations": iteration_limit(99),
            "line_search": Option("doubling", choices=("doubling",)),
        },
    ),
)
