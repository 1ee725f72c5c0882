"""Borders, title blocks and sections."""

import itertools
from pathlib import Path

import meshes
import numpy as np
import pytest
from harness import burin, pixels
from machined import DEPTH, HOLES, THICKNESS, WIDTH, drilled_plate, stepped_shaft
from svg_reader import SVG, Drawing

A4 = ["--page", "A4-landscape"]


def draw(*options, mesh=None, angle="first", style="drawing", output="x.svg", **more):
    model = meshes.save_binary_stl("drilled.stl", drilled_plate() if mesh is None else mesh)
    common = ["--style", style, "--up", "z", "--set", "import.unit=mm", "--sheet", angle]
    done = burin("render", model, *common, *options, "-o", output, **more)
    return Drawing(output) if done.returncode == 0 and output.endswith("svg") else done


def texts(drawing, kind=None):
    return [node.text for node in drawing.elements("text", kind)]


def numbers(node, *names):
    return np.array([float(node.get(name)) for name in names])


def corners(node):
    return np.array([point.split(",") for point in node.get("points").split()], float)


def box_of(points):
    return np.array([points.min(axis=0), points.max(axis=0)])


def view_boxes(drawing):
    """Boxes that overlap are of one view."""
    boxes = []
    for box in map(box_of, drawing.runs()):
        meets = [(box[0] < other[1] + 0.1).all() and (other[0] < box[1] + 0.1).all() for other in boxes]
        joined = box_of(np.concatenate([box, *itertools.compress(boxes, meets)]))
        boxes = [other for other, met in zip(boxes, meets) if not met] + [joined]
    return boxes


def view_sized(drawing, *size):
    (box,) = [box for box in view_boxes(drawing) if np.allclose(box[1] - box[0], size, atol=0.05)]
    return box


def lies_in(points, box):
    return ((points > box[0] - 0.01) & (points < box[1] + 0.01)).all(axis=-1)


def test_a_sheet_has_no_frame_unless_the_style_asks():
    assert not draw(style="line").elements("text")
    assert texts(draw("--set", "sheet.title=Lid", style="line"), "title") == ["Lid"]
    bordered = draw("--set", "sheet.border=on", *A4, style="line")
    assert not bordered.elements("text")
    assert box_of(corners(bordered.elements("polyline")[0])) == pytest.approx(np.array([[10, 10], [287, 200]]))


@pytest.mark.parametrize("factor, scale", [(1, "2:1"), (2, "1:1"), (0.1, "20:1"), (7, "1:5"), (90, "1:50")])
def test_the_title_block_states_the_largest_standard_scale_that_fits(factor, scale):
    drawing = draw(*A4, mesh=drilled_plate() * factor)
    assert [texts(drawing, kind) for kind in ("title", "scale", "unit")] == [["drilled"], [scale], ["mm"]]
    ratio = factor * np.divide(*map(float, scale.split(":")))
    view_sized(drawing, WIDTH * ratio, DEPTH * ratio)
    (block,) = drawing.elements("g", "title-block")
    block, ink = box_of(corners(block.find(SVG + "polyline"))), np.concatenate(drawing.runs())
    assert lies_in(ink, np.array([[12, 12], [285, 198]])).all() and not lies_in(ink, block).any()


def test_a_pictorial_view_that_is_drawn_smaller_says_so():
    drawing, plain = draw(*A4, mesh=drilled_plate() * 2.4), draw("--view", "iso", "--scale", "1:1")
    (label,) = drawing.elements("g", "view-scale")[0]
    assert texts(drawing, "scale") == ["1:1"] and label.text.startswith("1:")
    view_sized(drawing, *np.ptp(view_boxes(plain)[0], axis=0) * 2.4 / float(label.text[2:]))


def test_a_frame_gets_the_paper_that_a_given_scale_needs():
    assert draw("--scale", "5:1").size == pytest.approx((594, 420))
    assert "times as large" in draw("--scale", "5:1", *A4, status=2).stderr


@pytest.mark.parametrize("angle, side", [("first", 1), ("third", -1)])
def test_the_symbol_shows_the_view_of_the_cone_where_that_projection_puts_it(angle, side):
    (symbol,) = draw(angle=angle).elements("g", "projection")
    cone = corners(symbol.find(SVG + "polyline"))
    left, right = (np.ptp(cone[cone[:, 0] == x, 1]) for x in box_of(cone)[:, 0])
    assert left < right and side * (float(symbol.find(SVG + "circle").get("cx")) - cone[:, 0].mean()) > 0


def test_fields_keep_their_text_in_any_script_and_stay_in_the_block():
    title = "Halter <&> #4 für die Spindel, linke Seite, mit Klemmung und 同步带轮支架 auf der Rückseite"
    Path("a.ini").write_text(
        f"[sheet]\ntitle = {title}\nheadings = Titel | Maßstab | Einheit\n"
        "fields = Werkstoff: AlMg3 | 日期：2026 | a \\| b | Hinweis: Kanten: 0,2 gebrochen, Bohrungen entgratet\n"
    )
    drawing = draw("--style", "a.ini", *A4)
    assert " ".join(texts(drawing, "title")) == title == drawing.root.findtext(SVG + "title")
    assert texts(drawing, "heading") == ["Werkstoff", "日期", "Hinweis", "Titel", "Maßstab", "Einheit"]
    assert texts(drawing, "field") == ["AlMg3", "2026", "a | b", "Kanten: 0,2 gebrochen, Bohrungen entgratet"]
    scale_starts = numbers(drawing.elements("text", "scale")[0], "x")
    for line in drawing.elements("text", "title"):
        x, size = numbers(line, "x", "font-size")
        assert x + 0.55 * size * len(line.text) < scale_starts


@pytest.mark.parametrize("style", ["line", "drawing"])
def test_hidden_lines_stay_out_of_the_pictorial_view(style):
    drawing = draw("--set", "lines.hidden=dashed", "--scale", "1:1", style=style)
    hidden = np.concatenate(drawing.runs(hidden=True))
    sides = [lies_in(hidden, view_sized(drawing, across, THICKNESS)) for across in (WIDTH, DEPTH)]
    assert all(side.any() for side in sides) and np.any(sides, axis=0).all()


def test_a_named_pictorial_view_can_ask_for_hidden_lines():
    assert draw("--set", "view open.lines.hidden=dashed", "--view", "top,open").paths(hidden=True)


@pytest.mark.parametrize("angle, looks_along", [("first", 1), ("third", -1)])
def test_a_section_has_its_cutting_line_with_arrows_the_way_it_is_seen(angle, looks_along):
    x, _, radius = HOLES[1]
    drawing = draw("--section", f"x={x}", "--scale", "1:1", angle=angle)
    front, section = view_sized(drawing, WIDTH, THICKNESS), view_sized(drawing, DEPTH, THICKNESS)
    assert section[:, 1] == pytest.approx(front[:, 1], abs=0.01) and len(view_boxes(drawing)) == 4
    assert lies_in(np.concatenate(drawing.runs("hatch")), section).all()
    assert drawing.length("cut") == pytest.approx(2 * (DEPTH - 2 * radius) + 4 * THICKNESS, abs=0.05)
    (line,) = drawing.elements("line", "plane")
    assert numbers(line, "x1", "x2") == pytest.approx(front[:, 0].mean() + x, abs=0.01)
    low, high = sorted(numbers(line, "y1", "y2"))
    assert low < front[0, 1] and high > front[1, 1]
    heads = [corners(head) for head in drawing.elements("polygon", "head")]
    assert [np.sign(head[1, 0] - head[0, 0]) for head in heads] == [looks_along] * 2
    (label,) = drawing.elements("text", "label")
    assert label.text == "A-A" and texts(drawing).count("A") == 2
    assert numbers(label, "x") == pytest.approx(section[:, 0].mean(), abs=0.01) and numbers(label, "y") < section[0, 1]


def test_what_a_section_leaves_lines_up_with_the_whole():
    lying = stepped_shaft()[..., [2, 0, 1]]
    lying[..., 2] += 6 * (lying[..., 0] == 30)
    drawing = draw("--view", "front", "--section", "x=10", "--scale", "1:1", mesh=lying)
    front, section = view_sized(drawing, 30, 24), view_sized(drawing, 8, 8)
    assert front[1, 1] - section[1, 1] == pytest.approx(9 - 4, abs=0.02)


def test_named_views_that_face_their_cuts_are_lettered_in_order():
    Path("a.ini").write_text("[view a]\nfrom = 0,-1,0\ncut = -y=-6\n[view b]\nfrom = 1,0,0\ncut = x=21\n")
    drawing = draw("--style", "a.ini", "--view", "top,a,b")
    assert texts(drawing, "label") == ["A-A", "B-B"] and len(drawing.elements("line", "plane")) == 2


def test_a_section_that_cannot_be_drawn_is_not_passed_over():
    assert "--sheet" in burin("render", "a.stl", "--section", "x", "-o", "x.svg", status=2).stderr
    assert "one plane" in draw("--section", "corner", status=2).stderr
    assert "meets no part" in draw("--section", "x=99", "--strict", status=1).stderr
    assert "no cutting line" in draw("--section", "1,2,3", "--strict", status=1).stderr


def test_the_preset_has_the_two_pens_of_iso_128():
    drawing = draw(*A4, "--section", "x=4", "--set", "lines.hidden=dashed")
    widths = {layer.get("class"): float(layer.get("stroke-width", 0)) for layer in drawing.root.findall(SVG + "g")}
    assert {widths[kind] for kind in ("outline", "silhouette", "crease", "cut")} == {0.5}
    assert {widths[kind] for kind in ("centre", "hatch", "hidden silhouette")} == {0.25}
    assert drawing.pieces("a")


def test_a_png_sheet_has_its_views_and_frame_where_the_svg_has():
    options = ["--size", "560x400", "--section", "x=4"]
    drawing = draw(*options)
    draw(*options, output="x.png")
    dark = pixels("x.png").min(axis=2) < 160
    places = np.concatenate([*drawing.runs(), *map(corners, drawing.elements("polyline"))]).astype(int)
    assert dark[places[:, 1], places[:, 0]].mean() > 0.9 and dark.mean() < 0.15
