"""A part's `method` and `options`. Which names exist is for the solvers to judge."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen import limits
from reportgen.config import values
from reportgen.errors import Location, Message
from reportgen.files.yaml_tree import Entries, Node, Scalar


@dataclass(frozen=True)
class Method:
    """A method's name as the author wrote it, with the options of its own list item."""

    name: str
    options: dict[str, Scalar]
    where: Location


def read_options(node: Node, key: str) -> dict[str, Scalar]:
    found = values.entries(node, key, "options: {step: 0.1, max_iterations: 200}")
    return {name: values.scalar(value, name) for name, (_, value) in found.items()}


def _flattened(item: Entries) -> Entries:
    """A method's options may stand beside its name, or under `options`."""
    entries: list[tuple[Scalar, Node]] = []
    for key, value in item.entries:
        entries += (
            value.entries if values.fold_key(key.text) == "options" and isinstance(value, Entries) else [(key, value)]
        )
    return Entries(tuple(entries), item.where)


def read_methods(node: Node, key: str) -> tuple[Method, ...]:
    methods = []
    for item in values.items(node):
        if isinstance(item, Entries):
            options = read_options(_flattened(item), key)
            if "name" not in options:
                wanted = Message("the method's 'name'", "手法の名前（name）")
                raise values.misshapen(item, key, wanted, "method: [{name: gradient-descent, step: 0.1}]")
            methods.append(Method(options.pop("name").text.strip(), options, item.where))
        else:
            methods += [Method(name.text, {}, name.where) for name in values.words(item, key)]
    limits.require(len(methods), limits.METHODS, Message("The number of methods", "手法の個数"), node.where)
    return tuple(methods)
