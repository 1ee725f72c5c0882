"""Reads the paths of Burin's SVG files, and measures them."""

import re
import xml.etree.ElementTree as ElementTree
from collections import namedtuple

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"
EDGES = "outline silhouette crease boundary material intersection authored cut"

# `runs` holds an array of points for each subpath; a closed one repeats its first point.
Path = namedtuple("Path", "classes part runs fill")


def parse_runs(data):
    runs = []
    for command, text in re.findall(r"([A-Za-z])([^A-Za-z]*)", data):
        points = np.array(re.findall(r"-?\d*\.?\d+", text), float).reshape(-1, 2)
        if command == "M":
            runs.append(points)
        else:
            added = {"l": runs[-1][-1] + points.cumsum(axis=0), "L": points, "z": runs[-1][:1]}[command]
            runs[-1] = np.concatenate([runs[-1], added])
    return runs


def length(segments):
    return float(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum())


def segments_of(runs):
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([run[:-1], run[1:]], axis=1) for run in runs)])


def enclosed_area(runs):
    """Of loops that do not cross, by the even-odd rule."""
    total = 0
    for i, run in enumerate(runs):
        x, y = (run - run[0]).T
        is_hole = encloses(runs[:i] + runs[i + 1 :], (run[:1] + run[1:2]) / 2)[0]
        total += abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / (-2 if is_hole else 2)
    return total


def encloses(runs, points):
    """For each point, whether the loops hold it, by the even-odd rule."""
    a, b = segments_of(runs).transpose(1, 2, 0)[:, :, None]
    x, y = np.asarray(points).T[:, :, None]
    is_left = ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) > 0) == (b[1] > a[1])
    return (((a[1] > y) != (b[1] > y)) & is_left).sum(axis=1) % 2 == 1


class Drawing:
    def __init__(self, file):
        self.root = ElementTree.parse(file).getroot()
        self.size = np.array(self.root.get("viewBox").split()[2:], float)
        self.all_paths = []
        for child in self.root:
            self._gather(child, frozenset(), None)

    def _gather(self, node, classes, part):
        assert "transform" not in node.attrib
        classes |= set(node.get("class", "").split())
        part = node.findtext(SVG + "title", part)
        if node.tag == SVG + "path":
            self.all_paths.append(Path(classes, part, parse_runs(node.get("d")), node.get("fill")))
        for child in node:
            self._gather(child, classes, part)

    def paths(self, classes=EDGES, hidden=False, part=None):
        """Those that have any of the classes, which blanks separate."""
        return [
            path
            for path in self.all_paths
            if path.classes & set(classes.split())
            and ("hidden" in path.classes) == hidden
            and part in (None, path.part)
        ]

    def runs(self, *choice, **more):
        return [run for path in self.paths(*choice, **more) for run in path.runs]

    def segments(self, *choice, **more):
        """An array [segment, end, x or y]."""
        return segments_of(self.runs(*choice, **more))

    def length(self, *choice, **more):
        return length(self.segments(*choice, **more))

    def parts(self, *choice, **more):
        return {path.part for path in self.paths(*choice, **more)}

    def elements(self, tag, kind=None):
        """With this tag, and of this class."""
        return [node for node in self.root.iter(SVG + tag) if kind in (None, node.get("class"))]
