"""The folders with the files that each release wrote."""

from pathlib import Path

import pytest

RELEASES = Path(__file__).parents[1] / "releases"
NUMBERS = sorted(path.name for path in RELEASES.glob("[0-9]*.*"))

each_release = pytest.mark.parametrize("release", NUMBERS)
