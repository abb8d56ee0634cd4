"""Imports point one way, as docs/architecture.md says."""

import ast
import re

from support.parts import ROOT

PACKAGE = ROOT / "reportgen"


def rooms():
    table = (ROOT / "docs" / "architecture.md").read_text("utf-8").split("## Rooms")[1].split("##")[0]
    return [name for row in re.findall(r"^\| (`.+?) \|", table, re.M) for name in re.findall(r"`(\w+)/?`", row)]


def imports():
    for path in PACKAGE.rglob("*.py"):
        room = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((path, room, f"{node.module}.{each.name}".split(".")) for each in node.names)
            elif isinstance(node, ast.Import):
                yield from ((path, room, each.name.split(".")) for each in node.names)


def test_a_room_imports_only_those_above_it():
    order = [*rooms(), "__init__", "__main__"]
    upward = {
        (str(path.relative_to(ROOT)), name[1])
        for path, room, name in imports()
        if name[0] == "reportgen" and order.index(name[1]) > order.index(room)
    }
    assert upward == set()


def test_only_the_word_room_knows_xml():
    assert {room for _, room, name in imports() if name[0] in ("lxml", "docx", "docxtpl", "xml")} == {"word"}
