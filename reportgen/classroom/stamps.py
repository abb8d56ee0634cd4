"""How `grade` recognises a file of ours. Sheets that are out with students depend on all of this."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen import formula
from reportgen.files.seals import digest
from reportgen.problem import Problem

FORMAT = "1"
ID_TAG, NAME_TAG = "student/id", "student/name"


@dataclass(frozen=True)
class Stamp:
    """A file's custom properties. A report has none."""

    kind: str = ""  # key, worksheet or feedback
    assignment: str = ""
    student: str = ""  # whose variant it shows
    format: str = FORMAT

    @property
    def properties(self) -> dict[str, str]:
        return {f"reportgen.{name}": value for name, value in vars(self).items() if value}

    @classmethod
    def of(cls, properties: Mapping[str, str]) -> Stamp:
        return cls(**{name: properties.get(f"reportgen.{name}", default) for name, default in vars(cls()).items()})


def fingerprint(assignment: str, problem: Problem) -> str:
    """A digest of all that a part asks. Its wording, its points and its listing are free to change."""
    stated = (problem.objective, *problem.equations, *problem.constraints, *(problem.expand_at or ()))
    tables = vars(problem.model).values() if problem.model else ()
    facts = (
        assignment,
        problem.kind,
        problem.variables,
        [formula.to_text(each) for each in stated if each is not None],
        sorted((name, formula.to_text(value)) for name, value in problem.constants.items()),
        sorted((name, digest(column.astype("<f8").round(9).tobytes())) for name, column in problem.data.items()),
        list(tables),
        sorted(problem.integer),
        problem.starts,
        sorted(problem.ranges.items()),
        [(each.name, sorted(each.options.items())) for each in problem.methods],
        sorted(problem.options.items()),
    )
    return digest(_spelt(facts).encode("utf-8", "surrogatepass"))


def _spelt(fact: object) -> str:
    """Numbers to 12 digits, since the last bit of a computed one may differ between machines."""
    if isinstance(fact, tuple | list):
        return f"[{','.join(map(_spelt, fact))}]"
    return f"{fact + 0.0:.12g}" if isinstance(fact, float) else str(fact)


def tag(part: str, what: str, mark: str) -> str:
    """A blank's tag. It holds the part's fingerprint, so that the blank of another problem is never taken for it."""
    name = f"{part}/{what}"
    code = digest(f"{FORMAT} {mark} {name}".encode("utf-8", "surrogatepass"))[:10]
    return f"{name[:50]}#{code}"
