"""Pieces of JSON Schema. A number may always be written as text, such as pi/4, and text may look like a number."""

from typing import Any

VALUE = {"type": ["string", "number"]}
SWITCH = {"type": "boolean"}


def either(*shapes: Any) -> dict[str, Any]:
    return {"anyOf": list(shapes)}


def array(shape: Any) -> dict[str, Any]:
    return {"type": "array", "items": shape}


def mapping(shape: Any) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": shape}


def one_or_more(shape: Any) -> dict[str, Any]:
    return either(shape, array(shape))


def word(*usual: str) -> dict[str, Any]:
    """Text with suggestions. Other letter cases are read too, so the list is not closed."""
    return {"type": "string", "examples": list(usual)}


ROW = one_or_more(VALUE)
MATRIX = one_or_more(ROW)
POINT = either(VALUE, array(VALUE), mapping(VALUE))
INTERVALS = either(MATRIX, mapping(ROW))
