"""docs/limits.md states every limit, and limits hold when they are multiplied."""

import ast
import importlib
import math
import re
from pathlib import Path

import numpy as np
import pytest
from support.config_texts import problem_of, refusal

from reportgen import limits

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
STATED = {name: figure for figure, name in re.findall(r"\| ([\d,^]+) \| `([\w.]+)` \|", PAGE)}
BOWL = "minimize: x^2 + y^2\n"


@pytest.mark.parametrize("name", STATED)
def test_a_stated_limit_is_the_one_in_the_code(name):
    module, _, constant = name.rpartition(".")
    base, _, power = STATED[name].replace(",", "").partition("^")
    assert getattr(importlib.import_module(f"reportgen.{module}"), constant) == int(base) ** int(power or 1)


def test_every_limit_that_input_is_held_to_is_stated():
    enforced = {name for name in vars(limits) if name.isupper()} - {"NOWHERE"}
    for path in (ROOT / "reportgen").rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)) if "limits.require" in text else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "limits.require":
                enforced.update(re.findall(r"\b[A-Z_]{2,}\b", ast.unparse(node.args[1])))
    assert enforced - {name.rpartition(".")[2] for name in STATED} == set()


@pytest.mark.parametrize(
    ("part", "limit"),
    [
        (BOWL + "starts: {random: 1000, within: [0, 1]}\noptions: {max_iterations: 1e6}", limits.MOVES),
        (BOWL + "starts: {random: 1000, within: [0, 1]}\nmethod: " + "newton, " * 6, limits.RUNS),
        (BOWL + "method: " + "newton, " * 51, limits.METHODS),
        (BOWL + "starts: {random: 1e9, within: [0, 1]}", limits.STARTS),
        (BOWL + "starts: {random: 2, within: [-1e308, 1e308]}", limits.DRAWN_VALUES),
        (BOWL + "text: " + "a" * 20_001, limits.TEXT_CHARACTERS),
        (BOWL + "subject_to: x1, ..., x9999 >= 0", limits.FORMULA_CHARACTERS),
        (BOWL + "subject_to: [" + "x >= 0, " * 5_001 + "]", limits.RELATIONS),
        (BOWL + "\n" * 50_000 + "id: 1", limits.YAML_LINES),
        ("minimize: x^a\nconstants: {a: 1001}", limits.EXPONENT),
        ("minimize: " + "x^(" * 11 + "x" + ")" * 11, limits.POWER_TOWER),
    ],
    ids=lambda each: str(each)[-30:],
)
def test_input_past_a_limit_is_refused_with_that_limit(tmp_path, part, limit):
    assert f"past the limit of {limit:,}." in str(refusal(problem_of, tmp_path, part))


def test_a_dense_hessian_of_the_most_variables_is_within_the_limits(tmp_path):
    count = limits.VARIABLES
    problem = problem_of(tmp_path, f"minimize: log({' + '.join(f'exp(x{i})' for i in range(count))})")
    x = np.linspace(0, 1, count)
    shares = np.exp(x) / math.fsum(np.exp(x))
    assert problem.functions.hessian(x) == pytest.approx(np.diag(shares) - np.outer(shares, shares))
