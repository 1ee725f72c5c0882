"""The benchmark's own models."""

import math
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / "examples" / "generator"), str(ROOT / "tests" / "e2e")]
import buildings  # noqa: E402
import generate  # noqa: E402
import meshes  # noqa: E402
import plate_reader  # noqa: E402
import solids  # noqa: E402
import writers  # noqa: E402


def write_peer_files(plate, stl, obj):
    """The OBJ is welded, and has no normals."""
    corners = np.concatenate([corners for _, corners in plate_reader.Plate(plate).parts()])
    meshes.save_binary_stl(stl, corners)
    points, faces = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    with open(obj, "w") as out:
        np.savetxt(out, points, "v %.9g %.9g %.9g")
        np.savetxt(out, faces.reshape(-1, 3) + 1, "f %d %d %d")


def ball(path, around, down, bumps=0.0):
    """2 * around * (down - 1) triangles."""
    u, v = np.meshgrid(np.arange(around) * 2 * math.pi / around, np.linspace(0, math.pi, down + 1))
    ring = np.sin(v) * (np.arange(down + 1) % down > 0)[:, None]
    radius = 1 + bumps * np.sin(7 * u) * np.sin(9 * v) * ring
    points = np.stack([radius * ring * np.cos(u), radius * ring * np.sin(u), radius * np.cos(v)], -1).astype("<f4")
    beside = np.roll(points, -1, 1)
    first = np.stack([points[:-2], points[1:-1], beside[1:-1]], 2)
    second = np.stack([points[1:-1], beside[2:], beside[1:-1]], 2)
    return meshes.save_binary_stl(path, np.concatenate([first, second]).reshape(-1, 3, 3))


def fan(path, count):
    """A tilted cone of long thin triangles, side and base."""
    angle = np.arange(count // 2) * 4 * math.pi / count
    rim = np.stack([np.cos(angle), np.sin(angle), 0 * angle], -1)
    onward = np.roll(rim, -1, 0)
    corners = np.concatenate([np.stack([rim, onward, 0 * rim + (0, 0, 1)], 1), np.stack([onward, rim, 0 * rim], 1)])
    return meshes.save_binary_stl(path, corners @ np.array([[0.8, 0, 0.6], [0.36, 0.8, -0.48], [-0.48, 0.6, 0.64]]))


def many_parts(folder, count):
    """The same triangles as instances, as separate parts, and as one part."""
    stud = solids.revolve([(0, 0), (4, 0), (4, 3), (2.5, 4), (2.5, 9), (0, 9)], 16)
    places = [(12.0 * (i % 71), 12.0 * (i // 71), 0.0) for i in range(count)]
    parts = [writers.Node(f"stud {i}", stud, "steel", at) for i, at in enumerate(places)]
    writers.write_gltf(folder / "instances.gltf", writers.Node("studs", children=parts), {"steel": (0.8, 0.8, 0.8)})
    writers.write_obj(folder / "parts.obj", parts, {})
    text = (folder / "parts.obj").read_text().splitlines()
    (folder / "one_part.obj").write_text("\n".join(line for line in text if line[0] != "o"))
    return [folder / name for name in ("one_part.obj", "parts.obj", "instances.gltf")]


def village(folder):
    writers.write_obj(folder / "village.obj", buildings.village(9), buildings.VILLAGE_COLOURS)
    style = "preset = sketch\n[texture]\nsize = 0.6\ncoverage = 1\n"
    style += "[material grass]\ntexture.size = 1\ntexture.coverage = 0.3\n"
    (folder / "village.ini").write_text(style + "[view street]\neye = 9,1.7,6\ntarget = 14,3,-60\n")
    return folder / "village.obj", folder / "village.ini"


def default_models(folder):
    generate.generate(folder)
    return [folder / "crankshaft.obj", folder / "idler.gltf", ball(folder / "bumpy_ball.stl", 300, 201, 0.08)]
