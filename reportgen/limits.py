"""The stated limits on input. docs/limits.md lists them for users."""

from reportgen.errors import NOWHERE, InputError, Location, Message

CONFIG_BYTES = 1_000_000  # also answers files, pasted output and programs
DATA_BYTES = 50_000_000  # CSV and xlsx files, Word templates and submissions
UNPACKED_BYTES = 200_000_000  # a docx or xlsx archive, by its directory
ARCHIVE_MEMBERS = 10_000
YAML_DEPTH = 30
YAML_LINES = 50_000
WIDE_YAML_LINES = 5_000  # of a file that is indented with full-width spaces, which is read in two ways
YAML_NODES = 200_000  # with aliases expanded
TEXT_CHARACTERS = 20_000  # of a title, a name, a question or a remark
FORMULA_CHARACTERS = 20_000
FORMULA_DEPTH = 60
POWER_TOWER = 10  # powers, each in the exponent of the last
DERIVATIVE_NODES = 500_000  # numbers, names and operators of a gradient
HESSIAN_NODES = 2_000_000  # of its upper triangle
EXPONENT = 1_000  # of a numeric power
VARIABLES = 100  # of a nonlinear problem
LINEAR_VARIABLES = 40_000  # of a linear one, such as a 200 x 200 transport plan
RELATIONS = 5_000  # constraints or equations that a part lists
CONSTANTS = 1_000
CONSTANT_CHAIN = 20  # constants, each defined by the next
DECIMALS = 12  # of a drawn number
DRAWN_VALUES = 10**24  # among which one number is drawn
DRAWN_COORDINATES = 100_000  # random starts times variables
GRID_POINTS = 50_000_000
ITERATIONS = 1_000_000
STARTS = 1_000
METHODS = 50  # of one part
RUNS = 5_000  # of one part: starts times methods
MOVES = 20_000_000  # of one part: the max_iterations that it states, added up over its runs
PARTS = 500
ROWS = 1_000_000
CELLS = 10_000_000  # of an xlsx sheet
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
