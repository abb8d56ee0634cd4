"""Pairs plain brackets as a row is read, so that they grow with their content as \\left and \\right do."""

from reportgen.latex.tree import Fenced, Group, Node, Row, Symbol, is_operand

_CLOSERS = {"(": ")]", "[": ")]", "{": "}", "⟨": "⟩", "⌊": "⌋", "⌈": "⌉", "|": "|", "‖": "‖"}


class RowBuilder:
    """A row so far. Brackets that find no partner stay in it as symbols."""

    def __init__(self) -> None:
        self._nodes: list[Node] = []
        self._open: list[tuple[int, Symbol]] = []

    @property
    def depth(self) -> int:
        return len(self._open)

    def add(self, node: Node) -> None:
        if isinstance(node, Symbol):
            if node.kind in ("close", "bar") and self._close(node):
                return
            if node.kind in ("open", "bar"):
                self._open.append((len(self._nodes), node))
        self._nodes.append(node)

    def append(self, node: Node) -> None:
        self._nodes.append(node)

    def pop(self) -> Node:
        """Take the last node back, as the base of a script."""
        if not self._nodes:
            return Group(())
        if self._open and self._open[-1][0] == len(self._nodes) - 1:
            self._open.pop()
        last = self._nodes.pop()
        if isinstance(last, Symbol) and last.text == "′" and self._nodes and isinstance(self._nodes[-1], Symbol):
            return Group((self.pop(), last)) if self._nodes[-1].kind == "letter" else last
        return last

    def finish(self) -> Row:
        return tuple(self._nodes)

    def _close(self, closing: Symbol) -> bool:
        if closing.kind == "bar" and not (self._nodes and is_operand(self._nodes[-1])):
            return False
        for level in reversed(range(len(self._open))):
            start, opening = self._open[level]
            if closing.text in _CLOSERS[opening.text]:
                self._nodes[start:] = [Fenced(opening.text, tuple(self._nodes[start + 1 :]), closing.text)]
                del self._open[level:]
                return True
            if closing.kind == "bar" or opening.kind != "bar":  # Only a lone bar is passed over, as in P(A | B).
                break
        return False
