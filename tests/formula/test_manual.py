"""The tables of docs/formulas.md say what the program does."""

import re
from pathlib import Path

import pytest

from reportgen.errors import InputError
from reportgen.formula import derivative, parse, parse_relations, to_text

PAGE = (Path(__file__).parents[2] / "docs" / "formulas.md").read_text(encoding="utf-8")


def rows(heading):
    section = PAGE.split(f"# {heading}\n")[1].split("\n## ")[0]
    found = [re.findall("`([^`]+)`", line) for line in section.splitlines() if line.startswith("|") and "`" in line]
    assert found
    return found


def test_each_notation_is_read_as_the_manual_says():
    for typed, read in rows("Formulas"):
        assert to_text(parse(typed)) == read


def test_each_relation_means_what_the_manual_says():
    for typed, *meant in rows("Relations"):
        assert [to_text(each) for each in parse_relations(typed)] == meant


def test_both_readings_are_offered_and_differ():
    for typed, one, other in rows("What has two readings"):
        with pytest.raises(InputError, match=re.escape(f"Write {one} or {other}.")):
            parse(typed)
        assert parse(one) != parse(other)


def test_each_derivative_is_written_as_in_the_manual():
    for function, written in rows("Derivatives"):
        assert to_text(derivative(parse(function), "x")) == written
