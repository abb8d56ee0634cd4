"""Pasted output against the taught method: the first iterate that departs, and its likely cause."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from reportgen import limits
from reportgen.checking import reruns
from reportgen.checking.altered import Budget
from reportgen.checking.console import Session, sessions
from reportgen.checking.ends import End
from reportgen.checking.expected import bracketed, given_point, shown, shown_point
from reportgen.checking.items import SILENT, Item, correct, slipped, wrong
from reportgen.checking.readings import Reading, Row, runs_in
from reportgen.errors import Location, Message
from reportgen.problem import Vector
from reportgen.results import SolvedPart
from reportgen.solvers import Run

_MARGIN = 10  # times the spread among sound programs
_CONFIRMING = 6  # iterates after the departure that a cause must give too
_BUDGET, _MOVES = 1_500_000, 60_000  # for the search for a cause
_MOST_STARTS = 30  # that are tried where none is given
_NOTHING = Item(
    "missing",
    Message(
        "No iterates were found, so nothing was checked. Paste the points that the program printed.",
        "反復の各点が見つからないため、判定できていません。プログラムが表示した点を貼り付けてください。",
    ),
)


def _fits(row: Row, x: Sequence[float], noise: float = 0.0) -> bool:
    return all(each is None or each.fits(value, noise) for each, value in zip(row.x, x, strict=True))


def _text(row: Row) -> str:
    return bracketed(each.text if each else "-" for each in row.x)


@dataclass(frozen=True)
class _Match:
    """Printed rows, laid beside a run. `first` is added to each one's number to give its iterate."""

    run: Run
    rows: Reading
    first: int

    @cached_property
    def steps(self) -> list[int]:
        return [self.first + (at if row.count is None else row.count) for at, row in enumerate(self.rows)]

    def agreeing(self, run: Run, noise: Sequence[float] = (), most: int | None = None) -> int:
        """How many rows agree before the first that does not. A run that has converged stays where it is."""
        for at, (row, step) in enumerate(zip(self.rows[:most], self.steps, strict=False)):
            if step >= len(run.path) and run.status in ("diverged", "undefined"):
                continue
            k = min(step, run.iterations)
            if not _fits(row, run.path[k].tolist(), noise[k] if noise else 0.0):
                return at
        return len(self.rows[:most])

    @cached_property
    def count(self) -> int:
        return self.agreeing(self.run)

    @cached_property
    def merit(self) -> tuple[int, bool, bool]:
        """Which of several readings is meant: the one with most numbers right."""
        row, k = self.rows[0], min(self.steps[0], self.run.iterations)
        has_f = row.f is not None and row.f.fits(float(self.run.values[k]))
        return self.count * sum(each is not None for each in row.x), has_f, row.f is None or self.count == 0


def _matches(run: Run, rows: Reading) -> Iterator[_Match]:
    """With the start's row or without, counted from 0 or from 1; or the run's last rows alone."""
    while (
        len(rows) > 2 and rows[-1].count is None and _is_zero(rows[-1]) and (len(rows) > len(run.path) or run.x.any())
    ):
        rows = rows[: next((at + 1 for at in reversed(range(len(rows))) if not _is_zero(rows[at])), 1)]
    begins = rows[0].count or 0
    if len(rows) == 1 and rows[0].count is None:
        firsts = [run.iterations]
    elif _fits(rows[0], run.start.tolist()):
        firsts = [-begins, *([0] if begins else [])]
    elif rows[0].count is None:
        near = np.flatnonzero([_fits(rows[0], x) for x in run.path[:20_000].tolist()])[:3].tolist()
        firsts = [1 if run.started else 0, max(len(run.path) - len(rows), 1), *near]
    else:
        firsts = [0 if begins else 1, -1 if begins > 1 else 1]
    return (_Match(run, rows, first) for first in dict.fromkeys(firsts))


def _is_zero(row: Row) -> bool:
    """As the rows are that zeros(100, 2) made room for."""
    return all(each is None or each.text == "0" for each in row.x)


def judge_output(
    solved: SolvedPart, peers: Sequence[SolvedPart], text: str, file: str, start: Vector | None = None
) -> tuple[Item, ...]:
    """An item for each run that the text shows."""
    printed = [(each, readings) for each in sessions(text) for readings in runs_in(each, solved.problem.variables)]
    limits.require(len(printed), limits.STARTS, Message("The number of runs", "実行の個数"), Location(file))
    budget, items = Budget(_BUDGET), []
    for session, readings in printed:
        runs = _runs(
            solved, session, readings, start if len(printed) == 1 or not session.start else None, len(printed) > 1
        )
        found = [match for run in runs if len(run.path) for rows in readings for match in _matches(run, rows)]
        if session.moves is not None:
            found = [replace(each, first=session.moves) for each in found]
        if found:
            match = max(found, key=lambda each: each.merit)
            item = _Comparison(solved, peers, match, budget, session.moves).item()
            items.append(replace(item, where=Location(file, item.where.line or match.rows[0].line)))
    return tuple(
        replace(each, what="iterates", part=solved.part.id)
        for each in items or [replace(_NOTHING, where=Location(file))]
    )


def _runs(
    solved: SolvedPart, session: Session, readings: Sequence[Reading], start: Vector | None, is_one_of_many: bool
) -> list[Run]:
    """From the start that was given, or else that of the command, or else the config's and the first row."""
    size, startless = len(solved.problem.variables), [run for run in solved.runs if not run.started]
    if start is None and session.start and len(session.start) == size:
        start = session.start
    if (start is not None and not is_one_of_many) or (start is not None and start == session.start):
        return [*reruns.from_start(solved, start), *startless] if np.isfinite(start).all() else []
    firsts = (
        tuple(each.value for each in rows[0].x if each)
        for rows in readings
        if (rows[1:] and not rows[0].count) or rows[0].count == 1
    )
    own = [each for each in firsts if len(each) == size and np.isfinite(each).all()][:2]
    starts = dict.fromkeys(
        [*([start] if start else []), *(tuple(run.start.tolist()) for run in solved.runs if run.started)][:_MOST_STARTS]
    )
    runs = [run for each in starts for run in reruns.from_start(solved, each)]
    if any(match.count for run in runs for rows in readings for match in _matches(run, rows)) and not own:
        return [*runs, *startless]
    return [*runs, *startless, *(run for each in own for run in reruns.from_start(solved, each))]


@dataclass
class _Comparison:
    solved: SolvedPart
    peers: Sequence[SolvedPart]
    match: _Match
    budget: Budget
    moves: int | None  # that the output says the run took

    def item(self) -> Item:
        match, run = self.match, self.match.run
        count, loose = match.count, SILENT
        if count < len(match.rows):
            noise = self._noise[0]
            count = match.agreeing(run, noise)
            if count > match.count:
                step = match.steps[match.count]
                loose = Message(
                    f"From iterate {step} on, the path depends on rounding, and was compared loosely.",
                    f"{step} 回目以降は丸め誤差の影響を受けるため、幅をもたせて比較しました。",
                )
        item = self._departure(count) if count < len(match.rows) else self._wrong_value() or self._agreement(loose)
        source = (
            Message(f"From {given_point(run.start)}:", f"初期点 {given_point(run.start)}: ") if run.started else SILENT
        )
        if len(self.solved.by_method) > 1:
            source = Message(f"[{run.method}]", f"[{run.method}] ") + source
        return replace(item, hint=source + item.hint)

    @cached_property
    def _noise(self) -> tuple[list[float], list[float]]:
        places, values = reruns.spread(self.solved.problem, self.match.run)
        return _widened(places), _widened(values)

    def _agreement(self, loose: Message) -> Item:
        match, run = self.match, self.match.run
        last, size = match.steps[-1], len(match.rows)
        if self.moves is not None and last != run.iterations:
            counts = [each.iterations for each in (run, *reruns.twins(self.solved.problem, run))]
            if not min(counts) <= last <= max(counts):
                detail = Message(
                    f"It took {last}, and the method {run.iterations}.",
                    f"{last} 回ですが、正しくは {run.iterations} 回です。",
                )
                return replace(slipped("iteration-count", detail), step=min(last, run.iterations) + 1)
        words = Message(f"All {size} points agree.", f"{size} 個の点がすべて一致します。")
        if size == 1:
            words = (
                Message("The last point agrees.", "最後の点が一致します。")
                if last >= run.iterations
                else Message(f"Iterate {last} agrees.", f"{last} 回目の点が一致します。")
            )
        if None in match.rows[0].x:
            names = ", ".join(
                name for name, each in zip(self.solved.problem.variables, match.rows[0].x, strict=True) if each
            )
            words += Message(f"Only {names} was printed.", f"表示されているのは {names} だけです。")
        if last < run.iterations and loose == SILENT and self.moves is None:
            ending = Message(
                f"They end at iterate {last}; the method goes on to {run.iterations}.",
                f"{last} 回目までの比較です（解法は {run.iterations} 回目まで続きます）。",
            )
            return correct(words + ending)
        return correct(words + loose + End(self.solved, self.peers, run).remark())

    def _wrong_value(self) -> Item | None:
        """Where the points are right. A fit's program may print J, half the sum of squares."""
        match, run = self.match, self.match.run
        pairs = [
            (row, row.f, step)
            for row, step in zip(match.rows, match.steps, strict=True)
            if row.f and step < len(run.path)
        ]

        def misses(factor: float) -> list[tuple[Row, int]]:
            suspects = [(row, f, k) for row, f, k in pairs if not f.fits(factor * run.values[k])]
            return [(row, k) for row, f, k in suspects if not f.fits(factor * run.values[k], self._noise[1][k])]

        if not (missed := misses(1)) or (
            self.solved.problem.objective is None and (self.solved.problem.kind == "solve" or not misses(0.5))
        ):
            return None
        row, step = missed[0]
        assert row.f is not None
        right = shown(float(run.values[step]))
        words = Message(
            f"The points agree, but f at iterate {step} is {row.f.text}, not {right}.",
            f"点は一致しますが、{step} 回目の f が {row.f.text} です（正しくは {right}）。",
        )
        item = wrong(SILENT) if misses(-1) else slipped("value-sign")
        return replace(item, hint=words + item.hint, step=step, where=Location(line=row.line))

    def _departure(self, at: int) -> Item:
        match, run = self.match, self.match.run
        row, step = match.rows[at], match.steps[at]
        digits = min(max([5, *(each.digits for each in row.x if each)]), 16)
        given, right = _text(row), shown_point(run.path[min(step, run.iterations)].tolist(), digits)
        words = Message(
            f"Iterate {step} is {given}, not {right}.", f"{step} 回目の点が {given} です（正しくは {right}）。"
        )
        if step > run.iterations:
            words = Message(
                f"Iterate {step} is {given}, but the method ends at iterate {run.iterations}, at {right}.",
                f"{step} 回目の点が {given} ですが、解法は {run.iterations} 回目の {right} で終わります。",
            )
        is_end = len(match.rows) == 1 and row.count is None
        if is_end:
            words = Message(
                f"The last point is {given}, not {right}.", f"最後の点が {given} です（正しくは {right}）。"
            )
        cause = self._cause(at, is_end)
        return replace(cause, hint=words + cause.hint, step=None if is_end else step, where=Location(line=row.line))

    def _cause(self, at: int, is_end: bool) -> Item:
        """A slip is named only if the method, run with it, gives the departure and the rows after it."""
        solved, match, run = self.solved, self.match, self.match.run
        most = min(at + 1 + _CONFIRMING, len(match.rows))
        if run.path.shape[1] > 1 and match.agreeing(replace(run, path=run.path[:, ::-1])) == len(match.rows):
            return slipped("swapped-coordinates")
        if match.steps[at] > run.iterations:
            longer = reruns.unlimited(solved.problem, run, min(match.steps[most - 1], _MOVES))
            if longer and match.agreeing(longer, most=most) == most:
                return slipped(
                    "iteration-count",
                    Message("Look at the stopping rule.", "終了条件と反復回数の上限を確認してください。"),
                )
        tried = chain(
            reruns.variants(solved, self.peers, run, self._ratio(at)),
            reruns.stale_variants(solved, self.peers, run, self.budget),
            reruns.miswritten_variants(solved, run, self.budget, everywhere=is_end),
        )
        moves = 0
        for variant in tried:
            for rows in dict.fromkeys((at + 1, most)):
                other = reruns.again(run, variant, _MOVES if is_end else min(match.steps[rows - 1], _MOVES))
                moves += other.iterations if other else 0
                if other is None or not self._gives(other, rows, is_end):
                    break
            else:
                return slipped(variant.slip, variant.detail)
            if moves > _MOVES or self.budget.left < 0:
                break
        return wrong(Message("No common slip gives these numbers.", "よくある誤りのどれとも一致しません。"))

    def _gives(self, other: Run, rows: int, is_end: bool) -> bool:
        match = self.match
        if not len(other.path) or (
            other.status in ("diverged", "undefined") and match.steps[match.count] >= len(other.path) and not is_end
        ):
            return False
        return _fits(match.rows[0], other.x.tolist()) if is_end else match.agreeing(other, most=rows) == rows

    def _ratio(self, at: int) -> float | None:
        """The length of the move that departs, over that of ours."""
        row, step, path = self.match.rows[at], self.match.steps[at], self.match.run.path
        if None in row.x or not 0 < step < len(path) or not (ours := np.abs(path[step] - path[step - 1]).max()):
            return None
        return float(np.abs([each.value for each in row.x if each] - path[step - 1]).max() / ours)


def _widened(spread: np.ndarray) -> list[float]:
    """A few rounds ahead too, since another program may meet a near tie a little earlier than ours do."""
    ahead = np.minimum(np.arange(len(spread))[:, None] + np.arange(-2, 2), len(spread) - 1).clip(0)
    return (_MARGIN * spread[ahead].max(axis=1)).tolist()
