"""Running generated programs in GNU Octave. A method's test is one line:

assert_same_iterates(tmp_path, minimize="x^2 + 3y^2", method="newton", starts=[[1, 1]])
"""

import json
import subprocess
from itertools import groupby

import numpy as np

from reportgen.config import load
from reportgen.listings import generate
from reportgen.problem import build
from reportgen.solvers import run_all
from support import program
from support.parts import write_config

# Every main.m leaves its runs in the cell array `paths`: a row for each point, the start first.
_REPORT = r"""
for i = 1:numel(paths)
    assert(isreal(paths{i}), 'a path is complex');
    fprintf('\nPATH [%d%s]\n', size(paths{i}, 2), sprintf(', "%.17g"', paths{i}'));
end
"""
# Octave's own extensions, which MATLAB rejects.
_STRICT = "warning('error', 'Octave:language-extension'); "


def problem_of(folder, **part):
    config = load(write_config(folder, part))
    return build(config, config.assignments[0], config.assignments[0].parts[0], "1")


def write(sources, folder):
    for source in sources:
        path = folder / source.name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source.text, encoding="utf-8")


def octave(folder, commands):
    """What the commands print, run in a folder."""
    command = [program("octave"), "--no-gui", "--no-window-system", "--norc", "--no-history", "--quiet", "--eval"]
    done = subprocess.run([*command, commands], cwd=folder, capture_output=True, encoding="utf-8", timeout=240)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_main(folder):
    """The paths that the folder's main.m leaves, and what it prints. Syntax that MATLAB lacks is an error."""
    parse = "".join(f"__parse_file__('{path.name}'); " for path in sorted(folder.glob("*.m")))
    printed = octave(folder, f"{_STRICT}{parse}warning('off', 'Octave:language-extension'); main; {_REPORT}")
    rows = [json.loads(line.removeprefix("PATH ")) for line in printed.splitlines() if line.startswith("PATH ")]
    return [np.array(values, dtype=float).reshape(-1, size) for size, *values in rows], printed.split("\nPATH ")[0]


def assert_same_iterates(folder, rtol=1e-9, atol=1e-12, **part):
    """Each method's listing, run in Octave, visits the points that our runs do. Returns those runs."""
    problem = problem_of(folder, **part)
    every = run_all(problem)
    assert every
    for choice, group in groupby(every, key=lambda run: run.choice):
        runs, home = list(group), folder / str(choice)
        write(generate(problem, runs, "ja"), home)
        for path, run in zip(run_main(home)[0], runs, strict=True):
            np.testing.assert_allclose(path, run.path, rtol=rtol, atol=atol, err_msg=f"{run.method} from {run.start}")
    return every
