"""`reportgen grade`."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli import options
from reportgen.cli.progress import Terminal
from reportgen.cli.run import Roster


def command(
    config: options.Config,
    folder: Annotated[Path, typer.Argument(help="The handed-in files. / 提出物のフォルダー", show_default=False)],
    out: Annotated[Path, typer.Option(metavar="BOOK.xlsx", help="The grade book. / 成績表")] = Path("grades.xlsx"),
    roster: Roster = None,
    force: options.Force = False,
) -> None:
    """Grade a class's answers. / クラス全員の解答を採点します。"""
    from reportgen.classroom.grading import produce

    terminal = Terminal()
    terminal.follow(produce(config, folder, out, roster, force, terminal))
