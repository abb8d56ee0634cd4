"""`reportgen solve`."""

import json

from reportgen.api.solving import solve, solved
from reportgen.cli import options


def command(config: options.Config, as_json: options.Json = False, student_id: options.StudentId = None) -> None:
    """Print the numbers, and write no document. / 計算結果だけを表示します。"""
    if as_json:
        print(json.dumps(solve(config, student_id=student_id), allow_nan=False))
        return
    from reportgen.cli.summary import show

    show(*solved(config, student_id))
