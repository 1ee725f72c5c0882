"""Reads the paths of Burin's SVG files, and measures them."""

import re
import xml.etree.ElementTree as ElementTree
from collections import namedtuple

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"
EDGES = "outline silhouette crease round boundary material intersection authored cut"

# `runs` holds an array of points for each subpath; a closed one repeats its first point. `pieces` holds a Piece for
# each line, arc and cubic, whose `command` is l, a or c.
Path = namedtuple("Path", "classes part runs fill pieces")
Piece = namedtuple("Piece", "command points")
SHARES = np.linspace(0, 1, 129)[:, None]


def arc_points(start, numbers):
    """Finds the centre from the ends, as the SVG specification's notes on implementation do."""
    radii, tilt, is_large, is_positive, step = numbers[:2], np.radians(numbers[2]), *numbers[3:5], numbers[5:]
    axes = np.array([[np.cos(tilt), np.sin(tilt)], [-np.sin(tilt), np.cos(tilt)]])
    half = complex(*(axes @ step / radii / 2))
    radii, half = radii * max(abs(half), 1), half / max(abs(half), 1)
    centre = 1j * half * np.sqrt(max(1 / abs(half) ** 2 - 1, 0)) * (1 if is_large != is_positive else -1)
    sweep = np.angle((half - centre) / (-half - centre)) % (2 * np.pi) - (0 if is_positive else 2 * np.pi)
    round_points = (-half - centre) * np.exp(1j * sweep * SHARES) + centre + half
    return start + np.hstack([round_points.real, round_points.imag]) * radii @ axes


def cubic_points(start, numbers):
    t, u = SHARES, 1 - SHARES
    return start + np.hstack([3 * t * u * u, 3 * t * t * u, t**3]) @ numbers.reshape(3, 2)


def parse_path(data):
    runs, pieces = [], []
    for command, text in re.findall(r"([A-Za-z])([^A-Za-z]*)", data):
        numbers = np.array(re.findall(r"-?\d*\.?\d+", text), float)
        if command == "M":
            runs.append([numbers])
            continue
        if command == "z":
            if np.abs(runs[-1][-1] - runs[-1][0]).max() > 1e-7:
                pieces.append(Piece("l", np.array([runs[-1][-1], runs[-1][0]])))
            runs[-1].append(runs[-1][0])
            continue
        size, trace = {
            "l": (2, lambda at, step: np.array([at, at + step])),
            "a": (7, arc_points),
            "c": (6, cubic_points),
        }[command]
        for row in numbers.reshape(-1, size):
            pieces.append(Piece(command, trace(runs[-1][-1], row)))
            runs[-1].extend(pieces[-1].points[1:])
    return [np.array(run) for run in runs], pieces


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
        assert "transform" not in node.attrib or node.tag == SVG + "text"
        classes |= set(node.get("class", "").split())
        part = node.findtext(SVG + "title", part)
        if node.tag == SVG + "path":
            runs, pieces = parse_path(node.get("d"))
            self.all_paths.append(Path(classes, part, runs, node.get("fill"), pieces))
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

    def pieces(self, commands, *choice, **more):
        """The points of each piece that one of these commands draws."""
        pieces = [piece for path in self.paths(*choice, **more) for piece in path.pieces]
        return [piece.points for piece in pieces if piece.command in commands]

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
