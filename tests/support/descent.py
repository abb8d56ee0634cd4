"""Each descent method with each of its line searches, and problems to cross them with."""

SEARCHING = ("steepest-descent", "conjugate-gradient", "bfgs", "coordinate-descent")
EVERY = [
    *({"name": name} for name in ("gradient-descent", "adaptive-step", "nesterov")),
    *({"name": name, "line_search": each} for name in SEARCHING for each in ("exact", "armijo", "golden", "doubling")),
    {"name": "conjugate-gradient", "beta": "fletcher-reeves"},
    {"name": "nesterov", "momentum": 0.5},
]
ROSENBROCK = "100(y - x^2)^2 + (1 - x)^2"
FIT = {"fit": "y = a*x + b", "data": {"x": [-1, 0, 1, 2], "y": [6, 5, 7, 10]}}


def label(method):
    return " ".join(map(str, method.values()))
