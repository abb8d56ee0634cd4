"""What the commands do, as functions. Each imports the rooms that it needs when it is called."""

import os
from pathlib import Path

PathLike = str | os.PathLike[str]


def optional_path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)
