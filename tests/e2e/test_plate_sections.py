"""The optional sections mean what docs/format.md says, in released plates and in new ones, and in both layouts."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import solids
from harness import BURIN, ROOT, burin, info, pixels
from packed_reader import Packed, onward
from plate_reader import NONE, OPTIONAL, Plate, coded_length, within
from svg_reader import Drawing, length

RELEASED = ROOT / "tests/plates/version-1-optional"
LAYOUTS = ("mapped", "packed")
ROUND, TANGENT = 12, 13
either_layout = pytest.mark.parametrize("layout", LAYOUTS)


def save_painted_bar(path):
    """Its sides are of one material below and another above, so that curves lie in two groups."""
    outline = solids.rounded(0.04, 0.02, 0.001)
    count = len(outline)
    lines = [f"v {x:.9f} {y:.9f} {z}" for z in (0, 0.01, 0.02) for x, y in outline]
    for level, cap in enumerate([range(count, 0, -1), range(2 * count + 1, 3 * count + 1)]):
        lines += [f"usemtl paint{level}", "f " + " ".join(map(str, cap))]
        ring = level * count + 1 + np.arange(count)
        lines += [f"f {a} {b} {b + count} {a + count}" for a, b in zip(ring, np.roll(ring, -1))]
    path.write_text("mtllib bar.mtl\n" + "\n".join(lines) + "\n")
    path.with_suffix(".mtl").write_text("newmtl paint0\nKd 1 0 0\nnewmtl paint1\nKd 0 0 1\n")


@pytest.fixture(scope="module", params=["released", "new", "painted"])
def pair(request, tmp_path_factory):
    """One model in the mapped and the packed layout."""
    folder = RELEASED if request.param == "released" else tmp_path_factory.mktemp("plates") / "made"
    if request.param == "new":
        subprocess.run([sys.executable, "-B", ROOT / "tests/plates/make.py", BURIN, "optional", folder], check=True)
    if request.param == "painted":
        folder.mkdir()
        save_painted_bar(folder / "bar.obj")
        for layout in LAYOUTS:
            burin("compile", folder / "bar.obj", "--layout", layout, "-o", folder / f"{layout}.plate")
        assert set(Plate(folder / "mapped.plate").records("CURV")["group"]) == {0, 1}
    return [Plate(folder / f"{layout}.plate") for layout in LAYOUTS]


def released(layout):
    return Plate(RELEASED / f"{layout}.plate")


def matching(stored, unpacked, step):
    """For each stored row of points, the unpacked row that lies in the same place."""
    assert len(stored) == len(unpacked)
    gaps = np.linalg.norm(stored.mean(axis=1)[:, None] - unpacked.mean(axis=1), axis=2)
    assert gaps.min(axis=1, initial=np.inf) == pytest.approx(0, abs=step)
    return np.array([row.argmin() for row in gaps], int)


def meshes_of(mapped):
    """Each mesh's record, its record in XMSH, its points, and its triangles' vertices."""
    for record, added in zip(mapped.records("MESH"), mapped.records("XMSH"), strict=True):
        points = within(mapped.records("VERT"), record["vertices"])["position"]
        yield record, added, points, within(mapped.records("TRIS"), record["triangles"])["corners"]


def test_the_packed_streams_give_the_mapped_records(pair):
    mapped, packed = pair
    for (record, added, points, corners), mesh in zip(meshes_of(mapped), Packed(packed).meshes, strict=True):
        step = mesh.outline["step"]
        same = matching(points[corners], mesh.points.reshape(-1, 3, 3), step)
        assert (mesh.faces[same] == within(mapped.records("FTRI"), record["triangles"])["face"]).all()
        assert mesh.faces.max() + 1 == added["faces"][1]

        nearest = np.linalg.norm(points[:, None] - mesh.points, axis=2).argmin(axis=1)
        assert (mesh.gaps[nearest] == within(mapped.records("VGAP"), record["vertices"])["gap"]).all()

        edges = np.array(list(mesh.spacings))
        lines = points[within(mapped.records("LINE"), record["lines"])["vertices"]]
        same = matching(lines, mesh.points[np.stack([edges, onward(edges)], axis=1)], step)
        spacings = within(mapped.records("SPAC"), record["lines"])["spacing"]
        assert [mesh.spacings[edge] for edge in edges[same]] == spacings.tolist()

        stored = within(mapped.records("CURV"), added["curves"])
        assert (mesh.curves["kind"] == stored["kind"]).all()
        curves = mesh.curves[matching(stored["ends"], mesh.curves["ends"], step)]
        assert curves["ends"] == pytest.approx(stored["ends"], abs=step)
        for field in ("kind", "group", "spacing", "sides"):
            assert (curves[field] == stored[field]).all(), field


@pytest.mark.parametrize("tag", "XSUM OPAC UNIT FACE JOIN TRAL".split())
def test_both_layouts_have_the_same_shared_records(pair, tag):
    assert bytes(pair[0].records(tag)) == bytes(pair[1].records(tag))


def test_the_released_sample_uses_every_kind_flag_and_length():
    plate = released("mapped")
    assert set(plate.records("FACE")["kind"]) == {1, 2, 3, 4, 5} and set(plate.records("FACE")["flags"]) == {0, 1}
    assert set(plate.records("JOIN")["kind"]) == {0, 1, 2} and 3 in plate.records("JOIN")["flags"]
    assert set(plate.records("TRAL")["flags"]) == {0, 1, 3}
    assert set(plate.records("CURV")["kind"]) == {ROUND, TANGENT}
    assert plate.records("SPAC")["spacing"].any(axis=0).tolist() == [True, True, True, False]
    assert plate.records("VGAP")["gap"].any() and set(plate.records("OPAC")["opacity"]) == {77, 255}
    units = plate.records("UNIT")
    assert units["unit"].tolist() == [0, 1, 2, 3, 4, 5, 5, 5, 8, 8, 8]
    assert units["first"].tolist() == [NONE, 1, 2, 3, 4, *[5] * 6]


def height_above(face, points):
    """How far points lie outside a round face's surface, and roughly the direction of that."""
    offsets = points - face["point"]
    along = offsets @ face["axis"]
    across = offsets - along[:, None] * face["axis"]
    if face["kind"] == 4:
        return np.linalg.norm(offsets, axis=1) - face["radius"], offsets
    if face["kind"] == 5:
        from_tube = offsets - across / np.linalg.norm(across, axis=1)[:, None] * face["radius"]
        return np.linalg.norm(from_tube, axis=1) - face["second"], from_tube
    return np.linalg.norm(across, axis=1) - face["radius"] - along * face["second"], across


def test_the_triangles_of_a_round_face_lie_on_its_surface(pair):
    mapped, checked = pair[0], 0
    for record, added, points, corners in meshes_of(mapped):
        owners = within(mapped.records("FTRI"), record["triangles"])["face"]
        for index, face in enumerate(within(mapped.records("FACE"), added["faces"])):
            if face["kind"] > 1:
                a, b, c = points[corners[owners == index]].astype(float).transpose(1, 0, 2)
                assert height_above(face, np.concatenate([a, b, c]))[0] == pytest.approx(0, abs=2e-5)
                facing = (np.cross(b - a, c - a) * height_above(face, (a + b + c) / 3)[1]).sum(axis=1)
                assert ((facing < 0) == bool(face["flags"])).all()
                checked += 1
    assert checked >= 4


def test_the_measures_are_those_of_the_curves_of_all_parts(pair):
    mapped = pair[0]
    placed = [mapped.records("XMSH")[part["mesh"]] for part, _ in mapped.parts()]
    curves = np.concatenate([within(mapped.records("CURV"), added["curves"]) for added in placed])
    assert mapped.records("XSUM")["kind"].tolist() == [ROUND, TANGENT]
    for measure in mapped.records("XSUM"):
        own = curves["ends"][curves["kind"] == measure["kind"]]
        assert (measure["count"], measure["length"]) == (len(own), pytest.approx(length(own), rel=1e-4))


def test_a_round_line_has_the_sides_and_depth_of_its_fillet():
    """The base comes first, and has upright fillets of 1 mm between square sides."""
    plate = released("mapped")
    curves = within(plate.records("CURV"), plate.records("XMSH")[0]["curves"])
    curves = curves[curves["kind"] == ROUND]
    assert len(curves) == 4
    outward = np.sign(curves["ends"]) * (1, 0, 1)
    assert curves["sides"][..., :3].sum(axis=2) / 127 == pytest.approx(outward, abs=0.02)
    assert coded_length(curves["spacing"][:, 3]) == pytest.approx(0.001 * (1 - 0.5**0.5), rel=0.15)


@either_layout
def test_trails_are_drawn_from_their_first_stop_to_their_last(layout):
    plate = released(layout)
    stops = plate.records("TRAL")
    points = stops["point"] + plate.records("PART")["explosion"][stops["part"]] * (stops["flags"][:, None] & 2 == 0)
    trails = np.array([run[[0, -1]] for run in np.split(points, np.flatnonzero(stops["flags"] & 1)[1:])])
    # Ghosts hide nothing, so each trail is seen whole.
    options = ["--style", "line", "--view", "front", "--explode", 1, "--ghost", "*", "--scale", 5000]
    burin("render", RELEASED / f"{layout}.plate", *options, "-o", "x.svg")
    assert Drawing("x.svg").length("trail") == pytest.approx(length(trails[..., :2]) * 5000, rel=0.01)


def drawn(content, *options, output="x.svg"):
    Path("x.plate").write_bytes(content)
    assert burin("render", "x.plate", *options, "-o", output).stderr == ""
    return Drawing(output) if output.endswith(".svg") else pixels(output)


@pytest.mark.parametrize("kind", [0, 6, 14, 2**32 - 1])
def test_a_curve_of_an_unknown_kind_is_skipped(kind):
    plate = released("mapped")
    curves = plate.records("CURV").copy()
    curves["kind"][curves["kind"] == ROUND] = kind
    without = drawn(plate.bytes, "--set", "lines.round=off")
    changed = drawn(plate.changed(CURV=curves))
    assert changed.length("round") == 0 < drawn(plate.bytes).length("round")
    assert np.array_equal(changed.segments("crease silhouette tangent"), without.segments("crease silhouette tangent"))


@pytest.mark.parametrize("kind, is_drawn", [(ROUND, True), (200, False)])
def test_a_packed_curve_is_drawn_only_if_its_kind_is_known(kind, is_drawn):
    plate = released("packed")
    # The last mesh is a dome. This runs from its grid's zero, 8,000 steps along x, and so stands out of it.
    curve = bytes([1, kind, 0, 0, *[0] * 9, 0x80, 0x7D, 0, 0])
    stream = bytes(len(plate.records("mesh")) - 1) + b"\1" + curve
    assert (drawn(plate.changed(curv=stream)).length("round") > 10) == is_drawn


@either_layout
def test_measures_faces_and_joints_of_unknown_kinds_are_passed_over(layout):
    plate = released(layout)
    contents = {tag: plate.records(tag).copy() for tag in ("XSUM", "FACE", "JOIN")}
    for records in contents.values():
        records["kind"] = 999
    assert np.array_equal(drawn(plate.changed(**contents)).segments("round"), drawn(plate.bytes).segments("round"))
    Path("later.plate").write_bytes(plate.changed(**contents))
    assert info("later.plate")["joints"] == [] and info("later.plate")["lines"]["round"]["count"] == 0


@either_layout
def test_a_plate_draws_without_its_optional_sections(layout):
    plate, options = released(layout), ["--set", "lines.thinning=off", "--set", "part *.shading.opacity=1"]
    bare = plate.changed(**dict.fromkeys(OPTIONAL, b""))
    whole, stripped = drawn(plate.bytes, *options), drawn(bare, *options)
    assert stripped.length("round tangent") == 0 < whole.length("round tangent")
    for kind in ("outline", "silhouette", "crease"):
        assert stripped.length(kind) == pytest.approx(whole.length(kind), rel=0.01), kind
    assert drawn(bare, "--view", "apart").length("trail") > 10
    assert [part["number"] for part in info("x.plate")["tree"]] == [None, 1, 2, 3, 4, None, 5, 6, None, 5, 6]
    assert (drawn(bare, "--size", "200x150", output="x.png") < 200).any(axis=2).mean() > 0.2


@pytest.mark.parametrize(
    "layout, tags",
    [(layout, tag) for layout in LAYOUTS for tag in "XSUM OPAC UNIT JOIN TRAL".split()]
    + [("mapped", "XMSH FTRI SPAC VGAP"), ("packed", "curv"), ("packed", "spac")],
)
def test_optional_sections_can_be_left_out_by_themselves(layout, tags):
    content = released(layout).changed(**dict.fromkeys(tags.split(), b""))
    drawing = drawn(content, "--view", "apart", "--cut", "z=0", "--set", "view.uncut_fasteners=on")
    assert drawing.parts() >= {"base", "cover", "washer", "screw v2", "can"}
