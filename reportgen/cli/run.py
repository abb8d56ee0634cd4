"""`reportgen run`."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.classroom.production import Request, produce
from reportgen.cli import options
from reportgen.cli.progress import Terminal

Roster = Annotated[Path | None, typer.Option(metavar="FILE", help="The class list, CSV or xlsx. / 名簿")]


def command(
    config: options.Config,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the files go. / 出力先")] = Path(),
    sources: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the listed programs. / プログラムの出力先")
    ] = None,
    mode: Annotated[
        str,
        typer.Option(
            metavar="report|key|worksheet",
            help="A report, an answer key or a question sheet. / レポート、解答、問題用紙",
        ),
    ] = "report",
    student_id: options.StudentId = None,
    name: Annotated[str | None, typer.Option(help="Instead of the config's student. / 氏名")] = None,
    roster: Roster = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The course's own Word template. / Word のテンプレート")
    ] = None,
    pdf: Annotated[bool, typer.Option("--pdf", help="PDF too, through LibreOffice. / PDF も作成")] = False,
    force: options.Force = False,
) -> None:
    """Write a Word file for each assignment. / 課題ごとに Word ファイルを作成します。"""
    terminal = Terminal()
    request = Request(config, out, sources, student_id, name, template, force, mode, roster, pdf)
    terminal.follow(produce(request, terminal))
