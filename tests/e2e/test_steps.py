"""Planned and hand-written steps of assembly."""

import json
from pathlib import Path

import numpy as np
import pytest
from bolted import FITS, Assembly, Stack, Z, bolted_stack, ladder, pinwheel, placed, save_at_random, screw
from harness import burin, info
from meshes import area_vectors, block, save_obj, soup, unit
from plate_reader import Plate
from ray_casting import hit_distances
from solids import box, circle, extrude, rectangle, revolve, tube
from svg_reader import Drawing
from writers import Node, write_gltf


def rod(radius, low, high):
    return revolve([(0, low), (radius, low), (radius, high), (0, high)], 16)


def table(random, fit=None):
    """Legs on dowels in blind holes."""
    made, (width, depth), height = Assembly(), random.uniform(150, 250, 2), random.uniform(80, 140)
    corners = [(x * (width / 2 - 20), y * (depth / 2 - 20)) for x in (-1, 1) for y in (-1, 1)]
    outline, holes = rectangle(width, depth), [circle(3.1, x, y, 16) for x, y in corners]
    made.parts["top"] = extrude(outline, 0, 12, *holes) + extrude(outline, 12, 18)
    leg = extrude(rectangle(20, 20), -12, 0, circle(3.1, sides=16)) + extrude(rectangle(20, 20), -height, -12)
    for i, (x, y) in enumerate(corners):
        made.parts |= {f"leg {i}": leg.moved(x, y), f"dowel {i}": rod(3, -11, 11).moved(x, y)}
    return made


def case(random, fit="clearance"):
    """A block that is screwed to the inside of a lid, and so must be fitted to it before the lid goes on."""
    made, (width, depth) = Assembly(), random.uniform(90, 140, 2)
    outline, bore = rectangle(width, depth), FITS[fit] * 2
    made.parts["tub"] = extrude(outline, 0, 4) + extrude(outline, 4, 70, rectangle(width - 8, depth - 8))
    made.parts["lid"] = extrude(outline, 70, 78, *[circle(bore, sides=16)] * bool(bore)) + extrude(outline, 78, 80)
    made.parts["block"] = extrude(rectangle(36, 30), 60, 70, *[circle(bore, sides=16)] * bool(bore))
    made.parts["screw"] = placed(screw(2, 16), np.diag([1, -1, -1]), (0, 0, 60))
    made.stacks.append(Stack("screw", ["block", "lid"], np.array([0, 0, 60]), -Z, 2))
    return made


def save(made, name="a.obj"):
    return save_obj(name, {part.replace(" ", "_"): soup(solid) for part, solid in made.parts.items()})


def plan(model, *options):
    """The steps, with names in place of the numbers of parts."""
    names = [part["name"] for part in info(model)["tree"]]
    steps = json.loads(burin("steps", model, "--json", *options).stdout)
    for entry in [*steps, *(move for step in steps for move in step["moves"])]:
        entry["parts"] = [names[i] for i in entry["parts"]]
    return steps


def under_surface(mesh, depth):
    return (mesh.mean(axis=1) - unit(area_vectors(mesh)) * depth)[:: 1 + len(mesh) // 80]


def is_in_the_way(moved, fixed, way, depth):
    """Whether points just inside either would enter the other, as `moved` goes out along the way without end."""
    for own, other, sign in ((moved, fixed, 1), (fixed, moved, -1)):
        points = under_surface(own, depth)
        entered = other[unit(area_vectors(other)) @ way * sign < -0.05]
        if (hit_distances(points, np.broadcast_to(way * sign, points.shape), entered) > 0).any():
            return True
    return False


def boxes_touch(first, second, slack):
    ends = [(mesh.min(axis=(0, 1)), mesh.max(axis=(0, 1))) for mesh in (first, second)]
    return (np.maximum(ends[0][0], ends[1][0]) < np.minimum(ends[0][1], ends[1][1]) + slack).all()


def carry_out(made, steps, millimetre=1, sunk=()):
    """Follows the steps, and sweeps each part along its way. Pairs in `sunk` overlap by design."""
    meshes = {name: soup(solid) for name, solid in made.parts.items()}
    benches = {}
    for step in steps:
        assert step["times"] == 1
        moving = [name for move in step["moves"] for name in move["parts"]]
        there = benches.setdefault(step["build"], [name for name in step["parts"] if name not in moving])
        assert sorted(set(moving) - set(step["parts"])) == sorted(n for sub in step["join"] for n in benches.pop(sub))
        for move in step["moves"]:
            pairs = [(own, other) for own in move["parts"] for other in there]
            assert move["free"] and any(boxes_touch(meshes[a], meshes[b], millimetre / 2) for a, b in pairs)
            for own, other in pairs:
                assert {own, other} in sunk or not is_in_the_way(
                    meshes[own], meshes[other], -np.array(move["direction"]), millimetre / 20
                ), f"{other} is in the way of {own}"
            there += move["parts"]
    assert list(benches) == [""] and sorted(benches[""]) == sorted(made.parts)
    assert sorted(name for step in steps for name in step["parts"]) == sorted(made.parts)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("build", [bolted_stack, ladder, pinwheel, table, case])
def test_each_part_has_a_free_way_in_and_each_screw_follows_what_it_holds(build, seed):
    random, fit = np.random.default_rng(seed), ["clearance", "tapped", "undrilled"][seed]
    made = save_at_random(build(random, fit), random)
    steps = plan("a.gltf", "--strict")
    sunk = [{stack.pin, host} for stack in made.stacks for host in stack.hosts if fit != "clearance"]
    carry_out(made, steps, 1e-3, sunk)
    turns = {name: i for i, step in enumerate(steps) for name in step["parts"]}
    ways = {move["parts"][0]: move["direction"] for step in steps for move in step["moves"]}
    for stack in made.stacks:
        assert turns[stack.pin] >= max(turns[host] for host in stack.hosts)
        assert np.dot(ways[stack.pin], stack.axis) < -0.999


def test_the_sweep_finds_a_part_that_is_shut_out():
    made = case(np.random.default_rng(0))
    save(made)
    Path("wrong.ini").write_text("[view a]\nadd = tub, lid\n[view b]\nadd = block, screw\n")
    result = burin("steps", "a.obj", "--up", "z", "--style", "wrong.ini")
    assert "view b: 'block' has no straight way in" in result.stderr
    steps = plan("a.obj", "--up", "z", "--style", "wrong.ini")
    for move in steps[1]["moves"]:
        move["free"] = True
    with pytest.raises(AssertionError, match="is in the way of block"):
        carry_out(made, steps)


def test_a_sub_assembly_is_built_before_it_is_joined():
    save(case(np.random.default_rng(0)))
    first, last = plan("a.obj", "--up", "z")
    assert (first["parts"], first["build"]) == (["lid", "block", "screw"], "lid") and first["up"] == [0, 0, -1]
    assert (last["parts"], last["join"], last["up"]) == (["tub"], ["lid"], [0, 0, 1])


def test_like_parts_go_in_together_with_the_object_turned_to_show_their_holes():
    save(table(np.random.default_rng(0)))
    steps = plan("a.obj", "--up", "z")
    assert [sorted({name.split("_")[0] for name in step["parts"]}) for step in steps] == [["dowel", "top"], ["leg"]]
    assert all(step["from"][2] < 0 and step["up"] == [0, 0, -1] for step in steps)
    assert steps[0]["from"] == steps[1]["from"] and "4 × leg" in steps[1]["caption"]


def test_a_step_says_when_the_object_is_turned_over():
    outline = rectangle(100, 80)
    plate = extrude(outline, 0, 8, circle(3.1, 20, 0, 16)) + extrude(outline, 8, 16, circle(4.1, -20, 0, 16))
    made = Assembly({"plate": plate, "under": rod(3, -20, 8).moved(20), "over": rod(4, 8, 30).moved(-20)})
    first, second = plan(save(made), "--up", "z")
    assert np.dot(first["up"], second["up"]) == -1 and (first["turned"], second["turned"]) == (False, True)
    assert second["caption"].startswith("Turn it over.")


def test_the_user_names_the_first_part():
    made = ladder(np.random.default_rng(1), "clearance")
    made.parts = {name.replace(" ", "_"): solid for name, solid in made.parts.items()}
    assert plan(save(made))[0]["parts"][0] != "rung_1"
    steps = plan("a.obj", "--first", "rung_1")
    assert steps[0]["parts"][0] == "rung_1"
    carry_out(made, steps)
    assert "'rug' matches no part" in burin("steps", "a.obj", "--first", "rug", status=1).stderr


def test_a_small_change_to_the_model_changes_few_lines():
    made = ladder(np.random.default_rng(1), "clearance")
    before = burin("steps", save(made), "--up", "z").stdout
    assert before == burin("steps", "a.obj", "--up", "z").stdout
    made.parts["right"] = placed(made.parts["right"], np.diag([1, 1.02, 1]))
    made.parts["tag"] = box(6, 6, 0, 3, *np.array(made.parts["right"].points).mean(axis=0)[:2]).moved(0, 0, -3)
    after = burin("steps", save(made), "--up", "z").stdout
    added = [[line for line in text.splitlines() if line.startswith("add")] for text in (before, after)]
    assert [line for line in added[1] if line != "add = tag"] == added[0]


def test_a_part_with_no_way_in_is_put_in_with_a_warning():
    groove = revolve([(0, 0), (20, 0), (20, 10), (12, 10), (12, 20), (20, 20), (20, 60), (0, 60)], 16)
    result = burin("steps", save(Assembly({"drum": groove, "belt": tube(12.5, 18, 10, 20)})), "--json")
    assert "'belt' has no free way in" in result.stderr and len(json.loads(result.stdout)[0]["parts"]) == 2
    assert not json.loads(result.stdout)[0]["moves"][0]["free"]


def test_a_part_that_touches_nothing_is_put_in_with_a_warning():
    result = burin("steps", save_obj("a.obj", {"a": block((0, 0, 0), (9, 9, 9)), "b": block((30, 0, 0), (33, 3, 3))}))
    assert "'b' touches nothing" in result.stderr and "add = a, b\n" in result.stdout


def test_a_model_of_one_part_gets_a_clear_message():
    result = burin("steps", save_obj("a.obj", {"a": block((0, 0, 0), (1, 1, 1))}), "-o", "a.ini", status=1)
    assert "a.obj: there is nothing to put together, since the model is one part" in result.stderr
    assert not Path("a.ini").exists()


def test_an_alternative_stands_beside_its_place():
    wheels = {"wheel": tube(3.1, 12, 8, 18), "other": tube(3.1, 13, 8, 17)}
    made = Assembly({"plate": extrude(rectangle(90, 70), 0, 8, circle(3.1, sides=16)), "pin": rod(3, 0, 30), **wheels})
    (step,) = [step for step in plan(save(made), "--up", "z") if "wheel" in step["parts"]]
    assert "other" in step["parts"] and len(step["alternatives"]) == 1
    assert all("other" not in move["parts"] for move in step["moves"])


def test_like_sub_assemblies_are_drawn_once():
    made = Assembly({"base": box(200, 80, 0, 6)})
    for i, x in enumerate((-50, 50)):
        made.parts[f"block_{i}"] = extrude(rectangle(40, 30), 6, 26, circle(8, sides=48)).moved(x)
        made.parts[f"bush_{i}"] = tube(5, 8, 12, 26).moved(x)
    first, last = plan(save(made), "--up", "z")
    assert (first["times"], len(first["parts"]), len(first["moves"])) == (2, 4, 1)
    assert [move["parts"] for move in last["moves"]] == [["block_0", "bush_0"], ["block_1", "bush_1"]]


def posed(path, view):
    """For each part that a step has a record for: its flags and its move."""
    plate = Plate(Path(path))
    names = [plate.name(part["name"]) for part in plate.records("PART")]
    records = [r for r in plate.records("STEP") if r["views"][0] <= view < r["views"].sum()]
    return {names[r["part"]]: (r["flags"], r["move"]) for r in records}


@pytest.mark.parametrize("layout", ["packed", "mapped"])
def test_the_printed_style_poses_the_steps_as_they_were_planned(layout):
    save(ladder(np.random.default_rng(2), "clearance"))
    burin("steps", "a.obj", "--up", "z", "-o", "a.ini")
    burin("compile", "a.obj", "--up", "z", "--style", "a.ini", "--layout", layout, "--strict")
    built = set()
    for view, step in enumerate(plan("a.obj", "--up", "z")):
        built |= set(step["parts"])
        parts = posed("a.plate", view)
        moves = {move["parts"][0]: move["offset"] for move in step["moves"]}
        assert set(parts) == built and {name for name in parts if parts[name][0] == 1} == set(moves)
        assert all(np.allclose(parts[name][1], moves.get(name, 0), atol=0.5) for name in parts)
    assert burin("steps", "a.plate").stdout.splitlines()[1:] == Path("a.ini").read_text().splitlines()[1:]


def test_hand_written_steps_get_moves_trails_and_a_view_on_a_plate():
    save(table(np.random.default_rng(0)))
    burin("compile", "a.obj", "--up", "z")
    Path("a.ini").write_text("[view a]\nadd = top, dowel*@1-3\nfrom = 0,-1,0\n[view b]\nadd = dowel*, leg*\n")
    burin("render", "a.plate", "--style", "a.ini", "--style", "line", "--view", "all", "-o", "{view}.svg", "--strict")
    level, oblique = (Drawing(name).segments("trail") for name in ("a.svg", "b.svg"))
    assert np.allclose(level[:, 0, 0], level[:, 1, 0]) and len(np.unique(level[:, 0, 0].round())) == 2
    assert len(np.unique(oblique[:, 0, 0].round())) == 4
    burin("render", "a.plate", "--style", "a.ini", "--style", "line", "--view", "b", "--explode", 0, "-o", "in.svg")
    assert not len(Drawing("in.svg").segments("trail"))


def test_an_offset_replaces_a_move():
    save(table(np.random.default_rng(0)))
    steps = plan("a.obj", "--up", "z", "--set", "part leg*@2.offset=40,0,-90")
    assert [m["parts"] for step in steps for m in step["moves"] if m["offset"] == [40, 0, -90]] == [["leg_1"]]


@pytest.mark.parametrize(
    "text, status, message",
    [
        ("[view a]\nadd = tub\njoin = lid\n", 1, "view a joins 'lid', which no step before it builds"),
        ("[view a]\nbuild = x\nadd = lid\n[view b]\njoin = x, x\n", 1, "view b joins 'x', which is in place already"),
        ("[view a]\nbuild = x\ntimes = 2\nadd = lid\n", 1, "view a adds too few parts to begin 'x' 2 times"),
        ("[view a]\nadd = tub, lid, block\n", 0, "no step adds 'screw'"),
        ("[view a]\nadd = *\n[view b]\nadd = lid\n", 0, "view b adds no part"),
        ("[view a]\nadd = tub\n[view b]\nbuild = x\nadd = *\n", 0, "no step joins the sub-assembly 'x'"),
    ],
)
def test_a_fault_in_the_steps_names_its_view(text, status, message):
    Path("a.ini").write_text(text)
    result = burin("compile", save(case(np.random.default_rng(0))), "--style", "a.ini", status=status)
    assert message in result.stderr


def pile(names):
    """Slabs on each other, each smaller than the one below."""
    slabs = [Node(name, box(90 - 9 * i, 70 - 7 * i, 5 * i, 5 * i + 5), "steel") for i, name in enumerate(names)]
    write_gltf(Path("a.gltf"), Node("pile", children=slabs), {"steel": (1, 1, 1)})
    return "a.gltf"


@pytest.mark.parametrize(
    "names, glob, expected",
    [
        ("a b a a", "a@2", [2]),
        ("a b a a", "A@2-3, b", [1, 2, 3]),
        ("a b a a", "?@2", [1]),
        ("a b a a@2", "a@2", [3]),
    ],
)
def test_a_number_picks_among_like_names_unless_it_is_part_of_one(names, glob, expected):
    Path("a.ini").write_text(f"[view a]\nadd = {glob}\n")
    (step,) = json.loads(burin("steps", pile(names.split()), "--style", "a.ini", "--json").stdout)
    assert sorted(step["parts"]) == [i + 1 for i in expected]


def test_awkward_names_survive_the_style_file():
    pile(["a", "a", "a@2", "b, [c] *", '"d" ; e', "f # g", "歯車"])
    burin("steps", "a.gltf", "-o", "a.ini")
    planned, read = (burin("steps", "a.gltf", "--json", "--strict", *more) for more in ((), ("--style", "a.ini")))
    assert [step["parts"] for step in json.loads(read.stdout)] == [step["parts"] for step in json.loads(planned.stdout)]


@pytest.mark.parametrize("tag, field, value", [("STEP", "part", 99), ("STEP", "move", np.nan), ("STRL", "parts", 99)])
def test_a_damaged_record_of_a_step_is_refused(tag, field, value):
    Path("a.ini").write_text("[view a]\nadd = *\n")
    burin("compile", pile("ab"), "--style", "a.ini", "--layout", "mapped")
    plate = Plate(Path("a.plate"))
    records = plate.records(tag).copy()
    records[field][0] = value
    Path("a.plate").write_bytes(plate.changed(**{tag: records}))
    assert f"section {tag}, record 0" in burin("check", "a.plate", status=1).stderr


def test_a_caption_says_what_the_model_leaves_out():
    holes = [circle(2.2, x, 0, 32) for x in (-15, 15)]
    plates = {"lower": extrude(rectangle(60, 40), 0, 5, *holes), "upper": extrude(rectangle(50, 30), 5, 9, *holes)}
    for length, expected in ((0, "screws are not supplied"), (16, "screw into is not supplied"), (9, "2 × screw.")):
        screws = {f"screw_{x}": screw(2, length).moved(30 * x - 15, 0, 9) for x in (0, 1) if length}
        (step,) = plan(save(Assembly(plates | screws)), "--up", "z")
        assert step["caption"].rstrip(".").endswith(expected.rstrip("."))


def test_parts_in_a_slot_get_their_distances_along_it():
    section = [(-20, 0), (20, 0), (20, 20), (2.2, 20), (2.2, 8), (-2.2, 8), (-2.2, 20), (-20, 20)]
    made = Assembly({"rail": placed(extrude(section, 0, 300), np.array([(0, 1, 0), (0, 0, 1), (1, 0, 0)]))})
    for x in (60, 200):
        made.parts[f"clip_{x}"] = extrude(rectangle(30, 30), 20, 26, circle(2.2, sides=16)).moved(x)
        made.parts[f"screw_{x}"] = screw(2, 14).moved(x, 0, 26)
    burin("steps", save(made), "--up", "z", "-o", "a.ini")
    burin("render", "a.obj", "--up", "z", "--style", "line", "--style", "a.ini", "--view", "all", "-o", "a.svg")
    words = {text.split()[0] for text in Drawing("a.svg").root.itertext() if text.split()}
    assert "140" in words and words & {"60", "100"}


def test_a_part_of_lines_alone_is_in_no_step():
    save_obj("a.obj", {"a": block((0, 0, 0), (9, 9, 9)), "b": block((2, 2, 9), (5, 5, 12))})
    Path("a.obj").write_text(Path("a.obj").read_text() + "o sketch\nv 0 0 30\nv 9 9 30\nl -1 -2\n")
    assert "sketch" in [part["name"] for part in info("a.obj")["tree"]]
    assert [step["parts"] for step in plan("a.obj", "--strict")] == [["a", "b"]]


def turn_of(steps, name):
    return next(i for i, step in enumerate(steps) if name in step["parts"])


def test_a_housing_is_filled_before_it_is_screwed_shut():
    holes = [circle(2.2, x, 0, 16) for x in (-24, 24)]
    outline = rectangle(60, 40)
    made = Assembly({"sheet": extrude(rectangle(200, 150), -3, 0, *holes)})
    made.parts["housing"] = extrude(outline, 0, 10, rectangle(30, 12), *holes) + extrude(outline, 10, 14, *holes)
    made.parts |= {"switch": box(14, 12, 0, 10, -8, 0), "socket": box(10, 12, 0, 10, 4, 0)}
    made.parts |= {f"screw_{x}": screw(2, 17).moved(48 * x - 24, 0, 14) for x in (0, 1)}
    steps = plan(save(made), "--up", "z")
    assert {steps[turn_of(steps, name)]["build"] for name in ("housing", "switch", "socket")} == {"housing"}
    assert max(turn_of(steps, "switch"), turn_of(steps, "socket")) < turn_of(steps, "screw_0")


def test_a_set_screw_follows_its_part_at_once_and_a_screw_for_a_wall_comes_last():
    section = [(-20, 0), (20, 0), (20, 20), (6, 20), (6, 8), (-6, 8), (-6, 20), (-20, 20)]
    made = Assembly({"rail": placed(extrude(section, 0, 300), np.array([(0, 1, 0), (0, 0, 1), (1, 0, 0)]))})
    made.parts["mount"] = extrude(rectangle(60, 110), 20, 26, circle(2.2, sides=16), circle(2.7, 0, 42, 16)).moved(40)
    made.parts |= {"set": screw(2, 12).moved(40, 0, 26), "wall": screw(2.5, 40).moved(40, 42, 26)}
    made.parts |= {"block": box(30, 30, 20, 30, 200, 0), "cap": box(12, 12, 30, 34, 200, 0)}
    steps = plan(save(made), "--up", "z", "--first", "rail")
    assert 0 <= turn_of(steps, "set") - turn_of(steps, "mount") <= 1
    assert turn_of(steps, "set") < turn_of(steps, "cap") and steps[-1]["parts"] == ["wall"]


@pytest.mark.parametrize("is_drilled", [True, False])
def test_empty_holes_are_counted_and_fastened_before_they_are_covered(is_drilled):
    holes = [circle(1.5, x, 0, 32) for x in (-20, 0, 20)]
    made = Assembly({"base": box(200, 150, 0, 10)})
    made.parts["block"] = extrude(rectangle(70, 50), 10, 20, *holes * is_drilled)
    made.parts["strap"] = extrude(rectangle(60, 20), 20, 24, *holes)
    made.parts["roof"] = box(10, 60, 10, 40, 60, 0) + box(110, 60, 40, 44, 10, 0)
    steps = plan(save(made), "--up", "z", "--strict")
    assert turn_of(steps, "strap") < turn_of(steps, "roof")
    assert "3 empty holes; screws are not supplied" in steps[turn_of(steps, "strap")]["caption"]
    Path("a.ini").write_text("[view a]\nadd = base, block, roof\n[view b]\nadd = strap\n")
    assert "cover holes by which 'strap'" in burin("steps", "a.obj", "--up", "z", "--style", "a.ini").stderr


def test_an_inset_shows_a_screw_with_its_hole():
    made = Assembly({"plate": extrude(rectangle(400, 300), 0, 12, circle(2.2, sides=16))})
    made.parts["screw"] = screw(2, 10).moved(0, 0, 12)
    burin("steps", save(made), "--up", "z", "-o", "a.ini")
    burin("render", "a.obj", "--up", "z", "--style", "line", "--style", "a.ini", "--view", "all", "-o", "a.svg")
    assert all(len(Drawing("a.svg").segments("inset", part=part)) for part in ("screw", "plate"))
