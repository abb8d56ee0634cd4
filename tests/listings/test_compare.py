"""Colours keep the text as it is, and a comparison marks what changed and nothing else."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.listings import Source, compare, highlight


def text(line):
    return "".join(span.text for span in line.spans)


def roles(source):
    return {span.text.strip(): span.role for line in highlight(source) for span in line.spans}


def changed_spans(line):
    return "".join(span.text if span.changed else "\0" for span in line.spans).replace("\0", " ").split()


def compared(before, after):
    return compare([Source("a.m", before)], [Source("a.m", after)])[0]


def test_matlab_is_coloured_and_a_transpose_opens_no_string():
    found = roles(Source("a.m", "if x' > 1.5, y = cos(x'); disp('ok'); end % 終わり"))
    assert [found[each] for each in ("if", "1.5", "cos", "'ok'", "% 終わり")] == [
        "keyword", "number", "function", "string", "comment",
    ]  # fmt: skip


@pytest.mark.parametrize(
    "source", [Source("a.PY", "def f(): pass"), Source("a.txt", "def f(): pass", language="python")]
)
def test_other_languages_are_known_by_extension_or_by_name(source):
    assert roles(source)["def"] == "keyword"


@given(st.text("ab'\"%#\t \n\x0c\u2028{(.=1あ\\"), st.sampled_from(["a.m", "a.py", "a.c", "a.unheard"]))
def test_colouring_keeps_every_character(code, name):
    assert [text(line) for line in highlight(Source(name, code))] == code.removesuffix("\n").split("\n")


def test_only_the_tokens_that_differ_are_marked():
    comparison = compared("a = 1;\nstep = 0.1;  % size\nb = 2;", "a = 1;\nstep = 0.15;  % size\nb = 2;")
    assert [line.changed for line in comparison.lines] == [False, True, False]
    (change,) = comparison.changes
    assert (change.number, changed_spans(change.before), changed_spans(change.after)) == (2, ["0.1"], ["0.15"])


def test_two_distant_changes_in_a_line_are_two_spans():
    (change,) = compared("y = f(1, a, b, c, d, e, 2);", "y = f(3, a, b, c, d, e, 4);").changes
    assert changed_spans(change.after) == ["3", "4"]


def test_a_span_closes_the_brackets_that_it_opens():
    (change,) = compared("y = 2*(x);", "y = cos(x + sin(z));").changes
    assert "".join(changed_spans(change.after)) == "cos(x+sin(z))"


def test_inserted_and_deleted_lines_leave_their_neighbours_unmarked():
    comparison = compared("a\nb\nc\nd", "a\nnew\nb\nd")
    assert [line.changed for line in comparison.lines] == [False, True, False, False]
    assert [
        (each.number, each.before and text(each.before), each.after and text(each.after)) for each in comparison.changes
    ] == [
        (2, None, "new"),
        (3, "c", None),
    ]


def test_a_line_is_paired_with_the_one_that_assigns_the_same_name():
    changes = compared("dg = 1;", "a = 2;\ndg = sin(a)*cos(a) + ...\n    4;").changes
    assert [each.before and text(each.before) for each in changes] == [None, "dg = 1;", None]


def test_line_ends_and_trailing_spaces_are_no_change():
    assert compared("a  \r\nb\r\n", "a\nb").changes == ()


@given(*[st.lists(st.sampled_from(["a", "b", "end", "x = 1;", "x = 2;"]), min_size=1, max_size=12)] * 2)
def test_the_unmarked_lines_are_exactly_those_that_both_files_keep(before, after):
    comparison = compared("\n".join(before), "\n".join(after))
    kept = [text(line) for line in comparison.lines if not line.changed]
    remaining = iter(before)
    assert all(line in remaining for line in kept)
    assert len(kept) + sum(each.before is not None for each in comparison.changes) == len(before)
    assert not any(each.before and each.after and text(each.before) == text(each.after) for each in comparison.changes)


def test_files_pair_by_name_and_then_by_order():
    before = [Source(name, name) for name in ("one.m", "main.m", "gone.m")]
    after = [Source(name, name) for name in ("part2/main.m", "two.m")]

    def pairs(**options):
        return [tuple(it and it.name for it in (each.before, each.after)) for each in compare(before, after, **options)]

    assert pairs() == [("main.m", "part2/main.m"), ("one.m", "two.m"), ("gone.m", None)]
    assert pairs(by_order=False) == [("main.m", "part2/main.m"), (None, "two.m"), ("one.m", None), ("gone.m", None)]
