"""Which shallow edges of a bare mesh are creases, and where a fading crease ends."""

import numpy as np
import pytest
from harness import burin, info
from meshes import distances, joined, points_along, save_binary_stl, save_obj, soup
from ray_casting import Camera
from solids import extrude, revolve
from svg_reader import Drawing

HEIGHT = 7


def added_creases(outline):
    """How many upright edges of a prism are creases that the crease angle alone would not give."""
    model = save_binary_stl("a.stl", soup(extrude(outline, 0, HEIGHT)))
    tidy, plain = (info(model, "--set", f"lines.tidy={on}")["lines"]["crease"]["length"] for on in ("on", "off"))
    return (tidy - plain) / HEIGHT


def arc(start, end, steps):
    angles = np.radians(np.linspace(start, end, steps + 1))
    return [*zip(10 * np.cos(angles), 10 * np.sin(angles))]


@pytest.mark.parametrize("degrees, count", [(0, 0), (12, 1), (25, 1)])
def test_a_flat_meets_a_cylinder_in_a_crease_unless_it_is_tangent(degrees, count):
    curve = arc(0, 90 + degrees, 18)
    assert added_creases([(-20, 0), *curve, (-20, curve[-1][1])]) == pytest.approx(count, abs=0.01)


def test_a_flat_that_goes_on_from_one_side_of_a_coarse_cylinder_has_no_crease():
    curve = arc(0, 80, 4)
    assert added_creases([(-20, 0), *curve, (-20, curve[-1][1])]) == pytest.approx(0, abs=0.01)


def test_a_broad_face_has_a_crease_at_each_of_its_folds():
    assert added_creases([(0, 0), (60, 0), (60, 8), (50, 10), (12, 10), (0, 7)]) == pytest.approx(2, abs=0.01)


def test_a_crease_between_two_cones_is_drawn_all_round():
    model = save_binary_stl("a.stl", soup(revolve([(0, 0), (8, 0), (8, 9), (7, 14), (0, 14)], 48)))
    rims = 48 * 2 * np.sin(np.pi / 48) * (8 + 8 + 7)
    assert info(model)["lines"]["crease"]["length"] == pytest.approx(rims, rel=1e-3)


def draw(model, toward, *options):
    camera = Camera(np.zeros(3), np.array(toward, float), 16)
    burin("render", model, "--style", "line", *camera.options(), *options, "-o", "a.svg")
    return Drawing("a.svg"), camera


def stacked(rings):
    """A solid whose sides join each convex ring of points to the next."""
    low, high = rings[:-1], rings[1:]
    sides = [(low, np.roll(low, -1, 1), np.roll(high, -1, 1)), (low, np.roll(high, -1, 1), high)]
    caps = [[(ring[0], *ring[i : i + 2]) for i in range(1, len(ring) - 1)] for ring in (rings[0, ::-1], rings[-1])]
    return joined(*(np.stack(three, axis=2).reshape(-1, 3, 3) for three in sides), *map(np.array, caps))


def test_a_mitre_ends_where_the_round_lines_meet():
    def ring(inset, z):
        return [(x * (12 - inset), y * (9 - inset), z) for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]

    rounding = np.array([ring(2 - 2 * np.cos(a), 2 * np.sin(a)) for a in np.linspace(0, np.pi / 2, 9)])
    drawing, camera = draw(save_obj("a.obj", stacked(np.array([ring(0, -8), *rounding]))), (1, -1.3, 0.9))
    gaps = distances(camera.project(rounding[:, 3]), drawing.segments("crease"))
    assert gaps[:5].max() < 0.3 and gaps[6:].min() > 3
    assert distances(camera.project(rounding[4:5, 3]), drawing.segments("round")).max() < 2


def test_a_wall_that_is_edge_on_but_for_rounding_has_its_silhouette():
    turn = np.linspace(0, np.pi / 2, 7)
    foot = [(7 - np.sin(a), 3 - np.cos(a)) for a in turn]
    shoulder = [(5 - 1e-9 + np.cos(a), 8 + np.sin(a)) for a in turn]
    model = save_obj("a.obj", soup(revolve([(0, 0), (12, 0), (12, 2), *foot, *shoulder, (0, 9)], 36)))
    drawing, _ = draw(model, (0, 0, 1), "--set", "lines.round=off")
    radii = np.linalg.norm(points_along(drawing.segments("silhouette"), [0, 1]) - 400, axis=1)
    assert radii == pytest.approx(6 * 16, abs=0.5)
    assert drawing.length("silhouette") == pytest.approx(2 * np.pi * 6 * 16, rel=0.01)


def test_the_plain_rules_have_tangent_lines_only_when_asked():
    model = save_binary_stl("a.stl", soup(extrude([(-20, 0), *arc(0, 90, 12), (-20, 10)], 0, HEIGHT)))
    options = (1, 2, 1), "--set", "lines.tidy=off"
    assert draw(model, *options)[0].length("tangent") == 0
    assert draw(model, *options, "--set", "lines.tangent=on")[0].length("tangent") > 0
