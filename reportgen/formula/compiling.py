"""Expressions as fast functions, on numbers and on arrays.

A function is assembled from `ast` nodes under names of our own, so no text of the user's becomes code. It does its
operations in the order in which MATLAB does those of `to_matlab`'s text.
"""

from __future__ import annotations

import ast
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from types import CodeType, FunctionType, MappingProxyType
from typing import TYPE_CHECKING, Any

from reportgen.formula.functions import INVERTIBLE, in_basic_functions
from reportgen.formula.numbers import to_float
from reportgen.formula.tree import Add, Call, Const, Div, Expr, Mul, Neg, Num, Pow, Sym, children, names_in

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

_LIBRARY = ("exp", "log", "log2", "log10", "sqrt", "cbrt", "atan2", "pow", *INVERTIBLE, *(f"a{f}" for f in INVERTIBLE))
_ON_NUMBERS: dict[str, Any] = {name: getattr(math, name) for name in _LIBRARY} | {
    "abs": abs,
    "sign": lambda x: 1.0 if x > 0 else -1.0 if x < 0 else x * 0.0,
    "min": lambda x, y: x if x <= y or x != x else y,
    "max": lambda x, y: x if x >= y or x != x else y,
    "convert": float,
}
_OPERATORS: dict[type, ast.operator] = {Add: ast.Add(), Mul: ast.Mult(), Div: ast.Div()}
_AT: dict[str, Any] = {"lineno": 1, "col_offset": 0}  # Every node needs a place, and filling them in later is slow.
_DEEPEST = 30  # of one Python expression; Python's compiler recurses
_SHARED_ARRAYS = 12  # each stays in memory until the function returns


def compile_scalar(exprs: Iterable[Expr], names: Iterable[str]) -> Callable[..., tuple[float, ...]]:
    """A function of one float for each name. It never raises: NaN outside the domain, ±inf on overflow."""
    return _scalar_function(tuple(exprs), tuple(names))


def compile_array(exprs: Iterable[Expr], names: Iterable[str]) -> Callable[..., tuple[NDArray[float64], ...]]:
    """A function of one array for each name. Each result is a new array of the arguments' common shape."""
    return _array_function(tuple(exprs), tuple(names))


def evaluate(expr: Expr, values: Mapping[str, float] = MappingProxyType({})) -> float:
    names = sorted(names_in(expr))
    return compile_scalar((expr,), names)(*[values[name] for name in names])[0]


@lru_cache(maxsize=1024)
def _scalar_function(exprs: tuple[Expr, ...], names: tuple[str, ...]) -> Callable[..., tuple[float, ...]]:
    def by_ieee_rules(*point: float) -> tuple[float, ...]:
        return tuple(float(value) for value in _array_function(exprs, names)(*point))

    scope = _ON_NUMBERS | {"fallback": by_ieee_rules, "Trouble": (ArithmeticError, ValueError)}
    assembler = _Assembler(exprs, names, scope, None)
    fallback = ast.Return(_call("fallback", *map(_load, assembler.arguments.values())), **_AT)
    handler = ast.ExceptHandler(_load("Trouble"), None, [fallback], **_AT)
    return assembler.function([ast.Try(assembler.statements, [handler], [], [], **_AT)])


@lru_cache(maxsize=256)
def _array_function(exprs: tuple[Expr, ...], names: tuple[str, ...]) -> Callable[..., tuple[NDArray[float64], ...]]:
    import numpy as np

    scope = {name: getattr(np, name) for name in (*_LIBRARY, "abs", "sign")}
    scope |= {"min": np.minimum, "max": np.maximum, "convert": lambda values: np.asarray(values, dtype=np.float64)}
    assembler = _Assembler(exprs, names, scope, np.float64)
    compute = assembler.function(assembler.statements)

    def on_arrays(*arrays: Any) -> tuple[NDArray[float64], ...]:
        shapes = {np.shape(array) for array in arrays}
        shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
        with np.errstate(all="ignore"):
            values = compute(*arrays)
        results, seen = [], set()
        for expr, value in zip(exprs, values, strict=True):
            is_new = shape and value.shape == shape and not isinstance(expr, Sym) and id(value) not in seen
            results.append(value if is_new else np.full(shape, value))
            seen.add(id(value))
        return tuple(results)

    return on_arrays


@lru_cache(maxsize=4096)
def _load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load(), **_AT)


def _call(name: str, *args: ast.expr) -> ast.expr:
    return ast.Call(_load(name), list(args), [], **_AT)


def _repeated(exprs: Sequence[Expr]) -> list[Expr]:
    """The subexpressions that occur more than once, those that save most first."""
    counts: Counter[Expr] = Counter()
    waiting = list(exprs)
    while waiting:
        node = waiting.pop()
        if node.size > 1:
            counts[node] += 1
            if counts[node] == 1:
                waiting.extend(children(node))
    repeated = [node for node, count in counts.items() if count > 1]
    return sorted(repeated, key=lambda node: (not isinstance(node, Call | Pow), -counts[node]))


class _Assembler:
    """The statements that compute some expressions. `boxed` wraps constants where Python's floats would raise."""

    def __init__(
        self, exprs: Sequence[Expr], names: Sequence[str], scope: dict[str, Any], boxed: Callable[[float], Any] | None
    ) -> None:
        self.scope, self.boxed = scope, boxed
        self.arguments = {name: f"a{place}" for place, name in enumerate(names)}
        if len(self.arguments) != len(names):
            raise ValueError(f"a name is repeated in {names}")
        self.shared = set(_repeated(exprs)[: _SHARED_ARRAYS if boxed else None])
        self.kept: dict[Expr, ast.expr] = {}
        self.statements: list[ast.stmt] = []
        for argument in self.arguments.values():
            self._assign(_call("convert", _load(argument)), argument)
        results = [self._code(expr)[0] for expr in exprs]
        self.statements.append(ast.Return(ast.Tuple(results, ast.Load(), **_AT), **_AT))

    def function(self, body: list[ast.stmt]) -> Callable[..., Any]:
        module = ast.parse("def formula(): pass")
        definition = module.body[0]
        assert isinstance(definition, ast.FunctionDef)
        definition.args.args = [ast.arg(argument, **_AT) for argument in self.arguments.values()]
        definition.body = body
        constants = compile(module, "<formula>", "exec").co_consts
        return FunctionType(next(each for each in constants if isinstance(each, CodeType)), self.scope)

    def _assign(self, code: ast.expr, name: str | None = None) -> ast.Name:
        name = name or f"t{len(self.statements)}"
        self.statements.append(ast.Assign([ast.Name(name, ast.Store(), **_AT)], code, **_AT))
        return _load(name)

    def _constant(self, value: float) -> ast.expr:
        if self.boxed is None:
            return ast.Constant(value, **_AT)
        self.scope[f"c{value}"] = self.boxed(value)
        return _load(f"c{value}")

    def _code(self, expr: Expr) -> tuple[ast.expr, int]:
        """The code for a node, and how deep that code is."""
        if isinstance(expr, Sym):
            return _load(self.arguments[expr.name]), 0
        if expr in self.kept:
            return self.kept[expr], 0
        code, depth = self._operation(in_basic_functions(expr))
        if expr in self.shared or depth > _DEEPEST:
            self.kept[expr] = self._assign(code)
            return self.kept[expr], 0
        return code, depth

    def _operation(self, expr: Expr) -> tuple[ast.expr, int]:
        match expr:
            case Num(value):
                return self._constant(to_float(value)), 0
            case Const(name):
                return self._constant(getattr(math, name)), 0
            case Add() | Mul() | Div():
                return self._chain(expr)
        codes, depths = zip(*[self._code(child) for child in children(expr)], strict=True)
        match expr:
            case Neg():
                code: ast.expr = ast.UnaryOp(ast.USub(), codes[0], **_AT)
            case Pow(_, Num(value)) if value.denominator == 1:  # a whole power is never complex
                code = ast.BinOp(codes[0], ast.Pow(), ast.Constant(to_float(value), **_AT), **_AT)
            case _:
                code = _call(expr.name if isinstance(expr, Call) else "pow", *codes)
        return code, max(depths) + 1

    def _chain(self, expr: Add | Mul | Div) -> tuple[ast.expr, int]:
        """Operands from left to right. A long chain goes through one running total."""
        first, *rest = children(expr)
        code, depth = self._code(first)
        total = None
        for operand in rest:
            operator = _OPERATORS[type(expr)]
            if isinstance(expr, Add) and isinstance(operand, Neg):
                operator, operand = ast.Sub(), operand.arg
            right, right_depth = self._code(operand)
            code, depth = ast.BinOp(code, operator, right, **_AT), max(depth, right_depth) + 1
            if depth > _DEEPEST:
                code = self._assign(code, total)
                total, depth = code.id, 0
        return code, depth
