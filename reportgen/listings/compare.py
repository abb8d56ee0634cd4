"""What differs between two programs: files, lines, and the span within a line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise

from reportgen.document import CodeLine, Span
from reportgen.listings.highlight import highlight, merged
from reportgen.listings.source import Source

Pair = tuple[int | None, int | None]  # a line before and a line after, counted from 0
Stretch = tuple[int, int]

_TOKEN = re.compile(r"^\s+|(?:\d+\.\d+|\d+)(?:[eE][-+]?\d+)?|\w+|\S")
_SHARED = 8  # tokens in a row that two lines must share for a changed span to be parted there
_EXACT_UP_TO = 2000  # lines or tokens; beyond it, quicker matching is used
_ALIKE = 0.4


@dataclass(frozen=True)
class Change:
    """An inserted line has no `before` and a deleted one no `after`. `number` counts in the file that has the line."""

    number: int
    before: CodeLine | None
    after: CodeLine | None


@dataclass(frozen=True)
class Comparison:
    """A file with its changes marked. A new file has no `before`, and one that is gone no `after`."""

    before: Source | None
    after: Source | None
    lines: tuple[CodeLine, ...]
    changes: tuple[Change, ...]


def compare(before: Sequence[Source], after: Sequence[Source], by_order: bool = True) -> tuple[Comparison, ...]:
    """The files of `after` in order, then those that are gone.

    Files pair by path, then by name; those left over pair in order, unless `by_order` is off.
    """
    by_path = {source.name: source for source in before}
    by_name = {source.file.casefold(): source for source in reversed(before)}
    partners = [by_path.get(source.name) or by_name.get(source.file.casefold()) for source in after]
    spare = [source for source in before if source not in partners]
    if by_order:
        partners = [partner or (spare.pop(0) if spare else None) for partner in partners]
    return (*map(_compared, partners, after), *(_compared(source, None) for source in spare))


@lru_cache(maxsize=128)
def _compared(before: Source | None, after: Source | None) -> Comparison:
    old, new = (highlight(each) if each else () for each in (before, after))
    old_text, new_text = ([line.rstrip() for line in each.lines] if each else [] for each in (before, after))
    lines, changes = list(new), []
    for i, j in _differing(old_text, new_text):
        was, now = "" if i is None else old_text[i], "" if j is None else new_text[j]
        gone, come = _stretches(was, now)
        if j is not None:
            lines[j] = _marked(new[j], come)
        number = 1 + (j if j is not None else i or 0)
        changes.append(Change(number, None if i is None else _marked(old[i], gone), None if j is None else lines[j]))
    return Comparison(before, after, tuple(lines), tuple(changes))


def _differing(old: list[str], new: list[str]) -> Iterator[Pair]:
    head, tail = _common_ends(old, new)
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _EXACT_UP_TO)
    for tag, i1, i2, j1, j2 in matcher.get_opcodes():
        for i, j in _paired(old, new, range(i1, i2), range(j1, j2)) if tag != "equal" else ():
            if i is None or j is None or old[i] != new[j]:
                yield None if i is None else i + head, None if j is None else j + head


def _common_ends(old: Sequence[str], new: Sequence[str]) -> tuple[int, int]:
    most = min(len(old), len(new))
    head = next((k for k in range(most) if old[k] != new[k]), most)
    return head, next((k for k in range(most - head) if old[-1 - k] != new[-1 - k]), most - head)


def _paired(old: list[str], new: list[str], gone: range, come: range) -> list[Pair]:
    """The lines of one replaced block. Where their numbers differ, the most alike go together."""
    if len(gone) != len(come) and 0 < len(gone) * len(come) <= 400:
        likeness, i, j = max((_likeness(old[i], new[j]), -i, -j) for i in gone for j in come)
        if likeness >= _ALIKE:
            earlier = _paired(old, new, range(gone.start, -i), range(come.start, -j))
            return [*earlier, (-i, -j), *_paired(old, new, range(1 - i, gone.stop), range(1 - j, come.stop))]
    return [
        (gone[k] if k < len(gone) else None, come[k] if k < len(come) else None)
        for k in range(max(len(gone), len(come)))
    ]


def _likeness(old: str, new: str) -> float:
    """Two assignments to one name belong together, however their right sides differ."""
    same_target = "=" in old and old.partition("=")[:2] == new.partition("=")[:2]
    return same_target + SequenceMatcher(None, _TOKEN.findall(old)[:200], _TOKEN.findall(new)[:200]).quick_ratio()


def _stretches(old: str, new: str) -> tuple[list[Stretch], list[Stretch]]:
    """The characters of each line that the other lacks, in whole tokens."""
    found = [list(_TOKEN.finditer(text)) for text in (old, new)]
    a, b = ([token[0] for token in tokens] for tokens in found)
    if a == b:  # Only spaces differ.
        return [], []
    head, tail = _common_ends(a, b)
    middle = a[head : len(a) - tail], b[head : len(b) - tail]
    blocks = SequenceMatcher(None, *middle, autojunk=False).get_matching_blocks() if len(b) < _EXACT_UP_TO else []
    shared = [(0, 0, head), *((i + head, j + head, size) for i, j, size in blocks if size >= _SHARED)]
    shared.append((len(a) - tail, len(b) - tail, tail))
    gone, come = (
        [_stretch(tokens, first[side] + first[2], then[side]) for first, then in pairwise(shared)]
        for side, tokens in enumerate(found)
    )
    return gone, come


def _stretch(tokens: list[re.Match[str]], first: int, stop: int) -> Stretch:
    """The characters of some tokens, with the brackets that directly close what they opened."""
    if first >= stop:
        return 0, 0
    depth = 0
    for token in tokens[first:stop]:
        depth = max(0, depth + (token[0] == "(") - (token[0] == ")"))
    while depth and stop < len(tokens) and tokens[stop][0] == ")":
        depth, stop = depth - 1, stop + 1
    return tokens[first].start(), tokens[stop - 1].end()


def _marked(line: CodeLine, stretches: list[Stretch]) -> CodeLine:
    spans: list[Span] = []
    at = 0
    for span in line.spans:
        end = at + len(span.text)
        cuts = sorted({at, end, *(cut for stretch in stretches for cut in stretch if at < cut < end)})
        for first, stop in pairwise(cuts):
            changed = any(low <= first < high for low, high in stretches)
            spans.append(replace(span, text=span.text[first - at : stop - at], changed=changed))
        at = end
    return CodeLine(merged(spans), changed=True)
