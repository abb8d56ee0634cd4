"""Output that reads the same in a terminal, a file or a pipe, whatever its encoding: plain tables, and failures."""

from __future__ import annotations

import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from reportgen.errors import InputError, Location, Message

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_SPELT = {"≤": "<=", "≥": ">=", "≈": "~", "‖": "||", "·": "*", "×": "*", "→": "->", "…": "...", "¥": "\\", "⁻": "^-"}
_SPELT |= dict.fromkeys("−–—‐‑", "-") | {"′": "'", "″": "''", "⁄": "/", "ᵀ": "^T"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def printable(text: str) -> str:
    """A user's text on one line, with nothing that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def table(header: Sequence[str], rows: Sequence[Sequence[str]], indent: str = "  ") -> str:
    """It never cuts a number short."""
    from rich.cells import cell_len

    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    padded = ([cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)] for row in lines)
    return "\n".join(indent + "  ".join(row).rstrip() for row in padded)


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """What stands for a character that the console lacks: x² is x^2, and 𠮷 is its code point."""
    assert isinstance(error, UnicodeEncodeError)
    letter, before = error.object[error.start], error.object[error.start - 1 : error.start]
    if letter in _RAISED:
        spelt = "^" * (not before or before not in _RAISED + "⁻") + str(_RAISED.index(letter))
    else:
        pieces = unicodedata.normalize("NFKD", _SPELT.get(letter, letter))
        spelt = "".join(_SPELT.get(each, each) for each in pieces if not unicodedata.combining(each))
    return spelt if spelt.isascii() else f"<U+{ord(letter):04X}>", error.start + 1


@contextmanager
def guarded() -> Iterator[None]:
    """Round a whole command: printing cannot fail, and what the user can mend ends with a message and status 2."""
    codecs.register_error("reportgen", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="reportgen")
    try:
        yield
    except (InputError, OSError, UnicodeError, RecursionError, MemoryError) as error:
        print("\n".join(map(printable, str(_explained(error)).split("\n"))), file=sys.stderr)
        sys.exit(2)


def _explained(error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    if isinstance(error, OSError):
        reason = error.strerror or error
        return InputError(
            Message(f"Reading or writing failed ({reason}).", f"読み書きに失敗しました（{reason}）。"),
            Message(
                "Check the path, the permissions and the free space.", "パス、アクセス権、空き容量を確認してください。"
            ),
            Location(error.filename and str(error.filename)),
        )
    if isinstance(error, UnicodeError):
        return InputError(
            Message(f"A file or a name is not valid text ({error}).", f"読めない文字があります（{error}）。"),
            Message("Save the files in UTF-8, and retype the name.", "UTF-8 で保存し、名前を入力し直してください。"),
        )
    return InputError(
        Message(
            "The problem is too large or too deeply nested for this computer's memory.",
            "問題が大きすぎるか入れ子が深すぎて、メモリが足りません。",
        ),
        Message(
            "Use simpler formulas, or fewer starts, iterations or rows.",
            "数式を簡単にするか、初期値、反復回数、データの行数を減らしてください。",
        ),
    )
