"""A second reader of plates, written from docs/format.md and sharing no code with Burin's."""

import io
import struct
import subprocess
import zlib

import numpy as np

NONE = 0xFFFFFFFF
RANGE = ("<u4", 2)
POINT = ("<f4", 3)
KIND_AND_FLAGS = [("kind", "<u2"), ("flags", "<u2")]
END = [("part", "<u4"), ("point", *POINT), ("shift", "<f4", 2), ("nudge", "<f4", 2), ("advance", "<f4")]
RECORDS = {
    "STYL": [(name, "<u4") for name in ("scope", "target", "key", "value")],
    "MESH": [
        *((name, *RANGE) for name in ("vertices", "triangles", "groups", "lines", "segments", "bin_edges")),
        ("first_block", "<u4"),
        ("low", *POINT),
        ("high", *POINT),
    ],
    "PART": [
        *((name, "<u4") for name in ("name", "parent", "mesh", "twin")),
        ("axes", "<f4", (3, 3)),
        ("shift", *POINT),
        ("explosion", *POINT),
        ("departure", *POINT),
    ],
    "VERT": [("position", *POINT), ("normal", "<u4"), ("grain", "i1", 4), ("colour", "u1", 4)],
    "CONT": [("ends", "<f4", (2, 3)), ("kind", "<u4"), ("parts", "<u4", 2), ("normals", "i1", (2, 4))],
    "SEGM": [("ends", "<f4", (2, 3)), ("kind", "<u4")],
    "mesh": [*((name, "<u4") for name in "points groups segments index_bytes lines binned".split()), ("step", "<f4")],
    "TRIS": [("corners", "<u4", 3)],
    "STRK": [("ends", "<f4", (2, 3)), ("normal", "i1", 4), ("perturbation", "i1", (2, 4))],
    "PROP": [("foot", *POINT), ("height", "<f4"), ("lines", *RANGE), ("fill", *RANGE)],
    "IMAG": [(name, "<u4") for name in ("role", "width", "height", "channels", "first")],
    "LINE": [("vertices", "<u4", 2), ("flags", "<u4"), ("planes", "<f4", (2, 4))],
    "XSUM": [("kind", "<u8"), ("count", "<u8"), ("length", "<f8")],
    "OPAC": [("opacity", "u1")],
    "UNIT": [(name, "<u4") for name in ("unit", "first", "label")],
    "FACE": [*KIND_AND_FLAGS, ("point", *POINT), ("axis", *POINT), ("radius", "<f4"), ("second", "<f4")],
    "JOIN": [
        *KIND_AND_FLAGS,
        ("parts", "<u4", 2),
        ("point", *POINT),
        ("axis", *POINT),
        ("radius", "<f4"),
        ("length", "<f4"),
    ],
    "TRAL": [("part", "<u4"), ("flags", "<u4"), ("point", *POINT)],
    "STEP": [("part", "<u4"), ("flags", "<u4"), ("views", *RANGE), ("move", *POINT)],
    "STRL": [("view", "<u4"), ("flags", "<u4"), ("parts", "<u4", 2), ("ends", "<f4", (2, 3))],
    "ANNO": [
        ("shape", "<u2"),
        ("flags", "<u2"),
        *((name, "<u4") for name in ("view", "words", "colour")),
        *((name, "<f4") for name in ("size", "width")),
        ("ends", END, 2),
    ],
    "XMSH": [("faces", *RANGE), ("curves", *RANGE)],
    "FTRI": [("face", "<u4")],
    "CURV": [
        ("ends", "<f4", (2, 3)),
        ("kind", "<u4"),
        ("group", "<u4"),
        ("spacing", "u1", 4),
        ("sides", "i1", (2, 2, 4)),
    ],
    "SPAC": [("spacing", "u1", 4)],
    "VGAP": [("gap", "u1")],
}
OPTIONAL = "XSUM LETR OPAC UNIT FACE JOIN TRAL ANNO STEP STRL XMSH FTRI CURV SPAC VGAP bord spac curv".split()
ENTRY = struct.Struct("<4s4sIIQQQ")
FIELDS = ("tag", "codec", "flags", "checksum", "offset", "stored", "size")


def coded_length(code):
    code = np.asarray(code, int)
    return (code > 0) * (1.125 + code % 4 / 4) * 2.0 ** (code // 4 - 32)


def within(records, span):
    """Those of a range."""
    return records[span[0] :][: span[1]]


class Stream(io.BytesIO):
    def has_more(self):
        return self.tell() < len(self.getbuffer())

    def number(self):
        byte = self.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def run(self):
        return Stream(self.read(self.number()))


def difference(number):
    return number // 2 if number % 2 == 0 else -(number + 1) // 2


def read_glyphs(glyphs, outlines):
    """Each has its place in its word, and the x, y and kind of its points."""
    x = y = 0
    while glyphs.has_more():
        outlines.seek(glyphs.number())
        x, y = x + difference(glyphs.number()), y + difference(glyphs.number())
        points = [(0, 0, 0)]
        for _ in range(outlines.number()):
            across, kind = divmod(outlines.number(), 4)
            points.append((points[-1][0] + difference(across), points[-1][1] + difference(outlines.number()), kind))
        yield {"place": (x, y), "outline": points[1:]}


class Plate:
    def __init__(self, path):
        self.bytes = path.read_bytes()
        magic, self.version, self.layout, size, count, _ = struct.unpack_from("<8sIIQII", self.bytes)
        assert magic == b"\x89PLT\r\n\x1a\n" and size == len(self.bytes)
        self.entries = [dict(zip(FIELDS, ENTRY.unpack_from(self.bytes, 32 + 40 * i))) for i in range(count)]
        self.origin = np.frombuffer(self.section("SUMM", 240), "<f8", 3)

    def stored(self, entry):
        return self.bytes[entry["offset"] : entry["offset"] + entry["stored"]]

    def section(self, tag, record_size=1):
        entry = next((e for e in self.entries if e["tag"] == tag.encode()), None)
        if not entry or entry["codec"] == b"none":
            return self.stored(entry) if entry else b""
        data = subprocess.check_output(["zstd", "-dc"], input=self.stored(entry))
        if entry["codec"] == b"zpln":
            data = np.frombuffer(data, "u1").reshape(record_size, -1).cumsum(1, dtype="u1").T.tobytes()
        return data

    def records(self, tag):
        kind = np.dtype(RECORDS[tag])
        return np.frombuffer(self.section(tag, kind.itemsize), kind)

    def name(self, offset):
        return self.section("TEXT")[offset:].split(b"\0")[0].decode()

    def lettering(self):
        rest = Stream(self.section("LETR"))
        outlines, texts = rest.run(), {}
        while rest.has_more():
            text = b"".join(iter(lambda: rest.read(1), b"\0")).decode()
            texts[text] = {"flags": rest.read(1)[0], "words": []}
            words = rest.run()
            while words.has_more():
                texts[text]["words"].append(
                    {"width": words.number(), "glyphs": list(read_glyphs(words.run(), outlines))}
                )
        return texts

    def parts(self):
        """Of a mapped plate: each part that has a mesh, with its triangles' corners in the model's coordinates."""
        meshes, vertices, triangles = (self.records(tag) for tag in ("MESH", "VERT", "TRIS"))
        for part in self.records("PART"):
            if part["mesh"] != NONE:
                mesh = meshes[part["mesh"]]
                corners = triangles["corners"][mesh["triangles"][0] :][: mesh["triangles"][1]] + mesh["vertices"][0]
                yield part, vertices["position"][corners].astype(float) @ part["axes"] + part["shift"] + self.origin

    def rewritten(self, sections):
        """A sound file of these (entry, stored bytes) pairs."""
        offset = (32 + 40 * len(sections) + 63) // 64 * 64
        head_size, table, body = offset, b"", b""
        for entry, data in sections:
            padded = data + bytes(-len(data) % 64)
            table += ENTRY.pack(
                entry["tag"], entry["codec"], entry["flags"], zlib.crc32(padded), offset, len(data), entry["size"]
            )
            body += padded
            offset += len(padded)
        head = (self.bytes[:16] + struct.pack("<QII", offset, len(sections), 0) + table).ljust(head_size, b"\0")
        return head[:28] + struct.pack("<I", zlib.crc32(head)) + head[32:] + body

    def sections(self):
        return [(entry, self.stored(entry)) for entry in self.entries]

    def changed(self, **contents):
        """A sound file in which these sections hold other records or bytes. One that holds none is left out."""
        sections = []
        for entry, data in self.sections():
            if entry["tag"].decode() in contents:
                data = bytes(contents[entry["tag"].decode()])
                entry = entry | {"codec": b"none", "size": len(data)}
            sections += [(entry, data)] if data else []
        return self.rewritten(sections)
