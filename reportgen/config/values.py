"""Readers of the plain values of a config. Each takes a node and the key that it stands under."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from reportgen.errors import InputError, Message, did_you_mean
from reportgen.files.text import narrow, require_file, shorten
from reportgen.files.yaml_tree import Entries, Items, Node, Scalar, repeated_key

T = TypeVar("T")
Reader = Callable[[Node, str], T]

_SWITCHES = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off", "none"), False)


def fold_key(key: str) -> str:
    """The one spelling of `Subject-To`, `subject to` and `ｓｕｂｊｅｃｔ＿ｔｏ`."""
    return re.sub(r"[\s_\-‐–ー]+", "_", narrow(key).strip().casefold())


def is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.is_null


def misshapen(node: Node, key: str, wanted: Message, example: str) -> InputError:
    """The error for a value of the wrong shape. `wanted` is a noun phrase."""
    found = f" ('{shorten(node.text)}')" if isinstance(node, Scalar) and node.text else ""
    return InputError(
        Message(f"'{key}' needs {wanted.en} here{found}.", f"「{key}」には{wanted.ja}が必要です{found}。"),
        Message(f"For example: {example}", f"記入例: {example}"),
        node.where,
    )


def as_is(node: Node, key: str) -> Node:
    """For a value whose reading depends on the problem's variables."""
    return node


def scalar(node: Node, key: str) -> Scalar:
    if not isinstance(node, Scalar) or node.is_null:
        raise misshapen(node, key, Message("a single value", "値が 1 つだけ書かれた項目"), f"{key}: 1")
    return node


def text(node: Node, key: str) -> str:
    """Prose, exactly as typed, even where it looks like a list: [draft]."""
    if isinstance(node, Scalar):
        return node.text.rstrip("\n")
    if node.typed is None:
        raise misshapen(
            node,
            key,
            Message("text, in quotes if it holds ': '", "文章（「: 」を含むときは引用符で囲みます）"),
            f"{key}: '...'",
        )
    return node.typed


def label(node: Node, key: str) -> str:
    """An id or a number that names something. Leading and trailing zeros stay."""
    written = narrow(scalar(node, key).text).strip()
    if not written:
        raise misshapen(node, key, Message("a number or a name", "番号か名前"), f"{key}: 1")
    return written


def whole_number(node: Node, key: str) -> int:
    written = re.fullmatch(r"\+?([0-9]{1,18})(?:\.0*)?", narrow(scalar(node, key).text).strip())
    if written is None:
        raise misshapen(node, key, Message("a whole number", "0 以上の整数"), f"{key}: 2")
    return int(written[1])


def switch(node: Node) -> bool | None:
    """True or false, or None for any other value."""
    return _SWITCHES.get(fold_key(node.text)) if isinstance(node, Scalar) else None


def one_of(words: Mapping[str, T]) -> Reader[T]:
    """A reader of one of several words. `words` maps each spelling, folded, to its meaning."""

    def read(node: Node, key: str) -> T:
        written = scalar(node, key).text
        if fold_key(written) not in words:
            shown = shorten(written)
            cause = Message(f"'{key}' cannot be '{shown}'.", f"「{key}」に「{shown}」は指定できません。")
            raise InputError(cause, did_you_mean(written, map(str, words.values())), node.where)
        return words[fold_key(written)]

    return read


def path(node: Node, key: str) -> Path:
    """A file that exists, named relative to the config, with either kind of slash."""
    written = re.sub(r"[\\¥]", "/", scalar(node, key).text.strip())
    folder = Path(node.where.file or "").absolute().parent
    spellings = [folder / each for each in (written, unicodedata.normalize("NFD", written), narrow(written))]
    errors = []
    for spelling in spellings:
        try:
            require_file(spelling, node.where)
        except InputError as error:
            errors.append(error)
        else:
            return spelling.resolve()
    raise errors[0]


def items(node: Node) -> tuple[Node, ...]:
    """A list's items. A lone value is a list of one."""
    return node.items if isinstance(node, Items) else (node,)


def list_of(read: Reader[T]) -> Reader[tuple[T, ...]]:
    return lambda node, key: tuple(read(each, key) for each in items(node))


def split(value: Scalar, separators: str = ",，、") -> tuple[Scalar, ...]:
    """The pieces of a text, cut at separators outside brackets."""
    pieces, depth, start = [], 0, 0
    for index, character in enumerate(value.text):
        depth += (character in "([{（［｛") - (character in ")]}）］｝")
        if depth == 0 and character in separators:
            pieces.append(value.text[start:index])
            start = index + 1
    pieces.append(value.text[start:])
    return tuple(Scalar(piece.strip(), value.where) for piece in pieces)


def words(node: Node, key: str) -> tuple[Scalar, ...]:
    """Names, as a list or as one text with commas."""
    return tuple(piece for each in items(node) for piece in split(scalar(each, key)) if piece.text)


def entries(
    node: Node, key: str, example: str, fold: Callable[[str], str] = fold_key
) -> dict[str, tuple[Scalar, Node]]:
    """A mapping by its folded keys, each with the key as written and its value."""
    if not isinstance(node, Entries):
        raise misshapen(node, key, Message("entries of the form 'key: value'", "「キー: 値」の形の項目"), example)
    found: dict[str, tuple[Scalar, Node]] = {}
    for name, value in node.entries:
        if fold(name.text) in found:
            raise repeated_key(name, found[fold(name.text)][0].where)
        found[fold(name.text)] = (name, value)
    return found


def by_name(read: Reader[T], example: str) -> Reader[dict[str, T]]:
    """A reader of a mapping whose keys are the author's own names, in which letter case matters."""

    def read_all(node: Node, key: str) -> dict[str, T]:
        return {name: read(value, name) for name, (_, value) in entries(node, key, example, str.strip).items()}

    return read_all
