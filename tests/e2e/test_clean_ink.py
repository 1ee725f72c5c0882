"""Lines that crowd are thinned out, outlines suit the size of their parts, and colours leave room for lines."""

import colorsys
import subprocess

import numpy as np
import pytest
from harness import ROOT, burin, pixels
from meshes import block, distances, points_along, save_obj, soup
from model_files import save
from ray_casting import Camera
from solids import extrude, revolve
from svg_reader import Drawing

TURNS = 40
SIDE_ON = np.array([1.0, -2.0, 0.3])


def screw():
    """Its thread is rings, half a unit apart."""
    thread = [(2 if i % 2 else 1.6, i / 4) for i in range(2 * TURNS + 1)]
    return soup(revolve([(0, 0), *thread, (4, TURNS / 2), (4, TURNS / 2 + 3), (0, TURNS / 2 + 3)], 24))


def save_screw():
    """Beside it, out of the picture, is the thing that it belongs to."""
    return save_obj("a.obj", {"screw": screw(), "beam": block((250, 250, 0), (290, 290, 20))})


def draw(model, scale, *options, output="a.svg", toward=SIDE_ON):
    camera = Camera(np.array([0, 0, 11.0]), toward, scale)
    burin("render", model, "--style", "line", *camera.options(), *options, "-o", output)
    return Drawing(output) if output.endswith("svg") else 1 - pixels(output, "L") / 255


def shank_ink(scale, *options):
    ink = draw("a.obj", scale, *options, output="a.png")
    return ink[400 - 5 * scale : 400 + 8 * scale, 400 - scale : 400 + scale]


def test_a_small_screw_keeps_a_few_turns_and_does_not_fill_in():
    save_screw()
    assert shank_ink(4, "--set", "lines.thinning=off").mean() > 0.7
    rows = shank_ink(4).mean(axis=1)
    assert rows.mean() < 0.45
    runs = np.split(np.arange(len(rows)), np.flatnonzero(rows < 0.02))[1:-1]
    turns = [np.average(run, weights=rows[run]) for run in runs if rows[run].sum() > 0.3]
    assert len(turns) >= 3 and np.diff(turns).max() < 2 * np.diff(turns).min()


def test_a_large_screw_keeps_every_line():
    model = save_screw()
    assert draw(model, 30).length() == pytest.approx(draw(model, 30, "--set", "lines.thinning=off").length())


def test_the_plain_rules_thin_nothing():
    model = save_screw()
    plain = draw(model, 4, "--set", "lines.tidy=off").length()
    assert plain == pytest.approx(draw(model, 4, "--set", "lines.tidy=off", "--set", "lines.thinning=off").length())
    assert plain > 1.5 * draw(model, 4).length()


def test_lines_do_not_flicker_as_the_picture_grows_or_turns():
    burin("compile", save_screw(), "-o", "a.plate")
    lengths = np.array([draw("a.plate", scale).length() / scale for scale in 3 * 1.05 ** np.arange(30)])
    assert np.diff(np.log(lengths)).min() > -0.02 and lengths[-1] > 1.5 * lengths[0]
    ways = [np.array([np.cos(angle), np.sin(angle), 0.15]) for angle in np.linspace(-1.2, -0.8, 12)]
    assert np.ptp(np.log([draw("a.plate", 4, toward=way).length() for way in ways])) < 0.08


@pytest.mark.parametrize("layout", ["mapped", "packed"])
def test_a_plate_thins_as_its_model_does(layout):
    model = save_screw()
    burin("compile", model, "--layout", layout, "-o", "a.plate")
    assert draw("a.plate", 4).length() == pytest.approx(draw(model, 4).length(), rel=0.1)


def side_on_ink(model, scale, kind, *options):
    """As the GL renderer draws it, or as the SVG file shows."""
    drawn = draw(model, scale, *options, output=f"a.{kind}", toward=np.array([0, -1.0, 0.2]))
    if kind == "png":
        return drawn
    subprocess.run(["rsvg-convert", "-b", "white", "-o", "a.png", "a.svg"], check=True)
    return 1 - pixels("a.png", "L") / 255


@pytest.mark.parametrize("kind", ["png", "svg"])
def test_a_thinned_screw_keeps_its_sides_in_front_of_another_part(kind):
    model = save_obj("a.obj", {"screw": screw(), "wall": block((-150, 30, -150), (150, 31, 150))})
    shank = side_on_ink(model, 2, kind)[390:418]
    assert min(shank[:, 394:398].sum(axis=1).min(), shank[:, 402:406].sum(axis=1).min()) > 0.7
    assert shank[:, 399:401].mean() < 0.45


@pytest.mark.parametrize("kind", ["png", "svg"])
def test_the_sides_of_a_narrow_slit_have_no_heavy_outline(kind):
    model = save_obj("a.obj", {"left": block((-20, 0, 0), (-0.15, 9, 22)), "right": block((0.15, 0, 0), (20, 9, 22))})
    row = side_on_ink(model, 10, kind)[400]
    assert row[395:400].sum() < 0.6 * row[195:205].sum()


def test_a_crowded_line_gets_finer_before_it_goes():
    model = save_obj("a.obj", soup(extrude([(0, 0), (20, 0), (20, 20), (0.1, 20), (0, 19.9)], 0, 15)))

    def chamfer_ink(scale):
        camera = Camera(np.array([0, 20, 7.0]), np.array([-1, 1, 0.0]), scale)
        burin("render", model, "--style", "line", "--up", "z", *camera.options(), "-o", "a.png")
        return (1 - pixels("a.png", "L") / 255)[400, 390:410].sum()

    one, fading, two = map(chamfer_ink, (10, 19, 40))
    assert two == pytest.approx(2 * one, rel=0.05) and 1.4 * one < fading < 1.9 * one


def test_a_single_low_step_keeps_its_foot():
    model = save_obj("a.obj", soup(extrude([(-20, 0), (20, 0), (20, 9), (0, 9), (0, 9.3), (-20, 9.3)], 0, 22)))
    options = {"toward": np.array([2, 1, 1.0])}
    assert draw(model, 12, **options).length() == pytest.approx(
        draw(model, 12, "--set", "lines.thinning=off", **options).length()
    )


def test_a_small_part_has_a_lighter_outline():
    model = save_obj("a.obj", {"large": block((-40, 0, 0), (-10, 9, 22)), "small": block((10, 0, 10), (12, 2, 12))})
    row = draw(model, 6, output="a.png", toward=np.array([0, -1.0, 0]))[400]
    assert 0 < row[400:].sum() < 0.8 * row[:400].sum()


@pytest.mark.parametrize("weight, is_heavy", [("outline", False), ("silhouette", True)])
def test_a_part_in_front_of_another_can_have_the_heavy_outline(weight, is_heavy):
    model = save_obj("a.obj", {"wall": block((-30, 9, -9), (30, 10, 31)), "box": block((-9, -9, 2), (9, 0, 20))})
    options = ("--set", f"lines.weight={weight}")
    row = draw(model, 10, *options, output="a.png", toward=np.array([0, -1.0, 0]))[400]
    assert (row[290:330].sum() > 0.9 * row[80:120].sum()) == is_heavy


def test_the_silhouette_of_a_fine_rough_ball_is_one_stroke():
    angles = np.linspace(-np.pi / 2, np.pi / 2, 61)
    ball = soup(revolve([(0, 1), *((10 * np.cos(a), 11 + 10 * np.sin(a)) for a in angles[1:-1]), (0, 21)], 120))
    drawing = draw(save_obj("a.obj", ball, "%.3f"), 30)
    around = np.linspace(0, 2 * np.pi, 361)
    rim = 400 + 300 * np.stack([np.cos(around), np.sin(around)], axis=1)
    assert distances(rim, drawing.segments()).max() < 0.5
    assert np.abs(np.linalg.norm(points_along(drawing.segments(), [0, 1]) - 400, axis=1) - 300).max() < 0.5
    assert drawing.length() == pytest.approx(2 * np.pi * 300, rel=0.02)


def painted(colour, *options):
    """The colour of the face of a block, drawn flat."""
    save("a.mtl", "newmtl paint\nKd {} {} {}\n".format(*colour))
    model = save_obj("a.obj", {"paint:": block((-1, -1, -1), (1, 1, 1))})
    save(model, "mtllib a.mtl\n" + open(model).read())
    burin("render", model, "--view", "front", "--size", "60x60", "--set", "shading.model=flat", *options, "-o", "a.png")
    return pixels("a.png")[30, 30] / 255


@pytest.mark.parametrize("pure", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)])
def test_a_pure_colour_is_softened_and_keeps_its_hue(pure):
    hue, saturation, _ = colorsys.rgb_to_hsv(*painted(pure))
    assert 0.3 < saturation < 0.85
    assert abs((hue - colorsys.rgb_to_hsv(*pure)[0] + 0.5) % 1 - 0.5) < 0.03
    assert painted(pure, "--set", "shading.soften=off") == pytest.approx(pure, abs=0.01)


def test_black_becomes_a_cool_grey_on_which_lines_read_and_stays_the_darkest():
    greys = [painted((level,) * 3) for level in (0, 0.1, 0.4)]
    assert greys[0].min() > 0.2 and greys[0][2] >= greys[0][0]
    assert greys[0].mean() < greys[1].mean() < greys[2].mean()


def test_a_colour_that_the_user_sets_is_left_alone():
    assert painted((0, 1, 0), "--set", "shading.colour=#ff0000") == pytest.approx((1, 0, 0), abs=0.01)


def test_the_gooch_preset_has_white_creases_and_black_silhouettes():
    model = save_obj("a.obj", block((-1, -1, -1), (1, 1, 1)))
    camera = Camera(np.zeros(3), np.array([1, -1, 0.0]), 100)
    burin("render", model, "--style", "gooch", *camera.options(), "-o", "a.png")
    row = pixels("a.png")[400]
    assert row[398:402].min(axis=1).max() > 200
    assert row[255:262].max(axis=1).min() < 40
    assert row[330].min() < 200


def test_a_plate_of_the_first_release_keeps_its_colours():
    plate = ROOT / "tests/plates/version-1/assembly-packed.plate"
    for choice in ("on", "off"):
        burin("render", plate, "--size", "200x200", "--set", f"shading.soften={choice}", "-o", f"{choice}.png")
    assert np.array_equal(pixels("on.png"), pixels("off.png"))


def test_two_meshes_of_one_curved_surface_do_not_scribble_on_each_other():
    rods = {f"rod {sides}": soup(revolve([(0, 0), (5, 0), (5, 22), (0, 22)], sides)) for sides in (36, 50)}
    model = save_obj("a.obj", rods)
    assert draw(model, 30, "--set", "lines.tidy=off").length("intersection") > 1000
    assert draw(model, 30).length("intersection") == 0
