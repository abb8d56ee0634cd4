"""The config's JSON Schema, for editors. `python -m reportgen.config.schema` prints docs/config.schema.json."""

from __future__ import annotations

import json
from typing import Any

from reportgen.config.course import Config
from reportgen.config.section import Section


def json_schema() -> dict[str, Any]:
    sections: dict[str, Any] = {}
    root = _object(Config, sections)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "reportgen config",
        **root,
        "definitions": dict(sorted(sections.items())),
    }


def _object(section: type[Section], sections: dict[str, Any]) -> dict[str, Any]:
    keys = section.known_keys()
    properties = {name: {"description": key.description, **_shape(key.shape, sections)} for name, key in keys.items()}
    spellings = {name.replace("_", "-"): name for name in keys if "_" in name} | dict(section.spellings)
    properties |= {spelling: properties[name] for spelling, name in spellings.items()}
    required = [name for name in section.required_keys() if name not in spellings.values()]
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _shape(shape: Any, sections: dict[str, Any]) -> Any:
    """The shape, with a reference in the place of each section."""
    if isinstance(shape, dict):
        return {key: _shape(value, sections) for key, value in shape.items()}
    if isinstance(shape, list):
        return [_shape(each, sections) for each in shape]
    if isinstance(shape, type) and issubclass(shape, Section):
        sections[shape.__name__] = _object(shape, sections)
        return {"allOf": [{"$ref": f"#/definitions/{shape.__name__}"}]}
    return shape


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=1))
