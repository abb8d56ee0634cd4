"""Fits that several tests share, written as in a config."""

import numpy as np

LINE = {"fit": "y = a*x + b", "data": {"x": [1, 2, 3, 4], "y": [6, 5, 7, 10]}}
CIRCLE = {"fit": "0 = (x - a)^2 + (y - b)^2 - r^2", "data": {"x": [6, 1, -4, 1, 4], "y": [2, 7, 2, -3, 6]}}
ENZYME = {
    "fit": "v = V*S/(K + S)",
    "variables": ["V", "K"],
    "data": {"S": [0.05, 0.2, 0.4, 0.7, 1.3, 2.5, 3.8], "v": [0.05, 0.12, 0.1, 0.21, 0.27, 0.26, 0.33]},
}
DECAY = {"fit": "y = a*exp(-b*x)", "data": {"x": [0, 1, 2, 3, 4, 5], "y": [5.1, 3.0, 1.9, 1.0, 0.7, 0.4]}}
PRODUCT = {"fit": "y = a*b*x", "data": {"x": [1, 2, 3, 4], "y": [2.1, 3.9, 6.2, 7.8]}}
POWER = {"fit": "y = a*x^b", "data": {"x": [0, 1, 2, 3, 4], "y": [0, 2.1, 5.5, 10.6, 15.9]}}
MOTION = {
    "fit": ["x = r*cos(w*t)", "y = r*sin(w*t)"],
    "data": {"t": [0, 1, 2, 3, 4], "x": [2.0, 1.8, 1.0, 0.2, -0.8], "y": [0.1, 0.9, 1.7, 2.0, 1.8]},
}


def sampled(model, function, x, noise=0.0):
    """A fit to `function` at x, with seeded noise."""
    x = np.asarray(x, dtype=float)
    y = function(x) + noise * np.random.RandomState(3).randn(len(x))
    return {"fit": model, "data": {"x": x.tolist(), "y": y.tolist()}}
