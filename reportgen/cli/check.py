"""`reportgen check`."""

import glob
import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from reportgen.api.checking import CheckedItem, blank_answers, checked
from reportgen.cli import options
from reportgen.cli.terminal import printable, table
from reportgen.errors import Language, Location, Message

_WIDTH = 79  # of the rule, which a long hint would make wrap
_VERDICTS = {
    "correct": Message("correct", "正解"),
    "wrong": Message("wrong", "誤り"),
    "unreadable": Message("unreadable", "判定不能"),
    "missing": Message("missing", "未記入"),
}
_HEADER = (
    Message("part", "問"),
    Message("item", "項目"),
    Message("verdict", "判定"),
    Message("where", "場所"),
    Message("hint", "ヒント"),
)


def command(
    config: options.Config,
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Answers, pasted output or .m files. / 解答、実行結果、.m ファイル", show_default=False),
    ] = None,
    part: Annotated[str | None, typer.Option(metavar="ID", help="The part of output and programs. / 問")] = None,
    start: Annotated[str | None, typer.Option(metavar="5,5", help="The start of pasted output. / 初期点")] = None,
    assignment: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Where the config has several. / 課題番号")
    ] = None,
    student_id: options.StudentId = None,
    blank: Annotated[bool, typer.Option("--blank", help="Print an answers file to fill in. / 解答のひな形")] = False,
    reveal: Annotated[bool, typer.Option("--reveal", help="Give the right answers too. / 正解も表示")] = False,
    as_json: options.Json = False,
) -> None:
    """Check a student's results, and say where they went wrong. / 答えを判定し、誤りの原因を示します。"""
    if blank:
        print(blank_answers(config, assignment, part, student_id), end="")
        return
    result, unjudged, language = checked(
        config, list(_expanded(files or [])), assignment, part, start, student_id, reveal
    )
    print(json.dumps(result) if as_json else _report(result["items"], language))
    for file in unjudged:
        cause = Message(
            "Nothing in this file could be judged, so it has not passed.",
            "判定できるものがなかったため、合格ではありません。",
        )
        first = next(each for each in result["items"] if each["file"] == file)
        lines = f"{Location(file, first['line'])}: {cause(language)}", f"  {first['hint']}"
        print(*map(printable, lines), sep="\n", file=sys.stderr)
    if not result["passed"]:
        raise typer.Exit(1 if any(each["verdict"] == "wrong" for each in result["items"]) else 2)


def _expanded(files: Sequence[Path]) -> Iterator[Path]:
    """A folder stands for its .m files. PowerShell leaves *.m for the program to expand."""
    for path in files:
        pattern = str(Path(glob.escape(str(path)), "*.m")) if path.is_dir() else "" if path.exists() else str(path)
        yield from [Path(each) for each in sorted(glob.glob(pattern))] or [path]


def _report(items: Sequence[CheckedItem], language: Language) -> str:
    rows = [
        [each["part"], each["what"], _VERDICTS[each["verdict"]](language), _place(each, items), each["hint"]]
        for each in items
    ]
    counts = Counter[str](each["verdict"] for each in items)
    totals = [f"{words(language)} {counts[verdict]}" for verdict, words in _VERDICTS.items() if counts[verdict]]
    header, rule, *body = table([each(language) for each in _HEADER], rows, indent="").split("\n")
    return "\n".join([header, rule[:_WIDTH], *body, "", ", ".join(totals)])


def _place(item: CheckedItem, items: Sequence[CheckedItem]) -> str:
    """Without the folder, where all the files share it."""
    file = Path(item["file"] or "")
    is_shared = all(Path(each["file"] or "").parent == file.parent for each in (items[0], items[-1]))
    return ":".join(str(piece) for piece in (file.name if is_shared else file, item["line"]) if piece)
