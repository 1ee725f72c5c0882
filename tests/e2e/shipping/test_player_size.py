"""The player stays small."""

import subprocess
from pathlib import Path

from window import PLAYER


def test_the_stripped_player_is_at_most_250_kB():
    subprocess.run(["strip", "-o", "stripped", PLAYER], check=True)
    assert Path("stripped").stat().st_size <= 250_000
