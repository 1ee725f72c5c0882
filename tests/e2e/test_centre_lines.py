"""Centre lines and centre marks."""

import meshes
import numpy as np
import pytest
import solids
from harness import burin, pixels
from machined import HOLES, THICKNESS, bolted_plate, drilled_plate, stepped_shaft
from svg_reader import Drawing

SCALE, SIDE = 8, 720
# In model units: how far past its feature a line goes.
OVERSHOOT = 9.5 / SCALE
TOP, FRONT = "0,0,1", "0,-1,0"


def draw(model, direction, *options, output="x.svg"):
    framing = ["--up", "z", "--from", direction, "--target", "0,0,0", "--size", f"{SIDE}x{SIDE}", "--scale", SCALE]
    burin("render", model, "--style", "line", "--set", "lines.centre=on", *framing, *options, "-o", output)


def centre_lines(model, direction, *options):
    """Each as left, bottom, right and top, in model units."""
    draw(model, direction, *options)
    runs = [(run - SIDE / 2) * (1, -1) / SCALE for run in Drawing("x.svg").runs("centre")]
    assert all(len(run) == 2 for run in runs)
    return in_order([*run.min(axis=0), *run.max(axis=0)] for run in runs)


def in_order(boxes):
    return np.array(sorted(np.round(box, 1).tolist() for box in boxes))


def like(boxes):
    return pytest.approx(in_order(boxes), abs=0.11)


def cross(x, y, radius):
    reach = radius + OVERSHOOT
    return [(x - reach, y, x + reach, y), (x, y - reach, x, y + reach)]


def upright(x, low, high):
    return x, low - OVERSHOOT, x, high + OVERSHOOT


@pytest.fixture
def plate():
    return meshes.save_binary_stl("plate.stl", drilled_plate())


def test_they_are_off_unless_asked_for(plate):
    burin("render", plate, "--style", "line", "--view", "top", "-o", "x.svg")
    assert not Drawing("x.svg").paths("centre")


@pytest.mark.parametrize("layout", ["packed", "mapped"])
def test_each_hole_seen_end_on_has_a_cross_and_no_fillet_has(plate, layout):
    burin("compile", plate, "--layout", layout, "-o", "a.plate")
    assert centre_lines("a.plate", TOP) == like(line for hole in HOLES for line in cross(*hole))


def test_a_hole_has_a_line_from_the_side_only_where_it_is_shown(plate):
    assert len(centre_lines(plate, FRONT)) == 0
    hidden = centre_lines(plate, FRONT, "--set", "lines.hidden=dashed")
    assert hidden == like(upright(x, 0, THICKNESS) for x, _, _ in HOLES)
    for beside in (0, -2, 2):
        cut = centre_lines(plate, FRONT, f"--cut=-y={HOLES[1][1] + beside}")
        assert cut == like([upright(HOLES[1][0], 0, THICKNESS)])


def test_a_blind_hole_has_no_mark_from_behind():
    outline, hole = solids.rectangle(40, 30), solids.circle(5)
    cup = solids.extrude(outline, 4, 9, hole).opened(4) + solids.extrude(outline, 0, 4).opened(4) + solids.lid(hole, 4)
    model = meshes.save_binary_stl("cup.stl", meshes.soup(cup))
    assert centre_lines(model, TOP) == like(cross(0, 0, 5))
    assert len(centre_lines(model, "0,0,-1")) == 0


def test_the_steps_of_a_shaft_share_one_line():
    model = meshes.save_binary_stl("shaft.stl", stepped_shaft())
    assert centre_lines(model, FRONT) == like([upright(0, 0, 30)])
    assert centre_lines(model, "0,0,-1") == like(cross(0, 0, 9))


@pytest.mark.parametrize("degrees", [0, 10])
def test_the_line_of_a_screw_goes_through_its_hexagon_head(degrees):
    shank, head = solids.circle(4, sides=24), solids.circle(7.5, sides=6)
    screw = solids.extrude(shank, 0, 12).opened(12) + solids.extrude(head, 12, 17).opened(12)
    underside = meshes.reversed_faces(meshes.soup(solids.lid(head, 12, shank).turned(degrees)))
    model = meshes.save_binary_stl("screw.stl", meshes.joined(meshes.soup(screw.turned(degrees)), underside))
    assert centre_lines(model, FRONT) == like([upright(0, 0, 17)])


def test_a_pin_and_its_hole_share_one_line_which_moves_with_the_pin():
    model, x = meshes.save_obj("a.obj", bolted_plate()), HOLES[1][0]
    assert centre_lines(model, FRONT) == like([upright(x, -6, THICKNESS + 4)])
    with_hidden = centre_lines(model, FRONT, "--set", "lines.hidden=dashed")
    assert with_hidden[with_hidden[:, 0] == x] == like([upright(x, -6, THICKNESS + 4)])
    moves = ["--set", "part pin.offset=3,0,20", "--set", "part plate.offset=0,1,0", "--explode", 1]
    assert centre_lines(model, FRONT, *moves) == like([upright(x + 3, 14, THICKNESS + 24)])


def test_a_line_has_a_long_dash_at_each_end_and_at_its_middle():
    draw(meshes.save_binary_stl("shaft.stl", stepped_shaft()), FRONT)
    drawing = Drawing("x.svg")
    (path,) = [path for path in drawing.elements("path") if path.get("stroke-dasharray")]
    dash, gap, dot, _ = map(float, path.get("stroke-dasharray").split())
    dashes = (drawing.length("centre") + 2 * gap + dot) / (dash + 2 * gap + dot)
    assert dash > 4 * gap > 12 * dot and dashes > 2 and dashes % 2 == pytest.approx(1, abs=0.01)


def test_a_png_has_the_lines_of_the_svg():
    model, red = meshes.save_obj("a.obj", bolted_plate()), ["--set", "lines.centre_colour=#ff0000"]
    for output in ("x.png", "x.svg"):
        draw(model, "0.1,-1,0.7", *red, "--set", "lines.centre_width=1.5", output=output)
    picture = pixels("x.png")
    inked = np.argwhere(picture[..., 0] - picture[..., 1] > 100)[:, ::-1] + 0.5
    segments = Drawing("x.svg").segments("centre")
    assert len(segments) == len(HOLES) and np.quantile(meshes.distances(inked, segments), 0.98) < 2
    places = meshes.points_along(segments, np.linspace(0, 1, 40))
    assert 0.6 < (np.linalg.norm(places[:, None] - inked, axis=2).min(axis=1) < 1).mean() < 0.99
