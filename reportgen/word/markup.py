"""Names and escaping that every part of a Word package shares."""

import re
from functools import lru_cache

W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006"
DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
NAMESPACES = {"w": W, "m": f"{OFFICE}/math", "r": f"{OFFICE}/relationships", "wp": f"{DRAWING}/wordprocessingDrawing"}
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
ZERO_WIDTH = "\u200b"
# A comment that stands where each report's own XML goes. Those of a template are dropped as it is read.
SLOT = "<!--report-->"

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def w(name: str) -> str:
    """A WordprocessingML name as lxml spells it."""
    return f"{{{W}}}{name}"


def writable(text: str) -> str:
    """`text` with a replacement character for each one that XML cannot hold."""
    return text if text.isprintable() else _UNWRITABLE.sub("\ufffd", text)


def escape(text: str) -> str:
    """`text` as the content of an element or of an attribute."""
    return writable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


@lru_cache(maxsize=8192)
def run(text: str, properties: str = "") -> str:
    """A run of text, with its line breaks and tabs as Word's own."""
    if not text:
        return ""
    content = escape(text)
    if not content.isprintable():
        content = re.sub(r"\r\n?|\n", '</w:t><w:br/><w:t xml:space="preserve">', content)
        content = content.replace("\t", '</w:t><w:tab/><w:t xml:space="preserve">')
    return f'<w:r>{properties and f"<w:rPr>{properties}</w:rPr>"}<w:t xml:space="preserve">{content}</w:t></w:r>'


def field(instruction: str, result: str) -> str:
    """A field that already shows its `result`, which is XML."""
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return f'{begin}<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>{separate}{result}{end}'
