"""Each shading model against its formula, on a sphere."""

import itertools
from pathlib import Path

import meshes
import numpy as np
import pytest
import solids
from harness import burin
from PIL import Image
from plate_reader import Plate
from shapes import SIDE, picture, pixel_places, sphere, sphere_normals

COLOUR = np.array([0.8, 0.2, 0.4])
LIGHT = meshes.unit(np.array([1.0, 2.0, 2.0]))
PAPER_VALUES = {
    "shading__cool": "0,0,0.4",
    "shading__warm": "0.4,0.4,0",
    "shading__alpha": 0.2,
    "shading__beta": 0.6,
    "shading__colour": "0.8,0.2,0.4",
    "shading__highlight": 0,
    "light__direction": "1,2,2",
}
WITHIN, NORMALS = sphere_normals()
FACING = (NORMALS @ LIGHT)[:, None]


def gooch(facing=FACING):
    return (1 + facing) / 2 * ((0.4, 0.4, 0) + 0.6 * COLOUR) + (1 - facing) / 2 * ((0, 0, 0.4) + 0.2 * COLOUR)


def mirrored(normals, light):
    return np.maximum(2 * (normals @ light) * normals[:, 2] - light[2], 0)


FORMULAS = {
    "gooch": gooch(),
    "map": gooch(),
    "splash": gooch() * (0.76 * abs(FACING) + 0.24) ** 0.78,
    "phong": COLOUR * (0.1 + 0.9 * np.maximum(FACING, 0)),
    "flat": COLOUR,
    "none": 1,
}


@pytest.mark.parametrize("model", FORMULAS)
def test_a_sphere_follows_the_formula(model):
    assert abs(picture(sphere(), shading__model=model, **PAPER_VALUES)[WITHIN] - FORMULAS[model]).max() < 0.02


def test_the_highlight_is_white():
    strength = 0.9 * mirrored(NORMALS, LIGHT)[:, None] ** 10
    drawn = picture(sphere(), **PAPER_VALUES | {"shading__highlight": 0.9, "shading__shininess": 10})
    assert abs(drawn[WITHIN] - (gooch() * (1 - strength) + strength)).max() < 0.03


def test_a_light_fixed_to_the_object_reads_in_its_coordinates():
    drawn = picture(sphere(), light__frame="object", **PAPER_VALUES | {"light__direction": "1,-2,2"})
    assert abs(drawn[WITHIN] - gooch()).max() < 0.02


def test_a_part_has_its_own_light_and_shading():
    parts = {"near": sphere(), "far": meshes.block((-1.2, 2, -1.2), (1.2, 3, 1.2))}
    own = ["--set", "part near.light.direction=-1,-2,-2", "--set", "part far.shading.model=flat"]
    drawn = picture(parts, *own, **PAPER_VALUES)
    assert abs(drawn[WITHIN] - gooch(-FACING)).max() < 0.02
    assert abs(drawn[15, 15] - COLOUR).max() < 0.01


def test_a_users_sphere_image_stands_in():
    ramp = np.linspace(0, 255, 64)
    Image.fromarray(np.stack([*np.meshgrid(ramp, ramp[::-1]), np.zeros((64, 64))], -1).astype("u1")).save("ball.png")
    drawn = picture(sphere(), shading__model="map", shading__map="ball.png")
    assert abs(drawn[WITHIN][:, :2] - (1 + NORMALS[:, :2]) / 2).max() < 0.02


def test_long_thin_triangles_leave_a_filleted_face_even():
    slab = meshes.soup(solids.extrude(solids.rounded(2.2, 0.6, 0.05), -1, 1))
    x, y = pixel_places()
    assert np.ptp(picture(slab)[(abs(x) < 1) & (abs(y) < 0.9)], axis=0).max() <= 1 / 255


def compiled(mesh, *options):
    burin("compile", meshes.save_obj("metal.obj", mesh), "--layout", "mapped", *options)
    return Plate(Path("metal.plate"))


def baked_image(plate, role):
    image = next(image for image in plate.records("IMAG") if image["role"] == role)
    texels = np.frombuffer(plate.section("PIXL"), "u1")[image["first"] :][: image["width"] * image["height"]]
    return texels.reshape(image["height"], image["width"]) / 255


def test_stripes_are_periodic_and_even_in_angle():
    stripes = baked_image(compiled(sphere(8)), 0)[0]
    cosines = np.linspace(-1, 1, len(stripes) * 2 + 1)[1::2]
    bands = np.arccos(cosines) / np.pi * 28
    hats = np.maximum(1 - abs((bands[:, None] - np.arange(28) + 14) % 28 - 14), 0)
    table = np.linalg.lstsq(hats, stripes, rcond=None)[0]
    assert abs(hats @ table - stripes).max() < 0.005
    smoothing = sum(weight * np.roll(np.eye(28), shift, 0) for weight, shift in ((1, -1), (5, 0), (1, 1))) / 7
    raw = np.linalg.solve(smoothing, table)
    assert -0.13 < raw.min() < 0.2 and 0.9 < raw.max() < 1.33


def test_highlights_come_from_an_icosahedrons_vertices():
    highlights = baked_image(compiled(sphere(8)), 2)
    steps = np.linspace(-1, 1, len(highlights) * 2 + 1)[1::2]
    x, y = np.meshgrid(steps, -steps)
    within = x * x + y * y < 1
    normals = np.stack([x[within], y[within], np.sqrt(1 - (x * x + y * y)[within])], axis=1)
    signs = itertools.product((1, -1), (1, -1), range(3))
    lights = [meshes.unit(np.roll([a, b * (1 + 5**0.5) / 2, 0], turn)) for a, b, turn in signs]
    assert abs(highlights[within] - 0.3 * sum(mirrored(normals, light) ** 40 for light in lights)).max() < 0.005


@pytest.mark.parametrize("seed", range(4))
def test_each_tilted_cylinder_gets_its_own_axis(seed):
    random = np.random.default_rng(seed)
    turns = [meshes.rotation(random) for _ in range(2)]
    rods = [meshes.soup(solids.extrude(solids.circle(1), -h, h)) for h in random.uniform(0.2, 3, 2)]
    plate = compiled(meshes.joined(rods[0] @ turns[0] + (10, 0, 0), rods[1] @ turns[1] - (10, 0, 0)))
    vertices = plate.records("VERT")
    for side, turn in zip((1, -1), turns):
        grain = vertices["grain"][vertices["position"][:, 0] * side > 0]
        curved = grain[grain[:, 3] == 0, :3].astype(float)
        assert 0.4 < len(curved) / len(grain) < 0.6
        assert abs(meshes.unit(curved) @ turn[2]).min() > np.cos(np.radians(2))


def variation(drawn):
    """Across the middle of the picture, and down it."""
    middle = drawn[SIDE // 2 - 60 : SIDE // 2 + 60, SIDE // 2 - 60 : SIDE // 2 + 60, 1]
    return abs(np.diff(middle, axis=1)).mean(), abs(np.diff(middle, axis=0)).mean()


def test_stripes_run_along_the_axis_which_a_style_can_set():
    across, down = variation(picture(meshes.soup(solids.extrude(solids.circle(1), -1, 1)), shading__model="metal"))
    assert across > 0.005 and down < across / 20
    across, down = variation(picture(sphere(), shading__model="metal", metal__axis="1,0,0"))
    assert down > 2 * across
    assert variation(picture(sphere(), shading__model="metal", metal__axis="1,0,0", metal__spacing=4))[1] < down / 1.5


def test_the_1998_stripes_are_dark_but_for_the_one_that_faces_the_light():
    rod = meshes.soup(solids.extrude(solids.circle(1), -1, 1))
    row = picture(rod, shading__model="metal", metal__variant=1998, light__direction="0.5,0,0.866")[SIDE // 2, :, 1]
    x = pixel_places()[0][0]
    assert row[abs(x - 0.5) < 0.02].min() > 0.9
    assert row[(abs(x) < 0.9) & (abs(x - 0.5) > 0.3)].max() < 0.51
