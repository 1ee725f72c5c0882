"""A function for each fuzz target, which yields its seeds. They work in the current folder."""

import importlib
import os
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests/cases"
CUT = b"\n--8<--\n"
# What chance would seldom write: extreme numbers, in binary and as text.
EXTREMES = ["nan", "inf", "-inf", "3e38", "-3e38", "1e17", "1e9", "1e-9", "1e-19", "1e-44", "-1", "0"]
WORDS = [CUT, b"e300", b"e-300", b"e-12", b"e12", b"4294967295", *(number.encode() for number in EXTREMES)]
WORDS += [struct.pack(kind, float(number)) for number in EXTREMES for kind in ("<f", "<d")]

MATERIALS = """newmtl wall\nKd 0.8 0.7 0.6\nmap_Kd -s 1 1 1 fuzz.mtl\nd 1
# slate\nnewmtl roof\nKd 40 50 60\nKd spectral x\nTr 0.5
"""
GLASS = "newmtl glass\nKd 0.6 0.8 0.9\nd 0.5\n"
HUT = """mtllib hut.mtl
v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 0 1 0 0 1\nv 0 1 0 1 1 1\nv .1 .1 .1\nv 1 .5 .5\nv .5 .5 1\nv .5 1 .5\nv 1 1 0
vn 0 1 0\nvt 0 1\no walls\nusemtl wall\ns 1\nf 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1\nl 4 9 2
o top\ng tiles\nusemtl roof\nf 5 6 7\nf 5 8 6\nf 6 8 7\nf 7 8 5
"""
STYLE = """[material roof]\ntexture.pattern = brick\ntexture.size = 0.5\ntexture.coverage = 1
[entourage]\npeople = 1\nheight = 1\n[part top]\nlabel = "Lid" ; comment\noffset = 0,1,0\nhatch_spacing = 0.1
[view open]\nfrom = 1,-2,1\ncut = 1,1,0=0.5\nexplode = 0.5\nghost = wal*\ncaption = Open
"""
# A glass bar with a rounded edge, on a wedge.
BAR = """mtllib hut.mtl
v 0 0 0\nv 9 0 0\nv 9 8 0\nv 8.924 8.383 0\nv 8.707 8.707 0\nv 8.383 8.924 0\nv 8 9 0\nv 0 9 0
v 0 0 9\nv 9 0 9\nv 9 8 9\nv 8.924 8.383 9\nv 8.707 8.707 9\nv 8.383 8.924 9\nv 8 9 9\nv 0 9 9
o bar\nusemtl glass\nf 8 7 6 5 4 3 2 1\nf 9 10 11 12 13 14 15 16\nf 1 2 10 9\nf 2 3 11 10\nf 3 4 12 11\nf 4 5 13 12
f 5 6 14 13\nf 6 7 15 14\nf 7 8 16 15\nf 8 1 9 16
v -9 0 -9\nv -9 0 30\nv 30 0 -9\nv 0 -9 0\no wedge\nusemtl wall\nf 17 18 19\nf 17 20 18\nf 18 20 19\nf 19 20 17
"""
CAMERA = "[view]\neye = 3,2,3\ntarget = 0,0,0\nzoom = 2\n[sketch]\namount = 1\nreach = 0.1\n[lines]\nwidth = 0.3mm\n"
PLY = """ply\nformat ascii 1.0\ncomment seed\nelement vertex 4
property float x\nproperty float y\nproperty double z\nproperty float nx\nproperty float ny\nproperty float nz
property uchar red\nproperty uchar green\nproperty uchar blue
element face 2\nproperty list uchar int vertex_indices\nelement edge 1\nproperty int vertex1\nproperty int vertex2
element tristrips 1\nproperty list int int vertex_indices\nend_header
0 0 0 0 0 1 255 0 0\n1 0 0 0 0 1 0 255 0\n0 1 0 0 0 1 0 0 255\n0 0 1 1 0 0 9 9 9\n3 0 2 1\n3 0 1 3\n0 3\n5 1 2 3 0 -1
"""
OFF = """OFF # seed\n5 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 1 0
4 0 2 4 1 255 0 0\n3 0 1 3 0.1 0.2 0.3 1.0\n3 2 0 3\n2 3 4
"""
COLOURED_OFF = "CNOFF 3 1 0\n0 0 0 0 0 1 255 0 0 255\n1 0 0 0 0 1 0 1 0 1\n// last\n0 1 0 0 0 1 0 0 .5 1\n3 0 1 2\n"
PAINTED = """<model unit="inch"><resources><basematerials id="1"><base name="red" displaycolor="#ff0000"/>
</basematerials><m:colorgroup id="2"><m:color color="#00ff00"/><m:color color="#0000ff80"/></m:colorgroup>
<object id="3" name="wedge" pid="1" pindex="0"><mesh><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
<vertex x="0" y="1" z="0"/><vertex x="0" y="0" z="1"/><triangle v1="0" v2="2" v3="1"/><triangle v1="0" v2="1" v3="3"/>
<triangle v1="1" v2="2" v3="3" pid="2" p1="0" p2="1" p3="1"/><triangle v1="2" v2="0" v3="3"/></mesh></object>
<object id="4"><component objectid="3"/><component objectid="3" transform="-1 0 0 0 2 0 0 0 1 .2 .1 .1"/></object>
</resources><build><item objectid="4"/></build></model>"""
LINKED = """<model><resources/><build><item objectid="4" p:path="/3D/other.model"/></build></model>"""
NAMES = """<config><object id="4"><metadata key="name" value="pair"/></object></config>"""
RELATIONS = """<Relationships><Relationship Type="/3dmodel" Target="/3D/3dmodel%2emodel"/></Relationships>"""


def cases(extension):
    paths = sorted(CASES.iterdir())
    return [path.read_bytes() for path in paths if path.suffix.lower() == extension and path.stat().st_size < 2200]


def pieces(*texts):
    return CUT.join(text.encode() for text in texts)


def plates(programs):
    """Yields each as a Plate and its sections, less the metal textures, which are large and have no structure."""
    sys.path.append(str(ROOT / "tests/e2e"))
    reader = importlib.import_module("plate_reader")
    for name, text in {"hut.obj": HUT, "hut.mtl": MATERIALS + GLASS, "hut.ini": STYLE, "bar.obj": BAR}.items():
        Path(name).write_text(text)
    sources = [["hut.obj", "--style", "hut.ini"], ["bar.obj"], [CASES / "touching_parts.obj"], [CASES / "cylinder.obj"]]
    found = [reader.Plate(ROOT / f"tests/plates/version-1-{name}/packed.plate") for name in ("optional", "marks")]
    for source in sources:
        for layout in ("mapped", "packed"):
            command = [programs / "burin", "compile", *source, "--layout", layout, "-o", "seed.plate"]
            subprocess.run(command, check=True, capture_output=True)
            found.append(reader.Plate(Path("seed.plate")))
    for plate in found:
        yield plate, [(entry, data) for entry, data in plate.sections() if entry["tag"] not in (b"IMAG", b"PIXL")]


def fuzz_plate(programs):
    return [plate.rewritten(sections) for plate, sections in plates(programs)]


def fuzz_sections(programs):
    sizes = dict(SUMM=240, STYL=16, MATL=8, PART=88, GRUP=12, CHNK=52, PROP=32, MARK=4, mesh=28)
    sizes |= dict(XSUM=24, UNIT=12, FACE=36, JOIN=44, TRAL=20, ANNO=96, STEP=28, STRL=40)
    image = [b"IMAG" + b"".join(n.to_bytes(4, "little") for n in (3, 1, 1, 4, 0)), b"PIXLrgba"]
    for plate, sections in plates(programs):
        tags = [entry["tag"].decode() for entry, _ in sections]
        yield CUT.join([tag.encode() + plate.section(tag, sizes.get(tag, 1)) for tag in tags] + image)


def fuzz_stl(programs):
    return cases(".stl")


def fuzz_obj(programs):
    Path("hut.mtl").write_text(MATERIALS)
    return [*cases(".obj"), HUT.encode()]


def fuzz_mtl(programs):
    return [MATERIALS.encode(), MATERIALS.encode("utf-16")]


def fuzz_ply(programs):
    return [*cases(".ply"), PLY.encode()]


def fuzz_off(programs):
    return [OFF.encode(), OFF.encode("utf-16"), COLOURED_OFF.encode()]


def fuzz_3mf(programs):
    with zipfile.ZipFile(CASES / "metres.3mf") as archive:
        return [archive.read("3D/3dmodel.model"), pieces(PAINTED), pieces(LINKED, PAINTED, NAMES, RELATIONS)]


def fuzz_gltf(programs):
    sys.path.append(str(ROOT / "tests/e2e"))
    os.environ["BURIN_BUILD"] = str(programs.parent)
    return [*cases(".gltf"), *importlib.import_module("gltf_seeds").make(CUT)]


def fuzz_style(programs):
    files = sorted((ROOT / "tools/style/presets").iterdir()) + [ROOT / "examples/idler.ini"]
    settings = pieces(CAMERA, "part t[a-o]*.shading.model=flat", "view.cut=-y=0.5", "lines.colour=#102030")
    return [*(path.read_bytes() for path in files), STYLE.encode(), STYLE.encode("utf-16"), settings]


def fuzz_patterns(programs):
    return (ROOT / "tools/texture/patterns.txt").read_bytes().split(b"\n\n")


def fuzz_reply(programs):
    Path("dot.pgm").write_bytes(b"P5 2 1 255\n\0\xff")
    for path, kind in [*((path, "gltf") for path in sorted(CASES.glob("*.gltf"))), ("dot.pgm", "image")]:
        command = ["sh", "-c", '"$@" 3>&1 >/dev/null', "sh", programs / "burin-import-assimp", path, kind, "0"]
        yield subprocess.check_output(command)


def record(kind, layout="", *values, text=None):
    """As tools/import/record_reply.h describes it. The helper that writes these is not in the sanitizer's build."""
    tail = b"" if text is None else struct.pack("<I", len(text)) + text
    return struct.pack("<I" + layout, kind, *values) + tail


def fuzz_records(programs):
    start, none = b"burin records 1\n", 0xFFFFFFFF
    placement = 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0
    triangles = 0, 2, 1, 1, 0, 1, 3, 1, 1, 2, 3, 2, 2, 0, 3, 0
    model = [
        record(3, "d", 0.3048),
        record(4, "Id", 0xFF2040C0, 0, text=b"wall"),
        record(4, "Id", 0, 0.5, text=b"pane"),
        record(5, "2I12d16I", 4, 4, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, *triangles),
        record(6, "3I12d", none, none, 1, *placement, text=b"storey"),
        record(6, "3I12d", 0, 0, 0, *placement, text=b"hut"),
        record(2, text=b"a warning"),
    ]
    return [start + b"".join(model) + record(0), start + record(1, text=b"an error")]
