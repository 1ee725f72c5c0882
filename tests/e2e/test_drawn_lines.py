"""Lines as the GL renderer draws them."""

import meshes
import numpy as np
import pytest
from harness import burin, differing_share, pixels
from shapes import SCALE, SIDE, picture, pixel_places, sphere

X, Y = pixel_places()
RADII = np.hypot(X, Y)
MIDDLE = SIDE // 2
# A square prism with one upright edge toward the viewer.
PRISM = meshes.block((-0.5, -0.5, -1), (0.5, 0.5, 1)) @ np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 1]])


def ink(parts, *options, **keys):
    return 1 - picture(parts, "--style", "line", *options, **{"lines__weight": "uniform"} | keys)[:, :, 0]


def widths_round_sphere(drawn, radius=1):
    """In pixels, in 24 sectors, counter-clockwise from the left."""
    sectors = ((np.arctan2(Y, X) + np.pi) / (2 * np.pi) * 24).astype(int)
    return np.bincount(sectors.flat, drawn.flat) / (2 * np.pi * radius * SCALE / 24)


@pytest.mark.parametrize("width", [1, 2.5, 6])
def test_a_silhouette_has_its_whole_width_all_round(width):
    assert abs(widths_round_sphere(ink(sphere(), lines__width=width)) - width).max() < 0.1 * width + 0.15


def test_a_silhouette_in_front_of_another_surface_is_not_half_eaten():
    drawn = ink({"ball": sphere() * 0.8, "wall": meshes.block((-2, 0.9, -2), (2, 1, 2))}, lines__width=4)
    assert abs(widths_round_sphere(drawn, 0.8) - 4).max() < 0.5


def test_wide_lines_leave_no_gaps_at_joints():
    assert ink(sphere(16), lines__width=10, lines__crease="off")[abs(RADII - 0.99) * SCALE < 3].min() > 0.95


@pytest.mark.parametrize("options", [["--from", "0,-1,0"], ["--from", "1,-1,0.5"], ["--perspective", 40]])
def test_no_line_shows_through_a_thin_wall(options):
    parts = {"wall": meshes.block((-3, 0, -3), (3, 0.002, 3)), "box": meshes.block((-0.5, 0.002, -0.5), (0.5, 1, 0.5))}
    assert ink(parts, *options, lines__width=5)[RADII < 1].max() == 0


def row_widths(drawn, row=MIDDLE):
    """Of the prism's left, middle and right edges."""
    return [part.sum() for part in np.array_split(drawn[row], 3)]


def test_the_outline_weight_is_heavy_outside_and_thin_inside():
    assert row_widths(ink(PRISM, lines__weight="outline", lines__width=2)) == pytest.approx([3.8, 1.6, 3.8], abs=0.15)


def test_the_depth_weight_is_heavy_in_front_and_tapers():
    left, middle, _ = row_widths(ink(PRISM, lines__weight="depth", lines__width=3))
    assert middle > 1.3 * left
    leaning = ink(PRISM * 0.8, "--from", "0,-1,1", lines__weight="depth", lines__width=3)
    assert row_widths(leaning, MIDDLE + 10)[1] > 1.15 * row_widths(leaning, MIDDLE + 60)[1]


@pytest.mark.parametrize("key", ["light__direction", "lines__light"])
def test_the_light_weight_is_heavy_away_from_the_light(key):
    widths = widths_round_sphere(ink(sphere(), lines__weight="light", lines__width=2, **{key: "1,0,0.2"}))
    assert widths[0] > 2.5 * widths[12]


def test_a_white_crease_is_black_where_it_is_a_silhouette():
    row = picture(PRISM, lines__crease_colour="white", lines__width=4)[MIDDLE]
    assert row[MIDDLE].min() > 0.98 and row[[MIDDLE - SCALE, MIDDLE + SCALE]].max() < 0.02


def test_a_class_of_line_has_its_own_width_and_switch():
    assert row_widths(ink(PRISM, lines__crease_width=5, lines__width=1)) == pytest.approx([1, 5, 1], abs=0.1)
    assert row_widths(ink(PRISM, lines__crease="off", lines__width=1)) == pytest.approx([1, 0, 1], abs=0.1)


def test_hidden_lines_are_dashed_on_request():
    parts = {"wall": meshes.block((-3, -2, -3), (3, -1.9, 3)), "prism": PRISM}
    column = ink(parts, lines__hidden="dashed", lines__hidden_width=2)[MIDDLE - 70 : MIDDLE + 70, MIDDLE] > 0.5
    assert 0.4 < column.mean() < 0.8 and np.diff(column).sum() > 15


@pytest.mark.parametrize("method", ["brute", "stencil", "halo", "backface", "envmap", "image"])
def test_every_method_rings_a_sphere(method):
    drawn = ink(sphere(), lines__method=method, lines__width=3)
    assert widths_round_sphere(drawn).min() > 0.9
    assert drawn[(RADII < 0.9) | (RADII > 1.06)].max() < 0.05


def test_testing_every_edge_gives_the_same_picture_as_the_bins(examples):
    for method in ("bins", "brute"):
        options = ["--size", "400x300", "--perspective", 50, "--set", f"lines.method={method}"]
        burin("render", examples / "crankshaft.obj", "-o", f"{method}.png", *options)
    assert differing_share(pixels("bins.png"), pixels("brute.png"), 0) == 0


@pytest.mark.parametrize("model, style", [("crankshaft.obj", "metal"), ("idler.gltf", "technical")])
def test_the_two_layouts_give_the_same_picture(examples, model, style):
    for layout in ("packed", "mapped"):
        burin("compile", examples / model, "-o", "x.plate", "--layout", layout, "--style", style)
        burin("render", "x.plate", "-o", f"{layout}.png", "--size", "600x450")
    assert differing_share(pixels("packed.png"), pixels("mapped.png"), 8) < 0.005


def test_a_picture_wider_than_any_texture_is_drawn_in_seamless_tiles():
    bar = PRISM[:, :, [2, 0, 1]] * (1000, 1, 1)
    options = ["--from", "0,-1,0.2", "--scale", 20, "--size"]
    for name, size in {"wide.png": "20000x60", "narrow.png": "2x60"}.items():
        burin("render", meshes.save_binary_stl("bar.stl", bar), "-o", name, *options, size)
    column = pixels("narrow.png")[:, :1]
    assert column.min() < 10 and abs(pixels("wide.png") - column).max() <= 3


def test_the_model_fits_the_picture_on_a_clear_background(examples):
    burin("render", examples / "idler.gltf", "-o", "clear.png", "--size", "300x300", "--transparent")
    alpha = pixels("clear.png", "RGBA")[:, :, 3]
    columns = np.flatnonzero(alpha.max(axis=0))
    assert alpha[150, 150] == 255 and abs(columns[0] - 12) <= 3 and abs(columns[-1] - 288) <= 3
