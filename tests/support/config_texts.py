"""Configs and problems from a few lines of YAML."""

import textwrap

import pytest

from reportgen.config import load
from reportgen.errors import InputError
from reportgen.problem import build

HEAD = "language: en\nassignments:\n  - number: 8\n    parts:\n"
FIRST_LINE = 5  # of the part, in the file that `write_part` makes


def write_config(folder, text):
    path = folder / "config.yaml"
    path.write_text(textwrap.dedent(text), encoding="utf-8")
    return path


def write_part(folder, part, top=""):
    body = textwrap.indent(textwrap.dedent(part).strip("\n"), " " * 8)
    return write_config(folder, f"{HEAD}      - {body.lstrip(' ')}\n{top}")


def problem_of(folder, part, student="11671140", attempt=0, top=""):
    config = load(write_part(folder, part, top))
    assignment = config.assignments[0]
    return build(config, assignment, assignment.parts[0], student, attempt)


def refusal(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return caught.value
