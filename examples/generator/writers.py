"""OBJ and glTF files."""

from __future__ import annotations

import base64
import json
import struct
from dataclasses import dataclass, field
from pathlib import Path

from solids import Solid, Vector


@dataclass
class Node:
    """A part, or an assembly of them. Nodes that share a solid become instances."""

    name: str
    solid: Solid | None = None
    material: str = ""
    at: Vector = (0, 0, 0)
    children: list[Node] = field(default_factory=list)


def write_obj(path: Path, parts: list[Node], colours: dict[str, Vector]) -> None:
    """Turns z up into y up, as is usual in OBJ."""
    lines = [f"mtllib {path.stem}.mtl"] if colours else []
    first = 1
    for part in parts:
        assert part.solid
        lines += [f"o {part.name}"] + [f"usemtl {part.material}"] * bool(colours)
        lines += [f"v {x:.6f} {z:.6f} {-y:.6f}" for x, y, z in part.solid.moved(*part.at).points]
        lines += [f"f {a + first} {b + first} {c + first}" for a, b, c in part.solid.triangles]
        first += len(part.solid.points)
    path.write_text("\n".join(lines) + "\n")
    if colours:
        path.with_suffix(".mtl").write_text(
            "".join(f"newmtl {k}\nKd {r} {g} {b}\n" for k, (r, g, b) in colours.items())
        )


def write_gltf(path: Path, root: Node, colours: dict[str, Vector]) -> None:
    """Turns millimetres with z up into metres with y up."""
    lists: dict[str, list[object]] = {name: [] for name in ("nodes", "meshes", "accessors", "bufferViews")}
    meshes: dict[int, int] = {}
    data = bytearray()

    def add(kind: str, item: object) -> int:
        lists[kind].append(item)
        return len(lists[kind]) - 1

    def convert(point: Vector) -> Vector:
        return (point[0] / 1000, point[2] / 1000, -point[1] / 1000)

    def add_accessor(packed: bytes, **fields: object) -> int:
        view = add("bufferViews", {"buffer": 0, "byteOffset": len(data), "byteLength": len(packed)})
        data.extend(packed)
        return add("accessors", dict(bufferView=view, **fields))

    def add_mesh(solid: Solid, material: str) -> int:
        packed = b"".join(struct.pack("<3f", *convert(p)) for p in solid.points)
        columns = list(zip(*struct.iter_unpack("<3f", packed)))
        bounds = {"min": [min(c) for c in columns], "max": [max(c) for c in columns]}
        points = add_accessor(packed, componentType=5126, type="VEC3", count=len(solid.points), **bounds)
        packed = b"".join(struct.pack("<3I", *t) for t in solid.triangles)
        corners = add_accessor(packed, componentType=5125, type="SCALAR", count=3 * len(solid.triangles))
        primitive = {"attributes": {"POSITION": points}, "indices": corners, "material": list(colours).index(material)}
        return add("meshes", {"primitives": [primitive]})

    def add_node(node: Node) -> int:
        item: dict[str, object] = {"name": node.name, "translation": convert(node.at)}
        if node.children:
            item["children"] = [add_node(child) for child in node.children]
        if node.solid:
            if id(node.solid) not in meshes:
                meshes[id(node.solid)] = add_mesh(node.solid, node.material)
            item["mesh"] = meshes[id(node.solid)]
        return add("nodes", item)

    scenes = [{"nodes": [add_node(root)]}]
    materials = [
        {"name": name, "pbrMetallicRoughness": {"baseColorFactor": [*(c**2.2 for c in colour), 1]}}
        for name, colour in colours.items()
    ]
    buffers = [
        {"byteLength": len(data), "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode()}
    ]
    path.write_text(
        json.dumps(
            {
                "asset": {"version": "2.0"},
                "scene": 0,
                "scenes": scenes,
                "materials": materials,
                "buffers": buffers,
                **lists,
            }
        )
    )
