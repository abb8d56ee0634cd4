"""`reportgen run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.api.running import Request, produce
from reportgen.cli import options
from reportgen.errors import Language, Message

if TYPE_CHECKING:
    from collections.abc import Sequence

    from reportgen.config import Config
    from reportgen.results import SolvedAssignment

_STATES = {
    "created": Message("Created", "作成しました"),
    "replaced": Message("Replaced", "更新しました"),
    "unchanged": Message("Unchanged", "変更はありません"),
}


def command(
    config: options.Config,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the files go. / 出力先")] = Path(),
    sources: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the listed programs. / プログラムの出力先")
    ] = None,
    student_id: options.StudentId = None,
    name: Annotated[str | None, typer.Option(help="Instead of the config's student. / 氏名")] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The course's own Word template. / Word のテンプレート")
    ] = None,
    force: options.Force = False,
) -> None:
    """Write a Word file for each assignment. / 課題ごとに Word ファイルを作成します。"""
    language: Language = "ja"

    def on_solved(loaded: "Config", assignments: "Sequence[SolvedAssignment]") -> None:
        from reportgen.cli.summary import show

        nonlocal language
        language = loaded.language
        show(loaded, assignments)

    for written in produce(Request(config, out, sources, student_id, name, template, force), on_solved):
        print(f"{_STATES[written.state](language)}: {written.path}")
