"""Tidying generated MATLAB: blank lines, and long lines continued with `...`."""

from __future__ import annotations

import re

WIDTH = 82

# A quote that follows a value is a transpose.
_NOT_CODE = re.compile(r"(?<![\w)\]}.'])'(?:[^'\n]|'')*'|%.*")
_BREAK = re.compile(r"(?P<comma>[,;] )|(?P<sum> (?:[-+]|\|\|?|&&?) )|(?P<product> ?\.?[*/] ?)")
_COSTS = {"comma": 0, "sum": 4, "product": 30}
_COST_OF_DEPTH = 22  # in columns left empty
_MORE = " ..."


def code_of(text: str) -> str:
    """The text with its strings and comments blanked, so that positions stay."""
    return _NOT_CODE.sub(lambda match: (" " if match[0][0] == "%" else "#") * len(match[0]), text)


def tidied(text: str) -> str:
    lines = [piece for line in text.split("\n") for piece in continued(line.rstrip())]
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n") + "\n"


def continued(line: str) -> list[str]:
    """A statement in lines of at most `WIDTH`, broken after an operator and in as few brackets as can be."""
    if len(line) <= WIDTH or len(code := code_of(line).rstrip()) <= WIDTH:
        return [line]
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    breaks = _breaks(code)
    pieces, start, lead = [], 0, ""
    while len(lead) + len(code) - start > WIDTH and (ahead := [each for each in breaks if each[0] > start]):
        room = start + WIDTH - len(lead) - len(_MORE)
        fitting = [each for each in ahead if each[0] <= room] or ahead[:1]
        end, _ = min(fitting, key=lambda each: each[1] - each[0])
        pieces.append(lead + line[start:end].rstrip() + _MORE)
        start, lead = end, indent
    return [*pieces, lead + line[start:]]


def _breaks(code: str) -> list[tuple[int, int]]:
    """Where a line may end, and at what cost."""
    found, depth, seen = [], 0, 0
    for match in _BREAK.finditer(code):
        passed, seen = code[seen : match.end()], match.end()
        depth += sum(map(passed.count, "([{")) - sum(map(passed.count, ")]}"))
        if not code.startswith("...", seen):
            found.append((seen, _COSTS[str(match.lastgroup)] + _COST_OF_DEPTH * depth))
    return found
