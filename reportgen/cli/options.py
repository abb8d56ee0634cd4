"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Config = Annotated[Path, typer.Argument(help="The YAML config. / 設定ファイル", show_default=False)]
StudentId = Annotated[str | None, typer.Option(metavar="ID", help="Instead of the config's student. / 学籍番号")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone. / JSON で出力")]
Force = Annotated[bool, typer.Option("--force", help="Replace edited files too. / 編集済みのファイルも上書き")]
