"""Installs Burin into temporary folders, and runs what the manual shows."""

import os
import re
import subprocess
from pathlib import Path

from harness import BUILD, ROOT

AWKWARD = "l'été (v2) & $x"


def run(*command, status=0, env=None, **options):
    """Returns all that the command printed. A status of None asks for any failure."""
    result = subprocess.run(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=env, **options
    )
    assert result.returncode != 0 if status is None else result.returncode == status, result.stdout
    return result.stdout


def snippet(page, language, index=0):
    """A fenced block of a page under docs/."""
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)[index]


def environment(prefix):
    """What a user with no display sets to use an installed tree."""
    return {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "MAKEFLAGS")} | {
        "PATH": f"{prefix}/bin:{os.environ['PATH']}",
        "CMAKE_PREFIX_PATH": str(prefix),
        "PYTHONPATH": f"{prefix}/lib/python3/dist-packages",
    }


def install(folder):
    """Installs the build under test and then moves it, so that nothing can depend on the first prefix."""
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "prefix")


def write_wedge(path, height=1, library="colours.mtl"):
    """An OBJ tetrahedron whose volume is height / 6, in the material "paint"."""
    corners = f"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 {height}\n"
    Path(path).write_text(f"mtllib {library}\no wedge\n{corners}usemtl paint\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")


def write_paint(path, colour="1 0 0"):
    Path(path).write_text(f"newmtl paint\nKd {colour}\n")


def write_ink(path, colour="#123456"):
    Path(path).write_text(f"[lines]\ncolour = {colour}\n")
