"""Where the trails of an exploded view lead, and whether they can be followed in the picture."""

from pathlib import Path

import numpy as np
import pytest
from bolted import X, Z, along, exploded, placed, screw
from harness import burin
from meshes import save_obj, soup, unit
from plate_reader import Plate
from ray_casting import hit_distances
from solids import box, circle, extrude, rectangle, tube
from svg_reader import Drawing

HOME = (0.62, -0.9, 0.62)


def explode(solids, back=(1, -1.4, 1)):
    model = save_obj("a.obj", {name: soup(solid) for name, solid in solids.items()})
    return exploded(model, "--up", "z", "--from", ",".join(map(str, back)))


def trails_between(*names):
    """For each trail with stops in just these parts, its first point as assembled."""
    plate = Plate(Path("a.plate"))
    trails = []
    for part, flags, point in plate.records("TRAL"):
        if flags & 1:
            trails.append(({"footprint"} if flags & 4 else set(), point + plate.origin))
        trails[-1][0].add(plate.name(plate.records("PART")[part]["name"]))
    return [point for stops, point in trails if stops == set(names)]


def middle(part):
    return (part[0].min(axis=(0, 1)) + part[0].max(axis=(0, 1))) / 2


def heights(part):
    return (part[0] + part[1])[..., 2].min(), (part[0] + part[1])[..., 2].max()


def are_hidden(points, back, part):
    hits = hit_distances(points, np.broadcast_to(unit(np.array(back, float)), points.shape), part[0] + part[1])
    return (np.isfinite(hits) & (hits > 0)).reshape(len(points), -1).any(axis=1)


def trail_points(parts, lower, upper):
    """Over the gap between two parts that lie on each other."""
    x, y, _ = trails_between(lower, upper)[0] + parts[lower][1]
    return np.linspace((x, y, heights(parts[lower])[1]), (x, y, heights(parts[upper])[0]), 52)[1:-1]


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("back", [(0, -1, 0.4), (0, -1, 0.6)])
def test_a_part_does_not_stand_on_the_trail_of_another(side, back):
    solids = {"board": box(60, 40, -2, 0), "block": box(26, 10, 0, 14, 0, -7), "chip": box(4, 3, 0, 2, 8 * side, 2)}
    parts = explode(solids, back)
    assert not are_hidden(trail_points(parts, "board", "chip"), back, parts["block"]).any()
    assert not are_hidden((parts["chip"][0] + parts["chip"][1]).mean(axis=1), back, parts["block"]).any()


def test_a_trail_is_long_enough_to_show_beneath_its_part():
    back = (0, -1, 0.1)
    parts = explode({"base": box(100, 20, -30, 0), "cap": box(6, 4, 0, 3)}, back)
    points = trail_points(parts, "base", "cap")
    assert (~are_hidden(points, back, parts["cap"])).mean() * np.ptp(points[:, 2]) > 8


def test_screws_of_two_kinds_do_not_stand_before_each_other():
    back, places = (0, -1, 0.5), [(x, y) for x in (-3, 3) for y in (-12, -6)]
    solids = {f"small {x} {y}": screw(1, 12).moved(x, y) for x, y in places} | {"large": screw(2.5, 16).moved(0, 0)}
    parts = explode(solids | {"block": box(40, 40, -20, 0)}, back)
    points = (parts["large"][0] + parts["large"][1]).reshape(-1, 3)
    for name in solids.keys() - {"large"}:
        assert not are_hidden(points, back, parts[name]).any()


def test_the_trail_of_a_bent_wire_starts_where_it_touches():
    socket = extrude(rectangle(14, 14), -40, 0, rectangle(2, 2))
    parts = explode({"socket": socket, "wire": box(2, 2, -10, 4) + box(30, 2, 4, 6, 14)})
    [point] = trails_between("socket", "wire")
    assert abs(point - middle(parts["socket"]))[:2].max() < 1.01


def test_a_shaft_stands_between_the_parts_on_its_ends_though_one_is_bored_through():
    motor = box(40, 20, -30, -3) + extrude(rectangle(40, 20), -3, 0, circle(3))
    horn = extrude(rectangle(30, 9), 3, 7, circle(3))
    parts = explode({"motor": motor, "shaft": extrude(circle(3), -3, 7), "horn": horn})
    levels = [height for name in ("motor", "shaft", "horn") for height in heights(parts[name])]
    assert levels == sorted(levels)


def test_a_pin_that_locks_a_slide_still_comes_out():
    frame = box(60, 20, -8, -4) + extrude(rectangle(60, 20), 4, 8, circle(2)) + box(4, 20, -4, 4, -28)
    slide = extrude(rectangle(30, 18), -4, 4, circle(2))
    parts = explode({"frame": frame, "slide": slide, "pin": extrude(circle(2), -4, 8)})
    assert heights(parts["pin"])[0] > heights(parts["frame"])[1]


def test_a_key_whose_host_has_gone_leaves_along_its_axis():
    hub = box(30, 30, -10, 0) + box(10, 10, 0, 12)
    outline, groove = rectangle(28, 28), circle(1.5, 6.5)
    keyway = [(-5, -5), (5, -5), (5, -0.8), *groove[28:], *groove[:21], (5, 0.8), (5, 5), (-5, 5)]
    gear = extrude(outline, 0, 11, keyway) + box(28, 28, 12, 13) + extrude(outline, 11, 12, rectangle(10, 10))
    parts = explode({"hub": hub, "gear": gear, "key": extrude(circle(1.5, 6.49), 1, 10)})
    assert unit(parts["key"][1]) == pytest.approx(Z) and heights(parts["key"])[1] < heights(parts["gear"])[0]


def test_square_leads_have_trails_to_their_holes():
    places = [(4, -3), (5.5, 0.2), (7, 3)]
    connector = box(14, 10, 0, 5, 2)
    for x, y in places:
        connector += box(0.6, 0.6, -3, 0, x, y)
    board = extrude(rectangle(40, 30), -1.6, 0, *(circle(0.6, x, y) for x, y in [*places, (-2, 1.5)]))
    parts = explode({"board": board, "connector": connector})
    found = sorted((point - middle(parts["board"]))[:2].tolist() for point in trails_between("board", "connector"))
    assert np.array(found) == pytest.approx(np.array(places), abs=0.01)


def test_what_a_cover_keeps_in_a_pocket_has_its_trail_to_the_pocket():
    holes = [circle(2.1, x) for x in (-14, 14)]
    housing = extrude(rectangle(40, 24), 0, 6, rectangle(10, 8), *holes) + extrude(rectangle(40, 24), 6, 9, *holes)
    solids = {"cover": extrude(rectangle(80, 60), -4, 0, *holes), "housing": housing, "magnet": box(10, 8, 0, 5)}
    parts = explode(solids | {f"screw {x}": screw(2, 13).moved(x, 0, 9) for x in (-14, 14)})
    assert heights(parts["cover"])[1] < heights(parts["magnet"])[0] < heights(parts["housing"])[0]
    assert trails_between("magnet", "housing") and not trails_between("magnet", "cover")


def test_a_pivot_with_no_pin_and_no_spacer_has_a_trail():
    frame = extrude(rectangle(70, 40), -5, 0, circle(2, -15), circle(2, 15))
    lever = extrude(rectangle(44, 12), 4, 7, circle(2, -15), circle(2, 15))
    parts = explode({"frame": frame, "lever": lever, "spacer": tube(2, 5, 0, 4).moved(15)})
    [point] = trails_between("frame", "lever")
    assert (point - middle(parts["frame"]))[:2] == pytest.approx((-15, 0), abs=0.01)


def test_tabs_in_slots_have_a_trail_each():
    places = [(-5, -2), (4, -2), (4, 3)]
    clip = box(16, 10, 0, 5)
    for x, y in places:
        clip += box(2, 0.5, -3, 0, x, y)
    board = extrude(rectangle(40, 30), -1.6, 0, *(rectangle(2.6, 1, x, y) for x, y in places))
    parts = explode({"board": board, "clip": clip})
    found = sorted((point - middle(parts["board"]))[:2].tolist() for point in trails_between("board", "clip"))
    assert np.array(found) == pytest.approx(np.array(places), abs=0.01)


def footprint_box(*options):
    """In the top view at 1:1, counted from the corner of all that is drawn."""
    burin("render", "a.plate", "--style", "line", "--view", "top", "--scale", 1, *options, "-o", "a.svg")
    drawn = Drawing("a.svg")
    points = drawn.segments("footprint").reshape(-1, 2) - drawn.segments("outline").reshape(-1, 2).min(axis=0)
    return [*points.min(axis=0), *points.max(axis=0)] if len(points) else None


@pytest.mark.parametrize("hover", [0, 0.3])
def test_a_part_on_a_bare_face_leaves_its_outline_there(hover):
    explode({"board": box(60, 40, -2, 0), "chip": box(8, 4, hover, 3, 10, 6)})
    assert footprint_box("--explode", 1, "--ghost", "chip") == pytest.approx([36, 12, 44, 16], abs=0.05)
    assert footprint_box("--ghost", "chip") is None
    assert footprint_box("--explode", 1, "--hide", "chip") is None
    assert footprint_box("--explode", 1, "--ghost", "chip", "--set", "lines.trail=off") is None


def test_a_part_that_fills_its_seat_leaves_no_outline():
    explode({"base": box(60, 40, -20, 0), "lid": box(60, 40, 0, 3)})
    assert footprint_box("--explode", 1, "--ghost", "lid") is None


def test_the_trail_of_a_screw_that_stands_out_of_its_plate_reaches_its_tip():
    parts = explode({"plate": extrude(rectangle(40, 30), -3, 0, circle(2)), "screw": screw(2, 15)})
    [point] = trails_between("plate", "screw")
    assert point[2] - middle(parts["plate"])[2] == pytest.approx(-13.5, abs=0.01)


def test_an_alternative_stands_beside_its_place_with_no_trail():
    solids = {"base": extrude(rectangle(50, 40), -6, 0, circle(2)), "screw": screw(2, 16).moved(0, 0, 10)}
    back = np.array([1, -1.4, 1])
    parts = explode(solids | {"small wheel": tube(2, 8, 0, 10), "large wheel": tube(2, 10, 0, 10)}, back)
    assert parts["small wheel"][1][:2] == pytest.approx(parts["screw"][1][:2])
    assert trails_between("base", "screw", "small wheel") and not trails_between("large wheel")
    apart = parts["large wheel"][1] - parts["small wheel"][1]
    assert np.linalg.norm(apart) > 18 and abs(unit(apart) @ unit(back)) < 1e-3 and abs(unit(apart)[2]) < 1e-3


def shelf_on_a_rail():
    """The rail cannot part from the shelf, and shows only from the back."""
    rail, shelf = box(100, 8, -12, 0, 0, 16), box(100, 50, 0, 5)
    solids = {"rail": rail, "shelf": shelf, "down": screw(1.5, 13).moved(0, 16, 5)}
    for way in (-1, 1):
        solids[f"side {way}"] = box(6, 70, -60, 10, 53 * way)
        for y, z in (16, -6), (-15, 2.5):
            solids[f"screw {way} {y}"] = placed(screw(1.2, 18), along(way * X), (56 * way, y, z))
    return save_obj("a.obj", {name: soup(solid) for name, solid in solids.items()})


def test_a_hidden_kind_gets_a_note_and_the_best_view_shows_it():
    model, options = shelf_on_a_rail(), ["--up", "z", "--explode", 1]
    assert "'rail' is mostly hidden" in burin("render", model, *options, "--style", "line", "-o", "a.svg").stderr
    parts = exploded(model, "--up", "z", "--set", "assembly.view=best")
    plate = Plate(Path("a.plate"))
    [aim] = [plate.name(row["value"]) for row in plate.records("STYL") if plate.name(row["key"]) == "view.from"]
    back = [float(word) for word in aim.split(",")]
    points = (parts["rail"][0] + parts["rail"][1]).mean(axis=1)
    assert are_hidden(points, back, parts["shelf"]).mean() < 0.5 < are_hidden(points, HOME, parts["shelf"]).mean()
    burin("render", "a.plate", "--explode", 1, "--style", "line", "-o", "plate.svg")
    burin("render", model, *options, "--view", "best", "--style", "line", "-o", "best.svg")
    assert Drawing("best.svg").segments("trail") == pytest.approx(Drawing("plate.svg").segments("trail"), abs=0.1)


def test_distances_are_chosen_for_the_first_named_view_that_is_exploded():
    model = shelf_on_a_rail()
    Path("views.ini").write_text("[view whole]\nfrom = 0,1,1\n[view apart]\nfrom = -1,0.4,0.3\nexplode = 1\n")
    named, aimed = (exploded(model, "--up", "z", *o) for o in (("--style", "views.ini"), ("--from", "-1,0.4,0.3")))
    assert all((named[name][1] == aimed[name][1]).all() for name in named)
    assert any((part[1] != aimed[name][1]).any() for name, part in exploded(model, "--up", "z").items())


def test_hundreds_of_screws_leave_a_ring_each_along_its_own_axis():
    ways = {f"screw {i}": np.array([np.cos(i * np.pi / 50), np.sin(i * np.pi / 50), 0]) for i in range(500)}
    solids = {
        name: placed(screw(1, 6, 8), along(way), 100 * way + 8 * (i // 100) * Z)
        for i, (name, way) in enumerate(ways.items())
    }
    parts = explode(solids | {"ring": extrude(circle(100, sides=200), -6, 38, circle(80, sides=200))})
    moves = np.array([parts[name][1] - parts["ring"][1] for name in ways])
    travels = (moves * list(ways.values())).sum(axis=1)
    assert travels.min() > 6 and (travels > 0.999 * np.linalg.norm(moves, axis=1)).all()


def test_empty_holes_on_one_axis_share_a_trail_that_stands_out_of_them():
    sizes = {"base": (60, -4, 0), "link": (30, 0, 2), "cap": (14, 2, 4)}
    parts = explode({name: extrude(rectangle(side, side), *z, circle(1)) for name, (side, *z) in sizes.items()})
    [point] = trails_between("base", "link", "cap")
    assert heights(parts["base"])[1] < heights(parts["link"])[0] < heights(parts["cap"])[0]
    assert abs(point - middle(parts["link"]))[2] > 8


def test_a_cover_that_is_screwed_from_the_side_leaves_its_screws_to_let_a_board_out():
    cover = box(46, 36, 12, 14) + extrude(rectangle(46, 36), 0, 12, rectangle(40, 30))
    solids = {"base": box(80, 80, -20, -1) + box(40, 30, -1, 6), "board": box(30, 24, 6, 8), "cover": cover}
    solids |= {f"screw {x}": placed(screw(1, 8), along(x * X), (23 * x, 0, 3)) for x in (-1, 1)}
    parts = explode(solids | {"magnet": box(6, 6, 8, 12)})
    assert heights(parts["base"])[1] < heights(parts["board"])[0] < heights(parts["cover"])[0]
    assert parts["screw 1"][1][2] == 0 and len(trails_between("base", "cover")) == 2


def test_a_cell_is_lifted_past_the_spring_that_is_sunk_in_it():
    tray = extrude(rectangle(76, 22), 0, 18, rectangle(70, 18)) + box(76, 22, -2, 0)
    spring = box(12, 9, 4, 13, 32.5) + box(2, 14, 2, 16, 39)
    parts = explode({"tray": tray, "cell": box(65, 17, 0, 17, -2.5), "spring": spring})
    assert heights(parts["cell"])[0] > heights(parts["tray"])[1]


def test_a_loose_part_beside_the_rest_has_no_trail_into_the_air():
    explode({"large": box(40, 40, 0, 10), "small": box(10, 10, 0, 10, 40)})
    assert not trails_between("small")
