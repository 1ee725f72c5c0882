"""DXF, as ezdxf reads it."""

import collections
import itertools
import math
from pathlib import Path

import ezdxf
import meshes
import numpy as np
import pytest
import solids
from harness import burin
from machined import CORNER, DEPTH, HOLES, THICKNESS, WIDTH, bolted_plate, drilled_plate, stepped_shaft

TOP = ["--up", "z", "--view", "top"]


def draw(model, *options):
    model = model if isinstance(model, str) else meshes.save_binary_stl("a.stl", model)
    burin("render", model, *options, "-o", "x.dxf")
    document = ezdxf.readfile("x.dxf")
    assert {entity.dxf.layer for entity in document.modelspace()} <= {layer.dxf.name for layer in document.layers}
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    return document.modelspace()


def counts(entities):
    return collections.Counter(entity.dxftype() for entity in entities)


def circles(entities):
    return np.array(sorted((*entity.dxf.center.vec2, entity.dxf.radius) for entity in entities))


def ends_of(entity):
    if entity.dxftype() == "LWPOLYLINE":
        return [] if entity.closed else [entity[0][:2], entity[-1][:2]]
    if entity.dxftype() == "LINE":
        return [entity.dxf.start.vec2, entity.dxf.end.vec2]
    return [] if entity.dxftype() == "CIRCLE" else [entity.start_point.vec2, entity.end_point.vec2]


def all_ends(entities):
    return np.array([tuple(end) for entity in entities for end in ends_of(entity)])


def is_closed(entities):
    """Each end meets exactly one other."""
    ends = all_ends(entities)
    return ((np.linalg.norm(ends[:, None] - ends, axis=2) < 1e-7).sum(axis=1) == 2).all()


@pytest.mark.parametrize("sides", [12, 17, 64])
def test_a_plate_from_a_bare_stl_is_four_lines_four_arcs_and_its_circles_in_its_own_coordinates(sides):
    shift = np.array([130, -45.5, 0])
    drawn = draw(drilled_plate(sides) + shift, *TOP)
    assert counts(drawn) == {"LINE": 4, "ARC": 4, "CIRCLE": 3} and is_closed(drawn)
    assert {entity.dxf.layer for entity in drawn} == {"outline"}
    assert circles(drawn.query("CIRCLE")) == pytest.approx(HOLES + shift, abs=1e-9)
    x, y = WIDTH / 2 - CORNER, DEPTH / 2 - CORNER
    assert circles(drawn.query("ARC")) == pytest.approx([*itertools.product((-x, x), (-y, y), [CORNER])] + shift)
    assert all((arc.dxf.end_angle - arc.dxf.start_angle) % 360 == pytest.approx(90) for arc in drawn.query("ARC"))


@pytest.mark.parametrize("seed, layout, error", [(1, "mapped", 5e-5), (2, "packed", 2e-3), (3, "mapped", 5e-5)])
def test_a_turned_plate_stays_closed_and_true(seed, layout, error):
    random = np.random.default_rng(seed)
    turn, factor = np.exp(1j * random.uniform(0, 6)), random.uniform(0.5, 2)
    matrix = factor * np.array([[turn.real, turn.imag, 0], [-turn.imag, turn.real, 0], [0, 0, 1]])
    burin("compile", meshes.save_binary_stl("a.stl", drilled_plate() @ matrix), "--layout", layout, "-o", "a.plate")
    drawn = draw("a.plate", *TOP)
    assert counts(drawn) == {"LINE": 4, "ARC": 4, "CIRCLE": 3} and is_closed(drawn)
    assert circles(drawn.query("CIRCLE")) == pytest.approx(np.array(sorted((HOLES @ matrix).tolist())), abs=error)
    assert circles(drawn.query("ARC"))[:, 2] == pytest.approx(CORNER * factor, abs=4 * error)


def test_rims_that_are_divided_differently_are_one_circle():
    layers = [
        solids.extrude(solids.circle(20, sides=n), z, z + 3, solids.circle(6, sides=n)) for z, n in enumerate((29, 40))
    ]
    parts = {name: meshes.soup(layer.moved(z=3 * i)) for i, (name, layer) in enumerate(zip("ab", layers))}
    drawn = draw(meshes.save_obj("a.obj", parts), *TOP, "--set", "lines.hidden=dashed")
    assert counts(drawn) == {"CIRCLE": 2} and circles(drawn).tolist() == [[0, 0, 6], [0, 0, 20]]


def test_a_small_hole_in_a_large_sheet_is_kept():
    holes = [solids.circle(0.75, 900 + 2 * i, 400, 16) for i in range(3)]
    drawn = draw(meshes.soup(solids.extrude(solids.rectangle(2400, 1200), 0, 2, *holes)), *TOP)
    assert circles(drawn.query("CIRCLE")) == pytest.approx(np.array([(900 + 2 * i, 400, 0.75) for i in range(3)]))


@pytest.mark.parametrize("sides", [6, 8])
def test_a_prism_stays_a_polygon(sides):
    assert counts(draw(meshes.soup(solids.extrude(solids.circle(10, sides=sides), 0, 3)), *TOP)) == {"LINE": sides}


def test_a_free_curve_keeps_the_points_of_the_mesh():
    turns = np.linspace(0, 2 * np.pi, 90, endpoint=False) + 0.3
    cam = np.column_stack([np.cos(turns), np.sin(turns)]) * (20 + 3 * np.cos(turns) + np.sin(2 * turns))[:, None]
    drawn = draw(meshes.soup(solids.extrude(list(map(tuple, cam)), 0, 3)), *TOP)
    points = np.concatenate(
        [all_ends(drawn).reshape(-1, 2), *(list(line.vertices()) for line in drawn.query("LWPOLYLINE"))]
    )
    assert drawn.query("LWPOLYLINE") and np.linalg.norm(points[:, None] - cam, axis=2).min(axis=1).max() < 1e-4


def test_a_shaft_has_its_true_width_from_the_side_though_no_facet_reaches_it():
    drawn = draw(stepped_shaft(18), "--up", "z", "--view", "right")
    assert is_closed(drawn.query('*[layer=="outline"]'))
    assert set(map(tuple, np.abs(all_ends(drawn)).tolist())) == {(4, 0), (4, 20), (9, 20), (9, 30)}


def test_a_circle_at_a_slant_is_an_ellipse():
    drawn = draw(drilled_plate(), "--up", "z", "--from", "0,-3,4")
    for x, y, radius in HOLES:
        rim = [
            own
            for own in drawn.query("ELLIPSE")
            if own.dxf.center.isclose((x, 0.8 * y + 0.6 * THICKNESS), abs_tol=1e-3)
        ]
        assert sum(own.construction_tool().param_span for own in rim) == pytest.approx(2 * math.pi, abs=1e-3)
        assert (rim[0].dxf.major_axis.magnitude, rim[0].dxf.ratio) == pytest.approx((radius, 0.8), abs=1e-3)


@pytest.mark.parametrize("unit, code", [("auto", 0), ("mm", 4), ("m", 6), ("in", 1)])
def test_it_is_at_full_size_in_the_unit_of_the_model_whatever_the_scale(unit, code):
    drawn = draw(drilled_plate(), *TOP, "--set", f"import.unit={unit}", "--scale", "1:50")
    assert drawn.doc.units == code and np.ptp(all_ends(drawn), axis=0) == pytest.approx((WIDTH, DEPTH))
    assert drawn.doc.header["$EXTMAX"] == pytest.approx((WIDTH / 2, DEPTH / 2, 0))


def test_a_sheet_has_a_layer_and_a_line_type_for_each_class_and_a_border_to_its_scale():
    options = ["--style", "drawing", "--sheet", "third", "--section", "x=4", "--set", "lines.hidden=dashed"]
    drawn = draw(
        meshes.save_obj("a.obj", bolted_plate()), "--up", "z", "--set", "import.unit=mm", *options, "--dimensions"
    )
    layers = {layer.dxf.name: layer.dxf for layer in drawn.doc.layers}
    assert {"outline", "cut", "hatch", "section", "marks", "border", "title-block"} < set(layers)
    types = [drawn.doc.linetypes.get(layers[name].linetype) for name in ("outline", "hidden", "centre")]
    assert [len(own.pattern_tags.tags.find_all(49)) for own in types] == [0, 2, 4]
    assert (layers["outline"].lineweight, layers["centre"].lineweight) == (50, 25)
    top = circles(drawn.query('CIRCLE[layer=="outline"]'))
    assert top[:, [0, 2]] == pytest.approx(np.array(HOLES)[[0, 2]][:, [0, 2]])
    words = {text.plain_text() for text in drawn.query("TEXT")}
    (scale,) = [word for word in words if ":" in word]
    (border,) = drawn.query('LWPOLYLINE[layer=="border"]')
    assert np.ptp(list(border.vertices()), axis=0) * np.divide(*map(float, scale.split(":"))) == pytest.approx(
        (277, 190)
    )
    assert {"A-A", "60", "36", "18"} < words


def test_a_detail_keeps_off_the_layers_that_are_at_full_size():
    x, y, radius = HOLES[2]
    Path("a.ini").write_text(f"[detail hole]\nat = {x},{y},{THICKNESS}\nradius = 3\nscale = 4\n")
    drawn = draw(drilled_plate(), *TOP, "--style", "a.ini")
    assert circles(drawn.query('CIRCLE[layer=="outline"]')) == pytest.approx(np.array(HOLES))
    assert circles(drawn.query('CIRCLE[layer=="detail"]'))[:, 2] == pytest.approx([4 * radius], abs=1e-3)


@pytest.mark.parametrize("title, version", [("50% ^J x^2 \\P {a}", "AC1015"), ("Größe 支架 Ø5", "AC1021")])
def test_text_stays_text(title, version):
    drawn = draw(drilled_plate(), "--sheet", "first", "--view", "top", "--set", f"sheet.title={title}")
    assert title in {text.plain_text() for text in drawn.query("TEXT")} and drawn.doc.dxfversion == version


def test_text_cannot_become_a_code_or_an_entity():
    drawn = draw(drilled_plate(), "--sheet", "first", "--view", "top", "--set", "sheet.title=%%c \\U+0041\n0\nEOF")
    assert "%%%%%%c \\U+005CU+0041 0 EOF" in {text.dxf.text for text in drawn.query("TEXT")}


def test_a_view_with_no_true_lengths_is_remarked_on():
    model = meshes.save_binary_stl("a.stl", drilled_plate())
    assert "--view top" in burin("render", model, "-o", "x.dxf").stderr
    assert "warning" in burin("render", model, "--perspective", 30, "-o", "x.dxf").stderr
    assert not burin("render", model, *TOP, "-o", "x.dxf").stderr
    assert math.isclose(np.ptp(all_ends(ezdxf.readfile("x.dxf").modelspace())[:, 0]), WIDTH)
