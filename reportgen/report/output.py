"""The names of the files that a run writes."""

from __future__ import annotations

from collections.abc import Iterable

from reportgen.config import Config
from reportgen.document import Mode
from reportgen.errors import InputError, Message
from reportgen.files.names import safe_name, unique_names
from reportgen.report.programs import sources
from reportgen.results import SolvedAssignment


def file_names(config: Config, student_id: str, name: str, mode: Mode = "report") -> list[str]:
    """One for each assignment."""
    names = []
    for each in config.assignments:
        values = {"id": student_id, "name": name, "number": each.number, "title": each.title, "course": config.course}
        text = config.filename.format(**values, mode=mode)
        names.append(safe_name(text if text.lower().endswith(".docx") else f"{text}.docx"))
    if unique_names(names) != names:
        raise InputError(
            Message(
                "'filename' gives two assignments the same file.", "「filename」が複数の課題で同じ名前になります。"
            ),
            Message("Put {number} in it.", "{number} を入れてください。"),
            config.where("filename"),
        )
    return names


def programs(config: Config, assignments: Iterable[SolvedAssignment]) -> dict[str, bytes]:
    """Every listed program, under <number>/<part id>/."""
    return {
        "/".join(map(safe_name, (each.assignment.number, part.part.id, *source.name.split("/")))): source.text.encode()
        for each in assignments
        for part in each.parts
        for source in sources(part, config.language)
    }
