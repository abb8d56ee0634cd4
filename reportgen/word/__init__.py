"""The document tree → Word. This is the only room that knows XML."""

from __future__ import annotations

from pathlib import Path

from reportgen.document import Document


def render(document: Document, template: Path | None = None) -> bytes:
    """A sealed .docx, on a course's own `template` or on the shipped one. The same input gives the same bytes."""
    from reportgen.word.writer import write

    return write(document, template)
