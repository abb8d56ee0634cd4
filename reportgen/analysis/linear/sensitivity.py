"""The dual program, and shadow prices: how the optimal value answers to each right side, each way and how far."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

from reportgen.analysis.linear.findings import Optimum
from reportgen.solvers.linear import simplex
from reportgen.solvers.linear.program import ONE, ZERO, Exact, Op, Program, Row, limit_row, row_of


@dataclass(frozen=True)
class Side:
    """As a right side moves one way, the optimal value changes by `rate` for each +1 of it, until it is `end`."""

    rate: Fraction
    end: Fraction | None  # None where the rate holds for ever


@dataclass(frozen=True)
class Shadow:
    """A side is None where any move that way leaves no feasible point."""

    row: int
    price: Fraction
    slack: Fraction
    down: Side | None
    up: Side | None

    @property
    def two_sided(self) -> bool:
        return self.down is not None and self.up is not None and self.down.rate == self.up.rate


def dual(program: Program) -> Program:
    """It has a variable for each row that is no sign constraint. Its optimum is the shadow prices."""
    rows = [program.rows[index] for index in program.general]
    ops: dict[int, Op] = {1: "<=", -1: ">=", 0: "="}
    columns = (
        row_of((row.terms.get(j, ZERO) for row in rows), ops[program.sign * program.direction(j)], cost)
        for j, cost in enumerate(program.costs)
    )
    signs = (limit_row(i, ops[program.sign * row.side], 0) for i, row in enumerate(rows) if row.side)
    return Program(tuple(row.bound for row in rows), (*columns, *signs), -program.sign, program.offset)


def shadows(program: Program, optimum: Optimum, x: Exact) -> tuple[Shadow, ...]:
    """For each row that is no sign constraint, with its slack at the optimal point x."""
    return tuple(
        Shadow(
            index,
            optimum.prices[index],
            abs(program.rows[index].at(x) - program.rows[index].bound),
            *(_side(program, optimum.value, x, index, way) for way in (-1, 1)),
        )
        for index in program.general
    )


def _side(program: Program, value: Fraction, x: Exact, index: int, way: int) -> Side | None:
    """The rate is that of the best direction from x. It lasts while some feasible point keeps up with it."""
    tight = (
        replace(row, bound=Fraction(way * (i == index))) for i, row in enumerate(program.rows) if row.at(x) == row.bound
    )
    directions = Program(program.costs, tuple(tight), program.sign)
    best = simplex.solve(directions)
    if best.verdict == "infeasible":
        return None
    change, t = directions.value(best.x), program.size
    moved = (
        Row({**row.terms, t: Fraction(-way)}, row.op, row.bound) if i == index else row
        for i, row in enumerate(program.rows)
    )
    keeping_up = row_of((*program.costs, -change), "=", value - program.offset)
    farthest = simplex.solve(Program((*[ZERO] * t, ONE), (*moved, keeping_up, limit_row(t, ">=", 0)), sign=-1))
    return Side(
        way * change, program.rows[index].bound + way * farthest.x[t] if farthest.verdict == "optimal" else None
    )
