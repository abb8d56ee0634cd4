"""Problems from one line of text, and random formulas, for the tests of what is true of a function."""

from reportgen import formula
from reportgen.problem.model import Problem


def stated(kind, text, **more):
    """`text` is an objective, or for `solve` equations with semicolons between them."""
    if kind != "solve":
        objective = formula.parse(text)
        return Problem(kind, more.pop("variables", formula.symbols(objective)), objective, **more)
    equations = tuple(relation for each in text.split(";") for relation in formula.parse_relations(each))
    names = sorted({name for each in equations for name in formula.symbols(each.difference)})
    return Problem(kind, tuple(names), equations=equations, **more)


def random_formula(random, names, depth):
    if depth == 0:
        name = random.choice(names)
        return random.choice([name, name, f"({name} - {random.randint(1, 3)})", f"(2*{name} + 1)"])
    a, b = (random_formula(random, names, random.randint(max(0, depth - 2), depth - 1)) for _ in range(2))
    common = [f"({a} + {b})", f"({a} - {b})", f"({a} * {b})", f"{a}^2", f"({a}^2 + {b})", f"({a}^4 - {b})"]
    rare = [f"{name}({a})" for name in ("exp", "sin", "cos", "log", "sqrt", "abs", "tanh", "atan", "cosh")]
    rare += [f"exp(-{a}^2)", f"{a}^3", f"{a}/(1 + {b}^2)", f"{a}/{b}", f"max({a}, {b})", f"-{a}/3"]
    return f"({random.choice(common if random.random() < 0.55 else rare)})"
