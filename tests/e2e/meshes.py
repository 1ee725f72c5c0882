"""Meshes as arrays [triangle, corner, axis]: making, measuring and saving them at full precision."""

import base64
import json
from pathlib import Path

import numpy as np
import solids


def soup(solid):
    return np.array(solid.points, float)[np.array(solid.triangles)]


def block(low, high):
    return soup(solids.box(1, 1, 0, 1, 0.5, 0.5)) * np.subtract(high, low) + low


def fan(*corners):
    """A convex open sheet."""
    return np.array([(corners[0], a, b) for a, b in zip(corners[1:], corners[2:])], float)


def joined(*meshes):
    return np.concatenate(meshes)


def reversed_faces(mesh):
    return mesh[:, ::-1]


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def rotation(random):
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
    return axes * np.linalg.det(axes)


def area_vectors(mesh):
    return np.cross(mesh[:, 1] - mesh[:, 0], mesh[:, 2] - mesh[:, 0]) / 2


def area(mesh):
    return np.linalg.norm(area_vectors(mesh), axis=1).sum()


def volume(mesh):
    return ((mesh[:, 0] - mesh[0, 0]) * area_vectors(mesh)).sum() / 3


def edges(mesh):
    """Of a tidy mesh: each edge's ends, and the normals of its two faces. The second is zero at a boundary."""
    faces = {}
    for triangle, normal in zip(mesh.tolist(), unit(area_vectors(mesh))):
        for k in range(3):
            faces.setdefault(tuple(sorted([tuple(triangle[k - 1]), tuple(triangle[k])])), []).append(normal)
    return np.array(list(faces)), np.array([(normals + [np.zeros(3)])[:2] for normals in faces.values()])


def are_sharp(normals, degrees=30):
    """Which edges are creases or boundaries."""
    return (normals[:, 0] * normals[:, 1]).sum(axis=1) < np.cos(np.radians(degrees))


def distances(points, segments):
    """From each point to the nearest segment, in the plane or in space."""
    if len(segments) == 0:
        return np.full(len(points), np.inf)
    offsets, ways = points[:, None] - segments[:, 0], segments[:, 1] - segments[:, 0]
    along = np.clip(np.einsum("psk,sk->ps", offsets, ways) / ((ways * ways).sum(axis=1) + 1e-300), 0, 1)
    offsets -= along[:, :, None] * ways
    return np.sqrt(np.einsum("psk,psk->ps", offsets, offsets).min(axis=1))


def points_along(segments, shares):
    """For each segment in turn, its points at these shares of its length."""
    shares = np.asarray(shares)[..., None]
    return (segments[:, :1] * (1 - shares) + segments[:, 1:] * shares).reshape(-1, segments.shape[2])


def numbers(values):
    """As a command line takes a point."""
    return ",".join(repr(float(value)) for value in values)


def save_obj(name, parts, number="%.17g"):
    """`parts` is a list of faces, or a dict of such lists by name. The name up to a colon is the material."""
    lines = []
    for part, faces in (parts if isinstance(parts, dict) else {"part": parts}).items():
        lines += [f"o {part}", f"usemtl {part.split(':')[0]}"]
        for face in faces:
            lines += [f"v {number} {number} {number}" % tuple(point) for point in np.asarray(face).tolist()]
            lines.append("f " + " ".join(map(str, range(-len(face), 0))))
    Path(name).write_text("\n".join(lines) + "\n")
    return name


def save_text_stl(name, mesh, number="%.17g"):
    facet = "facet normal 0 0 0\nouter loop\n" + f"vertex {number} {number} {number}\n" * 3 + "endloop\nendfacet\n"
    Path(name).write_text("solid part\n" + facet * len(mesh) % tuple(mesh.flat) + "endsolid part\n")
    return name


def save_binary_stl(name, mesh):
    records = np.zeros(len(mesh), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = mesh
    Path(name).write_bytes(bytes(80) + len(mesh).to_bytes(4, "little") + records.tobytes())
    return name


def save_gltf(name, primitives, nodes):
    """One mesh of (mode, points) primitives, which each node places."""
    arrays = [np.array(points, "<f4").reshape(-1, 3) for _, points in primitives]
    address = "data:application/octet-stream;base64,"
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": list(range(len(nodes)))}],
        "nodes": [{"mesh": 0, **node} for node in nodes],
        "meshes": [{"primitives": [{"mode": p[0], "attributes": {"POSITION": i}} for i, p in enumerate(primitives)]}],
        "accessors": [
            {"bufferView": i, "componentType": 5126, "type": "VEC3", "count": len(a)}
            | {"min": a.min(axis=0).tolist(), "max": a.max(axis=0).tolist()}
            for i, a in enumerate(arrays)
        ],
        "bufferViews": [{"buffer": i, "byteLength": a.nbytes} for i, a in enumerate(arrays)],
        "buffers": [{"byteLength": a.nbytes, "uri": address + base64.b64encode(a.tobytes()).decode()} for a in arrays],
    }
    Path(name).write_text(json.dumps(document))
    return name
