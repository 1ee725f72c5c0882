#!/usr/bin/python3
"""make_gallery.py BURIN FOLDER: draws the example models in every mode, and writes gallery.md and images/ there."""

import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
CRANK, IDLER, TEMPLE = "crankshaft.obj", "idler.gltf", "temple.obj"
SWATCH = "--style sketch --isolate middle --set texture.size=1"
GHOSTS = "--ghost '* support' --highlight shaft"
PRESETS = "technical line metal sketch blueprint gooch manual drawing"
ACROSS = 3


def each(key: str, values: str, rest: str = "") -> list[str]:
    return [f"{rest} --set {key}={value}".strip() for value in values.split()]


SECTIONS = [
    ("Presets", IDLER, [f"--style {name}" for name in PRESETS.split()]),
    ("Shading", CRANK, each("shading.model", "gooch splash phong flat none map")),
    ("Metal", CRANK, each("metal.tint", "0 1", "--style metal") + each("metal.variant", "1998", "--style metal")),
    ("Line weights", IDLER, each("lines.weight", "uniform outline depth light", "--style line")),
    ("Creases", IDLER, each("lines.crease_colour", "black white")),
    ("Hidden lines", IDLER, each("lines.hidden", "none dashed", "--style line --isolate 'base, * support'")),
    ("Line methods", CRANK, each("lines.method", "brute stencil halo backface envmap image")),
    ("Shadows", CRANK, each("shadow.mode", "hard penumbra soft")),
    ("Assemblies", IDLER, ["--explode 1 --balloons", "--cut z --uncut shaft", GHOSTS, "--cut corner --uncut shaft"]),
    ("Patterns", TEMPLE, each("texture.pattern", "brick stone shingle thatch stucco siding grass", SWATCH)),
    ("Sketchiness", TEMPLE, each("sketch.amount", "0 1", "--style sketch") + ["--style temple.ini --view approach"]),
]


def shrink(image: Path) -> None:
    subprocess.run(["pngquant", "--force", "--strip", "--output", image, image], check=True)


def draw_front_page(burin: Path, models: Path, output: Path) -> None:
    """The inventory and the first page of steps, side by side, from the manual that Burin plans by itself."""
    manual = models / "idler.pdf"
    subprocess.run([str(burin), "manual", str(models / IDLER), "-o", str(manual)], check=True)
    subprocess.run(["pdftoppm", "-f", "2", "-l", "3", "-r", "144", "-gray", manual, models / "page"], check=True)
    pages = sorted(str(page) for page in models.glob("page-*.pgm"))
    framed = ["-resize", "50%", "-bordercolor", "gray70", "-border", "1", "+append"]
    subprocess.run(["convert", *pages, *framed, str(output)], check=True)
    shrink(output)


def main(burin: Path, folder: Path, models: Path) -> None:
    def draw(name: str, model: str, options: str, size: str) -> str:
        output = folder / "images" / f"{name}.png"
        command = [str(burin), "render", str(models / model), "-o", str(output), "--size", size]
        subprocess.run([*command, *shlex.split(options)], check=True, cwd=EXAMPLES)
        shrink(output)
        return f"![{model} with {options}](images/{name}.png)"

    (folder / "images").mkdir(parents=True, exist_ok=True)
    subprocess.run([sys.executable, "-B", EXAMPLES / "generator/generate.py", models], check=True)
    draw_front_page(burin, models, folder / "images/front-page.png")
    marks = (EXAMPLES.parent / "docs/marks.md").read_text().split("```ini marks.ini\n")[1].split("```")[0]
    (models / "marks.ini").write_text(marks)
    draw("marks", IDLER, f"--style {shlex.quote(str(models / 'marks.ini'))} --dimensions", "800x560")
    lines = ["# Gallery", "", "`docs/make_gallery.py build/bin/burin docs` draws this page from the example models."]
    for title, model, choices in SECTIONS:
        stem = title.lower().replace(" ", "-")
        cells = [f"{draw(f'{stem}-{i + 1}', model, c, '480x360')}<br>`{c}`" for i, c in enumerate(choices)]
        cells += [""] * (-len(cells) % ACROSS)
        lines += ["", f"## {title}", "", "| " * ACROSS + "|", "|---" * ACROSS + "|"]
        lines += [f"| {' | '.join(cells[i : i + ACROSS])} |" for i in range(0, len(cells), ACROSS)]
    (folder / "gallery.md").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(scratch))
