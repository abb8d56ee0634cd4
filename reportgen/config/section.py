"""What every mapping of a config has in common: forgiving keys, strict checks, and a line for each key."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from typing import Any, ClassVar, Self, dataclass_transform, get_type_hints

from reportgen.config import values
from reportgen.errors import NOWHERE, InputError, Location, Message, did_you_mean
from reportgen.files.text import shorten
from reportgen.files.yaml_tree import Entries, Items, Node, Scalar, repeated_key


@dataclass(frozen=True, eq=False)
class Key:
    """Marks a field as a key of the config: how it is read, and its JSON Schema, in which a `Section` may stand."""

    read: values.Reader[Any]
    shape: Any
    description: str


@dataclass_transform(frozen_default=True, kw_only_default=True)
class _Frozen:
    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)


class Section(_Frozen):
    """A mapping with fixed keys: the fields that are annotated with a `Key`, whose reader checks the value."""

    example: ClassVar[str] = ""
    spellings: ClassVar[Mapping[str, str]] = {}  # further spellings of keys
    misplaced: ClassVar[Mapping[str, Message]] = {}  # the remedy for a key that belongs elsewhere

    places: dict[str, Location] = field(default_factory=dict)
    written: frozenset[str] = frozenset()

    def where(self, key: str = "") -> Location:
        """The line of a key, such as "starts" or "options.step", or else of what holds it."""
        while key and key not in self.places:
            key = key.rpartition(".")[0]
        return self.places.get(key, NOWHERE)

    def has(self, key: str) -> bool:
        """Whether the author wrote the key, and gave it a value."""
        return key in self.written

    def check(self) -> None:
        """Refuse keys that are sound one by one, and do not go together."""

    @classmethod
    @cache
    def known_keys(cls) -> dict[str, Key]:
        hints = get_type_hints(cls, include_extras=True).items()
        return {name: mark for name, hint in hints for mark in getattr(hint, "__metadata__", ())}

    @classmethod
    def required_keys(cls) -> list[str]:
        bare = (each.name for each in fields(cls) if each.default is MISSING and each.default_factory is MISSING)
        return [name for name in bare if name in cls.known_keys()]

    @classmethod
    def read(cls, node: Node, key: str, **given: Any) -> Self:
        """The section that a node states. `given` holds defaults, and fields that are no keys."""
        places = {"": node.where}
        for folded, (written, value) in values.entries(node, key, cls.example).items():
            name = cls._name(folded, written)
            if name in places:
                raise repeated_key(written, places[name])
            places[name] = written.where
            if isinstance(value, Entries):
                places |= {f"{name}.{values.fold_key(inner.text)}": inner.where for inner, _ in value.entries}
            if not values.is_null(value):
                given[name] = cls.known_keys()[name].read(value, name)
        for name in cls.required_keys():
            if given.get(name) in (None, (), {}, Items(())):
                raise cls.missing(name, places.get(name, node.where))
        section = cls(places=places, written=frozenset(given), **given)
        section.check()
        return section

    @classmethod
    def _name(cls, folded: str, written: Scalar) -> str:
        name = cls.spellings.get(folded, folded)
        if name in cls.known_keys():
            return name
        shown = shorten(written.text)
        cause = Message(f"There is no key '{shown}' here.", f"「{shown}」というキーは、ここでは使えません。")
        raise InputError(cause, cls.misplaced.get(name) or did_you_mean(folded, cls.known_keys()), written.where)

    @classmethod
    def missing(cls, name: str, where: Location) -> InputError:
        return InputError(
            Message(f"'{name}' is missing or empty.", f"「{name}」がないか、空になっています。"),
            Message(f"For example: {cls.example}", f"記入例: {cls.example}"),
            where,
        )
