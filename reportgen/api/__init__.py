"""What the commands do, as functions. Each imports the rooms that it needs when it is called."""

import os

PathLike = str | os.PathLike[str]
