"""The shapes of what `solve --json` prints and `reportgen.solve` returns. A number that is not finite is None."""

from typing import NotRequired, TypedDict

Numbers = list[float | None]


class PointRecord(TypedDict):
    x: Numbers
    f: float | None
    kind: str | None
    singular_hessian: bool
    multipliers: Numbers
    standard_errors: NotRequired[Numbers | None]  # of a fit


class RunRecord(TypedDict):
    method: str
    start: Numbers | None
    status: str
    kind: str | None
    iterations: int
    x: Numbers | None
    f: float | None
    path: list[Numbers]


class PartRecord(TypedDict):
    id: str
    variables: list[str]
    constants: dict[str, float | None]
    gradient: list[str]
    outcome: str
    points: list[PointRecord]
    runs: list[RunRecord]


class AssignmentRecord(TypedDict):
    number: int | str
    parts: list[PartRecord]


class Results(TypedDict):
    assignments: list[AssignmentRecord]
