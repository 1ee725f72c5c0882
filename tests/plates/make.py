#!/usr/bin/python3
"""make.py BURIN FOLDER: compiles two samplers in both layouts. Together they use every section and prediction.

Run it once for each new format version. The plates of a released version are never made again.
"""

import random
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
joints = join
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

# Two sheets that meet at a gentle bend, and a part without triangles.
SEAM = "o left\nv 0 2 0\nv 0 3 0\nv -1 2 .1\nf -3 -2 -1\no right\nv 0 3 0\nv 0 2 0\nv 1 2 .1\nf -3 -2 -1\n"
WIRE = "o wire\nv -2 0 0\nv -2 3 1\nl -2 -1\n"
COLOURS = {"clay": (0.8, 0.5, 0.4), "steel": (0.7, 0.7, 0.7)}


def hill(side=16):
    """An OBJ part of two materials, whose edges bend by all amounts from none to a crease."""
    noise = random.Random(1)
    places = [(x + noise.uniform(0, 0.4), z + noise.uniform(0, 0.4)) for z in range(side + 1) for x in range(side + 1)]
    lines = ["o hill"]
    for x, z in places:
        roughness = 0 if z < 6 else 0.0005 if z < 11 else 0.03
        lines.append(f"v {2 + x / 8} {0.05 * x + 0.03 * z + noise.gauss(0, roughness)} {z / 8}")
    for z in range(side):
        lines.append("usemtl clay" if z < side / 2 else "usemtl steel")
        for a in (z * (side + 1) + x - len(places) for x in range(side)):
            lines += [f"f {a} {a + side + 1} {a + 1}", f"f {a + 1} {a + side + 1} {a + side + 2}"]
    return "\n".join(lines) + "\n"


def compile_both(prefix, *arguments):
    for layout in ("mapped", "packed"):
        output = Path(sys.argv[2], f"{prefix}{layout}.plate")
        subprocess.run([sys.argv[1], "compile", *arguments, "--layout", layout, "-o", output], check=True)


with tempfile.TemporaryDirectory() as scratch:
    model, bolts, style = (Path(scratch, name) for name in ("sampler.obj", "bolts.gltf", "sampler.ini"))
    knob = solids.revolve([(0, 0), (0.3, 0), (0.5, 0.3), (0.5, 0.6), (0.4998, 0.6003), (0, 0.6003)], 10)
    parts = [
        writers.Node("wall", solids.box(4, 0.4, 0, 2), "clay"),
        writers.Node("pipe", solids.extrude(solids.circle(0.3, 0, 1, 16), -1, 1).along_x().turned(90), "steel"),
        writers.Node("knob", knob.moved(1, 0, 2), "steel"),
        writers.Node("step", solids.box(0.5, 0.4, 0, 1, -2.25), "clay"),
    ]
    writers.write_obj(model, parts, COLOURS)
    model.write_text(model.read_text() + FLAG)
    style.write_text(STYLE)
    compile_both("", model, "--style", style)

    model.write_text("mtllib sampler.mtl\n" + hill() + SEAM + WIRE)
    bolt = solids.extrude(solids.circle(200, sides=11), 0, 900)
    pair = [writers.Node("bolt", bolt, "steel", (x, 0, 0)) for x in (-500, 500)]
    writers.write_gltf(bolts, writers.Node("bolts", children=pair), COLOURS)
    compile_both("assembly-", model, bolts, "--set", "compile.precision=12")
