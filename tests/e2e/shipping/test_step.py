"""STEP and IGES files, written here as text, through the helper program on OpenCASCADE."""

import math
import re

import pytest
from harness import info
from model_files import POINTS, QUADS, assert_bricks, colours, refused_model, save, tree


class Step:
    def __init__(self, unit=".MILLI."):
        self.entities = []
        self.application = self.add("APPLICATION_CONTEXT('')")
        length = self.add(f"(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({unit},.METRE.))")
        angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
        self.space = self.add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))"
            " REPRESENTATION_CONTEXT('',''))"
        )
        self.origin = self.frame((0, 0, 0))

    def add(self, *texts):
        """Adds entities, in each of which @ stands for the one before. Returns the last."""
        for text in texts:
            self.entities.append(text.replace("@", f"#{len(self.entities)}"))
        return f"#{len(self.entities)}"

    def triple(self, kind, values):
        return self.add(f"{kind}('',({','.join(str(float(value)) for value in values)}))")

    def frame(self, at, z=(0, 0, 1), x=(1, 0, 0)):
        parts = self.triple("CARTESIAN_POINT", at), self.triple("DIRECTION", z), self.triple("DIRECTION", x)
        return self.add(f"AXIS2_PLACEMENT_3D('',{','.join(parts)})")

    def brick(self):
        points = [self.triple("CARTESIAN_POINT", point) for point in POINTS]
        faces = []
        for quad, normal in zip(QUADS, [(0, 0, -1), (0, 0, 1), (0, -1, 0), (1, 0, 0), (0, 1, 0), (-1, 0, 0)]):
            plane = self.add(f"PLANE('',{self.frame(POINTS[quad[0]], normal, normal[1:] + normal[:1])})")
            loop = f"POLY_LOOP('',({','.join(points[i] for i in quad)}))"
            faces.append(self.add(loop, "FACE_OUTER_BOUND('',@,.T.)", f"FACE_SURFACE('',(@),{plane},.T.)"))
        return self.add(f"CLOSED_SHELL('',({','.join(faces)}))", "FACETED_BREP('',@)")

    def ball(self, radius):
        surface = self.add(f"SPHERICAL_SURFACE('',{self.origin},{radius}.)")
        self.triple("CARTESIAN_POINT", (0, 0, -radius))
        bound = "VERTEX_POINT('',@)", "VERTEX_LOOP('',@)", "FACE_BOUND('',@,.T.)"
        return self.add(
            *bound, f"ADVANCED_FACE('',(@),{surface},.T.)", "CLOSED_SHELL('',(@))", "MANIFOLD_SOLID_BREP('',@)"
        )

    def paint(self, solid, colour):
        self.add(
            f"COLOUR_RGB('',{colour})",
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
            "PRESENTATION_STYLE_ASSIGNMENT((@))",
            f"STYLED_ITEM('',(@),{solid})",
            f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(@),{self.space})",
        )
        return solid

    def product(self, name, *items):
        shape = self.add(f"SHAPE_REPRESENTATION('',({','.join([self.origin, *items])}),{self.space})")
        stage = self.add(f"PRODUCT_DEFINITION_CONTEXT('',{self.application},'design')")
        definition = self.add(
            f"PRODUCT_CONTEXT('',{self.application},'')",
            f"PRODUCT('{name}','{name}','',(@))",
            "PRODUCT_DEFINITION_FORMATION('','',@)",
            f"PRODUCT_DEFINITION('','',@,{stage})",
        )
        self.add("PRODUCT_DEFINITION_SHAPE('','',@)", f"SHAPE_DEFINITION_REPRESENTATION(@,{shape})")
        return definition, shape

    def assembly(self, name, *members):
        """Each member is a product and where it stands."""
        frames = [self.frame(at) for _, at in members]
        whole, whole_shape = self.product(name, *frames)
        for ((part, shape), _), frame in zip(members, frames):
            relation = self.add(
                f"ITEM_DEFINED_TRANSFORMATION('','',{self.origin},{frame})",
                f"(REPRESENTATION_RELATIONSHIP('','',{shape},{whole_shape})"
                " REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(@) SHAPE_REPRESENTATION_RELATIONSHIP())",
            )
            self.add(
                f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{whole},{part},$)",
                "PRODUCT_DEFINITION_SHAPE('','',@)",
                f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},@)",
            )
        return whole, whole_shape

    def text(self):
        header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
        data = "".join(f"#{number}={entity};\n" for number, entity in enumerate(self.entities, 1))
        return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"


def iges_brick():
    """Six loose bilinear patches in inches, in colour number 2, which is red."""
    directory, parameters = [], []
    for a, b, c, d in QUADS:
        corners = ",".join(f"{value:g}" for i in (a, b, d, c) for value in POINTS[i])
        owner = len(directory) + 1
        directory.append("".join(f"{field:>8}" for field in (128, len(parameters) + 1, 0, 0, 0, 0, 0, 0, "00000000")))
        directory.append("".join(f"{field:>8}" for field in (128, 0, 2, 2, 0, "", "", "", 0)))
        for text in ("128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,", corners + ",0,1,0,1;"):
            parameters.append(f"{text:64}{owner:8}")
    settings = [",,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,1,2HIN,1,1.,", "15H20200101.000000,1.E-6,10.,1Ha,1Ha,11,0;"]
    sections = {"S": [""], "G": settings, "D": directory, "P": parameters}
    sections["T"] = ["".join(f"{letter}{len(rows):7}" for letter, rows in sections.items())]
    return "".join(f"{row:72}{letter}{n:7}\n" for letter, rows in sections.items() for n, row in enumerate(rows, 1))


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
    report = info(save("brick.igs", iges_brick()))
    assert_bricks(report, scale=25.4)
    assert list(colours(report).values()) == ["#ff0000"]


@pytest.mark.parametrize("share, expected", [(0.5, "cut short"), (1, "no (surfaces|triangles)")])
def test_a_cut_or_empty_step_file_is_refused(share, expected):
    step = Step()
    step.product("nothing")
    text = step.text()
    assert re.search(expected, refused_model(save("bad.step", text[: int(len(text) * share)])))
