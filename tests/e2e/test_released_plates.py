"""The committed plates of each format version keep opening whole, and docs/format.md tells how to read them."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from harness import ROOT, burin, differing_share, info, pixels
from packed_reader import Packed
from plate_reader import OPTIONAL, Plate
from svg_reader import Drawing

FOLDER = ROOT / "tests/plates/version-1"
MAPPED, PACKED = FOLDER / "mapped.plate", FOLDER / "packed.plate"
either_layout = pytest.mark.parametrize("plate", [MAPPED, PACKED], ids=["mapped", "packed"])
FIXTURES = [ROOT / f"tests/plates/version-1-optional/{layout}.plate" for layout in ("mapped", "packed")]
either_fixture = pytest.mark.parametrize("plate", FIXTURES, ids=["mapped", "packed"])
MARKED = [ROOT / f"tests/plates/version-1-marks/{layout}.plate" for layout in ("mapped", "packed")]


def test_the_plates_use_every_section_and_codec():
    entries = [entry for path in (MAPPED, PACKED, *FIXTURES, *MARKED) for entry in Plate(path).entries]
    tags = set(re.findall(r'"(\w{4})", IN_', (ROOT / "format/plate.h").read_text()))
    assert {entry["tag"].decode() for entry in entries} == tags
    assert {entry["codec"] for entry in entries} == {b"none", b"zstd", b"zpln"}
    assert all(f"`{tag}`" in (ROOT / "docs/format.md").read_text() for tag in tags)
    assert {entry["tag"].decode() for entry in entries if not entry["flags"]} == set(OPTIONAL)


@either_layout
def test_names_measures_and_views_survive(plate):
    burin("check", plate)
    told = info(plate)
    assert [part["name"] for part in told["tree"]] == ["wall", "pipe", "knob", "step", "flag"]
    assert told["lines"]["authored"] == {"count": 1, "length": 4}
    assert {"name": "clay", "colour": "#cc8066"} in told["materials"]
    burin("render", plate, "--view", "apart", "--style", "line", "-o", "x.svg")
    assert Drawing("x.svg").elements("title")[0].text == "Größe 2" and Drawing("x.svg").length("trail") > 0


@either_layout
def test_every_kind_of_line_is_drawn(plate):
    burin("render", plate, "--style", "line", "--view", "front", "--scale", 50, "-o", "front.svg")
    assert Drawing("front.svg").length("authored") == pytest.approx(4 * 50, abs=0.1)
    burin("render", plate, "--style", "line", "-o", "x.svg")
    for kind in "outline crease boundary intersection texture entourage".split():
        assert Drawing("x.svg").length(kind) > 10, kind


@either_fixture
def test_units_joints_and_measures_survive(plate):
    assert burin("check", plate).stderr == ""
    told = info(plate)
    assert [part["number"] for part in told["tree"]] == [None, 1, 2, 3, 4, *[5] * 6]
    pins = {told["tree"][joint["parts"][1]]["name"] for joint in told["joints"] if joint["kind"] == "pin"}
    assert pins == {"base", "cover", "washer"}
    assert {joint["kind"] for joint in told["joints"]} == {"pin", "seat", "holes"}
    # Both borders of the base's four upright fillets, and of the fillet on each lamp's can, which has 16 sides.
    assert told["lines"]["tangent"]["count"] == 2 * (4 + 2 * 16)
    assert told["lines"]["tangent"]["length"] == pytest.approx(0.064 + 2 * 32 * np.sin(np.pi / 16) * 0.009, rel=1e-4)
    burin("render", plate, "--view", "apart", "--style", "line", "--parts-list", "list.json", "-o", "x.svg")
    rows = [(row["name"], row["quantity"]) for row in json.loads(Path("list.json").read_text())]
    assert rows == [("base", 1), ("cover", 1), ("washer", 1), ("screw", 1), ("lamp", 2)]


@either_fixture
def test_stored_curves_trails_and_settings_are_drawn(plate):
    burin("render", plate, "--view", "apart", "-o", "apart.svg")
    for kind in "round tangent trail".split():
        assert Drawing("apart.svg").length(kind) > 10, kind
    assert "#203080" in Path("apart.svg").read_text()
    burin("render", plate, "--view", "inside", "-o", "inside.svg")
    assert Drawing("inside.svg").parts("hatch") == {"base", "cover", "washer", "can", "dome"}


@pytest.mark.parametrize("plate", MARKED, ids=["mapped", "packed"])
def test_marks_steps_and_footprints_survive(plate):
    assert burin("check", plate).stderr == ""
    burin("render", plate, "--view", "all", "--style", "line", "--set", "lines.centre=on", "-o", "{view}.svg")
    apart, cover, screw = (Drawing(f"{view}.svg") for view in ("apart", "cover", "screw"))
    assert {text.text for text in apart.elements("text")} == {"Стекло", "40 mm"}
    assert apart.length("footprint") > 10 and apart.length("centre") > 10
    assert cover.parts() == {"base", "cover", "chip"} and cover.length("trail") > 10
    assert [text.text for text in screw.elements("text")] == ["1x"] and "washer" in screw.parts()


@pytest.mark.parametrize(
    "plates, view",
    [((MAPPED, PACKED), view) for view in ("home", "apart")] + [(FIXTURES, view) for view in ("home", "quarter")],
)
def test_both_layouts_draw_alike(plates, view):
    for plate in plates:
        burin("render", plate, "--view", view, "--size", "500x400", "-o", f"{plate.stem}.png")
    assert differing_share(pixels("mapped.png"), pixels("packed.png")) < 0.005


@pytest.mark.parametrize("count", [0, 100, 2**32 - 1])
def test_wrong_hints_for_allocating_change_nothing(examples, count):
    burin("compile", examples / "crankshaft.obj", "-o", "right.plate")
    plate = Plate(Path("right.plate"))
    outlines = plate.records("mesh").copy()
    outlines["lines"] = outlines["binned"] = count
    sections = [
        (e | {"codec": b"none"}, outlines.tobytes()) if e["tag"] == b"mesh" else (e, s) for e, s in plate.sections()
    ]
    Path("wrong.plate").write_bytes(plate.rewritten(sections))
    for name in ("right", "wrong"):
        burin("render", f"{name}.plate", "--style", "line", "-o", "x.svg")
        Path("x.svg").rename(f"{name}.svg")
    assert Path("wrong.svg").read_bytes() == Path("right.svg").read_bytes()


def test_the_plates_use_every_prediction_and_kind_of_contact():
    plates = [Plate(path) for path in FOLDER.glob("*packed.plate")]
    assert {rule % 8 for plate in plates for rule in plate.section("rule")} == set(range(8))
    assert {kind for plate in plates for kind in Packed(plate).contacts["kind"]} == {0, 1, 2}
    assert {kind >> 2 for plate in plates for mesh in Packed(plate).meshes for kind in mesh.classes} == {0, 1, 2, 3}


def assert_records_match(unpacked, stored, near):
    assert len(unpacked) == len(stored)
    for field in stored.dtype.names:
        assert unpacked[field] == pytest.approx(stored[field], **near), field


@pytest.mark.parametrize("prefix", ["", "assembly-"])
def test_a_reader_written_from_the_manual_finds_the_mapped_plate_in_the_packed_one(prefix):
    mapped, packed = Plate(FOLDER / f"{prefix}mapped.plate"), Packed(Plate(FOLDER / f"{prefix}packed.plate"))
    near = {"abs": 0.004}
    for record, mesh in zip(mapped.records("MESH"), packed.meshes, strict=True):
        assert (mesh.outline["lines"], mesh.outline["binned"]) == (record["lines"][1], record["bin_edges"][1])
        assert_records_match(
            mesh.segments, mapped.records("SEGM")[record["segments"][0] :][: record["segments"][1]], near
        )
        assert len(mesh.corners) == 3 * record["triangles"][1]
        if not len(mesh.corners):
            continue
        corners = mapped.records("TRIS")["corners"][record["triangles"][0] :][: record["triangles"][1]]
        vertices = mapped.records("VERT")[record["vertices"][0] + corners.ravel()]
        centres = vertices["position"].reshape(-1, 3, 3).mean(axis=1)
        gaps = np.linalg.norm(centres[:, None] - mesh.points.reshape(-1, 3, 3).mean(axis=1), axis=2)
        assert gaps.min(axis=1) == pytest.approx(0, **near)
        same = gaps.argmin(axis=1)
        a, b, c = vertices["position"].reshape(-1, 3, 3).transpose(1, 0, 2)
        areas = np.cross(b - a, c - a)
        assert mesh.normals[same] == pytest.approx(areas / np.linalg.norm(areas, axis=1)[:, None], abs=0.08)
        assert (mesh.grain[same] == vertices["grain"][::3]).all()
        lines = [c for c, kind in enumerate(mesh.classes) if kind >> 2 and mesh.twins.get(c, np.inf) > c]
        assert len(lines) == record["lines"][1]
        if mesh.colours is not None:
            assert sorted(map(tuple, mesh.colours)) == sorted(map(tuple, vertices["colour"][:, :3]))
    assert_records_match(packed.contacts, mapped.records("CONT"), near)
    assert_records_match(packed.strokes, mapped.records("STRK"), near)
