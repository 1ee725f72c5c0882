#!/usr/bin/python3
"""Measures Burin beside its peers in one run, and prints Markdown tables. docs/performance.md gives the method."""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import scenes

HERE = Path(__file__).resolve().parent
MODEL_TYPES = {".stl", ".obj", ".ply", ".glb", ".gltf", ".dae", ".fbx", ".off", ".3mf", ".step", ".stp", ".iges"}
LARGE = 20000


def output_of(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr[-500:]}")
    return done.stdout


def seconds(*command, runs=5):
    """The best wall time of a whole process."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        output_of(*command)
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(*command):
    with tempfile.NamedTemporaryFile("r") as log:
        output_of("/usr/bin/time", "-f", "%M", "-o", log.name, *command)
        return int(log.read()) * 1024 / 1e6


def measure(*words):
    return json.loads(output_of("burin-measure", *words))


def table(title, columns, rows):
    """A column whose name ends in "ratio" gets its geometric mean."""
    rows = list(rows)
    means = (
        [statistics.geometric_mean(r[i] for r in rows) if c.endswith("ratio") else "" for i, c in enumerate(columns)]
        if rows
        else []
    )
    if any(means) and len(rows) > 3:
        rows.append(["geometric mean", *means[1:]])
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")
    for row in rows:
        cells = [(f"{v:.0f}" if v >= 100 else f"{v:.3g}") if isinstance(v, float) else str(v) for v in row]
        print(f"| {' | '.join(cells)} |", flush=True)


class Model:
    """A model, its plates, and its triangles as files that every peer reads."""

    def __init__(self, path, folder):
        self.path, self.name = path, path.name
        self.packed, self.mapped, self.stl, self.obj = (
            folder / f"{path.name}.{x}" for x in ("plate", "mapped", "stl", "obj")
        )
        output_of("burin", "compile", path, "-o", self.packed)
        output_of("burin", "compile", path, "-o", self.mapped, "--layout", "mapped")
        self.triangles = json.loads(output_of("burin", "info", self.mapped, "--json"))["triangles"]
        scenes.write_peer_files(self.mapped, self.stl, self.obj)

    def for_peer(self, types, otherwise):
        return self.path if self.path.suffix.lower() in types else otherwise


def vectors(models, out):
    def row(model):
        blender = ["blender", "-b", "--factory-startup", "-P", HERE / "line_art.py", "--", model.stl]
        whole = modifier = float("inf")
        for _ in range(2):
            start = time.perf_counter()
            modifier = min(modifier, float(re.search(r"seconds: (\S+)", output_of(*blender))[1]))
            whole = min(whole, time.perf_counter() - start)
        ours = [
            seconds(
                "burin",
                "render",
                source,
                "--style",
                "line",
                "--view",
                "iso",
                "--size",
                "1000x1000",
                "-o",
                out / "x.svg",
            )
            * 1000
            for source in (model.path, model.mapped, model.packed)
        ]
        return (
            model.name,
            whole * 1000,
            ours[0],
            whole * 1000 / ours[0],
            modifier * 1000,
            ours[1],
            modifier * 1000 / ours[1],
            ours[2],
            modifier * 1000 / ours[2],
        )

    table(
        "SVG, ms",
        ["Model", "Blender", "From model", "ratio", "Its modifier", "From mapped", "ratio", "From packed", "ratio"],
        map(row, models),
    )


def pictures(models, out):
    def row(model):
        source = model.for_peer({".stl", ".ply", ".glb", ".obj"}, model.stl)
        peer = (
            seconds("f3d", source, "--dry-run", "--resolution=1000,1000", f"--output={out / 'f3d.png'}", runs=3) * 1000
        )
        ours = seconds("burin", "render", model.path, "--size", "1000x1000", "-o", out / "x.png") * 1000
        return model.name, peer, ours, peer / ours

    table("Model to PNG, ms", ["Model", "F3D", "Burin", "ratio"], map(row, models))


def silhouettes(models, out):
    def row(model):
        t = measure("silhouettes", model.mapped)
        return (
            model.name,
            t["far_bins"] * 1e6,
            *(t[f"{eye}_{peer}"] / t[f"{eye}_bins"] for peer in ("scalar", "vector") for eye in ("far", "near")),
        )

    columns = ["Model", "Bins, µs", "Scalar loop, far: ratio", "near: ratio", "AVX2 loop, far: ratio", "near: ratio"]
    table("Silhouettes", columns, map(row, (m for m in models if m.triangles > LARGE)))
    table(
        "Silhouettes of a sphere of 78,804 triangles",
        columns,
        [row(Model(scenes.ball(out / "sphere.stl", 198, 200), out))],
    )


def frames(models, out):
    def row(model):
        t = measure("frame", model.mapped)
        return model.name, t["plain"] * 1000, t["bins"] * 1000, t["bins"] / t["plain"]

    columns = ["Model", "Plain", "Burin", "ratio"]
    table("Frames, ms", columns, map(row, models))
    table("Frames of 5,000 parts, ms", columns, (row(Model(path, out)) for path in scenes.many_parts(out, 5000)))
    methods = ["bins", "brute", "stencil", "halo", "backface", "envmap", "image"]
    times = {m.name: measure("methods", m.mapped) for m in sorted(models, key=lambda m: -m.triangles)[:4]}
    table(
        "Frames by lines.method, ms",
        ["Model", *methods],
        ([name, *(t[m] * 1000 for m in methods)] for name, t in times.items()),
    )


def sizes(models, out):
    def row(model):
        pack = ["gltfpack", "-cc", "-o", out / "x.glb", "-i"]
        if subprocess.run(
            [*pack, model.for_peer({".glb", ".gltf", ".obj"}, model.obj)], capture_output=True
        ).returncode:
            output_of(*pack, model.obj)
        output_of("zstd", "-19", "-qf", out / "x.glb")
        output_of("draco_encoder", "-i", model.obj, "-o", out / "x.drc", "-qp", "14")
        peer, draco, ours = (path.stat().st_size / 1000 for path in (out / "x.glb.zst", out / "x.drc", model.packed))
        return model.name, model.triangles, draco, peer, ours, ours / peer

    table("Size, kB", ["Model", "Triangles", "Draco", "gltfpack", "Burin", "ratio"], map(row, models))
    output_of("strip", "-o", out / "player", shutil.which("burin-play"))
    web = Path(shutil.which("burin")).parent.parent / "share/burin/web"
    zipped = sum(len(subprocess.check_output(["gzip", "-9nc", web / name])) for name in ("burin-view.js", "burin.wasm"))
    table(
        "Players, kB",
        ["burin-play, stripped", "Web player, gzipped"],
        [((out / "player").stat().st_size / 1000, zipped / 1000)],
    )


def opening(models, out):
    def row(model):
        t = measure("open", model.mapped, model.packed)
        return (
            model.name,
            t["read"] * 1000,
            t["mapped"] * 1000,
            t["mapped"] / t["read"],
            t["packed"] * 1000,
            t["packed"] / t["read"],
        )

    table("Opening, ms", ["Model", "read", "Mapped", "ratio", "Packed", "ratio"], map(row, models))


def compiling(models, out):
    def row(path, triangles, runs=3):
        command = ["burin", "compile", path, "-o", out / "x.plate"]
        peak = peak_megabytes(*command)
        return path.name, triangles, seconds(*command, runs=runs) * 1000, peak, 30 + triangles * 300e-6

    columns = ["Model", "Triangles", "ms", "Peak MB", "Allowed MB"]
    table("Compiling", columns, (row(m.path, m.triangles) for m in models))
    awkward = [(scenes.fan(out / f"fan_{n}.stl", n), n) for n in (100000, 400000)] + [
        (scenes.many_parts(out, 5000)[1], 640000)
    ]
    balls = [(scenes.ball(out / f"ball_{n}.stl", n, n // 2 + 1, 0.08), n * n) for n in (1000, 3162)]
    table("Compiling awkward and large models", columns, (row(*scene, runs=1) for scene in awkward + balls))


def village(models, out):
    model, style = scenes.village(out)
    command = ["burin", "compile", model, "--style", style, "--layout", "mapped", "-o", out / "village.plate"]
    ours, peak = seconds(*command), peak_megabytes(*command)
    peer = seconds("zstd", "-3", "-qf", out / "village.plate")
    packed = seconds(*command[:5], "-o", out / "x.plate", runs=2)
    info = json.loads(output_of("burin", "info", out / "village.plate", "--json"))
    row = info["triangles"], info["lines"]["texture"]["count"], peer * 1000, ours * 1000, packed * 1000, peak
    table("Compiling the village", ["Triangles", "Lines", "zstd -3, ms", "Mapped, ms", "Packed, ms", "Peak MB"], [row])
    times = {view: measure("frame", out / "village.plate", view) for view in ("home", "street")}
    table(
        "Frames of the village, ms",
        ["View", "GL_LINES", "Burin", "ratio"],
        ((v, t["plain"] * 1000, t["bins"] * 1000, t["bins"] / t["plain"]) for v, t in times.items()),
    )


def main():
    sections = {f.__name__: f for f in (vectors, pictures, silhouettes, frames, sizes, opening, compiling, village)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="models, or folders of them; its own by default")
    parser.add_argument("--only", action="append", choices=sections)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        os.environ["MESA_SHADER_CACHE_DIR"] = folder
        paths = [p for given in options.models for p in (sorted(given.iterdir()) if given.is_dir() else [given])]
        models = [Model(p, out) for p in paths or scenes.default_models(out) if p.suffix.lower() in MODEL_TYPES]
        for name in options.only or sections:
            sections[name](models, out)


if __name__ == "__main__":
    main()
