"""STEP and IGES files, written as text."""

import json
import math
import subprocess

from harness import BUILD, burin
from model_files import POINTS, QUADS

UNNAMED, BODY = 1, 2
FREE, PLANE, CYLINDER, CONE, SPHERE, TORUS = range(6)


def nodes(path):
    """What the reader hands on: for each node its flags, the colours of its triangles, and its CAD faces."""
    return json.loads(subprocess.run([BUILD / "bin/burin-list-faces", path], capture_output=True, check=True).stdout)


def part_colours(path):
    return [sorted(set(node["colours"])) for node in nodes(path) if node["colours"]]


def report_and_warnings(path):
    result = burin("info", path, "--json")
    return json.loads(result.stdout), result.stderr


def sound(path, *options):
    """The report on a file that must give no warning."""
    return json.loads(burin("info", path, "--json", "--strict", *options).stdout)


def moved(points, by, size=1):
    return [tuple(size * value + step for value, step in zip(point, by)) for point in points]


def listed(items):
    return f"({','.join(map(str, items))})"


class Step:
    def __init__(self, unit=".MILLI."):
        self.entities = []
        self.program = ""
        self.usages, self.relations = [], []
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

    def brick(self, name="", at=(0, 0, 0)):
        corners = moved(POINTS, at)
        points = [self.triple("CARTESIAN_POINT", point) for point in corners]
        faces = []
        for quad, normal in zip(QUADS, [(0, 0, -1), (0, 0, 1), (0, -1, 0), (1, 0, 0), (0, 1, 0), (-1, 0, 0)]):
            plane = self.add(f"PLANE('',{self.frame(corners[quad[0]], normal, normal[1:] + normal[:1])})")
            loop = f"POLY_LOOP('',({','.join(points[i] for i in quad)}))"
            faces.append(self.add(loop, "FACE_OUTER_BOUND('',@,.T.)", f"FACE_SURFACE('',(@),{plane},.T.)"))
        self.faces = faces
        return self.add(f"CLOSED_SHELL('',{listed(faces)})", f"FACETED_BREP('{name}',@)")

    def turned(self, profile, phase=0.0, base=(0, 0, 0)):
        """A solid of revolution about z, from (radius, height) pairs that run counter-clockwise. As Fusion writes them,
        each face has a seam, which lies opposite its surface's x axis, and a cone's reference circle is halfway."""
        x = (math.cos(phase), math.sin(phase), 0)

        def place(radius, height):
            return base[0] - radius * x[0], base[1] - radius * x[1], base[2] + height

        vertices = [self.add(f"VERTEX_POINT('',{self.triple('CARTESIAN_POINT', place(*each))})") for each in profile]
        rims = [
            self.add(f"CIRCLE('',{self.frame(place(0, z), x=x)},{float(r)})", f"EDGE_CURVE('',{vertex},{vertex},@,.T.)")
            for (r, z), vertex in zip(profile, vertices)
        ]

        def bound(*edges):
            uses = [self.add(f"ORIENTED_EDGE('',*,*,{edge},.{sense}.)") for edge, sense in edges]
            return self.add(f"EDGE_LOOP('',{listed(uses)})", "FACE_BOUND('',@,.T.)")

        self.faces = []
        for i in range(len(profile)):
            k = (i + 1) % len(profile)
            (r0, z0), (r1, z1) = profile[i], profile[k]
            middle = place(0, (z0 + z1) / 2)
            if z0 == z1:
                surface, outward = f"PLANE('',{self.frame(middle, x=x)})", r1 < r0
                bounds = [bound((rims[i], "T")), bound((rims[k], "F"))]
            else:
                frame = self.frame(middle, (0, 0, -1 if (r1 - r0) * (z1 - z0) < 0 else 1), x)
                angle, outward = math.atan(abs((r1 - r0) / (z1 - z0))), z1 > z0
                surface = f"CONICAL_SURFACE('',{frame},{(r0 + r1) / 2},{angle})"
                surface = surface if angle else f"CYLINDRICAL_SURFACE('',{frame},{float(r0)})"
                way = self.triple("DIRECTION", [b - a for a, b in zip(place(r0, z0), place(r1, z1))])
                start = self.triple("CARTESIAN_POINT", place((r0 + r1) / 2, (z0 + z1) / 2))
                line = self.add(f"VECTOR('',{way},1.)", f"LINE('',{start},@)")
                seam = self.add(f"EDGE_CURVE('',{vertices[i]},{vertices[k]},{line},.T.)")
                bounds = [bound((rims[i], "T"), (seam, "T"), (rims[k], "F"), (seam, "F"))]
            self.faces.append(self.add(surface, f"ADVANCED_FACE('',{listed(bounds)},@,.{'T' if outward else 'F'}.)"))
        return self.add(f"CLOSED_SHELL('',{listed(self.faces)})", "MANIFOLD_SOLID_BREP('',@)")

    def coordinates(self, points):
        rows = listed(listed(map(float, point)) for point in points)
        return self.add(f"COORDINATES_LIST('',{len(points)},{rows})")

    def tessellated_brick(self, name="", at=(0, 0, 0)):
        """Its faces are by turns triangles, a strip and a fan."""
        points = self.coordinates(moved(POINTS, at))
        kinds = [("", "((1,2,3),(1,3,4))"), ("COMPLEX_", "((1,2,4,3)),()"), ("COMPLEX_", "(),((1,2,3,4))")] * 2
        self.faces = [
            self.add(f"{kind}TRIANGULATED_FACE('',{points},4,(),$,{listed(i + 1 for i in quad)},{triangles})")
            for quad, (kind, triangles) in zip(QUADS, kinds)
        ]
        return self.add(f"TESSELLATED_SOLID('{name}',{listed(self.faces)},$)")

    def polyline(self, *points):
        return self.add(f"POLYLINE('',{listed(self.triple('CARTESIAN_POINT', point) for point in points)})")

    def tie(self, product, kind, *items):
        """Gives the product a further representation."""
        shape = self.add(f"{kind}('',{listed(items)},{self.space})")
        self.add(f"SHAPE_REPRESENTATION_RELATIONSHIP('','',{product[1]},{shape})")
        return shape

    def linked(self, name, path):
        """A product whose shape is in another file."""
        product = self.product(name)
        document = self.add("DOCUMENT_TYPE('')", f"DOCUMENT_FILE('{path}','',$,@,'',$)")
        self.add(f"APPLIED_DOCUMENT_REFERENCE({document},'',({product[0]}))")
        return product

    def ball(self, radius):
        surface = self.add(f"SPHERICAL_SURFACE('',{self.origin},{radius}.)")
        self.triple("CARTESIAN_POINT", (0, 0, -radius))
        bound = "VERTEX_POINT('',@)", "VERTEX_LOOP('',@)", "FACE_BOUND('',@,.T.)"
        return self.add(
            *bound, f"ADVANCED_FACE('',(@),{surface},.T.)", "CLOSED_SHELL('',(@))", "MANIFOLD_SOLID_BREP('',@)"
        )

    def side(self, colour):
        return self.add(
            f"COLOUR_RGB('',{colour})",
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
        )

    def style(self, item, colour="1.,1.,1."):
        return self.add(f"PRESENTATION_STYLE_ASSIGNMENT(({self.side(colour)}))", f"STYLED_ITEM('',(@),{item})")

    def paint(self, solid, colour):
        style = self.style(solid, colour)
        self.add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({style}),{self.space})")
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
            self.relations.append(relation)
            self.usages.append(self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{whole},{part},$)"))
            self.add("PRODUCT_DEFINITION_SHAPE('','',@)", f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},@)")
        return whole, whole_shape

    def text(self):
        header = f"FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','{self.program}','');"
        header += "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
        data = "".join(f"#{number}={entity};\n" for number, entity in enumerate(self.entities, 1))
        return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"


class Iges:
    """In inches. Each method returns the number of a directory entry."""

    def __init__(self, program="a"):
        self.program, self.directory, self.parameters = program, [], []

    @staticmethod
    def string(text):
        return f"{len(text)}H{text}"

    def add(self, kind, *values, form=0, colour=0, matrix=0, status="00000000", label=""):
        number = len(self.directory) + 1
        rows = [""]
        for value in (kind, *values):
            if len(rows[-1] + str(value)) >= 64:
                rows.append("")
            rows[-1] += f"{value},"
        rows[-1] = rows[-1][:-1] + ";"
        first = kind, len(self.parameters) + 1, 0, 0, 0, 0, matrix, 0, status
        second = kind, 0, colour, len(rows), form, "", "", label, ""
        self.directory += ["".join(f"{field:>8}" for field in fields) for fields in (first, second)]
        self.parameters += [f"{row:64}{number:8}" for row in rows]
        return number

    def brick(self, at=(0, 0, 0), size=1, **options):
        """Six loose bilinear patches, of which every other faces inwards. Returns all."""
        points, faces = moved(POINTS, at, size), []
        for turn, (a, b, c, d) in enumerate(QUADS):
            corners = [value for i in ((a, b, d, c) if turn % 2 else (a, d, b, c)) for value in points[i]]
            knots, weights = (0, 0, 1, 1) * 2, (1,) * 4
            faces.append(self.add(128, 1, 1, 1, 1, 0, 0, 1, 0, 0, *knots, *weights, *corners, 0, 1, 0, 1, **options))
        return faces

    def revolve(self, curve):
        return self.add(120, self.add(110, 0, 0, 0, 0, 1, 0, status="00010000"), curve, 0, 2 * math.pi)

    def subfigure(self, name, members):
        return self.add(308, 0, self.string(name), len(members), *members, status="00000200")

    def text(self):
        settings = [
            f",,1Ha,1Ha,{self.string(self.program)},{self.string(self.program)},32,38,",
            "6,308,15,1Ha,1.,1,2HIN,1,1.,15H20200101.000000,1.E-6,10.,1Ha,1Ha,11,0;",
        ]
        sections = {"S": [""], "G": settings, "D": self.directory, "P": self.parameters}
        sections["T"] = ["".join(f"{letter}{len(rows):7}" for letter, rows in sections.items())]
        return "".join(f"{row:72}{key}{n:7}\n" for key, rows in sections.items() for n, row in enumerate(rows, 1))
