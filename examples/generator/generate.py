#!/usr/bin/python3
"""generate.py FOLDER: writes the example models."""

import sys
from pathlib import Path

import buildings
import machines
from writers import write_gltf, write_obj


def generate(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_obj(folder / "crankshaft.obj", machines.crankshaft(), {})
    write_gltf(folder / "idler.gltf", machines.idler(), machines.IDLER_COLOURS)
    write_obj(folder / "temple.obj", buildings.temple(), buildings.TEMPLE_COLOURS)


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    generate(Path(sys.argv[1]))
