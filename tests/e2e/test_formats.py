"""Files as tools save them give what the clean file gives."""

import os
import re
import struct
import subprocess
from pathlib import Path

import pytest
from harness import burin, info
from model_files import (
    BINARY_STL,
    BRICK_3MF,
    OBJ,
    OFF,
    PLY,
    PLY_HEADER,
    POINTS,
    QUADS,
    STL,
    TRIANGLES,
    VOLUME,
    assert_bricks,
    binary_ply,
    colours,
    gltf,
    lines,
    mesh_3mf,
    model_3mf,
    refused_model,
    save,
    save_3mf,
    tree,
)
from PIL import Image
from plate_reader import Plate

TEXTS = {"stl": STL, "obj": OBJ, "ply": PLY}
FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "Ctrl-Z": lambda text: text + "\x1a",
    "upper case": str.upper,
    "tabs and indents": lambda text: text.replace(" ", " \t").replace("\n", " \n  "),
    "decimal commas": lambda text: text.replace(".", ","),
    "exponents": lambda text: text.replace("1.5", "+15E-001"),
    "wrapped lines": lambda text: text.replace(" 3.0", " \\\r\n 3.0"),
}
MODELS = {**TEXTS, "binary stl": BINARY_STL, "little ply": binary_ply("<"), "big ply": binary_ply(">"), "gltf": gltf()}
EXTENSIONS = "http://schemas.microsoft.com/3dmanufacturing"


def vertex_colours(model):
    burin("compile", model, "-o", "out.plate", "--layout", "mapped")
    return {(v["position"][2] > 0, *v["colour"][:3]) for v in Plate(Path("out.plate")).records("VERT")}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TEXTS)
def test_text_is_read_however_it_was_saved(kind, form):
    assert_bricks(info(save(f"brick.{kind}", FORMS[form](TEXTS[kind]))))


@pytest.mark.parametrize("kind", MODELS)
def test_content_outranks_a_wrong_or_absent_extension(kind):
    for name in ("brick", "brick.OBJ" if "ply" in kind else "brick.ply"):
        assert_bricks(info(save(name, MODELS[kind])))


@pytest.mark.parametrize(
    "content",
    [
        b"solid" + BINARY_STL[5:],
        BINARY_STL + b"\r\n",
        BINARY_STL[:80] + bytes(4) + BINARY_STL[84:],
        " ".join(STL.split()),
    ],
    ids=["binary that starts with solid", "trailing bytes", "count of zero", "one line"],
)
def test_odd_stl_files_open(content):
    assert_bricks(info(save("brick.stl", content)))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_names_keep_their_blanks_and_accents(encoding):
    save("my colours.mtl", "newmtl Grün matt\r\nKD 0,2 0,8 0\r\n".encode(encoding))
    head = "mtllib C:\\Users\\me\\My Colours.MTL\no Gehäuse oben\nusemtl Grün matt\n"
    report = info(save("brick.obj", (head + OBJ).encode(encoding)))
    assert tree(report) == [("Gehäuse oben", None)] and colours(report) == {"Grün matt": "#33cc00"}
    assert tree(info(save("brick.stl", STL.replace("brick", "Tür 2").encode(encoding)))) == [("Tür 2", None)]


def test_a_missing_material_file_or_material_is_a_warning():
    model = save("brick.obj", "mtllib paint.mtl\nusemtl red\n" + OBJ)
    assert re.search("warning: .*'paint.mtl' is missing", burin("info", model).stderr)
    assert_bricks(info(model))
    save("paint.mtl", "newmtl blue\nKd 0 0 1\n")
    assert re.search("warning: .*'red' is not in", burin("info", model).stderr)
    save("paint.mtl", "newmtl red\nKd 1 0 0\n")
    assert burin("info", model).stderr == ""


def test_a_texture_gives_its_material_a_colour():
    Image.new("RGB", (2, 2), (10, 120, 200)).save("paint.png")
    save("paint.mtl", "newmtl paint\nmap_Kd -s 1 1 1 paint.png\n")
    faces = lines("f {}/1 {}/1 {}/1 {}/1\n", QUADS, first=1)
    model = "mtllib paint.mtl\nusemtl paint\nvt 0.5 0.5\n" + lines("v {} {} {}\n", POINTS) + faces
    assert colours(info(save("brick.obj", model))) == {"paint": "#0a78c8"}


def test_vertex_colours_survive():
    painted = [(*p, 255 * (p[2] > 0), 51, 0) for p in POINTS]
    obj = lines("v {} {} {} {} {} {}\n", [(*p[:3], *(c / 255 for c in p[3:])) for p in painted])
    header = PLY_HEADER.format("ascii", "".join(f"property uchar {name}\n" for name in ("red", "green", "blue")))
    save("brick.obj", obj + lines("f {} {} {} {}\n", QUADS, first=1))
    save("brick.ply", header + lines("{} {} {} {} {} {}\n", painted) + lines("4 {} {} {} {}\n", QUADS))
    assert vertex_colours("brick.obj") == vertex_colours("brick.ply") == {(False, 0, 51, 0), (True, 255, 51, 0)}


def test_a_locale_with_decimal_commas_changes_nothing(tmp_path):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"], check=True)
    german = {"LOCPATH": str(tmp_path), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["locale", "decimal_point"], env=os.environ | german) == b",\n"
    models = [save("a.obj", OBJ), save("b.gltf", gltf(nodes=[{"mesh": 0, "translation": [2.5, 0, 0]}]))]
    results = []
    for env in ({"LC_ALL": "C"}, german):
        burin("compile", *models, "-o", "out.plate", "--crease-angle", "22.5", env=env)
        burin("render", "out.plate", "-o", "out.svg", "--style", "line", env=env)
        report = burin("info", "out.plate", "--json", env=env).stdout
        results.append((Path("out.plate").read_bytes(), Path("out.svg").read_bytes(), report))
    assert results[0] == results[1]


@pytest.mark.parametrize("unit, metres", [("", 1e-3), ('unit="micron"', 1e-6), ('unit="inch"', 0.0254)])
def test_3mf_keeps_its_coordinates_and_tells_its_unit(unit, metres):
    report = info(save_3mf(model_3mf(attributes=unit)))
    assert_bricks(report)
    assert report["metres_per_unit"] == metres


def test_3mf_components_are_placed_instances():
    turned = '<component objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>'
    pair = f'<object id="2" name="pair"><components><component objectid="1"/>{turned}</components></object>'
    report = info(save_3mf(model_3mf(BRICK_3MF + pair, '<item objectid="2" transform="2 0 0 0 2 0 0 0 2 0 0 5"/>')))
    assert_bricks(report, count=2, scale=2)
    assert tree(report) == [("pair", None), ("brick", "pair"), ("brick", "pair")] and report["stored_triangles"] == 12
    assert report["bounds"] == {"min": [0, 0, 5], "max": [20, 4, 11]}


def test_3mf_materials_and_colour_groups_colour_faces():
    groups = (
        '<basematerials id="7"><base name="x" displaycolor="#000000"/><base name="clay" displaycolor="#B04020FF"/>'
        '</basematerials><m:colorgroup id="8"><m:color color="#00ff80"/></m:colorgroup>'
    )
    brick = '<object id="1" pid="7" pindex="1">' + mesh_3mf(top='pid="8" p1="0"') + "</object>"
    report = info(save_3mf(model_3mf(groups + brick, attributes=f'xmlns:m="{EXTENSIONS}/material/2015/02"')))
    assert colours(report) == {"clay": "#b04020", "": "#00ff80"}


def test_3mf_production_extension_reads_other_model_files_in_their_own_units():
    attributes = f'xmlns:p="{EXTENSIONS}/production/2015/06" requiredextensions="p"'
    link = '<component p:path="/3D/Objects/my%20part.model" objectid="1"/>'
    root = model_3mf(f'<object id="1" name="outer"><components>{link}</components></object>', attributes=attributes)
    report = info(save_3mf(root, {"3D/Objects/my part.model": model_3mf(build="", attributes='unit="centimeter"')}))
    assert_bricks(report, scale=10)
    assert tree(report) == [("outer", None)]


def test_3mf_slices_are_passed_over():
    slices = '<s:slicestack id="5"><s:slice ztop="1"><s:vertex x="0" y="0"/></s:slice></s:slicestack>'
    assert_bricks(info(save_3mf(model_3mf(BRICK_3MF + slices, attributes=f'xmlns:s="{EXTENSIONS}/slice/2015/07"'))))


def test_an_unknown_required_extension_is_refused_by_name():
    lattice = f'xmlns:b="{EXTENSIONS}/beamlattice/2017/02" requiredextensions="b"'
    assert "beamlattice" in refused_model(save_3mf(model_3mf(attributes=lattice)))
    names = ["KHR_materials_unlit", "ACME_bent_space"]
    assert names[1] in refused_model(save("a.gltf", gltf(extensionsUsed=names, extensionsRequired=names)))
    assert_bricks(info(save("a.gltf", gltf(extensionsUsed=names, extensionsRequired=names[:1]))))


def test_gltfpack_output_opens_or_is_refused_by_its_extension():
    save("brick.gltf", gltf())
    for flag in ("-noq", "-cc", "-kn"):
        subprocess.run(["gltfpack", flag, "-i", "brick.gltf", "-o", f"brick{flag}.glb"], check=True)
    assert_bricks(info("brick-noq.glb"))
    assert "EXT_meshopt_compression" in refused_model("brick-cc.glb")
    assert "KHR_mesh_quantization" in refused_model("brick-kn.glb")


def test_gltf_compressed_by_draco_opens():
    subprocess.run(["draco_transcoder", "-i", save("brick.gltf", gltf()), "-o", "brick.glb", "-qp", "16"], check=True)
    assert b"KHR_draco_mesh_compression" in Path("brick.glb").read_bytes()
    assert_bricks(info("brick.glb"))


def collada(node):
    return f"""<?xml version="1.0"?><COLLADA version="1.4.1">
<asset><unit meter="0.0254"/><up_axis>Z_UP</up_axis></asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert><diffuse><color>1 0.2 0 1</color></diffuse>
</lambert></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m" name="clay"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a" count="24">{lines("{} {} {} ", POINTS)}</float_array><technique_common>
<accessor source="#a" count="8" stride="3">{"".join(f'<param name="{n}" type="float"/>' for n in "XYZ")}</accessor>
</technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="12" material="s"><input semantic="VERTEX" source="#v" offset="0"/>
<p>{lines("{} {} {} ", TRIANGLES)}</p></triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="w"><node id="brick" name="brick"><translate>0 0 4</translate>{node}</node>
</visual_scene></library_visual_scenes><scene><instance_visual_scene url="#w"/></scene></COLLADA>"""


def test_collada_keeps_its_coordinates_unit_axis_and_colour():
    instance = """<instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="s" target="#m"/></technique_common></bind_material></instance_geometry>"""
    report = info(save("brick.dae", collada(instance)))
    assert_bricks(report)
    assert (report["metres_per_unit"], report["up"], report["bounds"]["max"]) == (0.0254, "z", [1.5, 2, 7])
    assert tree(report) == [("brick", None)] and colours(report) == {"clay": "#ff3300"}


def test_collada_with_nodes_alone_has_no_triangles():
    assert "no triangles" in refused_model(save("empty.dae", collada("")))


def test_off_opens_and_has_no_colour():
    report = info(save("a.off", OFF))
    assert_bricks(report)
    assert colours(report) == {}


def test_fbx_keeps_its_name_unit_and_axis():
    corners = ",".join(f"{a},{b},{c},{~d}" for a, b, c, d in QUADS)
    text = f"""; FBX 7.4.0 project file
FBXHeaderExtension: {{\nFBXVersion: 7400\n}}
GlobalSettings: {{\nProperties70: {{
P: "UpAxis", "int", "Integer", "",2\nP: "UnitScaleFactor", "double", "Number", "",2.54\n}}\n}}
Objects: {{\nGeometry: 1, "Geometry::", "Mesh" {{
Vertices: *24 {{\na: {lines("{},{},{},", POINTS)[:-1]}\n}}\nPolygonVertexIndex: *24 {{\na: {corners}\n}}\n}}
Model: 2, "Model::brick", "Mesh" {{\nVersion: 232\n}}\n}}
Connections: {{\nC: "OO",2,0\nC: "OO",1,2\n}}\n"""
    report = info(save("a.fbx", text))
    assert_bricks(report)
    assert (tree(report), report["up"]) == ([("brick", None)], "z")
    assert report["metres_per_unit"] == pytest.approx(0.0254)


def test_gltf_reads_a_buffer_beside_it():
    data = b"".join(struct.pack("<3f", *p) for p in POINTS) + b"".join(struct.pack("<3I", *t) for t in TRIANGLES)
    save("parts/my data.bin", data)
    assert_bricks(info(save("parts/brick.gltf", gltf(buffers=[{"byteLength": 240, "uri": "my%20data.bin"}]))))


def test_several_models_become_parts_in_the_first_ones_unit():
    base = save_3mf(model_3mf(), name="base.3mf")
    far = model_3mf(build='<item objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/>', attributes='unit="centimeter"')
    lid = save("lid.obj", lines("v {} {} {}\n", POINTS, first=-10) + lines("f {} {} {} {}\n", QUADS, first=1))
    report = info(base, save_3mf(far, name="tower.3mf"), lid)
    assert tree(report) == [("base", None), ("tower", None), ("lid", None)]
    assert report["volume"] == pytest.approx(VOLUME * (1 + 1000 + 1))
    assert report["bounds"] == {"min": [-10, -10, -10], "max": [65, 20, 30]}
