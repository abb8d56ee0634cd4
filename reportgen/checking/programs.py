"""A student's .m files: which lines state the function or a derivative, and the verdict on each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from reportgen import formula, limits
from reportgen.checking.items import Item, slipped, unreadable
from reportgen.checking.matlab import outline, roles
from reportgen.checking.matlab.algebra import GAP
from reportgen.checking.matlab.following import Statement, follow, numbers, place_of
from reportgen.checking.matlab.lines import Examiner, Finding
from reportgen.checking.matlab.roles import Claim
from reportgen.checking.matlab.scope import STEP
from reportgen.checking.matlab.tables import judge_table
from reportgen.errors import InputError, Location, Message
from reportgen.formula import Add, Neg, Sym
from reportgen.formula.tree import names_in
from reportgen.results import SolvedPart

_MOST_STATEMENTS, _MOST_FORMULAS, _MOST_WRONG = 20_000, 12_000, 100
_NOTHING = Item(
    "missing",
    Message(
        "No line that states the function or a derivative was found, so nothing here was checked.",
        "関数や導関数を表す行が見つからないため、このファイルは判定できていません。",
    ),
    what="program",
)
_NOT_MATLAB = Message(
    "This line is not valid MATLAB: look at its brackets, and write * for each product.",
    "MATLAB の式として読めません。括弧の対応と、掛け算の * を確認してください。",
)
_NOT_FOLLOWED = Message(
    "This line could not be judged: it uses a value that is not set here, or that was not followed.",
    "この行は判定できませんでした（ここでは値の分からない名前や計算を含みます）。",
)
_NOT_PLACED = Message(
    "This line could not be judged: it is none of this part's formulas, and its name does not say what it is.",
    "この行は判定できませんでした（この問のどの式とも一致せず、何の式かも名前から分かりません）。",
)


@dataclass(eq=False)
class _Line:
    statement: Statement
    claims: list[Claim]
    findings: list[tuple[Claim, Finding]] = field(default_factory=list)

    @property
    def kind(self) -> str | None:
        """What its name says that it is."""
        what = self.claims[0].what if self.claims else None
        return what and what.partition(".")[0]

    @property
    def is_correct(self) -> bool:
        return bool(self.findings) and all(each.item.verdict == "correct" for _, each in self.findings)


def judge_programs(
    solved: SolvedPart, peers: Sequence[SolvedPart], sources: Mapping[str, str], reveal: bool = False
) -> tuple[Item, ...]:
    """`sources` holds each file's text. One that states no formula passes only as a piece of a program that does."""
    examiner = Examiner(solved, peers, reveal)
    functions = {file: outline.functions(text) for file, text in sources.items()}
    found = {file: _File(examiner, file, each).findings() for file, each in functions.items()}
    judged = {
        file for file, findings in found.items() if any(each.item.verdict != "unreadable" for _, each in findings)
    }
    pieces = _connected(functions, judged)
    usual = _usual_signs([each for findings in found.values() for each in findings])
    items = []
    for file, findings in found.items():
        items += [_with_usual_sign(claim, finding, usual) for claim, finding in findings]
        if not findings and file not in pieces:
            items.append(replace(_NOTHING, where=Location(file)))
    return tuple(replace(each, part=solved.part.id) for each in items)


def _connected(functions: Mapping[str, Sequence[outline.Function]], files: set[str]) -> set[str]:
    """With the files that call these or are called by them, and so on."""
    calls = {file: {name for each in found for name in each.mentions} for file, found in functions.items()}
    reached, waiting = set(files), sorted(files)
    while waiting:
        file = waiting.pop()
        linked = {each for each in calls if PurePath(each).stem in calls[file] or PurePath(file).stem in calls[each]}
        waiting += sorted(linked - reached)
        reached |= linked
    return reached


def _usual_signs(findings: Sequence[tuple[Claim, Finding]]) -> dict[str, int]:
    """Where either sign will do, a program must still keep to one: all its directions, and each residual's lines."""
    votes: dict[str, Counter[int]] = {}
    for claim, finding in findings:
        if finding.sign:
            votes.setdefault(_sign_group(claim), Counter())[finding.sign] += 1
    return {group: each.most_common(1)[0][0] for group, each in votes.items()}


def _sign_group(claim: Claim) -> str:
    kind, _, rest = (claim.what or "").partition(".")
    return f"{kind} {rest.partition('.')[0]}" if kind in ("residual", "jacobian") else kind


def _with_usual_sign(claim: Claim, finding: Finding, usual: Mapping[str, int]) -> Item:
    if not finding.sign or finding.sign == usual[_sign_group(claim)]:
        return finding.item
    detail = Message("It is the opposite of that of the other such lines.", "同じ種類のほかの行と符号が逆です。")
    return replace(slipped("sign", detail), what=finding.item.what, where=finding.item.where)


class _File:
    def __init__(self, examiner: Examiner, file: str, functions: Sequence[outline.Function]) -> None:
        self.examiner, self.problem, self.file, self.functions = examiner, examiner.problem, file, functions
        runs = examiner.solved.runs
        self.uses_hessian = self.problem.kind in ("solve", "stationary") or any(
            run.evaluations.hessians for run in runs
        )
        descends = any(not run.evaluations.hessians for run in runs) and self.problem.kind not in (
            "solve",
            "stationary",
        )
        self.by_gradient = descends and (self.problem.kind != "fit" or bool(examiner.steps))
        self.formulas = self.wrongs = 0
        count = sum(len(each.assignments) for each in functions)
        limits.require(count, _MOST_STATEMENTS, Message("The number of assignments", "代入文の数"), Location(file))

    def findings(self) -> list[tuple[Claim, Finding]]:
        found = [each for function in self.functions for each in self._of_function(function)]
        placed = [
            (claim, replace(each, item=replace(each.item, where=Location(self.file, claim.line))))
            for claim, each in found
        ]
        return sorted(placed, key=lambda pair: pair[0].line)

    def _of_function(self, function: outline.Function) -> Iterator[tuple[Claim, Finding]]:
        """From the last line back, so that a line which only prepares a later formula is known for that."""
        lines = {each: _Line(each, roles.claims(each, self.by_gradient)) for each in follow(function, self.problem)}
        for line in lines.values():
            self._read_update(line, lines)
        for line in lines.values():
            self._examine(line)
        prepared: set[Statement] = set()
        for statement, line in reversed(lines.items()):
            used = [lines[each] for each in statement.uses if each in lines and _varies(each)]
            if statement in prepared:
                prepared.update(statement.uses)
                yield from line.findings if line.is_correct and line.kind else ()
            elif line.findings and (line.is_correct or not _only_passes_on(line, used)):
                prepared.update(statement.uses)
                yield from (
                    line.findings
                    if statement.is_direct or not any(each.kind and each.is_correct for each in used)
                    else ()
                )
            elif not line.findings and (doubt := self._doubt(line, used)):
                prepared.update(each.statement for each in used if not each.kind)
                claim = line.claims[0]
                yield claim, Finding(Item("unreadable", doubt, what=claim.what or statement.name))

    def _read_update(self, line: _Line, lines: Mapping[Statement, _Line]) -> None:
        """In x = x + t*p, p is the direction; and in x = x - 0.1*(2*x), the gradient is written out."""
        statement = line.statement
        at = statement.scope.coordinates.get(statement.name)
        if at is None or not (self.by_gradient and self.problem.gradient and statement.source.in_loop):
            return
        what, used = (
            f"gradient.{self.problem.variables[at]}",
            [each for each in statement.uses if _varies(each) and each in lines],
        )
        own = [name for name in names_in(line.claims[0].expr) if place_of(name) == at]
        if len(used) == 1 and lines[used[0]].kind is None and len(lines[used[0]].claims) == 1:
            lines[used[0]].claims = [replace(lines[used[0]].claims[0], what=what, is_direction=True)]
        elif (
            not used
            and len(own) == 1
            and self.examiner.steps
            and len([w for w in statement.source.words if statement.scope.is_place(w)]) > 1
        ):
            line.claims = [Claim(Add((line.claims[0].expr, Neg(Sym(own[0])))), what, statement.source.line, True)]

    def _examine(self, line: _Line) -> None:
        statement = line.statement
        is_constant = not any(names_in(claim.expr) for claim in line.claims)
        if is_constant and (item := judge_table(self.problem, statement.name, numbers(statement.value))):
            line.findings.append((Claim(line.claims[0].expr, None, statement.source.line), Finding(item)))
            return
        if line.kind is None and (statement.scope.is_place(statement.name) or is_constant or line.claims[20:]):
            return
        for claim in line.claims:
            expr = self.examiner.in_variables(claim.expr)
            finding = None if expr is None else self._finding(claim, expr, statement)
            if finding and (finding.item.verdict == "correct" or not is_constant or self._is_meant(line, finding.item)):
                line.findings.append((claim, finding))
        if (line.kind is None and len(line.findings) < len(line.claims)) or (is_constant and self._only_fills(line)):
            line.findings.clear()

    def _finding(self, claim: Claim, expr: formula.Expr, statement: Statement) -> Finding | None:
        where = Location(self.file, claim.line)
        self.formulas += 1
        limits.require(self.formulas, _MOST_FORMULAS, Message("The number of formulas", "式の数"), where)
        limits.require(self.wrongs, _MOST_WRONG, Message("The number of wrong formulas", "誤りのある式の数"), where)
        try:
            finding = self.examiner.finding(
                claim,
                expr,
                bool(statement.scope.step) and (STEP in names_in(expr) or claim.what in ("slope", "function")),
            )
        except InputError as error:
            return Finding(replace(unreadable(error), what=claim.what or statement.name))
        if finding is None or finding.item.verdict != "wrong":
            return finding
        self.wrongs += 1
        is_unsure = statement.scope.is_guessed or (claim.is_direction and self.uses_hessian)
        return (
            Finding(Item("unreadable", _NOT_PLACED, what=statement.name))
            if is_unsure and not finding.item.slip
            else finding
        )

    def _is_meant(self, line: _Line, item: Item) -> bool:
        """Whether a constant is meant as a derivative. dx = 0.1, and H = [1 0; 0 1] in BFGS, are settings."""
        statement, node = line.statement, line.statement.source.value
        in_function = statement.name in statement.function.outputs or (node is not None and node.kind == "handle")
        if line.kind == "hessian":
            return in_function or self.uses_hessian
        return line.kind in ("gradient", "jacobian") and (in_function or item.slip == "other-part")

    def _only_fills(self, line: _Line) -> bool:
        """Zeros that make room for what is assigned later."""
        statement = line.statement
        later = (each for each in statement.function.assignments if each.line > statement.source.line)
        return (
            not statement.source.index
            and not numbers(statement.value).any()
            and any(statement.name in each.names for each in later)
        )

    def _doubt(self, line: _Line, used: Sequence[_Line]) -> Message | None:
        """Why a line that seems to state a formula has no verdict. None for the other lines."""
        statement = line.statement
        if statement.source.value is None:
            return _NOT_MATLAB if any(map(statement.scope.is_place, statement.source.words)) else None
        if any(each.kind for each in used) or not (statement.is_direct or used):
            return None
        exprs = [self.examiner.in_variables(claim.expr) for claim in line.claims]
        if line.kind:
            places = {place_of(name) for claim in line.claims for name in names_in(claim.expr)} - {None}
            return _NOT_FOLLOWED if None in exprs and places and not _is_move(line) else None
        is_curved = (
            each is not None and formula.linear_form(each, formula.symbols(each)) is None for each in exprs[:20]
        )
        is_plain = not (statement.scope.step or statement.scope.is_guessed or _is_housekeeping(statement))
        return _NOT_PLACED if is_plain and any(is_curved) else None


def _varies(statement: Statement) -> bool:
    return any(place_of(name) is not None for row in statement.value for each in row for name in names_in(each))


def _only_passes_on(line: _Line, used: Sequence[_Line]) -> bool:
    """Whether a line computes with formulas that are judged on their own lines, as d = -g and dg = fx*dx + fy*dy do."""
    named = [each for each in used if each.kind]
    if line.kind in ("function", "residual"):
        return not line.statement.is_direct and any(
            (each.kind == line.kind and each.statement.name != line.statement.name)
            or (each.is_correct and each.kind == line.kind)
            for each in named
        )
    return (
        bool(named)
        and (not line.statement.is_direct or line.kind == "slope")
        and (line.kind != "slope" or not all(each.is_correct for each in named))
    )


def _is_move(line: _Line) -> bool:
    """As d = y - x, and z = x + c*(x - x_old)."""
    value, names = line.statement.source.value, [each for each in names_in(line.claims[0].expr) if "#" in each]
    if value is not None and len(value.below) <= 2 and all(each.kind in ("name", "call") for each in value.below):
        return True
    known = formula.substitute(line.claims[0].expr, {GAP: formula.number(2)})
    return len(set(map(place_of, names))) < len(names) and formula.linear_form(known, sorted(names)) is not None


def _is_housekeeping(statement: Statement) -> bool:
    """A length or a size, as in a stopping rule."""
    return any(word in ("norm", "max", "min") for word in statement.source.words)
