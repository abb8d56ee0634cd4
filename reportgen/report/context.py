"""What every piece of a part's report is given."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from reportgen.analysis.truth import Reference
from reportgen.document import Block, Figure, Heading, Inline, Inlines, Mode, Table, Text
from reportgen.errors import Language
from reportgen.figures.chart import Chart
from reportgen.figures.painter import Painter
from reportgen.problem.model import Problem
from reportgen.report import numbers
from reportgen.report.words import Words
from reportgen.results import SolvedPart


@dataclass(eq=False)
class Context:
    solved: SolvedPart
    language: Language
    painter: Painter
    peers: Mapping[str, SolvedPart] = field(default_factory=dict)  # the assignment's parts, by id
    mode: Mode = "report"
    _sections: int = 0

    @property
    def problem(self) -> Problem:
        return self.solved.problem

    @property
    def reference(self) -> Reference:
        return self.solved.reference

    @property
    def words(self) -> Words:
        return Words(self.language, self.label(""), self.problem)

    def label(self, name: str) -> str:
        """The document-wide label of this part's block `name`, which templates cite as ref(name)."""
        return f"{self.solved.part.id}/{name}"

    def section(self, heading: str, blocks: Sequence[Block], **values: Any) -> list[Block]:
        """The next numbered section, under the words of the macro `heading`. Nothing, where it has no blocks."""
        if not blocks:
            return []
        self._sections += 1
        number = Text(f"{self.solved.part.id}.{self._sections}\u2002")
        return [Heading(2, (number, *self.words.phrase(heading, **values))), *blocks]

    def figure(self, name: str, chart: Chart, caption: Inlines, alt: str) -> Figure:
        return Figure(self.painter.submit(chart), chart.width_cm, chart.height_cm, alt, caption, self.label(name))

    def table(
        self,
        name: str,
        caption: Inlines,
        header: Iterable[Any],
        rows: Iterable[Iterable[Any]],
        align: str = "",
        marked: frozenset[tuple[int, int]] = frozenset(),
    ) -> Table:
        """A numbered table. Its cells are whatever `cell` takes."""
        body = tuple(tuple(map(cell, row)) for row in rows)
        return Table(tuple(map(cell, header)), body, caption, self.label(name), align, marked)


def cell(value: Any) -> Inlines:
    """Inlines as they are, a string as text, a number or a formula as maths, and None as a dash."""
    if isinstance(value, tuple):
        return value
    if value is None or isinstance(value, str):
        return (Text("—" if value is None else value),)
    return (value if isinstance(value, Inline) else numbers.maths(value),)
