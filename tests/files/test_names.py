import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.files.names import safe_name, unique_names

PIECES = ["con", "NUL", ".", " ", "\u3000", "/", "\\", ":", "\x00", "\ud800", "か\u3099", "a", "A", ".docx", "長" * 40]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("11671140甲南太郎 optprog8.docx", "11671140甲南太郎 optprog8.docx"),
        ("../a\\b:c?.docx", "_.._a_b_c_.docx"),
        ("Con.docx", "_Con.docx"),
        ("com1", "_com1"),
        ("console.docx", "console.docx"),
        ("~$a.docx", "_~$a.docx"),
        ("a\nb. .", "a_b"),
        ("..", "_"),
        ("か\u3099", "が"),
        ("長" * 100 + ".docx", "長" * 64 + "_.docx"),
    ],
)
def test_a_name_is_made_safe_for_windows(text, name):
    assert safe_name(text) == name


def test_a_repeated_name_is_numbered_without_taking_anothers():
    assert unique_names(["a.docx", "A.docx", "a (2).docx", "a?", "a*"]) == [
        *("a.docx", "A (3).docx", "a (2).docx", "a_", "a_ (2)")
    ]


@given(st.lists(TEXTS, max_size=6))
def test_names_are_safe_short_and_distinct(texts):
    names = unique_names(texts * 2)
    assert len({name.lower() for name in names}) == 2 * len(texts)
    for name in names:
        assert safe_name(name) == name
        assert 0 < len(name.encode()) <= 200
        assert not set(name) & set("/\\:\x00")
        assert name[-1] not in ". "
