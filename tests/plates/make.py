#!/usr/bin/python3
"""make.py BURIN core|optional|marks FOLDER: compiles samplers in both layouts, into a folder that must be new.

The core samplers, in version-1, use every required section and prediction. The one in version-1-optional has faces,
curves, units and joints, and that in version-1-marks has marks, steps, lettering, centre lines and footprints.
Released plates are never made again: new sections get a new sampler and folder.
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
OPTIONAL_STYLE = """
[assembly]
whole = lamp
[lines]
weight = silhouette
tangent = on
round_colour = #203080
hatch_pitch = 1.5mm
[material clay]
shading.soften = off
[part dome]
shading.opacity = 0.6
[view apart]
explode = 1
balloons = on
[view inside]
cut = z=0
uncut_fasteners = on
[view quarter]
cut = corner
"""
MARKS_STYLE = """
[lines]
centre = on
[view apart]
explode = 1
[view cover]
add = base, cover, chip
caption = Deckel auflegen, Größe 2
[view screw]
add = washer, screw*
[note glass]
view = apart
part = cover
text = Стекло
[dimension length]
view = apart
part = base
along = x
unit = mm
[arrow turn]
view = screw
part = screw*
kind = turn
[detail head]
view = screw
part = screw*
text = 1x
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


def compile_both(burin, folder, prefix, *arguments):
    for layout in ("mapped", "packed"):
        output = Path(folder, f"{prefix}{layout}.plate")
        subprocess.run([burin, "compile", *arguments, "--layout", layout, "-o", output], check=True)


def make_core(burin, folder, scratch):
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
    compile_both(burin, folder, "", model, "--style", style)

    model.write_text("mtllib sampler.mtl\n" + hill() + SEAM + WIRE)
    bolt = solids.extrude(solids.circle(200, sides=11), 0, 900)
    pair = [writers.Node("bolt", bolt, "steel", (x, 0, 0)) for x in (-500, 500)]
    writers.write_gltf(bolts, writers.Node("bolts", children=pair), COLOURS)
    compile_both(burin, folder, "assembly-", model, bolts, "--set", "compile.precision=12")


def stack():
    """A threaded screw through a washer and a glass cover, into a filleted base. Both have an empty hole too."""
    threads = [(2 - 0.3 * (i % 2), 1 + 0.12 * i) for i in range(9)]
    screw = solids.revolve([(0, 1), *threads, (2, 11), (3.5, 11), (3.5, 13), (2.5, 14), (0, 14)], 14)
    holes = [solids.circle(2.2, x, 0, 10) for x in (0, 10)]
    vent = solids.circle(0.4, 13.5, 6, 5)
    corners = [(19, 9), (-19, 9), (-19, -9), (19, -9)]
    outline = [p for i, (x, y) in enumerate(corners) for p in solids.arc(1, 90 * i, 90 * i + 90, x, y, 22.5)]
    return [
        writers.Node("base", solids.extrude(outline, 0, 8, *holes), "clay"),
        writers.Node("cover", solids.extrude(solids.rectangle(30, 16), 8, 10, *holes, vent), "glass"),
        writers.Node("washer", solids.revolve([(2.2, 10), (4, 10), (4, 11), (2.2, 11)], 10), "steel"),
        writers.Node("screw v2", screw, "steel"),
    ]


def make_optional(burin, folder, scratch):
    model, style = Path(scratch, "fixture.gltf"), Path(scratch, "fixture.ini")
    can = solids.revolve([(0, 0), (5, 0), *solids.arc(1, 0, 90, 4, 5, 22.5), (0, 6)], 16)
    dome = solids.revolve([(0, 6), *solids.arc(2, 0, 67.5, 0, 6, 22.5), (0, 8)], 16)
    pieces = [writers.Node("can", can, "steel"), writers.Node("dome", dome, "clay")]
    lamps = [writers.Node("lamp", children=pieces, at=at) for at in ((-10, 0, 10), (30, 0, 0))]
    writers.write_gltf(model, writers.Node("fixture", children=stack() + lamps), COLOURS | {"glass": (0.6, 0.8, 0.9)})
    style.write_text(OPTIONAL_STYLE)
    compile_both(burin, folder, "", model, "--style", style)


def make_marks(burin, folder, scratch):
    model, style = Path(scratch, "marked.gltf"), Path(scratch, "marked.ini")
    chip = writers.Node("chip", solids.box(4, 3, 10, 11, -9), "clay")
    writers.write_gltf(model, writers.Node("marked", children=[*stack(), chip]), COLOURS | {"glass": (0.6, 0.8, 0.9)})
    style.write_text(MARKS_STYLE)
    compile_both(burin, folder, "", model, "--style", style)


if __name__ == "__main__":
    program, samplers, target = sys.argv[1:]
    Path(target).mkdir()
    with tempfile.TemporaryDirectory() as temporary:
        {"core": make_core, "optional": make_optional, "marks": make_marks}[samplers](program, target, temporary)
