"""What tests of several rooms share."""

import os
import shutil

import pytest


def program(name):
    """The path of an outside program. Where it is absent the test skips, but in CI it fails."""
    found = shutil.which(name)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found
