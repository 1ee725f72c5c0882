#!/usr/bin/python3
"""make.py BURIN FOLDER: compiles a sampler that uses every section, in both layouts.

Run it once for each new format version. The plates of a released version are never made again.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[2] / "examples/generator"))
import solids  # noqa: E402
import writers  # noqa: E402

STYLE = """
[compile]
precision = 12
[lines]
crease_angle = 40
[entourage]
people_at = 2.5,0,2
height = 1.75
[part wall]
texture.pattern = brick
texture.size = 0.7
sketch.amount = 0.2
[part pipe]
shading.model = metal
[part knob]
shading.model = map
[view apart]
explode = 1
caption = Größe 2
"""
# A sheet with vertex colours, and an authored line.
FLAG = "o flag\nv -2 2 0 1 0 0\nv -1 2 0 0 1 0\nv -2 3 0 0 0 1\nf -3 -2 -1\nv -2 3.5 0\nv 2 3.5 0\nl -2 -1\n"

with tempfile.TemporaryDirectory() as scratch:
    model, style = Path(scratch, "sampler.obj"), Path(scratch, "sampler.ini")
    knob = solids.revolve([(0, 0), (0.3, 0), (0.5, 0.3), (0.5, 0.6), (0.4998, 0.6003), (0, 0.6003)], 10)
    parts = [
        writers.Node("wall", solids.box(4, 0.4, 0, 2), "clay"),
        writers.Node("pipe", solids.extrude(solids.circle(0.3, 0, 1, 16), -1, 1).along_x().turned(90), "steel"),
        writers.Node("knob", knob.moved(1, 0, 2), "steel"),
    ]
    writers.write_obj(model, parts, {"clay": (0.8, 0.5, 0.4), "steel": (0.7, 0.7, 0.7)})
    model.write_text(model.read_text() + FLAG)
    style.write_text(STYLE)
    for layout in ("mapped", "packed"):
        output = Path(sys.argv[2], f"{layout}.plate")
        subprocess.run([sys.argv[1], "compile", model, "--style", style, "--layout", layout, "-o", output], check=True)
