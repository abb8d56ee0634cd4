"""Messages in both languages, and the one error that bad input raises."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

Language = Literal["ja", "en"]

_CHOICES_LISTED = 50


@dataclass(frozen=True)
class Message:
    """Words for the terminal. Both languages stand side by side where the message arises."""

    en: str
    ja: str

    def __call__(self, language: Language) -> str:
        return self.ja if language == "ja" else self.en

    def __add__(self, other: Message) -> Message:
        return Message(f"{self.en} {other.en}".strip(), self.ja + other.ja)


@dataclass(frozen=True)
class Location:
    """A place in a user's file. Lines count from 1."""

    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return ":".join(str(piece) for piece in (self.file, self.line) if piece is not None)


NOWHERE = Location()


class InputError(Exception):
    """Something that the user can mend: where it is, its cause and a remedy."""

    def __init__(
        self, cause: Message, remedy: Message, where: Location = NOWHERE, language: Language | None = None
    ) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.where = where
        self.language = language

    def __str__(self) -> str:
        """The message in the config's language, or in both where no config has said which."""
        place = f"{self.where}: " if str(self.where) else ""
        languages: tuple[Language, ...] = (self.language,) if self.language else ("ja", "en")
        return "\n".join(f"{place}{self.cause(each)}\n  {self.remedy(each)}" for each in languages)


@contextmanager
def located(where: Location = NOWHERE, language: Language | None = None) -> Iterator[None]:
    """Give errors raised inside the place and the language that they lack."""
    try:
        yield
    except InputError as error:
        if error.where.file is None:
            error.where = Location(where.file, error.where.line or where.line)
        error.language = error.language or language
        raise


def did_you_mean(word: str, choices: Iterable[str]) -> Message:
    """A remedy for an unknown word: the nearest choice, or else all of them."""
    by_folded = {choice.casefold(): choice for choice in choices}
    folded = word.casefold()[:80]
    begun = [choice for choice in by_folded if len(folded) >= 3 and choice.startswith(folded)]
    if near := difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.6) or (begun if len(begun) == 1 else []):
        guess = by_folded[near[0]]
        return Message(f"Did you mean '{guess}'?", f"もしかして「{guess}」ですか？")
    listed = ", ".join(list(by_folded.values())[:_CHOICES_LISTED]) + ", ..." * (len(by_folded) > _CHOICES_LISTED)
    return Message(f"Use one of: {listed}.", f"次のいずれかを書いてください: {listed}。")
