"""Random expressions for property tests."""

from fractions import Fraction

from hypothesis import strategies as st

from reportgen.formula import Add, Call, Const, Div, Mul, Neg, Num, Pow, Sym, number

SMOOTH = ("exp", "log", "sqrt", "sin", "cos", "tan", "atan", "tanh", "sigmoid", "cbrt", "abs")

_LEAVES = st.sampled_from(
    [*[Sym("x"), Sym("y")] * 4, number(1), number(2), number(3), Num(Fraction(3, 10), "0.3"), Const("pi"), Const("e")]
)
_NUMERIC = tuple(map(number, (2, 3, -1, -2, 0.5, 1.5, Fraction(1, 2), Fraction(1, 3))))
_EXPONENTS = st.sampled_from([*_NUMERIC, Sym("y"), Neg(Sym("x")), Call("sin", (Sym("x"),))])


def _branches(inner):
    several = st.lists(inner, min_size=2, max_size=3).map(tuple)
    return st.one_of(
        st.builds(Neg, inner),
        st.builds(Add, several),
        st.builds(Mul, several),
        st.builds(Div, inner, inner),
        st.builds(Pow, inner, _EXPONENTS),
        st.builds(Call, st.sampled_from(SMOOTH), st.tuples(inner)),
    )


expressions = st.recursive(_LEAVES, _branches, max_leaves=10)
