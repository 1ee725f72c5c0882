"""Where balloons stand, and what their leaders end on."""

import numpy as np
import pytest
from assembly_files import bearing, save_assembly, table
from harness import burin
from meshes import block, joined, rotation, save_obj
from ray_casting import Camera, hit_distances
from svg_reader import SVG, Drawing
from test_assemblies import CUBE, SCALE, balloons, check_apart, draw


def open_ends(drawing):
    """The parts whose leaders end in a ring rather than a dot."""
    groups = drawing.elements("g", "balloon")
    return {g.findtext(SVG + "title") for g in groups if g.find(f"{SVG}circle[@class='dot']").get("stroke")}


@pytest.mark.parametrize("seed", range(10))
def test_leaders_end_on_what_is_seen_of_their_parts_and_keep_apart(seed):
    random = np.random.default_rng(seed)
    spread = random.permutation([1.7, 1.7, random.uniform(0.2, 1.7)])
    parts = {
        f"part {i}": CUBE * random.uniform(0.08, 0.4, 3) @ rotation(random) + random.uniform(-1, 1, 3) * spread
        for i in range(random.integers(6, 45))
    }
    camera = Camera(np.zeros(3), random.normal(size=3), SCALE)
    drawing = draw(parts, "--balloons", back=camera.back)
    check_apart(drawing)
    mesh = joined(*parts.values())
    found = list(balloons(drawing))
    starts = np.array([(*leader[1], 0) for _, _, leader, _, _ in found])
    depths = hit_distances(starts, starts * 0 + (0, 0, 1), np.dstack([camera.project(mesh), camera.depths(mesh)]))
    nearest = [f"part {i}" for i in np.nanargmin(depths, axis=1) // len(CUBE)]
    assert [balloon[0] for balloon in found] == list(parts)
    assert {part for part, seen in zip(parts, nearest) if part != seen} == open_ends(drawing)
    assert all(drawing.length(part=part) < 60 for part in open_ends(drawing))


def test_a_hidden_or_tiny_kind_has_a_balloon_and_a_ghost_has_none():
    parts = {"box": CUBE, "core": CUBE * 0.3, "speck": CUBE * 0.002 + (2, 0.503, 0), "ghost": CUBE * 0.2 + (0, 2, 0)}
    drawing = draw(parts, "--balloons", "--ghost", "ghost")
    ends = {name: leader[1] for name, _, leader, _, _ in balloons(drawing)}
    assert list(ends) == ["box", "core", "speck"] and open_ends(drawing) == {"core"}
    assert np.abs(ends["core"] - 400).max() < 0.3 * SCALE
    assert ends["speck"] == pytest.approx((400 + 2 * SCALE, 400 - 0.503 * SCALE), abs=0.3)


def small_cubes(places):
    return {f"part {i}": CUBE * (0.1 + i / 500) + (x, y, 0) for i, (x, y) in enumerate(places)}


ARC = np.linspace(0, 2 * np.pi, 12, endpoint=False)


@pytest.mark.parametrize(
    "places",
    [
        [(t, 0.7 * t) for t in np.linspace(-3, 3, 16)],
        [(t, 2 * abs(t) - 3) for t in np.linspace(-3, 3, 9)] + [(0, 1), (0.5, 0), (0, 3)],
        [(3 * np.cos(a), 3 * np.sin(a)) for a in ARC] + [(0.4 * i, 0) for i in (-1, 0, 1)],
    ],
    ids=["diagonal", "bay", "hollow"],
)
def test_leaders_are_short_and_balloons_clear_of_the_figure(places):
    drawing = draw(small_cubes(places), "--balloons")
    check_apart(drawing)
    middles = 400 + SCALE * np.array(places) * (1, -1)
    for _, _, leader, centre, radius in balloons(drawing):
        assert np.linalg.norm(leader[1] - centre) < 8 * radius
        assert np.abs(middles - centre).max(axis=1).min() > 0.1 * SCALE + radius


def test_balloons_along_an_uneven_row_of_parts_stand_in_line():
    places = [(x, 0.1 * np.sin(7 * x)) for x in np.linspace(-3, 3, 12)]
    heights = {centre[1] for _, _, _, centre, _ in balloons(draw(small_cubes(places), "--balloons"))}
    assert len(heights) <= 3


def test_a_whole_assembly_has_one_balloon_with_one_number_in_every_view():
    model = save_assembly(table(), bearing("608"), bearing("608").moved(90, 0, 0))
    for options in (("--view", "top"), ("--view", "bottom"), ("--hide", "table")):
        burin("render", model, "--style", "line", "--balloons", *options, "-o", "a.svg")
        numbers = [(name == "table", number) for name, number, *_ in balloons(Drawing("a.svg"))]
        assert numbers == [(True, 1), (False, 2)]["--hide" in options :]


def test_a_narrow_figure_fills_the_length_of_its_page():
    model = save_obj("a.obj", {"post": block((0, 0, 0), (10, 10, 40)), "cap": block((0, 0, 40), (10, 10, 45))})
    burin("render", model, "--up", "z", "--view", "front", "--style", "line", "--balloons", "-o", "a.svg")
    assert np.ptp(Drawing("a.svg").segments("outline")[..., 1]) > 1000
