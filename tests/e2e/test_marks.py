"""Notes, arrows, details and dimensions, against the sizes and joints that the models were made with."""

import itertools
import subprocess
from pathlib import Path

import numpy as np
import pytest
from bolted import bolted_stack, screw
from harness import burin, differing_share, pixels
from mark_reader import marked, overlap, text_corners
from meshes import rotation, save_obj, soup
from plate_reader import Plate
from solids import box, circle, extrude, rectangle, rounded
from svg_reader import enclosed_area, encloses

# From the front, with the origin in the middle of the picture, and 4 pixels to a unit.
FRONT = "--from", "0,-1,0", "--target", "0,0,0", "--scale", 4, "--size", "600x500"


def front_pixel(x, z):
    return np.array([300 + 4 * x, 250 - 4 * z])


def spelt(point):
    return ",".join(map(str, np.asarray(point, float).tolist()))


@pytest.fixture
def bolted():
    """A slab from z = -10 to 0, and a screw of radius 3 in it at x = 15, whose head is 3 high."""
    slab = extrude(rectangle(60, 40), -10, 0, circle(3, 15, 0, 24))
    return save_obj("bolted.obj", {"slab": soup(slab), "screw": soup(screw(3, 9, 24).moved(15))})


@pytest.mark.parametrize("seed", range(4))
def test_dimensions_give_the_sizes_that_a_model_was_made_with(seed):
    random = np.random.default_rng(seed)
    width, depth, height, corner, hole, pin = random.uniform([80, 50, 6, 5, 3, 3], [160, 80, 20, 9, 7, 6]).round(1)
    x, y = width / 4, depth / 5
    slab = extrude(rounded(width, depth, corner), 0, height, circle(hole, x, y, 48))
    axes, shift = rotation(random), random.uniform(-500, 500, 3)
    parts = {"slab": soup(slab), "pin": soup(extrude(circle(pin, -x, 0, 48), height, 3 * height))}
    parts = {name: mesh @ axes + shift for name, mesh in parts.items()}
    hole_at, pin_at, corner_at = np.array([(x, y, height), (-x, 0, height), (width / 2 - 2, depth / 2 - 2, 1)]) @ axes
    style = f"""
        [dimension hole]
        at = {spelt(hole_at + shift)}
        [dimension pin]
        part = pin
        kind = radius
        unit = cm
        [dimension corner]
        at = {spelt(corner_at + shift)}
        [dimension pitch]
        from = {spelt(hole_at + shift)}
        to = {spelt(pin_at + shift)}
        unit = in
        decimals = 3
        """
    Path("sizes.ini").write_text(style)
    burin("compile", save_obj("a.obj", parts), "--style", "sizes.ini", "--set", "import.unit=mm", "--dimensions")
    drawing = marked("a.plate", "", "--from", spelt(np.array([1, -1.5, 1.3]) @ axes))
    assert drawing.mark("dimension", "hole").words == f"Ø{2 * hole:g} mm"
    assert drawing.mark("dimension", "pin").words == f"R{pin / 10:g} cm"
    assert drawing.mark("dimension", "corner").words == f"R{corner:g} mm"
    assert drawing.mark("dimension", "pitch").words == f"{np.hypot(2 * x, y) / 25.4:.3f} in"
    sizes = np.ptp(np.concatenate(list(parts.values())).reshape(-1, 3), axis=0)
    across = np.linalg.norm(np.cross(np.eye(3), np.array([1, -1.5, 1.3]) @ axes), axis=1) / np.sqrt(4.94) > 0.2
    overall = [mark.value() for mark in drawing.marks("dimension") if mark.name == "overall"]
    assert overall == pytest.approx(sizes[across], rel=5e-4)


def test_a_dimensions_heads_lie_on_its_extension_lines_and_as_far_apart_as_it_says(bolted):
    mark = marked(bolted, "[dimension a]\nfrom=-30,-20,0\nto=15,0,3\nalong=x\ntext=L = {}", *FRONT).mark(
        "dimension", "a"
    )
    tips = np.array([head[0] for head in mark.shapes("head")])
    assert mark.words == "L = 45" and tips[0, 1] == tips[1, 1]
    assert tips[:, 0] == pytest.approx([front_pixel(-30, 0)[0], front_pixel(15, 0)[0]], abs=0.02)
    assert [line[:, 0].tolist() for line in mark.shapes("extension")] == [[x, x] for x in tips[:, 0]]
    assert 0 < tips[0, 1] - text_corners(mark.texts[0])[:, 1].max() < 8, "the value stands on its line"


def test_a_sheet_gives_each_overall_size_once_at_its_true_length(bolted):
    drawing = marked(bolted, "[note a]\npart=screw", "--sheet", "first", "--dimensions", "--scale", 5)
    assert len(drawing.marks("note")) == 1
    assert sorted(mark.value() for mark in drawing.marks("dimension")) == [13, 40, 60]
    for mark in drawing.marks("dimension"):
        first, second = (head[0] for head in mark.shapes("head"))
        assert np.linalg.norm(first - second) == pytest.approx(5 * mark.value(), abs=0.05)


def test_a_dimension_between_parts_that_have_moved_apart_is_left_out_with_a_note(bolted):
    drawing = marked(bolted, "[dimension own]\npart=screw\nalong=z", "--dimensions", "--explode", 1)
    assert [mark.words for mark in drawing.marks("dimension")] == ["12"]
    assert "[dimension overall] is left out: its parts have moved apart" in drawing.messages


def crowd(random, made):
    """A note on each part, and every other kind of mark."""
    words = "fit tighten the washer Öl before M6 × 20 WARNING quick jaw".split()
    style = "".join(
        f"[note {name} {i}]\npart={name}\ntext={' '.join(random.choice(words, random.integers(1, 7)))}\n"
        for name in made.parts
        for i in range(2)
    )
    return style + "[arrow a]\npart=bolt 0\ntext=Push\n[detail d]\npart=bolt*\ntext=2x\n[dimension h]\npart=plate 0\n"


@pytest.mark.parametrize("seed, size", [(0, "900x700"), (3, "1000x500"), (5, "700x600")])
def test_no_text_overlaps_or_leaves_a_crowded_figure(seed, size):
    random = np.random.default_rng(seed)
    made = bolted_stack(random, "clearance")
    model = save_obj("a.obj", {name: soup(solid) for name, solid in made.parts.items()})
    options = ["--explode", 1, "--balloons"] if seed % 2 else ["--dimensions"]
    drawing = marked(model, crowd(random, made), "--size", size, "--strict", *options)
    assert len(drawing.marks("note")) == 2 * len(made.parts) >= 10
    boxes = [text_corners(text) for text in drawing.elements("text")]
    assert not any(overlap(a, b) for a, b in itertools.combinations(boxes, 2))
    assert (np.concatenate(boxes) > 0).all() and (np.concatenate(boxes) < drawing.size).all()
    centre, radius = drawing.mark("detail", "d").circle("rim")
    assert (centre > radius).all() and (centre + radius < drawing.size).all()
    assert np.linalg.norm(np.concatenate(boxes) - centre, axis=1).min() > radius


def test_notes_stand_clear_of_the_drawing_on_leaders_that_do_not_cross():
    places = list(itertools.product((-30, -10, 10, 30), (-20, 0, 20)))
    parts = {f"block {i}": soup(box(16, 4, z - 8, z + 8).moved(x)) for i, (x, z) in enumerate(places)}
    drawing = marked(
        save_obj("a.obj", parts), "".join(f"[note {name}]\npart={name}\ntext={name}\n" for name in parts), *FRONT
    )
    notes = [drawing.mark("note", name) for name in parts]
    wall = np.array([front_pixel(x, z) for x, z in ((-38, -28), (38, -28), (38, 28), (-38, 28))])
    for note, name, place in zip(notes, parts, places):
        assert note.words == name and not overlap(text_corners(note.texts[0]), wall)
        assert np.abs(note.circle("dot")[0] - front_pixel(*place)).max() < 4 * 8 - 3
    leaders = [note.shapes("leader")[-1] for note in notes]
    assert not any(overlap(a, b) for a, b in itertools.combinations(leaders, 2))


def test_a_point_follows_its_part_and_a_position_is_kept(bolted):
    style = "[note a]\nat=15,-5.1,1.5\ntext=Here\nposition=0.25,-0.5\n"
    style += "[part screw]\noffset=0,0,20\n[part slab]\noffset=0,0,0"
    note = marked(bolted, style, *FRONT, "--explode", 1).mark("note", "a")
    end = note.shapes("head")[0][0] if note.shapes("head") else note.circle("dot")[0]
    assert end == pytest.approx(front_pixel(15, 21.5), abs=0.02)
    assert text_corners(note.texts[0]).mean(axis=0) == pytest.approx(front_pixel(-15, 23 + 33 / 2), abs=3)


@pytest.mark.parametrize("kind, down", [("push", 1), ("pull", -1)])
def test_an_arrow_that_is_given_only_a_part_lies_along_its_joint(bolted, kind, down):
    arrow = marked(bolted, f"[arrow a]\npart=screw\nkind={kind}", *FRONT).mark("arrow", "a")
    x, y = arrow.shapes("head")[0][0]
    assert arrow.heading() == pytest.approx((0, down), abs=1e-3)
    assert x == pytest.approx(front_pixel(15, 3)[0], abs=0.1) and y < front_pixel(15, 3)[1]


@pytest.mark.parametrize("keys, clockwise", [("kind=turn", 1), ("angle=-200", -1), ("axis=0,0,1", -1)])
def test_a_curved_arrow_goes_round_the_axis_and_tightens_a_screw(bolted, keys, clockwise):
    drawing = marked(bolted, f"[arrow a]\npart=screw\nradius=9\n{keys}", *FRONT, "--from", "0,0,1")
    [shaft] = drawing.mark("arrow", "a").shapes("shaft")
    spokes = (shaft - front_pixel(15, 0)) @ [1, 1j]
    assert np.abs(spokes) == pytest.approx(4 * 9, abs=0.1)
    assert (np.sign(np.angle(spokes[1:] / spokes[:-1])) == clockwise).all()


def test_a_detail_magnifies_its_place_and_hides_its_own_lines():
    parts = {"near": soup(box(40, 4, -20, 0).moved(-20, -10)), "far": soup(box(30, 4, -15, 15).moved(13, 10))}
    style = "[detail a]\nat=0,-12,0\nradius=5\nscale=3\n[shading]\nmodel=flat"
    drawing = marked(save_obj("a.obj", parts), style, *FRONT)
    detail = drawing.mark("detail", "a")
    (place, reach), (centre, radius) = detail.circle("ring"), detail.circle("rim")
    assert (*place, reach, radius) == pytest.approx((*front_pixel(0, 0), 20, 60), abs=0.02)
    # The near block's top and side meet in the middle. The far one's side is 2 to the left, and seen only above that.
    for part, length in (("near", 2 * 60), ("far", np.sqrt(60**2 - 24**2))):
        runs = [run for path in drawing.paths("inset", part=part) if not path.fill for run in path.runs]
        assert sum(np.linalg.norm(np.diff(run, axis=0), axis=1).sum() for run in runs) == pytest.approx(length, abs=0.5)
    [near] = [path.runs for path in drawing.paths("inset", part="near") if path.fill]
    assert enclosed_area(near) == pytest.approx(np.pi * 60**2 / 4, rel=0.01) and encloses(near, [centre + (-9, 9)])[0]


def test_a_mark_is_in_the_views_that_it_names_while_its_part_is_shown(bolted):
    style = "[view a]\n[view b]\nhide=screw\n"
    style += "[note all]\npart=slab\n[note own]\npart=slab\nview=a, top\n[note s]\npart=screw"
    for view, names in {"home": "all s", "a": "all own s", "b": "all", "top": "all own s"}.items():
        assert [note.name for note in marked(bolted, style, "--view", view).marks("note")] == names.split()


def test_a_style_adds_marks_to_a_plate_and_changes_those_that_it_has(bolted):
    burin("compile", bolted, "--set", "note a.part=screw", "--set", "note a.text=Old", "--set", "note b.part=slab")
    drawing = marked("bolted.plate", "[note b]\nshow=off\n[arrow c]\npart=screw", "--set", "note a.text=New")
    assert [note.words for note in drawing.marks("note")] == ["New"] and len(drawing.marks("arrow")) == 1


@pytest.mark.parametrize("layout", ["packed", "mapped"])
def test_a_plate_holds_a_layout_for_the_players(bolted, layout):
    burin(
        "compile",
        bolted,
        "--layout",
        layout,
        "--set",
        "note a.at=15,0,3",
        "--set",
        "note a.text=Größe",
        "-o",
        "a.plate",
    )
    plate = Plate(Path("a.plate"))
    records = plate.records("ANNO")
    assert records["shape"][0] == 6 and plate.name(records["view"][0]) == ""
    for text in records[records["shape"] == 3]:
        assert plate.name(text["words"]) == "Größe"
        assert plate.name(plate.records("PART")["name"][text["ends"]["part"][0]]) == "screw"
        assert text["ends"]["point"][0] + plate.origin == pytest.approx((15, 0, 3), abs=1e-5)
    assert (records["shape"] == 3).sum() == (records["shape"] == 6).sum()
    for field, value in (("part", 99), ("advance", np.nan)):
        damaged = records.copy()
        damaged["ends"][field][1, 0] = value
        Path("b.plate").write_bytes(plate.changed(ANNO=damaged))
        assert "section ANNO, record 1" in burin("check", "b.plate", status=1).stderr


def test_words_stay_text_and_burin_style_prints_them_back(bolted):
    words = "<b>&amp; #1 ; 孔"
    note = marked(bolted, f'[note <a>]\npart=slab\ntext="{words}\\nnext" ; a comment').mark("note", "<a>")
    assert [text.text for text in note.texts] == [words, "next"]
    assert marked(bolted, burin("style", "marks.ini").stdout, "--style", "line").mark("note", "<a>").words == note.words


def test_png_and_pdf_show_what_the_svg_does(bolted):
    style = "[detail a]\npart=screw\narrow=turn\n[arrow b]\npart=screw\n[marks]\ncolour=red\n"
    style += "[shading]\nmodel=flat\ncolour=#08f"
    marked(bolted, style, "--size", "400x300", "--dimensions")
    for name in ("a.png", "a.pdf"):
        options = "--up z --style line --style marks.ini --size 400x300 --dimensions".split()
        burin("render", bolted, *options, "-o", name)
    subprocess.run("rsvg-convert -b white marked.svg -o svg.png".split(), check=True)
    subprocess.run("pdftoppm -r 96 -png -singlefile a.pdf pdf".split(), check=True)
    expected = pixels("svg.png")
    assert (expected[..., 0] - expected[..., 2] > 128).mean() > 0.004
    for name in ("a.png", "pdf.png"):
        assert differing_share(pixels(name), expected, 150) < 0.002, name


@pytest.mark.parametrize(
    "style, message",
    [
        ("\n[note oil]\npart = scerw", "line 2: [note oil]: 'scerw' matches no part; did you mean 'screw'?"),
        ("[arrow a]\npart = screw, nut\nview = top", "[arrow a]: 'nut' matches no part"),
        ("[note a]\ntext = Lost", "[note a]: it needs part or at"),
        ("[detail a]\nat = 0,0,500", "[detail a]: at = 0,0,500 lies far from every part"),
        ("[dimension a]\nat = -20,0,0", "[dimension a]: there is no hole or shaft at -20,0,0"),
        ("[dimension a]\nfrom = 0,0,0", "[dimension a]: it needs both from and to"),
        ("[arrow a]\npart = screw\naxis = 0,0,1\nkind = push", "both a straight arrow and a curved one"),
        ("[note a]\ntxet = x", "line 2: 'txet' is not a key of [note]; did you mean 'text'?"),
        ("[note]\ntext = x", "line 2: [note] needs a name"),
        ("[note a]\nat = 1,2", "line 2: at: '1,2' is not a point"),
    ],
)
def test_a_mark_that_cannot_be_drawn_is_an_error_that_names_it(bolted, style, message):
    Path("marks.ini").write_text(style)
    complaint = burin("render", bolted, "--style", "marks.ini", "-o", "a.svg", status=1).stderr
    assert "marks.ini: line" in complaint and message in complaint and not Path("a.svg").exists()
