"""Damaged solids give the lines, area and volume of the clean ones."""

from pathlib import Path

import damage
import numpy as np
import pytest
from harness import burin, info, pixels
from meshes import are_sharp, area, block, distances, edges, fan, joined, numbers, points_along, reversed_faces
from meshes import rotation, save_binary_stl, save_gltf, save_obj, save_text_stl, soup, volume
from ray_casting import crossings
from solids import arc, circle, extrude, rectangle, revolve
from svg_reader import Drawing, length

CUBE = block((0, 0, 0), (1, 1, 1))
ELL = [(0, 0), (3, 0), (3, 1), (1, 1), (1, 2), (0, 2)]

# Each is a list of tidy shells.
SHAPES = {
    "cube": [CUBE],
    "bracket": [soup(extrude(ELL, 0, 1))],
    "plate": [soup(extrude(rectangle(6, 4), 0, 0.3, circle(0.8, -1.5, 0, 16), rectangle(1, 2, 1.5, 0.2)))],
    "shaft": [soup(revolve([(0, 0), (1, 0), (1, 2), (1.6, 2), (1.6, 2.5), (0, 2.5)], 16))],
    "hollow": [block((0, 0, 0), (3, 3, 3)), reversed_faces(CUBE + 1)],
    "cubes on one edge": [CUBE, CUBE + (1, 1, 0)],
    "tray": [CUBE[CUBE[:, :, 2].min(axis=1) < 1]],
}
OPEN_SHAPES = {"tray"}

# Scale, shift, and how the file is written.
FORMS = [
    (1, 0, lambda mesh: save_obj("a.obj", mesh)),
    (20, 0, lambda mesh: save_obj("a.obj", mesh, "%.6f")),
    (20, 100, lambda mesh: save_binary_stl("a.stl", mesh)),
    (1, 0, lambda mesh: save_text_stl("a.stl", mesh, "%e")),
    (1e-6, 0, lambda mesh: save_binary_stl("a.stl", mesh)),
    (1e-6, 0, lambda mesh: save_obj("a.obj", mesh, "%.9g")),
    (1, (4.5e5, 5.4e6, 300), lambda mesh: save_obj("a.obj", mesh, "%.7f")),
    (1, (4.5e5, 5.4e6, 300), lambda mesh: save_text_stl("a.stl", mesh)),
]


def measures(*arguments):
    facts = info(*arguments)
    found = {kind: line["length"] for kind, line in facts["lines"].items()} | {k: facts[k] for k in ("area", "volume")}
    return {name: value for name, value in found.items() if value}


def expecting(**values):
    """The measures that are not named must be zero."""
    return pytest.approx({name: value for name, value in values.items() if value}, rel=1e-4, abs=0)


def clean_measures(shape, scale):
    shells = [shell * scale for shell in SHAPES[shape]]
    ends, normals = (joined(*arrays) for arrays in zip(*map(edges, shells)))
    is_boundary = ~normals[:, 1].any(axis=1)
    return expecting(
        crease=length(ends[are_sharp(normals) & ~is_boundary]),
        boundary=length(ends[is_boundary]),
        area=sum(map(area, shells)),
        volume=0 if shape in OPEN_SHAPES else sum(map(volume, shells)),
    )


def ink(model, direction, scale):
    view = ("--up", "z", "--from", numbers(direction), "--scale", 100 / scale, "--size", "1000x1000")
    burin("render", model, "--style", "line", "--set", "lines.hidden=dashed", *view, "-o", "view.svg")
    drawing = Drawing("view.svg")
    return drawing.segments(), joined(drawing.segments(), drawing.segments(hidden=True))


def widest_gap(first, second):
    """In pixels: how far the solid lines of either figure, or all its lines, stray from those of the other."""
    pairs = [*zip(first, second), *zip(second, first)]
    return max(distances(points_along(own, np.linspace(0, 1, 7)), other).max() for own, other in pairs)


def check_repair(shape, kinds, seed):
    random = np.random.default_rng(seed)
    scale, shift, save = FORMS[seed % len(FORMS)]
    clean = joined(*SHAPES[shape]) @ (rotation(random) if random.random() < 0.75 else np.eye(3)) * scale
    mesh = clean
    for kind in kinds:
        mesh = kind(mesh, random)
    model = save(random.permutation(mesh) + shift)
    story = f"{shape}, seed {seed}: {', '.join(kind.__name__ for kind in kinds)}"
    assert measures(model) == clean_measures(shape, scale), story
    direction = random.normal(size=3)
    expected = ink(save_obj("clean.obj", clean), direction, scale)
    assert widest_gap(ink(model, direction, scale), expected) < 0.2, story


@pytest.mark.parametrize("kind", damage.KINDS, ids=lambda kind: kind.__name__)
@pytest.mark.parametrize("shape", SHAPES)
def test_one_kind_of_damage_changes_no_line(shape, kind):
    for seed in range(list(SHAPES).index(shape) % 2, len(FORMS), 2):
        check_repair(shape, [kind], seed)


@pytest.mark.parametrize("seed", range(32))
@pytest.mark.parametrize("shape", SHAPES)
def test_mixed_damage_changes_no_line(shape, seed):
    chosen = np.random.default_rng(seed).random(len(damage.KINDS)) < 0.6
    check_repair(shape, [kind for kind, is_chosen in zip(damage.KINDS, chosen) if is_chosen], seed)


def prism_polygons(outline):
    lower, upper = ([(x, y, z) for x, y in outline] for z in (0, 1))
    sides = [(lower[i - 1], lower[i], upper[i], upper[i - 1]) for i in range(len(outline))]
    return [np.array(face, float) for face in (lower[::-1], upper, *sides)]


@pytest.mark.parametrize("seed", range(12))
def test_concave_polygons_are_filled_without_lines(seed):
    random = np.random.default_rng(seed)
    star = [(x * r, y * r) for (x, y), r in zip(circle(1, sides=14), [1, 0.4] * 7 * random.uniform(0.8, 1.2, 14))]
    comb = [(0, 0), (2, 0), (5, 0), (5, 3), (4, 3), (4, 1), (3, 1), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]
    outline, axes = (star, comb)[seed % 2], rotation(random)
    faces = [np.roll(face, random.integers(14), axis=0) @ axes for face in prism_polygons(outline)]
    clean = soup(extrude(outline, 0, 1))
    ends, normals = edges(clean)
    assert measures(save_obj("a.obj", faces, "%.6f")) == expecting(
        crease=length(ends[are_sharp(normals)]), area=area(clean), volume=volume(clean)
    )


def test_a_warped_polygon_has_no_crease_across_it():
    saddle = np.array([(0, 0, 0), (1, 0, 0.5), (1, 1, 0), (0, 1, 0.5)])
    assert set(measures(save_obj("a.obj", [saddle]))) == {"boundary", "area"}
    assert "crease" in measures(save_obj("a.obj", fan(*saddle)))


@pytest.mark.parametrize("copies", [1, 2, 3, 5, 7, 8])
def test_polygons_that_stand_again_reversed_count_once(copies):
    """A reversed polygon is divided along other diagonals than its original."""
    faces = prism_polygons(ELL)
    model = save_obj("a.obj", faces + [face[::-1] for face in faces[-copies:]])
    assert measures(model) == expecting(crease=26, area=18, volume=4)


@pytest.mark.parametrize("seed", range(6))
def test_a_third_face_on_an_edge_leaves_the_solid_whole_and_the_edge_one_line(seed):
    random = np.random.default_rng(seed)
    fin = fan((1, 1, 0), (2, 1.5, 0), (2, 1.5, 1), (1, 1, 1))
    model = save_obj("a.obj", random.permutation(joined(CUBE, fin)) @ rotation(random))
    reach = 1.25**0.5
    assert measures(model) == expecting(crease=12, boundary=1 + 2 * reach, area=6 + reach, volume=1)
    assert info(model)["repairs"]["crowded_edges"] == 1


@pytest.mark.parametrize("scale", [(-1, 1, 1), (-1, -1, -1), (2, -1, 3)])
def test_a_mirrored_instance_draws_like_a_mirrored_mesh(scale):
    mesh = SHAPES["bracket"][0]
    instance, baked = save_gltf("a.gltf", [(4, mesh)], [{"scale": scale}]), save_obj("a.obj", (mesh * scale)[:, ::-1])
    assert measures(instance) == expecting(**measures(baked))
    assert widest_gap(ink(instance, (1, 2, 3), 1), ink(baked, (1, 2, 3), 1)) < 0.2


def test_nested_shells_are_cavities_only_if_they_face_inward():
    outer, middle, inner = (block([-size] * 3, [size] * 3) for size in (3, 2, 1))
    ball_in_a_box = joined(outer, reversed_faces(middle), inner)
    assert measures(save_obj("a.obj", ball_in_a_box))["volume"] == pytest.approx(216 - 64 + 8)
    assert measures(save_obj("a.obj", reversed_faces(ball_in_a_box)))["volume"] == pytest.approx(216 - 64 + 8)
    assert measures(save_obj("a.obj", joined(outer, reversed_faces(inner) + 9)))["volume"] == pytest.approx(216 + 8)


@pytest.mark.parametrize("side", [1, -1])
def test_an_open_sheet_hides_and_is_shaded_from_both_sides(side):
    sheet = fan((-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0))
    model = save_obj("a.obj", {"sheet": sheet, "behind": CUBE / 2 - (0, 0, 2 * side)})
    view = ("--up", "z", "--from", f"0,0,{side}", "--scale", 20)
    burin("render", model, *view, "--style", "line", "-o", "a.svg")
    assert Drawing("a.svg").length() == pytest.approx(8 * 20, rel=1e-3)
    burin("render", model, *view, "--set", "shading.model=flat", "--set", "shading.colour=#ff0000", "-o", "a.png")
    picture = pixels("a.png")
    assert tuple(picture[len(picture) // 2, len(picture) // 2]) == (255, 0, 0)


@pytest.mark.parametrize(
    "kind, key, words",
    [
        (damage.seams, "seam_points", "welded at seams"),
        (damage.t_junctions, "t_junctions", "T-junction"),
        (damage.flipped, "flipped_triangles", "flipped triangle"),
        (damage.inside_out, "inside_out_shells", "inside-out shell"),
        (damage.doubled, "doubled_triangles", "doubled triangle"),
        (damage.collapsed, "collapsed_triangles", "collapsed triangle"),
    ],
)
def test_a_repair_is_reported_under_its_own_name(kind, key, words):
    model = save_obj("a.obj", kind(CUBE + 0.1, np.random.default_rng(1)))
    assert [name for name, count in info(model)["repairs"].items() if count] == [key]
    assert words in burin("info", model).stdout
    [summary] = burin("compile", model).stderr.splitlines()
    assert words in summary


@pytest.mark.parametrize("name", ["crankshaft.obj", "idler.gltf", "temple.obj"])
def test_the_examples_need_no_repair(examples, name):
    report = info(examples / name)
    assert not any(report["repairs"].values()) and report["lines"]["boundary"]["count"] == 0


def test_repairs_are_counted():
    assert "repaired: nothing" in burin("compile", save_obj("a.obj", CUBE)).stderr
    model = save_obj("a.obj", joined(reversed_faces(CUBE[:2]), CUBE[2:], CUBE[5:8], CUBE[:4, [0, 0, 1]]))
    counts = {name: count for name, count in info(model)["repairs"].items() if count}
    assert counts == {"flipped_triangles": 2, "doubled_triangles": 3, "collapsed_triangles": 4}


@pytest.mark.parametrize("seed", range(16))
def test_solids_that_pass_through_each_other_meet_in_lines(seed):
    random = np.random.default_rng(seed)
    first, second = (SHAPES[name][0] @ rotation(random) for name in random.choice(["bracket", "plate", "shaft"], 2))
    second = second + first.mean(axis=(0, 1)) - second.mean(axis=(0, 1)) + random.uniform(-0.3, 0.3, 3)
    expected = pytest.approx(length(crossings(first, second)), rel=1e-3)
    for parts in ({"first": first, "second": second}, joined(first, second)):
        assert measures(save_obj("a.obj", parts), "--set", "lines.tidy=off")["intersection"] == expected


@pytest.mark.parametrize("seed", range(len(FORMS)))
@pytest.mark.parametrize("shift", [(1, 0, 0), (1, 0.5, 0), (1, 0.3, 0.6), (1, 1, 0.5)])
def test_solids_that_only_touch_have_no_intersection_line(shift, seed):
    axes = rotation(np.random.default_rng(seed))
    scale, place, save = FORMS[seed]
    first, second = CUBE @ axes * scale + place, (CUBE + shift) @ axes * scale + place
    for model in (save_obj("parts.obj", {"first": first, "second": second}), save(joined(first, second))):
        found = measures(model)
        assert "intersection" not in found and "boundary" not in found
        assert found["volume"] == pytest.approx(2 * scale**3, rel=1e-4, abs=0)


@pytest.mark.parametrize("hole_sides, shaft_sides", [(48, 31), (24, 61)])
def test_a_shaft_that_fits_its_hole_has_no_intersection_line(hole_sides, shaft_sides):
    plate = soup(extrude(rectangle(6, 4), 0, 0.5, circle(1, sides=hole_sides)))
    parts = {"plate": plate, "shaft": soup(extrude(circle(1, sides=shaft_sides), -1, 2).turned(2))}
    assert "intersection" in measures(save_obj("a.obj", parts), "--set", "lines.tidy=off")
    assert "intersection" not in measures("a.obj")
    parts["shaft"] = parts["shaft"] * (1.2, 1.2, 1)
    rings = 4 * 1.2 * shaft_sides * np.sin(np.pi / shaft_sides)
    assert measures(save_obj("a.obj", parts))["intersection"] == pytest.approx(rings, rel=1e-3)


@pytest.mark.parametrize(
    "second, options, expected",
    [
        ("brick:2", [], 9 + 1),
        ("brick:2", ["--set", "lines.joints=join"], 9 + 1 - 1),
        ("glass", ["--set", "lines.joints=join"], 9 + 1),
        ("brick:2", ["--set", "lines.joints=join", "--hide", "brick:1"], 4),
    ],
)
def test_joints_go_only_between_shown_parts_of_one_material_and_on_request(second, options, expected):
    model = save_obj("a.obj", {"brick:1": block((0, 0, 0), (1.5, 1, 2)), second: CUBE + (1.5, 0, 0)})
    burin("render", model, "--style", "line", "--up", "z", "--view", "front", "--scale", 100, *options, "-o", "a.svg")
    assert Drawing("a.svg").length() == pytest.approx(100 * expected, rel=1e-3)


def test_authored_lines_in_obj_are_kept_and_hidden_like_others():
    with open(save_obj("a.obj", CUBE), "a") as file:
        file.write("v -1 2 0.5\nv 2 2 0.5\nv 2 2 1.5\nl -3 -2 -1\n")
    assert measures("a.obj") == expecting(authored=4, crease=12, area=6, volume=1)
    burin("render", "a.obj", "--style", "line", "--up", "z", "--view", "front", "--scale", 100, "-o", "a.svg")
    assert Drawing("a.svg").length("authored") == pytest.approx(300, rel=1e-3)


@pytest.mark.parametrize("mode, expected", [(1, 3 + 3), (2, 3 + 4 + 3 + 4), (3, 3 + 4 + 3)])
def test_authored_lines_in_gltf_are_kept(mode, expected):
    corners = [(0, 0, 2), (3, 0, 2), (3, 4, 2), (0, 4, 2)]
    model = save_gltf("a.gltf", [(4, CUBE), (mode, corners)], [{}])
    assert measures(model) == expecting(authored=expected, crease=12, area=6, volume=1)


@pytest.mark.parametrize("seed", range(16))
def test_a_prism_at_the_crease_angle_has_all_its_edges_or_none(seed):
    random = np.random.default_rng(seed)
    mesh = soup(extrude(circle(1, sides=12), 0, 3)) @ rotation(random)
    rims = 2 * 24 * np.sin(np.pi / 12)
    model = save_obj("a.obj", mesh, f"%.{3 + seed % 4}f")
    assert round((measures(model)["crease"] - rims) / 3, 1) in (0, 12)
    assert round((measures(model, "--crease-angle", 28)["crease"] - rims) / 3, 1) == 12


@pytest.mark.parametrize("seed", range(4))
def test_scan_noise_gives_no_specks(seed):
    ball = revolve([(0, -1), *arc(1, -85, 85, step=5), (0, 1)], 48)
    random = np.random.default_rng(seed)
    heights = np.array(ball.points)[:, 2:]
    ball.points = ball.points * (1 + random.normal(0, 0.012, heights.shape) * (1 - heights**2))
    model = save_binary_stl("a.stl", soup(ball))
    assert info(model, "--set", "lines.tidy=off")["lines"]["crease"]["count"] > 50
    assert "crease" not in measures(model)


def save_prism(sides, statements, has_normals=False):
    """`statements` gives what stands before each side. Normals are those of a cylinder."""
    ring = circle(1, sides=sides)
    lines = [f"v {x} {y} {z}" for z in (0, 1) for x, y in ring]
    lines += [f"vn {x} {y} 0" for x, y in ring] + ["vn 0 0 -1", "vn 0 0 1", "s off"]

    def face(*corners):
        return "f " + " ".join(
            f"{point + 1}//{normal + 1}" if has_normals else f"{point + 1}" for point, normal in corners
        )

    lines += [
        face(*((i, sides) for i in reversed(range(sides)))),
        face(*((sides + i, sides + 1) for i in range(sides))),
    ]
    for i, k in zip(range(sides), [*range(1, sides), 0]):
        lines += [statements(i), face((i, i), (k, k), (k + sides, k), (i + sides, i))]
    Path("a.obj").write_text("\n".join(lines) + "\n")
    return "a.obj"


@pytest.mark.parametrize(
    "sides, statements, has_normals, tidy_edges, plain_edges",
    [
        (8, lambda side: "", False, 8, 8),
        (8, lambda side: "s 1", False, 0, 8),
        (8, lambda side: "", True, 0, 8),
        (24, lambda side: f"s {1 + side // 8}", False, 3, 0),
    ],
)
def test_smoothing_groups_and_normals_decide_creases(sides, statements, has_normals, tidy_edges, plain_edges):
    model, rims = save_prism(sides, statements, has_normals), 4 * sides * np.sin(np.pi / sides)
    assert measures(model)["crease"] == pytest.approx(rims + tidy_edges)
    assert measures(model, "--set", "lines.tidy=off")["crease"] == pytest.approx(rims + plain_edges)


def test_a_smoothing_group_over_a_whole_cube_is_an_exporters_habit():
    path = Path(save_obj("a.obj", CUBE))
    path.write_text("s 1\n" + path.read_text())
    assert measures(path)["crease"] == 12
