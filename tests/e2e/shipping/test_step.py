"""The structure of STEP and IGES files, through the helper program on OpenCASCADE."""

import math
import re

import pytest
from cad_files import BODY, UNNAMED, Iges, Step, listed, nodes, part_colours, report_and_warnings, sound
from harness import info
from model_files import POINTS, TRIANGLES, VOLUME, assert_bricks, colours, refused_model, save, tree

RED, GREEN, BLUE = "1.,0.,0.", "0.,1.,0.", "0.,0.,1."


def test_step_keeps_its_tree_names_colours_and_instances():
    step = Step()
    brick = step.product(r"T\X2\00FC\X0\r", step.paint(step.brick(), "1.,0.2,0."))
    pair = step.assembly("pair", (brick, (0, 0, 0)), (brick, (5, 0, 0)))
    step.assembly("wall", (pair, (0, 0, 10)), (brick, (0, -7, 0)))
    report = info(save("wall.stp", step.text()))
    assert_bricks(report, count=3)
    assert tree(report) == [("wall", None), ("pair", "wall"), ("Tür", "pair"), ("Tür", "pair"), ("Tür", "wall")]
    assert report["stored_triangles"] == 12 and list(colours(report).values()) == ["#ff3300"]
    assert report["bounds"] == {"min": [0, -7, 0], "max": [6.5, 2, 13]}


def test_step_in_another_unit_and_with_no_extension_comes_in_millimetres():
    step = Step(unit=".CENTI.")
    step.product("brick", step.brick())
    report = info(save("brick", step.text()))
    assert_bricks(report, scale=10)
    assert (report["metres_per_unit"], report["up"]) == (0.001, "z")


def test_the_tolerance_bounds_how_far_triangles_stray():
    step = Step()
    step.product("ball", step.ball(50))
    save("ball.step", step.text())
    gaps = []
    for tolerance in (1, 0.1):
        report = info("ball.step", "--tolerance", tolerance)
        gaps.append(50 - (report["volume"] * 3 / 4 / math.pi) ** (1 / 3))
        assert 0 < gaps[-1] < tolerance and report["lines"]["boundary"]["count"] == 0
    assert gaps[0] > 3 * gaps[1]


def test_iges_patches_are_sewn_into_a_coloured_solid():
    iges = Iges()
    iges.brick(colour=2)
    report = info(save("brick.igs", iges.text()))
    assert_bricks(report, scale=25.4)
    assert list(colours(report).values()) == ["#ff0000"]


@pytest.mark.parametrize("share, expected", [(0.5, "cut short"), (1, "no (surfaces|triangles)")])
def test_a_cut_or_empty_step_file_is_refused(share, expected):
    step = Step()
    step.product("nothing")
    text = step.text()
    assert re.search(expected, refused_model(save("bad.step", text[: int(len(text) * share)])))


def test_the_solids_of_one_product_are_its_bodies():
    step = Step()
    names = ["lid", "Body2", "Cut-Extrude4", ""]
    case = step.product("case", *(step.brick(name, (0, 0, 3 * i)) for i, name in enumerate(names)))
    step.assembly("top", (case, (0, 0, 0)), (step.product("SOLID", step.brick("Body1")), (9, 0, 0)))
    report = sound(save("file.step", step.text()))
    assert_bricks(report, count=5)
    assert tree(report) == [("top", None), ("case", "top"), ("lid", "case"), *[("case", "case")] * 3, ("file", "top")]
    assert [node["flags"] for node in nodes("file.step")] == [0, 0, BODY, *[BODY | UNNAMED] * 3, UNNAMED]


@pytest.mark.parametrize(
    "program, up",
    [("SolidWorks 2019", "y"), ("Autodesk Inventor 2024", "y"), ("CREO PARAMETRIC", "y"), ("PRO/ENGINEER", "y")]
    + [("Creo Elements/Direct", "z"), ("FreeCAD", "z")],
)
def test_the_program_tells_the_up_axis(program, up):
    step, iges = Step(), Iges(program)
    step.program = program
    step.product("from SolidWorks", step.brick())
    iges.brick()
    assert sound(save("a.step", step.text()))["up"] == sound(save("a.igs", iges.text()))["up"] == up


@pytest.mark.parametrize("program, up", [("unknown", "y"), ("FreeCAD", "z")])
def test_an_iges_file_that_names_no_program_goes_by_how_it_stands(program, up):
    iges = Iges(program)
    iges.brick((-2, 0, -3), size=4)
    iges.brick((0, 4 * max(point[1] for point in POINTS), -1))
    assert info(save("a.igs", iges.text()))["up"] == up


def test_placements_may_be_mapped_or_written_backwards():
    step = Step(unit=".CENTI.")
    brick = step.product("brick", step.brick())
    turned = step.frame((10, 0, 0), x=(0, 1, 0))
    mapped = step.add(f"REPRESENTATION_MAP({step.origin},{brick[1]})", f"MAPPED_ITEM('',@,{turned})")
    row = step.product("row", mapped)
    step.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{row[0]},{brick[0]},$)")
    top = step.assembly("top", (row, (0, 0, 5)))
    report = sound(save("a.step", step.text()))
    assert tree(report) == [("top", None), ("row", "top"), ("brick", "row")]
    assert report["bounds"] == {"min": [80, 0, 50], "max": [100, 15, 80]}
    backwards = step.text().replace(f"'',{row[1]},{top[1]})", f"'',{top[1]},{row[1]})")
    backwards = re.sub(r"(ITEM_DEFINED_TRANSFORMATION\('',''),(#\d+),(#\d+)", r"\1,\3,\2", backwards)
    assert sound(save("a.step", backwards)) == report


def test_an_assembly_that_holds_itself_is_refused():
    step = Step()
    inner = step.assembly("inner", (step.product("brick", step.brick()), (0, 0, 0)))
    step.assembly("outer", (inner, (0, 0, 0)))
    step.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{inner[0]},{inner[0]},$)")
    assert "'inner' holds itself" in refused_model(save("a.step", step.text()))


@pytest.mark.parametrize("way", ["style", "layer", "representation"])
def test_invisible_bodies_are_left_out(way):
    step = Step()
    part, envelope = step.product("part", step.brick()), step.ball(50)
    shape = step.tie(part, "ADVANCED_BREP_SHAPE_REPRESENTATION", envelope)
    layer = step.add(f"PRESENTATION_LAYER_ASSIGNMENT('','',({envelope}))")
    step.add(f"INVISIBILITY(({dict(style=step.style(envelope), layer=layer, representation=shape)[way]}))")
    report = sound(save("a.step", step.text()))
    assert_bricks(report)
    assert tree(report) == [("part", None)]


def test_a_file_with_nothing_visible_is_drawn_with_a_warning():
    step = Step()
    solid = step.brick()
    step.product("part", solid)
    step.add(f"INVISIBILITY(({step.style(solid)}))")
    report, warnings = report_and_warnings(save("a.step", step.text()))
    assert_bricks(report)
    assert "invisible" in warnings


def two_pairs():
    """Four red bricks. Usages and relations 0 and 1 are the bricks in a pair, and 2 and 3 the pairs."""
    step = Step()
    solid = step.brick()
    style = step.style(solid, RED)
    brick = step.product("brick", solid)
    pair = step.assembly("pair", (brick, (0, 0, 0)), (brick, (5, 0, 0)))
    step.assembly("top", (pair, (0, 0, 0)), (pair, (0, 5, 0)))
    return step, solid, style


def paint_by_relations(step, style, item, colour, *path):
    relations = listed(step.relations[i] for i in path)
    assignment = f"PRESENTATION_STYLE_ASSIGNMENT(({step.side(colour)}))"
    return step.add(assignment, f"CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(@),{item},{style},{relations})")


def paint_by_usage(step, style, item, colour, *path):
    usage = step.usages[path[0]]
    if len(path) > 1:
        usage = step.add(f"SPECIFIED_HIGHER_USAGE_OCCURRENCE('','','',$,$,$,{usage},{step.usages[path[1]]})")
    shape = step.add(f"SHAPE_REPRESENTATION('',({step.origin}),{step.space})")
    step.add(f"PRODUCT_DEFINITION_SHAPE('','',{usage})", f"SHAPE_DEFINITION_REPRESENTATION(@,{shape})")
    assignment = f"PRESENTATION_STYLE_BY_CONTEXT(({step.side(colour)}),{shape})"
    return step.add(assignment, f"OVER_RIDING_STYLED_ITEM('',(@),{item},{style})")


@pytest.mark.parametrize("paint", [paint_by_relations, paint_by_usage])
def test_a_nested_instance_has_its_own_colour_or_is_hidden(paint):
    step, solid, style = two_pairs()
    paint(step, style, solid, BLUE, 3, 0)
    paint(step, style, step.origin, GREEN, 3)
    paint(step, style, step.faces[0], BLUE, 2, 1)
    expected = [["#ff0000"], ["#0000ff", "#ff0000"], ["#0000ff"], ["#00ff00"]]
    assert part_colours(save("a.step", step.text())) == expected
    step.add(f"INVISIBILITY(({paint(step, style, solid, RED, 2, 0)}))")
    assert part_colours(save("a.step", step.text())) == expected[1:]


def test_tessellated_shapes_keep_their_placement_unit_names_and_colours():
    step = Step(unit=".CENTI.")
    part = step.product("scan")
    solids = step.tessellated_brick("left"), step.paint(step.tessellated_brick("right", (2, 0, 0)), RED)
    step.paint(step.faces[1], BLUE)
    step.tie(part, "TESSELLATED_SHAPE_REPRESENTATION", *solids)
    step.assembly("top", (part, (0, 0, 1)))
    report = sound(save("a.step", step.text()))
    assert_bricks(report, count=2, scale=10)
    assert report["repairs"]["flipped_triangles"] == 0
    assert tree(report) == [("top", None), ("scan", "top"), ("left", "scan"), ("right", "scan")]
    assert report["bounds"] == {"min": [0, 0, 10], "max": [35, 20, 40]}
    assert part_colours("a.step") == [[""], ["#0000ff", "#ff0000"]]


def test_a_tessellated_set_may_be_repositioned():
    step = Step()
    triangles = listed(listed(i + 1 for i in triangle) for triangle in TRIANGLES)
    surface = step.add(f"TRIANGULATED_SURFACE_SET('',{step.coordinates(POINTS)},8,(),(),{triangles})")
    moved = f"REPOSITIONED_TESSELLATED_ITEM({step.frame((0, 7, 0))}) REPRESENTATION_ITEM('')"
    step.product("scan", step.add(f"({moved} TESSELLATED_GEOMETRIC_SET(({surface})) TESSELLATED_ITEM())"))
    report = sound(save("a.step", step.text()))
    assert_bricks(report)
    assert report["bounds"]["min"] == [0, 7, 0]


def test_a_tessellated_copy_of_a_brep_is_left_out_but_another_body_stays():
    step = Step()
    part = step.product("part", step.brick())
    step.tie(part, "TESSELLATED_SHAPE_REPRESENTATION", step.tessellated_brick())
    report = sound(save("a.step", step.text()))
    assert_bricks(report)
    assert tree(report) == [("part", None)]
    step.tie(part, "TESSELLATED_SHAPE_REPRESENTATION", step.tessellated_brick(at=(0, 0, 3)))
    assert_bricks(sound(save("a.step", step.text())), count=2)


def test_curves_are_authored_lines_but_construction_geometry_is_not():
    step = Step(unit=".CENTI.")
    part = step.product("part", step.brick())
    hidden = step.polyline((0, 0, 0), (0, 0, -50))
    curves = step.polyline((0, 0, 5), (3, 4, 5), (3, 4, 7)), step.add(f"CIRCLE('',{step.origin},9.)"), hidden
    wires = step.add(f"GEOMETRIC_CURVE_SET('',{listed(curves)})")
    step.tie(part, "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION", wires)
    step.add(f"INVISIBILITY(({step.style(hidden)}))")
    step.add(
        f"CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',({step.polyline((0, 0, 0), (99, 0, 0))}),{step.space})",
        f"CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP('','',{part[1]},@)",
    )
    report = sound(save("a.step", step.text()))
    assert report["lines"]["authored"]["length"] == pytest.approx(70 + 180 * math.pi, rel=2e-3)
    assert tree(report) == [("part", None)]


def test_iges_subfigures_are_parts_with_their_placements():
    iges = Iges()
    brick = iges.subfigure("brick", iges.brick(status="00020000"))
    quarter_turn = iges.add(124, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 10)
    pair = iges.subfigure("pair", [iges.add(408, brick, x, 0, 0, 1, colour=3) for x in (0, 1.5)])
    iges.add(408, pair, 1, 0, 0, 1, matrix=quarter_turn)
    iges.add(408, pair, 50, 0, 0, 1, status="01000000")
    report = sound(save("a.igs", iges.text()))
    assert_bricks(report, count=2, scale=25.4)
    assert tree(report) == [("pair", None), ("brick", "pair"), ("brick", "pair")]
    assert report["bounds"]["min"] == pytest.approx([-2 * 25.4, 25.4, 254])
    assert report["stored_triangles"] == 12 and list(colours(report).values()) == ["#00ff00"]


@pytest.mark.parametrize("grouped", [False, True])
def test_iges_solids_that_touch_keep_their_parts_and_volume(grouped):
    iges = Iges()
    bricks = [iges.brick((1.5 * i, 0, 0)) for i in range(3)]
    if grouped:
        groups = [iges.add(402, 6, *faces, form=7, label=name) for faces, name in zip(bricks, "abc")]
        iges.add(402, 3, *groups, form=7, label="row")
    report = sound(save("row.igs", iges.text()))
    assert_bricks(report, count=3, scale=25.4)
    assert tree(report) == [("row", None)] + [(name if grouped else "row", "row") for name in "abc"]


def test_an_iges_shell_within_another_is_a_cavity():
    iges = Iges()
    iges.brick((1, 1, 1))
    iges.brick(size=3)
    report = sound(save("a.igs", iges.text()))
    assert report["parts"] == 1 and report["volume"] == pytest.approx(26 * VOLUME * 25.4**3)


def test_iges_curves_are_drawn_unless_blanked_or_annotations():
    iges = Iges()
    iges.brick()
    for status in ("00000000", "01000000", "00000100", "00000600"):
        iges.add(110, 0, 0, 5, 3, 4, 5, status=status)
    assert sound(save("a.igs", iges.text()))["lines"]["authored"]["length"] == pytest.approx(5 * 25.4)


def test_a_solid_that_cannot_be_built_is_named():
    step, iges = Step(), Iges()
    step.product("part", step.brick(), step.add(f"BLOCK('',{step.origin},1.,1.,1.)", "CSG_SOLID('',@)"))
    iges.add(408, iges.subfigure("part", [*iges.brick(), iges.add(158, 1, 0, 0, 0)]), 0, 0, 0, 1)
    for path in save("a.step", step.text()), save("a.igs", iges.text()):
        assert "part 'part': 1 solid, face or curve cannot be read" in report_and_warnings(path)[1]
