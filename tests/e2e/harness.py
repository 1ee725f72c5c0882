"""Runs the built programs. BURIN_BUILD names the build folder."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BURIN_BUILD", ROOT / "build")).resolve()
BURIN = BUILD / "bin/burin"
CASES = ROOT / "tests/cases"
SANITIZED = "BURIN_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()

# A sanitizer's report must not pass for exit status 1. Mesa and fontconfig keep memory until the process ends.
os.environ["ASAN_OPTIONS"] = "exitcode=99:detect_leaks=0:allocator_may_return_null=1"
os.environ["UBSAN_OPTIONS"] = "exitcode=99:print_stacktrace=1"


def without_display():
    return {key: value for key, value in os.environ.items() if key != "DISPLAY"}


def burin(*arguments, status=0, env=None, **options):
    """Runs burin with no display, and checks its exit status."""
    environment = without_display() | (env or {})
    result = subprocess.run(
        [BURIN, *map(str, arguments)], capture_output=True, text=True, env=environment, timeout=300, **options
    )
    assert result.returncode == status, result.stderr
    return result


def info(*arguments):
    return json.loads(burin("info", *arguments, "--json").stdout)


def pixels(path, mode="RGB"):
    """Rows of pixels, from 0 to 255."""
    return np.asarray(Image.open(path).convert(mode), dtype=float)


def differing_share(first, second, threshold=32):
    """The share of pixels in which some channel differs by more than the threshold."""
    assert first.shape == second.shape
    return (np.abs(first - second).max(axis=2) > threshold).mean()
