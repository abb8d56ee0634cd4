"""File names that Windows, macOS and Linux all accept, whatever text they are made from."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

NAME_BYTES = 200  # in UTF-8. File systems allow 255; the rest is for lock files and for the folder's path on Windows.

# Separators, wildcards, control characters, lone surrogates, and marks that turn the direction of writing.
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]')
# Devices, whatever follows a dot; hidden files; and Office's own lock files.
_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)|\.|~\$", re.IGNORECASE)
_EXTENSION = re.compile(r"\.[A-Za-z0-9]{1,8}$")


def safe_name(text: str) -> str:
    """One file or folder name, never a path. A name that is too long is cut before its extension."""
    name = _FORBIDDEN.sub("_", unicodedata.normalize("NFC", text)).lstrip().rstrip(". \u3000")
    return _fitted(f"_{name}" if not name or _RESERVED.match(name) else name)


def unique_names(texts: Iterable[str]) -> list[str]:
    """A safe name for each text. One that is taken, letter case aside, gets " (2)", " (3)" and so on."""
    names = [safe_name(text) for text in texts]
    taken = {_folded(name) for name in names}
    counts: dict[str, int] = {}
    for index, name in enumerate(names):
        key = _folded(name)
        if key not in counts:
            counts[key] = 1
            continue
        while _folded(names[index]) in taken:
            counts[key] += 1
            names[index] = _fitted(name, f" ({counts[key]})")
        taken.add(_folded(names[index]))
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name.upper().casefold())


def _fitted(name: str, mark: str = "") -> str:
    extension = _EXTENSION.search(name)
    stem, ending = (name[: extension.start()], mark + extension[0]) if extension else (name, mark)
    cut = stem.encode()[: NAME_BYTES - len(ending)].decode(errors="ignore")
    return (cut if cut == stem else cut[:-1] + "_") + ending
