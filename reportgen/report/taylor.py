"""The second-order Taylor model at `expand_at`: its derivation, its stationary point and its picture."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from reportgen import formula
from reportgen.analysis.taylor import Model, floats, models
from reportgen.document import Block, Math
from reportgen.figures import panels, surfaces, windows
from reportgen.figures.chart import Line, Marks, Panel
from reportgen.figures.windows import Window
from reportgen.formula import Num
from reportgen.problem.functions import Array
from reportgen.problem.model import Problem
from reportgen.report import numbers, roots
from reportgen.report.context import Context

_LONGEST = 14  # nodes of a coefficient that is still shown exactly
_MOST_WRITTEN = 6  # variables
_DIGITS = 6


def asked(context: Context) -> list[Block]:
    centre = context.problem.expand_at
    return [] if centre is None else context.words.blocks("taylor.asked", centre=numbers.point(centre))


def blocks(context: Context) -> list[Block]:
    problem, found = context.problem, models(context.problem)
    said: list[Block] = []
    for index, model in enumerate(found):
        name = Math("f" if problem.objective else "J" if problem.kind == "fit" else "F")
        name = Math(f"F_{{{index + 1}}}") if len(found) > 1 else name
        if model is None:
            said += context.words.blocks("taylor.undefined", f=name, centre=numbers.point(problem.expand_at or ()))
            continue
        said += _derived(context, model, name, first=not any(found[:index]))
        if problem.kind != "solve":
            said += context.words.blocks("taylor.vertex", vertex=model.vertex, f=name)
        if len(found) == 1 and len(problem.variables) <= 2:
            said += _picture(context, model, name)
    return said


def _is_readable(model: Model) -> bool:
    entries = (model.value, *model.gradient, *(entry for row in model.hessian for entry in row))
    numerals = [node.value for each in entries for node in formula.walk(each) if isinstance(node, Num)]
    return max(each.size for each in entries) <= _LONGEST and all(
        max(each.numerator, each.denominator) < 10**7 for each in numerals
    )


def _decimals(model: Model) -> formula.Expr:
    """Multiplied out, with each coefficient rounded last."""
    close = model.rounded(17)
    close = replace(close, centre=tuple(map(formula.number, floats(model.centre).tolist())))
    terms = formula.polynomial(close.about, model.variables) or {}
    order = sorted(terms, key=lambda powers: (sum(powers), powers), reverse=True)
    kept = [powers for powers in order if abs(terms[powers]) > 1e-14 * max(map(abs, terms.values()))]
    monomials = (
        formula.Mul(
            (
                formula.number(float(f"{float(terms[it]):.{_DIGITS}g}")),
                formula.from_polynomial({it: Fraction(1)}, model.variables),
            )
        )
        for it in kept
    )
    return formula.tidy(formula.Add((formula.number(0), *monomials)))


def _derived(context: Context, model: Model, name: Math, first: bool) -> list[Block]:
    exact = _is_readable(model)
    shown = model if exact else model.rounded(_DIGITS)
    written = len(model.variables) <= _MOST_WRITTEN
    rational = formula.polynomial(model.about, model.variables) is not None
    expanded = shown.expanded if exact and shown.expanded.size < 80 + 100 * rational else None
    return context.words.blocks(
        "taylor.derived",
        f=name,
        model=shown,
        equals=Math("=" if exact else r"\approx"),
        arguments=numbers.arguments(model.variables),
        first=first,
        written=written,
        expanded=expanded if expanded and formula.to_latex(expanded) != formula.to_latex(shown.about) else None,
        decimals=_decimals(model) if written and not (expanded and rational) else None,
    )


def _picture(context: Context, model: Model, name: Math) -> list[Block]:
    problem, words = context.problem, context.words
    problem = roots.alone(problem) if problem.kind == "solve" else problem
    centre = floats(model.centre)
    vertex = np.array(model.vertex.x) if model.vertex and context.problem.kind != "solve" else None
    scale = max(1.0, float(np.abs(centre).max()))
    reach = 0.0 if vertex is None else float(np.abs(vertex - centre).max())
    reach = 2.5 * reach if 0.05 * scale < reach < 5 * scale else scale
    window = tuple(
        problem.ranges.get(each) or (at - reach, at + reach) for each, at in zip(problem.variables, centre, strict=True)
    )
    marked = [(centre, words.plain("taylor.centre"))]
    if vertex is not None and windows.holds(window, vertex):
        marked.append((vertex, words.plain("taylor.vertex_label")))
    drawn = (_curves if len(window) == 1 else _contours)(context, problem, model, window, marked, name.latex)
    chart = panels.chart(drawn, 6.2 if len(window) == 1 else 7.2)
    caption = words.phrase("taylor.caption", f=name)
    figure = context.figure("taylor", chart, caption, words.plain("taylor.caption", f=name))
    return [*words.blocks("taylor.picture", f=name), figure]


Marked = list[tuple[Array, str]]


def _curves(context: Context, problem: Problem, model: Model, window: Window, marked: Marked, f: str) -> list[Panel]:
    panel = panels.profile(problem, window, y_label=f)
    marks = [
        Marks(at, np.array([model.functions.value(at)]), label, series) for series, (at, label) in enumerate(marked)
    ]
    low, high = panel.y_range or (0.0, 0.0)
    heights = [low, high, *(float(each.y[0]) for each in marks)]
    margin = 0.05 * (max(heights) - min(heights)) or 1.0
    graph = Line(*surfaces.curve(problem.functions, window[0]), f)
    parabola = Line(*surfaces.curve(model.functions, window[0]), context.words.plain("taylor.label"), 1)
    return [replace(panel, layers=(graph, parabola, *marks), y_range=(min(heights) - margin, max(heights) + margin))]


def _contours(context: Context, problem: Problem, model: Model, window: Window, marked: Marked, f: str) -> list[Panel]:
    marks = [Marks(at[:1], at[1:], label, series) for series, (at, label) in enumerate(marked)]
    quadratic = Problem("stationary", model.variables, model.about)
    sides = ((problem, f), (quadratic, context.words.plain("taylor.label")))
    return [panels.with_layers(panels.plane(each, window, title=title), *marks) for each, title in sides]
