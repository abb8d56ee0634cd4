"""The command line: a module a command."""

from __future__ import annotations

import os

import typer

from reportgen.cli import check, grade, init, run, solve
from reportgen.cli.terminal import guarded

app = typer.Typer(
    help="Word reports and answer keys for numerical optimisation. / 最適化の課題レポートと解答を Word で作成します。",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (run, solve, check, grade, init):
    app.command(module.__name__.rpartition(".")[2])(module.command)


def main() -> None:
    # The matrices are small: a pool of BLAS threads costs more than it gives, and varies the rounding.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with guarded():
        app(prog_name="reportgen")
