"""`reportgen init`."""

from typing import Annotated

import typer

from reportgen.api.examples import examples, init
from reportgen.cli import options


def command(
    example: Annotated[str, typer.Argument(help="The example's name. / 例の名前")] = "task8",
    show: Annotated[bool, typer.Option("--list", help="List the examples. / 例の一覧")] = False,
    force: options.Force = False,
) -> None:
    """Copy a commented example config here. / 設定ファイルの例をコピーします。"""
    if show:
        width = max(map(len, examples()))
        print("\n".join(f"{name:{width}}  {about}" for name, about in examples().items()))
        return
    paths = init(example, force=force)
    print("\n".join(map(str, paths)))
    print(f"次は / Next: reportgen run {paths[0]}")
