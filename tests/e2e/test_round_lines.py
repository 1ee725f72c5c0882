"""Round and tangent lines, on shapes whose lines are known exactly."""

import itertools

import numpy as np
import pytest
from harness import burin, differing_share, info, pixels
from meshes import distances, joined, points_along, rotation, save_binary_stl, save_obj, soup, unit
from ray_casting import Camera
from solids import circle, extrude, revolve
from svg_reader import Drawing

HALF = np.array([15.0, 10.0, 7.0])
RADIUS = 2.0
OBLIQUE = np.array([1.0, -1.3, 0.9])


def rounded_box(steps, radius=RADIUS):
    """Each side of a cube is a grid, whose rim is bent half-way round the rounding."""
    inner = HALF - radius
    rim = np.tan(np.linspace(0, np.pi / 4, steps + 1))
    triangles = []
    for axis, sign in itertools.product(range(3), (1, -1)):
        across = [(axis + 1) % 3, (axis + 2) % 3][::sign]
        stations = [(side, slope * side) for side in (-1, 1) for slope in rim[::side]]
        grid = np.zeros((len(stations), len(stations), 3))
        for (i, u), (k, v) in itertools.product(enumerate(stations), repeat=2):
            corner, normal = np.zeros((2, 3))
            corner[[axis, *across]], normal[[axis, *across]] = (sign, u[0], v[0]), (sign, u[1], v[1])
            grid[i, k] = corner * inner + radius * unit(normal)
        a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        triangles += [np.stack(three, axis=2).reshape(-1, 3, 3) for three in ((a, b, c), (a, c, d))]
    return joined(*triangles).round(9)


def near_edges(toward):
    """The middles of the three rounded edges that meet at the corner toward the eye."""
    signs, lines = np.sign(toward), []
    for along in np.eye(3):
        middle = signs * (1 - along) * (HALF - RADIUS + RADIUS / np.sqrt(2))
        lines.append([middle + end * along * (HALF - RADIUS) for end in (-1, 1)])
    return np.array(lines)


def draw(model, toward, *options, scale=16):
    camera = Camera(np.zeros(3), np.array(toward, float), scale)
    burin("render", model, "--style", "line", *camera.options(), *options, "-o", "a.svg")
    return Drawing("a.svg"), camera


def quarter(centre, radius, start, end):
    return [centre + radius * np.array([np.cos(a), np.sin(a)]) for a in np.radians(np.linspace(start, end, 7))]


def boss():
    """A disc with a peg. The foot of the peg is rounded, and nothing else."""
    foot = map(tuple, quarter(np.array([7, 3]), 1, 270, 180))
    return soup(revolve([(0, 0), (14, 0), (14, 2), *foot, (6, 6), (0, 6)], 64))


@pytest.mark.parametrize("source", ["model", "mapped", "packed"])
@pytest.mark.parametrize("steps", [2, 3, 4, 8])
def test_each_rounded_edge_has_one_line_along_its_middle(steps, source):
    model = save_binary_stl("a.stl", rounded_box(steps))
    if source != "model":
        burin("compile", model, "--layout", source, "-o", model := "a.plate")
    drawing, camera = draw(model, OBLIQUE)
    wanted, drawn = camera.project(near_edges(OBLIQUE)), drawing.segments("round")
    assert distances(points_along(wanted, np.linspace(0, 1, 9)), drawn).max() < 1
    # They go on round the corners, but no further than that.
    assert distances(drawn.reshape(-1, 2), wanted).max() < 1.2 * RADIUS * camera.scale
    assert drawing.length("round") < np.linalg.norm(np.diff(wanted, axis=1), axis=2).sum() + 6 * RADIUS * camera.scale
    assert drawing.length("crease") == 0


@pytest.mark.parametrize("seed", range(6))
def test_round_lines_meet_each_other_or_the_outline_however_the_shape_lies(seed):
    turn = rotation(np.random.default_rng(seed))
    drawing, _ = draw(save_binary_stl("a.stl", rounded_box(2 + seed) @ turn), OBLIQUE @ turn)
    runs = drawing.runs("round")
    assert runs
    for index, run in enumerate(runs):
        others = [np.stack([other[:-1], other[1:]], axis=1) for other in runs[:index] + runs[index + 1 :]]
        assert distances(run[[0, -1]], joined(drawing.segments("outline silhouette"), *others)).max() < 2.5


@pytest.mark.parametrize("toward", np.eye(3).tolist())
def test_a_round_line_does_not_double_the_silhouette(toward):
    assert draw(save_binary_stl("a.stl", rounded_box(4)), toward)[0].length("round") == 0


def test_a_concave_rounding_has_a_closed_line():
    drawing, camera = draw(save_binary_stl("a.stl", boss()), OBLIQUE)
    middle = 1 - np.sqrt(0.5)
    ring = np.array([(x, y, 2 + middle) for x, y in circle(6 + middle, sides=360)])
    front = camera.project(ring[ring[:, :2] @ unit(OBLIQUE[:2]) > 3])
    assert distances(front, drawing.segments("round")).max() < 1
    whole = camera.project(np.stack([ring, np.roll(ring, 1, axis=0)], axis=1))
    assert distances(drawing.segments("round").reshape(-1, 2), whole).max() < 1


@pytest.mark.parametrize(
    "shape",
    [
        soup(extrude(circle(8, sides=40), -9, 9)),
        soup(revolve([(9 + 3 * x, 3 * y) for x, y in circle(1, sides=24)], 48)),
        rounded_box(6, radius=6.5),
    ],
    ids=["rod", "ring", "pebble"],
)
def test_a_form_that_is_round_all_over_has_no_round_line(shape):
    assert draw(save_binary_stl("a.stl", shape), OBLIQUE)[0].length("round") == 0


@pytest.mark.parametrize("setting", ["lines.round=off", "lines.tidy=off"])
def test_a_key_turns_round_lines_off(setting):
    model = save_binary_stl("a.stl", rounded_box(4))
    assert draw(model, OBLIQUE, "--set", setting)[0].length("round tangent") == 0


def test_a_png_has_the_round_lines_of_the_svg():
    model = save_binary_stl("a.stl", rounded_box(4))
    drawing, camera = draw(model, OBLIQUE)
    for name, setting in (("on", "lines.round_colour=red"), ("off", "lines.round=off")):
        burin("render", model, "--style", "line", *camera.options(), "--set", setting, "-o", f"{name}.png")
    changed = np.argwhere(np.abs(pixels("on.png") - pixels("off.png")).max(axis=2) > 64)[:, ::-1] + 0.5
    assert distances(changed, drawing.segments("round")).max() < 1.5
    assert len(changed) > 0.8 * drawing.length("round")
    assert differing_share(pixels("on.png")[..., :1], pixels("off.png")[..., :1]) < 1e-4


def test_a_material_that_changes_on_a_rounding_adds_no_line():
    box = rounded_box(4)
    is_lid = box[:, :, 2].min(axis=1) > HALF[2] - 1e-6
    model = save_obj("a.obj", {"lid:": box[is_lid], "body:": box[~is_lid]})
    text = open(model).read().splitlines()
    open(model, "w").write("\n".join(line for line in text if line[:2] not in ("o ", "g ")))
    assert draw(model, OBLIQUE, "--set", "lines.tidy=off")[0].length("material") > 0
    assert draw(model, OBLIQUE)[0].length("material") == 0


def test_a_mesh_has_tangent_lines_where_its_flats_end():
    drawing, camera = draw(save_binary_stl("a.stl", rounded_box(6)), (0, 0, 1), "--set", "lines.tangent=on")
    x, y, _ = HALF - RADIUS
    flat = camera.project(np.array([(x, y, 0), (-x, y, 0), (-x, -y, 0), (x, -y, 0)]))
    border = np.stack([flat, np.roll(flat, 1, axis=0)], axis=1)
    assert distances(points_along(border, [0.1, 0.5, 0.9]), drawing.segments("tangent")).max() < 0.5


@pytest.mark.parametrize("degrees", [10, 17, 25])
def test_a_shallow_edge_between_two_planes_of_a_mesh_is_a_crease(degrees):
    drop = 10 * np.tan(np.radians(degrees))
    ramp = soup(extrude([(0, 0), (20, 0), (20, 8 - drop), (10, 8), (0, 8)], 0, 7))
    model = save_binary_stl("a.stl", ramp)
    plain = info(model, "--set", "lines.tidy=off")["lines"]["crease"]["length"]
    lines = info(model)["lines"]
    assert lines["crease"]["length"] == pytest.approx(plain + 7, rel=1e-3) and lines["round"]["count"] == 0


@pytest.mark.parametrize("facets", [2, 3, 5])
def test_the_facets_of_a_short_arc_are_not_creases(facets):
    arc = [(20 * np.sin(a), 20 * np.cos(a)) for a in np.radians(np.arange(facets, -1, -1) * 12)]
    model = save_binary_stl("a.stl", soup(extrude([(-9, 0), (arc[0][0], 0), *arc, (-9, 20)], 0, 7)))
    creases = [info(model, "--set", f"lines.tidy={tidy}")["lines"]["crease"]["length"] for tidy in ("on", "off")]
    assert creases[0] == pytest.approx(creases[1])


def test_a_countersink_has_no_line_across_it():
    plate = soup(revolve([(1.5, 0), (12, 0), (12, 3), (2.6, 3), (1.5, 0.5)], 32))
    assert info(save_binary_stl("a.stl", plate))["lines"]["round"]["count"] == 0


def test_a_rim_keeps_its_line_beside_a_tighter_rounding():
    outer, inner = quarter(np.array([11, 7]), 3, 0, 90), quarter(np.array([11, 9.5]), 0.5, 90, 180)
    cup = soup(revolve([(0, 0), (14, 0), *map(tuple, outer + inner[1:]), (10.5, 2), (0, 2)], 64))
    rims = 2 * np.pi * np.array([11 + 3 * np.sqrt(0.5), 11 - 0.5 * np.sqrt(0.5)])
    assert info(save_binary_stl("a.stl", cup))["lines"]["round"]["length"] == pytest.approx(rims.sum(), rel=0.03)


def bar(low, high):
    """One edge is rounded. Its middle line is at BAR_MIDDLE."""
    return soup(extrude([(0, 0), (12, 0), *map(tuple, quarter(np.array([10, 6]), 2, 0, 90)), (0, 8)], low, high))


BAR_MIDDLE = np.array([10, 6]) + np.sqrt(2)
ABOVE_BAR = (1, 1.2, 0.6)


def test_a_line_stays_straight_where_a_slanting_cut_crosses_its_rounding():
    shape = bar(-12, 0)
    shape[..., 2] += (shape[..., 2] == 0) * 4 * (12 - shape[..., 0])
    drawing, camera = draw(save_binary_stl("a.stl", shape), ABOVE_BAR, scale=10)
    wanted = camera.project(np.array([[(*BAR_MIDDLE, -12), (*BAR_MIDDLE, 4 * (12 - BAR_MIDDLE[0]))]]))
    assert distances(drawing.segments("round").reshape(-1, 2), wanted).max() < 0.7
    assert distances(points_along(wanted, np.linspace(0, 1, 9)), drawing.segments("round")).max() < 0.7


@pytest.mark.parametrize("degrees", [6, 15, 25])
def test_a_line_has_no_gap_where_its_edge_bends(degrees):
    halves = [bar(-15, 0), bar(0, 15)]
    shape = joined(*[half[(half[..., 2] != 0).any(axis=1)] for half in halves])
    slope = np.tan(np.radians(degrees))
    shape[..., 1] -= np.maximum(shape[..., 2], 0) * slope
    drawing, camera = draw(save_binary_stl("a.stl", shape), ABOVE_BAR)
    (x, y), drawn = BAR_MIDDLE, drawing.segments("round")
    wanted = camera.project(np.array([[(x, y, -15), (x, y, 0)], [(x, y, 0), (x, y - 15 * slope, 15)]]))
    # The sheared half is elliptical, which moves its middle a little.
    assert distances(points_along(wanted, np.linspace(0, 1, 200)), drawn).max() < 2.5
    assert drawing.length("round") == pytest.approx(np.linalg.norm(np.diff(wanted, axis=1), axis=2).sum(), abs=3)


@pytest.mark.parametrize("height", [0.3, 0.6, 1.0])
def test_the_line_of_a_rim_is_one_stroke_from_outline_to_outline(height):
    puck = soup(revolve([(0, 0), (16, 0), *map(tuple, quarter(np.array([13, 6]), 3, 0, 90)), (0, 9)], 72))
    drawing, _ = draw(save_binary_stl("a.stl", puck), (1, 0.2, height))
    (run,) = drawing.runs("round")
    assert distances(run[[0, -1]], drawing.segments("outline silhouette")).max() < 1.5


def test_lines_reach_the_outline_across_wide_corners():
    drawing, _ = draw(save_binary_stl("a.stl", rounded_box(8, radius=3.4)), OBLIQUE, scale=20)
    ends = np.concatenate([run[[0, -1]] for run in drawing.runs("round")])
    assert (distances(ends, drawing.segments("outline")) < 1.5).sum() == 3


def test_a_groove_has_the_lines_of_its_lips_and_no_other():
    left, right = quarter(np.array([-2.5, 3.5]), 0.5, 90, 30), quarter(np.array([2.5, 3.5]), 0.5, 150, 90)
    radius = 2.5 / np.cos(np.radians(30)) - 0.5
    hollow = quarter(np.array([0, 3.5 + (radius + 0.5) / 2]), radius, 210, 330)
    top = [tuple(point) for point in (left + hollow[1:-1] + right)[::-1]]
    model = save_binary_stl("a.stl", soup(extrude([(-60, 0), (60, 0), (60, 4), *top, (-60, 4)], 0, 300)))
    assert info(model)["lines"]["round"]["length"] == pytest.approx(2 * 300, rel=0.01)


def test_a_rim_goes_all_round_though_the_wall_below_it_dwindles():
    lower, upper = quarter(np.array([8, -0.02]), 2, 180, 270), quarter(np.array([8, 0.02]), 2, 90, 180)
    ring = soup(revolve([*map(tuple, lower), (30, -2.02), (30, 2.02), *map(tuple, upper), tuple(lower[0])], 48))
    ring[..., 2] += (ring[..., 2] > 0) * 0.12 * np.maximum(ring[..., 0] + 6, 0)
    lines = info(save_binary_stl("a.stl", ring))["lines"]["round"]
    assert lines["length"] == pytest.approx(2 * 2 * np.pi * (8 - np.sqrt(2)), rel=0.04)
