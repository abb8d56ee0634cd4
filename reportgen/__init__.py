"""Word reports and answer keys for courses in numerical optimisation.

The names here are the whole public API. Importing them loads no numerical library.
"""

from reportgen.api.examples import examples, init
from reportgen.api.running import Written, run
from reportgen.api.solving import Results, solve
from reportgen.errors import InputError

__all__ = ["InputError", "Results", "Written", "examples", "init", "run", "solve"]
