"""LaTeX maths → a tree."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from reportgen import limits
from reportgen.errors import InputError, Message, did_you_mean
from reportgen.latex import symbols
from reportgen.latex.brackets import RowBuilder
from reportgen.latex.tree import Accent, Fenced, Font, Fraction, Group, Matrix, Node, Root, Row, Scripts, Symbol

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[0-9]+(?:\.[0-9]+)?|.", re.DOTALL)
_ENDS = frozenset({"", "}", "&", "\\\\", "\\right", "\\end"})
_DEPTH = 2 * limits.FORMULA_DEPTH + 10  # A level of a formula prints as at most two of LaTeX.


@lru_cache(maxsize=4096)
def parse(latex: str) -> Row:
    """The tree of `latex`. Notation that is unknown or left open raises InputError."""
    lines = _Parser(latex).grid("")
    return lines[0][0] if len(lines) == len(lines[0]) == 1 else (_matrix(lines, "rl", equations=True),)


class _Parser:
    def __init__(self, latex: str) -> None:
        self.tokens = _TOKEN.findall(latex)[::-1]
        self.font: Font = ""
        self.depth = 0

    def peek(self) -> str:
        while self.tokens and (self.tokens[-1].isspace() or self.tokens[-1] in symbols.IGNORED):
            self.tokens.pop()
        return self.tokens[-1] if self.tokens else ""

    def take(self) -> str:
        return self.tokens.pop() if self.peek() else ""

    def accept(self, token: str) -> bool:
        return self.peek() == token and self.take() == token

    def expect(self, wanted: str) -> None:
        found = self.take()
        if found != wanted:
            raise _missing(wanted) if wanted else _stray(found)

    def row(self, until: str = "") -> Row:
        font, outer, built = self.font, self.depth, RowBuilder()
        while (token := self.peek()) not in _ENDS and token != until:
            if outer + built.depth > _DEPTH:
                raise _too_deep()
            self.take()
            self.depth = outer + built.depth
            if token in symbols.FONT_SWITCHES:
                self.font = symbols.FONT_SWITCHES[token]
            elif token in ("^", "_"):
                built.append(self.script(built.pop(), token))
            else:
                built.add(self.atom(token))
        self.font, self.depth = font, outer
        return built.finish()

    def grid(self, until: str) -> list[list[Row]]:
        lines = [[self.row()]]
        while self.peek() in ("&", "\\\\"):
            if self.take() == "\\\\":
                self.skip_line_gap()
                lines.append([])
            lines[-1].append(self.row())
        self.expect(until)
        return lines[:-1] if len(lines) > 1 and lines[-1] == [()] else lines

    def skip_line_gap(self) -> None:
        if gap := re.match(r"\[-?[0-9.]+(pt|em|ex|mm|cm)\]", "".join(self.tokens[:-9:-1])):
            del self.tokens[-len(_TOKEN.findall(gap[0])) :]

    def script(self, base: Node, mark: str) -> Node:
        content = self.argument(mark)
        if not isinstance(base, Scripts) or base.stacked:
            base = Scripts(base)
        if base.above if mark == "^" else base.below:
            raise InputError(
                Message(
                    f"The maths has two '{mark}' on one symbol.", f"数式の 1 つの記号に「{mark}」が 2 つあります。"
                ),
                Message(f"Group them, as in x{mark}{{a{mark}b}}.", f"x{mark}{{a{mark}b}} のようにまとめてください。"),
            )
        return base._replace(above=content) if mark == "^" else base._replace(below=content)

    def argument(self, command: str) -> Row:
        token = self.take()
        if token in _ENDS or token in ("^", "_"):
            raise _no_argument(command)
        if token[0].isdigit() and len(token) > 1:  # As in TeX, \frac12 is a half.
            self.tokens.extend(_TOKEN.findall(token[1:])[::-1])
            token = token[0]
        node = self.atom(token)
        return node.body if isinstance(node, Group) else (node,)

    def atom(self, token: str) -> Node:
        self.depth += 1
        if self.depth > _DEPTH:
            raise _too_deep()
        node = self.meaning(token)
        self.depth -= 1
        return node

    def meaning(self, token: str) -> Node:
        if token == "{":
            body = self.row()
            self.expect("}")
            return Group(body)
        if token in _STRUCTURES:
            return _STRUCTURES[token](self, token)
        symbol = _symbol(token)
        return symbol._replace(font=self.font) if self.font else symbol

    def text(self, command: str) -> str:
        """A braced argument, read as words."""
        if not self.accept("{"):
            raise _no_argument(command)
        pieces: list[str] = []
        depth = 1
        while self.tokens:
            token = self.tokens.pop()
            depth += (token == "{") - (token == "}")
            if depth == 0:
                return "".join(pieces)
            if token[1:].isalpha() and self.tokens[-1:] == [" "]:
                self.tokens.pop()
            if token in symbols.TEXT_ESCAPES:
                pieces.append(symbols.TEXT_ESCAPES[token])
            elif token not in ("{", "}") and token not in symbols.IGNORED:
                pieces.append(_symbol(token).text if token[0] == "\\" else token)
        raise _missing("}")

    def words(self, command: str) -> Node:
        return Symbol(self.text(command), "text", symbols.TEXTS[command])

    def operator(self, command: str) -> Node:
        return Symbol(kind="limit" if self.accept("*") else "function", text=self.text(command))

    def styled(self, command: str) -> Node:
        outer, self.font = self.font, symbols.FONTS[command]
        body = self.argument(command)
        self.font = outer
        letters = [node for node in body if isinstance(node, Symbol) and node.text.replace("_", "a").isalnum()]
        if command in ("\\mathrm", "\\mathit") and len(letters) == len(body) > 1:  # a name, not a product
            return Symbol("".join(letter.text for letter in letters), "text", symbols.FONTS[command])
        return body[0] if len(body) == 1 else Group(body)

    def accent(self, command: str) -> Node:
        return Accent(symbols.ACCENTS[command], self.argument(command))

    def fraction(self, command: str) -> Node:
        return Fraction(self.argument(command), self.argument(command))

    def binomial(self, command: str) -> Node:
        return Fenced("(", (_matrix([[self.argument(command)], [self.argument(command)]], "c"),), ")")

    def root(self, command: str) -> Node:
        degree: Row = ()
        if self.accept("["):
            degree = self.row(until="]")
            self.expect("]")
        return Root(self.argument(command), degree)

    def stacked(self, command: str) -> Node:
        note, body = self.argument(command), self.argument(command)
        base = body[0] if len(body) == 1 else Group(body)
        return Scripts(base, note, (), True) if command == "\\underset" else Scripts(base, (), note, True)

    def negated(self, command: str) -> Node:
        body = self.argument(command)
        if len(body) != 1 or not isinstance(body[0], Symbol):
            raise _no_argument(command)
        return Symbol(unicodedata.normalize("NFC", body[0].text + "\u0338"), "relation")

    def fenced(self, command: str) -> Node:
        opening, body = self.delimiter(command), self.row()
        self.expect("\\right")
        return Fenced(opening, body, self.delimiter("\\right"))

    def delimiter(self, command: str) -> str:
        token = self.take()
        if token in (".", "<", ">"):
            return {".": "", "<": "⟨", ">": "⟩"}[token]
        if token in _ENDS or _symbol(token).kind not in ("open", "close", "bar"):
            raise InputError(
                Message(f"No bracket follows {command} in the maths.", f"数式の {command} の後に括弧がありません。"),
                Message(f"Write {command}| or another bracket.", f"{command}| のように括弧を続けてください。"),
            )
        return _symbol(token).text

    def environment(self, command: str) -> Node:
        name = self.text(command)
        if name not in symbols.MATRICES and name not in symbols.DERIVATIONS:
            raise _unknown(name, [*symbols.MATRICES, *symbols.DERIVATIONS])
        columns = re.sub("[^lcr]", "", self.text("\\begin{array}")) if name == "array" else ""
        lines = self.grid("\\end")
        if self.text("\\end") != name:
            raise _missing(f"\\end{{{name}}}")
        if name in symbols.DERIVATIONS:
            return _matrix(lines, symbols.DERIVATIONS[name], equations=True)
        opening, closing, align = symbols.MATRICES[name]
        matrix = _matrix(lines, columns or align)
        return Fenced(opening, (matrix,), closing) if opening else matrix


_STRUCTURES: dict[str, Callable[[_Parser, str], Node]] = {
    **dict.fromkeys(symbols.TEXTS, _Parser.words),
    **dict.fromkeys(symbols.FONTS, _Parser.styled),
    **dict.fromkeys(symbols.ACCENTS, _Parser.accent),
    **dict.fromkeys(("\\frac", "\\dfrac", "\\tfrac", "\\cfrac"), _Parser.fraction),
    **dict.fromkeys(("\\overset", "\\underset", "\\stackrel"), _Parser.stacked),
    "\\operatorname": _Parser.operator,
    "\\binom": _Parser.binomial,
    "\\sqrt": _Parser.root,
    "\\not": _Parser.negated,
    "\\left": _Parser.fenced,
    "\\begin": _Parser.environment,
}


def _symbol(token: str) -> Symbol:
    if known := symbols.COMMANDS.get(token) or symbols.CHARACTERS.get(token):
        return known
    if token[0] == "\\":
        raise _unknown(token, [*_STRUCTURES, *symbols.COMMANDS])
    if token[0] in "0123456789":
        return Symbol(token, "number")
    if unicodedata.east_asian_width(token) in "WFH":
        return Symbol(token, "text")
    return Symbol(token, "letter" if token.isalpha() else "other")


def _matrix(lines: list[list[Row]], align: str, equations: bool = False) -> Matrix:
    columns = max(map(len, lines))
    limits.require(columns * len(lines), limits.FORMULA_CHARACTERS, Message("The size of a matrix", "行列の成分の数"))
    rows = tuple((*line, *[()] * (columns - len(line))) for line in lines)
    return Matrix(rows, "c" if equations and columns == 1 else (align * columns)[:columns], equations)


def _unknown(word: str, choices: list[str]) -> InputError:
    remedy = did_you_mean(word, sorted(choices))  # Sorted, \gamma comes after \Gamma and is the one offered.
    if remedy.en.count(",") > 20:
        remedy = Message(
            "Use standard LaTeX such as \\frac or \\alpha, and put words in \\text{...}.",
            "\\frac や \\alpha などの標準的な LaTeX で書き、語句は \\text{...} に入れてください。",
        )
    word = word[:80]
    return InputError(Message(f"'{word}' in the maths is unknown.", f"数式の「{word}」には対応していません。"), remedy)


def _missing(token: str) -> InputError:
    return InputError(
        Message(f"The maths lacks a closing '{token}'.", f"数式に閉じる「{token}」がありません。"),
        Message(f"Add '{token}' where the group ends.", f"まとまりの終わりに「{token}」を書いてください。"),
    )


def _stray(token: str) -> InputError:
    return InputError(
        Message(f"The maths has a '{token}' that closes nothing.", f"数式の「{token}」に対応する始まりがありません。"),
        Message("Remove it, or add its opening.", "削除するか、対応する始まりを書いてください。"),
    )


def _no_argument(command: str) -> InputError:
    return InputError(
        Message(f"'{command}' in the maths lacks its argument.", f"数式の「{command}」の後に内容がありません。"),
        Message(f"Write it in braces: {command}{{...}}.", f"{command}{{...}} のように中括弧で書いてください。"),
    )


def _too_deep() -> InputError:
    return InputError(
        Message("The maths is nested too deeply.", "数式の入れ子が深すぎます。"),
        Message("Split it into several formulas.", "いくつかの式に分けてください。"),
    )
