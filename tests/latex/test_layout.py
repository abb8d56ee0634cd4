import pytest
from support.samples import LONG_SUM

from reportgen.latex import LINE_WIDTH, width
from reportgen.latex.layout import INDENT, break_lines, row_width
from reportgen.latex.parser import parse
from reportgen.latex.tree import Symbol


def lines_of(latex, limit=LINE_WIDTH):
    return [line for line, _ in break_lines(parse(latex), limit)]


def symbols(line):
    return "".join(node.text for node in line if isinstance(node, Symbol))


def test_a_long_sum_breaks_before_signs_and_loses_nothing():
    lines = lines_of(LONG_SUM)
    assert {line[0].text for line in lines[1:]} == {"+"}
    assert sum(lines, ()) == parse(LONG_SUM)


def test_a_relation_is_a_better_place_to_break_than_a_sign():
    assert [symbols(line) for line in lines_of("a+b+c+d+e+f=g+h+i+j+k", 12)] == ["a+b+c+d+e+f", "=g+h+i+j+k"]


def test_a_product_that_is_broken_gets_a_times_sign():
    assert {line[0].text for line in lines_of("(x-1)" * 30)[1:]} == {"×"}


def test_a_wide_fraction_is_bracketed_as_a_quotient_only_where_it_is_a_factor():
    fraction = rf"\frac{{{LONG_SUM}}}{{y}}"
    assert symbols(lines_of(f"a - {fraction}")[0]).startswith("a−(")
    assert symbols(lines_of(f"2 {fraction}")[0]).startswith("2[(")


@pytest.mark.parametrize(
    "form",
    [
        r"\left(#\right)^2",
        r"\frac{#}{#}",
        r"\sqrt{#}^3",
        "e^{#}",
        "2^{#}",
        r"\sin(#)",
        r"\begin{pmatrix} # & 1 \\ 2 & # \end{pmatrix}",
        r"\begin{aligned} f &= # \\ &= # \end{aligned}",
        r"\begin{cases} # & x > 0 \\ 0 \end{cases}",
        r"\text{" + "長い説明" * 30 + "}",
    ],
)
def test_no_line_is_wider_than_the_page(form):
    latex = form.replace("#", LONG_SUM)
    assert width(latex) > LINE_WIDTH
    assert all(row_width(line) + INDENT * more <= LINE_WIDTH for line, more in break_lines(parse(latex), LINE_WIDTH))
