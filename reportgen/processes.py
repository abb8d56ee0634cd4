"""Starting a helper process.

It is a plain subprocess that speaks over its pipes. Unlike `multiprocessing`, that needs no `__main__` guard in a
user's script, and it works alike on every system. A helper ends when its input does, so none outlives its parent.
"""

from __future__ import annotations

import atexit
import gc
import os
import subprocess
import sys

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from reportgen import processes; processes.collect_less(); "
    "from {} import serve; serve()"
)


def collect_less() -> None:
    """For a process of our own. Searching the objects that imports make for cycles is a tenth of a short run."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def start(module: str, **environment: str) -> subprocess.Popen[bytes]:
    """A process that runs the module's `serve()`, and finds the same packages as this one."""
    return subprocess.Popen(
        [sys.executable or "", "-P", "-c", _PROGRAM.format(module), *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **environment},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
