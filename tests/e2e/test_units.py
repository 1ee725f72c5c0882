"""What counts as a part: whole assemblies, identical parts and split shells."""

import struct
from pathlib import Path

import numpy as np
import pytest
from assembly_files import Item, bearing, bolt, bolted_plates, drive, group, hollow, listed, plate, ring
from assembly_files import save_assembly, table
from harness import burin, info
from meshes import block, fan, joined, reversed_faces, rotation, save_binary_stl, save_obj, volume
from model_files import refusal
from plate_reader import Plate

SPLIT = ("--set", "import.split=on")
SCREW = group("M4x12", Item(None, ring(1, 3.5, 0, 3)), Item(None, ring(0.1, 2, -12, 0)))
HOLES = [(2.1, -10, 0), (2.1, 10, 0)]
HALVES = group("clamp", Item(None, plate(40, 20, -8, 0, *HOLES)), Item(None, plate(40, 20, -20, -8, *HOLES)))


def scattered(item, count, seed):
    random = np.random.default_rng(seed)
    return [item.moved(70 * i, 0, 20, turn=rotation(random)) for i in range(count)]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("item, count", [(SCREW, 1), (SCREW, 3), (bearing("608"), 1), (drive("XQ-7"), 2)])
def test_bought_things_stay_whole_without_a_hint_from_their_names(item, count, seed):
    assert listed(save_assembly(table(), *scattered(item, count, seed))) == {"table": 1, item.name: count}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "item",
    [
        bolted_plates("stack"),
        group("fixing", Item("bolt", bolt(20)), Item("washer", ring(2.1, 4, -1, 0)), Item("nut", ring(2, 4, -20, -17))),
        group("idler", *(Item(f"disc {i}", ring(2.5, 6 + i % 2, 3 * i + i / 9, 3 * i + 3)) for i in range(4))),
        group("servo", Item("long", bolt(20)), Item("short", bolt(9), at=(30, 0, 0))),
        group("screws", Item(None, bolt(20)), Item(None, bolt(9), at=(30, 0, 0))),
    ],
    ids=lambda item: item.name,
)
def test_sub_assemblies_and_folders_come_apart_even_when_repeated(item, seed):
    rows = listed(save_assembly(table(), *scattered(item, 2, seed)))
    assert sum(rows.values()) == 1 + 2 * len(item.children)


def test_a_name_tips_the_scales_only_for_something_closed():
    assert "servo" in listed(save_assembly(table(), drive("servo")))
    assert "horn" in listed(save_assembly(table(), drive("servo mount")))
    assert "horn" in listed(save_assembly(table(), drive("XQ-7")))


def test_a_model_of_one_bought_thing_comes_apart():
    assert listed(save_assembly(group("file", bearing("bearing")))) == {"inner": 1, "outer": 1, "ball": 8}


def test_large_bodies_come_apart_if_they_are_the_model_or_are_screwed_together():
    assert listed(save_assembly(table(), HALVES)) == {"table": 1, "clamp": 1}
    halves = {"clamp, 40 x 20 x 8 mm": 1, "clamp, 40 x 20 x 12 mm": 1}
    assert listed(save_assembly(table(), HALVES, Item("bolt", bolt(20), at=(10, 0, 0)))).items() > halves.items()
    assert listed(save_assembly(HALVES, Item("knob", ring(1, 4, 0, 3)))).items() > halves.items()


def test_a_circuit_board_is_whole_in_a_machine_and_comes_apart_on_its_own():
    chips = [Item(f"U{i}", block((0, 0, 1), (3, 2 + i / 9, 2)), at=(4 * i - 28, 0, 0)) for i in range(14)]
    board = group("controller", Item("laminate", block((-30, -20, 0), (30, 20, 1))), *chips)
    assert listed(save_assembly(table(), board)) == {"table": 1, "controller": 1}
    assert len(listed(save_assembly(board))) == 15


def machine():
    arm = group("arm", Item("beam", block((0, 0, 0), (90, 9, 9))), bolted_plates("stack").moved(0, 50, 0))
    return save_assembly(group("machine", table(), group(None, arm), bearing("608").moved(-60, 0, 0)))


def test_the_user_overrules_the_model():
    loose = {"table", "beam", "layer 0", "layer 1", "layer 2", "bolt"}
    assert set(listed(machine())) == loose | {"608"}
    assert set(listed(machine(), "--whole", "sta*")) == {"table", "beam", "stack", "608"}
    assert set(listed(machine(), "--apart", "608")) == loose | {"inner", "outer", "ball"}
    assert set(listed(machine(), "--apart", "*", "--whole", "arm")) == {"table", "arm", "inner", "outer", "ball"}
    assert set(listed(machine(), "--whole", "*", "--apart", "arm")) == {"table", "beam", "stack", "608"}
    assert listed(machine(), "--whole", "machine") == {"machine": 1}


def test_depth_counts_neither_the_root_nor_made_up_wrappers():
    assert set(listed(machine(), "--depth", 1)) == {"table", "arm", "608"}
    assert set(listed(machine(), "--depth", 2)) == {"table", "beam", "stack", "608"}


def test_a_whole_assembly_and_its_members_have_one_number_that_a_loose_copy_does_not_share():
    unit = bearing("608")
    tree = info(save_assembly(table(), unit, unit.children[-1].moved(50, 0, 0), unit.moved(-50, 0, 0)))["tree"]
    assert [part["number"] for part in tree] == [1, *[2] * 11, 3, *[2] * 11]


def test_labels_and_hiding_reach_whole_assemblies_and_their_members():
    assert listed(machine(), "--set", "part 608.label=Lager")["Lager"] == 1
    assert listed(machine(), "--set", "part ball.label=Kugel")["Kugel"] == 8
    assert listed(machine(), "--hide", "ball")["608"] == 1
    assert "608" not in listed(machine(), "--hide", "608")


def numbers_of(meshes, seed):
    random = np.random.default_rng(seed)
    parts = {f"p{i}": mesh @ rotation(random) + (90 * i, 0, 0) for i, mesh in enumerate(meshes)}
    return [part["number"] for part in info(save_obj("a.obj", parts))["tree"]]


@pytest.mark.parametrize("seed", range(3))
def test_other_triangles_on_the_same_faces_make_the_same_kind(seed):
    assert numbers_of([bolt(50, 20), bolt(50, 64), bolt(51, 32), bolt(50, 33)], seed) == [1, 1, 2, 1]
    holes = [(2, -20, 5), (3, 10, -6)]
    first = plate(60, 30, 0, 5, *holes)
    others = [
        plate(60, 30, 0, 5, *holes, sides=40),
        plate(60, 30, 0, 5.1, *holes, sides=41),
        plate(60, 30, 0, 5, (2, -18, 5), holes[1], sides=42),
        plate(60, 30, 0, 5, (2.05, -20, 5), holes[1], sides=43),
    ]
    assert numbers_of([first, *others], seed) == [1, 1, 2, 3, 4]


def test_a_mirror_image_with_other_triangles_is_another_kind():
    def handed(sides):
        return joined(plate(60, 30, 0, 5, (2, -20, 5), (3, 10, -6), sides=sides), block((15, 5, 5.1), (25, 12, 20)))

    assert numbers_of([handed(24), reversed_faces(-handed(36)), handed(48)], 0) == [1, 2, 1]


def split_volumes(model):
    burin("compile", model, *SPLIT, "--layout", "mapped", "-o", "a.plate")
    return sorted(volume(corners) for _, corners in Plate(Path("a.plate")).parts())


@pytest.mark.parametrize("seed", range(3))
def test_a_cavity_stays_with_its_solid_and_what_lies_in_it_does_not(seed):
    def cube(half):
        return block((-half,) * 3, (half,) * 3)

    random = np.random.default_rng(seed)
    mesh = joined(hollow(cube(5), cube(4)), hollow(cube(3), cube(2)), cube(1), cube(0.5) + (20, 0, 0))
    model = save_binary_stl("a.stl", random.permutation(mesh @ rotation(random)))
    assert split_volumes(model) == pytest.approx([1, 8, 6**3 - 4**3, 10**3 - 8**3], rel=1e-4)


def test_solids_that_share_a_face_each_keep_it():
    model = save_binary_stl("a.stl", joined(block((0, 0, 0), (1, 1, 1)), block((1, 0, 0), (3, 1, 1))))
    assert split_volumes(model) == pytest.approx([1, 2])


def test_a_sheet_stays_with_the_solid_that_it_hangs_on():
    fin = fan((0, 0, 1), (1, 0, 1), (1, -1, 2), (0, -1, 2))
    model = save_binary_stl("a.stl", joined(block((0, 0, 0), (1, 1, 1)), fin, fin + 5))
    assert info(model, *SPLIT)["parts"] == 2


def test_split_shells_keep_their_instances_and_globs_and_stay_apart():
    pair = Item("hinge", joined(block((0, 0, 0), (9, 9, 9)), block((1, 1, 9.01), (3, 3, 11))))
    model = save_assembly(table(), pair, pair.moved(50, 0, 0))
    assert listed(model, *SPLIT) == {"table": 1, "hinge, 9 x 9 x 9 mm": 2, "hinge, 2 x 2 x 1.99 mm": 2}
    assert listed(model, *SPLIT, "--hide", "hinge") == {"table": 1}
    assert listed(model, *SPLIT, "--whole", "hinge") == {"table": 1, "hinge": 2}
    burin("compile", model, *SPLIT, "--layout", "mapped", "-o", "a.plate")
    assert len(Plate(Path("a.plate")).records("MESH")) == 3


def with_units(change):
    """The plate of `machine`, with the bytes of its section UNIT changed; None leaves the section out."""
    burin("compile", machine(), "--layout", "mapped", "-o", "a.plate")
    source = Plate(Path("a.plate"))
    sections = [(entry, change(data) if entry["tag"] == b"UNIT" else data) for entry, data in source.sections()]
    kept = [(entry | {"size": len(data)}, data) for entry, data in sections if data is not None]
    Path("b.plate").write_bytes(source.rewritten(kept))
    return "b.plate"


def test_a_plate_without_units_lists_every_piece():
    assert listed(with_units(lambda data: None)).items() > {"inner": 1, "outer": 1, "ball": 8}.items()


@pytest.mark.parametrize("field, value", [(0, 0), (0, 10**6), (1, 5), (1, 0), (1, 2**32 - 1), (2, 10**6)])
def test_a_bad_unit_record_is_refused(field, value):
    at = 12 + 4 * field
    plate_name = with_units(lambda data: data[:at] + struct.pack("<I", value) + data[at + 4 :])
    assert "section UNIT, record 1" in refusal("info", plate_name)


def test_too_few_unit_records_are_refused():
    assert "section UNIT" in refusal("info", with_units(lambda data: data[:-12]))


@pytest.mark.parametrize("case_width, rows", [(70, 1), (30, 5)])
def test_a_module_of_layers_and_chips_stays_whole_unless_it_is_the_largest_thing(case_width, rows):
    layers = [Item(None, plate(60, 40, 0, 2)), Item(None, plate(56, 38, 2, 5))]
    chips = [Item(None, plate(4 + i, 4, -1, 0)).moved(12 * i, 0, 0) for i in range(3)]
    case = Item("case", plate(case_width, 44, -6, -1))
    assert len(listed(save_assembly(case, group("screen", *layers, *chips)))) == rows + 1
