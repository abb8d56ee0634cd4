"""The stated limits on input. docs/limits.md lists them for users."""

from reportgen.errors import NOWHERE, InputError, Location, Message

CONFIG_BYTES = 1_000_000  # also answers files, pasted output and programs
DATA_BYTES = 50_000_000  # CSV and xlsx files, Word templates and submissions
UNPACKED_BYTES = 200_000_000  # a docx or xlsx archive, by its directory
YAML_DEPTH = 30
YAML_NODES = 200_000  # with aliases expanded
FORMULA_CHARACTERS = 20_000
FORMULA_DEPTH = 60
DERIVATIVE_NODES = 500_000  # numbers, names and operators of a gradient or a Hessian
EXPONENT = 1_000  # of a numeric power
VARIABLES = 100  # of a nonlinear problem
LINEAR_VARIABLES = 40_000  # of a linear one, such as a 200 x 200 transport plan
GRID_POINTS = 50_000_000
ITERATIONS = 1_000_000
STARTS = 1_000
PARTS = 500
ROWS = 1_000_000
STUDENTS = 10_000


def require(count: float, limit: int, what: Message, where: Location = NOWHERE) -> None:
    """Refuse a `count` past its `limit`. `what` is a noun phrase, such as "The number of starts"."""
    if count > limit:
        shown = f"{count:,.0f}" if count < 1e15 else "> 10^15"
        raise InputError(
            Message(
                f"{what.en} ({shown}) is past the limit of {limit:,}.",
                f"{what.ja}（{shown}）が上限の {limit:,} を超えています。",
            ),
            Message(f"Bring it down to {limit:,} or less.", f"{limit:,} 以下にしてください。"),
            where,
        )
