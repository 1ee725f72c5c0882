"""Reads the notes, arrows, details and dimensions of an SVG, and measures their text in a real font."""

import functools
import re
import subprocess
from pathlib import Path

import numpy as np
from harness import burin
from PIL import ImageFont
from svg_reader import SVG, Drawing

LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"


@functools.cache
def font(weight):
    return ImageFont.truetype(subprocess.check_output(["fc-match", "-f", "%{file}", f"DejaVu Sans:{weight}"]), 100)


def numbers(node, *names):
    return np.array([float(node.get(name)) for name in names])


def points_of(node):
    if node.tag == SVG + "line":
        return numbers(node, "x1", "y1", "x2", "y2").reshape(2, 2)
    return np.array(re.split("[ ,]", node.get("points")), float).reshape(-1, 2)


def text_corners(node):
    """Of the box round its ink."""
    anchor = {"start": "ls", "middle": "ms", "end": "rs"}[node.get("text-anchor")]
    left, top, right, bottom = font(node.get("font-weight", "book")).getbbox(node.text, anchor=anchor)
    corners = np.array([left + 1j * top, right + 1j * top, right + 1j * bottom, left + 1j * bottom])
    degrees = float(re.match(r"rotate\((\S+)", node.get("transform", "rotate(0 ")).group(1))
    corners *= float(node.get("font-size")) / 100 * np.exp(1j * np.radians(degrees))
    return np.stack([corners.real, corners.imag], axis=1) + numbers(node, "x", "y")


def overlap(first, second):
    """Of convex polygons or segments: no side of either divides them."""
    sides = np.concatenate([np.roll(shape, 1, axis=0) - shape for shape in (first, second)])
    a, b = first @ (sides @ [[0, 1], [-1, 0]]).T, second @ (sides @ [[0, 1], [-1, 0]]).T
    return bool(((a.max(0) > b.min(0)) & (b.max(0) > a.min(0))).all())


class Mark:
    def __init__(self, node):
        self.node, self.name = node, node.get(LABEL)
        self.texts = node.findall(SVG + "text")
        self.words = " ".join(text.text for text in self.texts)

    def shapes(self, role):
        """The points of each line or polygon. A head's first is its tip."""
        return [points_of(node) for node in self.node if node.get("class") == role]

    def circle(self, role):
        [node] = [node for node in self.node if node.get("class") == role]
        return numbers(node, "cx", "cy"), float(node.get("r"))

    def value(self):
        return float(re.search(r"\d[\d.]*", self.words).group())

    def heading(self):
        """The way that its one head points."""
        [head] = self.shapes("head")
        way = head[0] - head[1:].mean(axis=0)
        return way / np.linalg.norm(way)


class Marked(Drawing):
    def marks(self, kind):
        return [Mark(node) for node in self.elements("g", kind)]

    def mark(self, kind, name):
        [found] = [mark for mark in self.marks(kind) if mark.name == name]
        return found


def marked(model, style, *options):
    """A line drawing with these sections, of a model with z up."""
    Path("marks.ini").write_text(style)
    done = burin("render", model, "--up", "z", "--style", "line", "--style", "marks.ini", *options, "-o", "marked.svg")
    drawing = Marked("marked.svg")
    drawing.messages = done.stderr
    return drawing
