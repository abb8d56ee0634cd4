"""`reportgen run`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from reportgen.api import PathLike
from reportgen.errors import located

if TYPE_CHECKING:
    from reportgen.config import Config
    from reportgen.results import SolvedAssignment


@dataclass(frozen=True)
class Written:
    """A file that `run` saw to. An unchanged one keeps its time stamp."""

    path: Path
    state: Literal["created", "replaced", "unchanged"]


@dataclass(frozen=True)
class Request:
    config: Path
    out: Path
    sources: Path | None
    student_id: str | None
    name: str | None
    template: Path | None
    force: bool


def run(
    config: PathLike,
    *,
    out: PathLike = ".",
    sources: PathLike | None = None,
    student_id: str | None = None,
    name: str | None = None,
    template: PathLike | None = None,
    force: bool = False,
) -> list[Written]:
    """Write a Word file for each assignment. The arguments are the flags of `reportgen run`."""
    request = Request(Path(config), Path(out), _path(sources), student_id, name, _path(template), force)
    return list(produce(request))


def _path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)


def produce(
    request: Request, on_solved: Callable[[Config, Sequence[SolvedAssignment]], None] | None = None
) -> Iterator[Written]:
    """Each file as it is written. No file is written until every assignment has been solved and composed."""
    from reportgen.figures.painter import Painter

    with Painter(overlap=True) as painter:  # first, so that Matplotlib loads while the rest does
        from reportgen import word
        from reportgen.config import load
        from reportgen.files.saving import save
        from reportgen.files.sources import save_sources
        from reportgen.report import compose, output
        from reportgen.results import Solver

        config = load(request.config)
        with located(language=config.language):
            student_id, name = request.student_id or config.student.id, request.name or config.student.name
            assignments = Solver(config).assignments(student_id)
            documents = [compose.report(config, each, student_id, name, painter) for each in assignments]
            if on_solved:
                on_solved(config, assignments)
            for document, file in zip(documents, output.file_names(config, student_id, name), strict=True):
                data = word.render(document, request.template or config.template)
                yield Written(request.out / file, save(request.out / file, data, force=request.force))
            if request.sources is not None:
                saved = save_sources(request.sources, output.programs(config, assignments), force=request.force)
                yield from (Written(path, state) for path, state in saved.items())
