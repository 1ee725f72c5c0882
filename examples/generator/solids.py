"""Closed solids from profiles: revolved about z, or extruded along it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

Point = tuple[float, float]
Vector = tuple[float, float, float]
Triangle = tuple[int, int, int]


@dataclass
class Solid:
    points: list[Vector] = field(default_factory=list)
    triangles: list[Triangle] = field(default_factory=list)

    def __add__(self, other: Solid) -> Solid:
        n = len(self.points)
        return Solid(
            self.points + other.points, self.triangles + [(a + n, b + n, c + n) for a, b, c in other.triangles]
        )

    def moved(self, x: float = 0, y: float = 0, z: float = 0) -> Solid:
        return Solid([(a + x, b + y, c + z) for a, b, c in self.points], self.triangles)

    def turned(self, degrees: float) -> Solid:
        """About z."""
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        return Solid([(x * cos - y * sin, x * sin + y * cos, z) for x, y, z in self.points], self.triangles)

    def along_x(self) -> Solid:
        """What ran along z runs along x, and y points up."""
        return Solid([(z, x, y) for x, y, z in self.points], self.triangles)

    def opened(self, z: float) -> Solid:
        """Without its faces at this height, where another solid is to be joined on."""
        return Solid(self.points, [t for t in self.triangles if any(self.points[i][2] != z for i in t)])

    def band(self, lower: list[int], upper: list[int]) -> None:
        for a, b, c, d in zip(lower, lower[1:] + lower[:1], upper[1:] + upper[:1], upper):
            self.triangles += [t for t in ((a, b, c), (a, c, d)) if len(set(t)) == 3]

    def ring(self, outline: list[Point], z: float) -> list[int]:
        self.points += [(x, y, z) for x, y in outline]
        return list(range(len(self.points) - len(outline), len(self.points)))


def arc(radius: float, start: float, end: float, x: float = 0, y: float = 0, step: float = 7.5) -> list[Point]:
    """Angles are in degrees; both ends are included."""
    count = max(1, round(abs(end - start) / step))
    angles = [math.radians(start + (end - start) * i / count) for i in range(count + 1)]
    return [(x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles]


def circle(radius: float, x: float = 0, y: float = 0, sides: int = 48) -> list[Point]:
    return arc(radius, 0, 360, x, y, 360 / sides)[:-1]


def rectangle(width: float, depth: float, x: float = 0, y: float = 0) -> list[Point]:
    return [(x + i * width / 2, y + k * depth / 2) for i, k in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def rounded(width: float, depth: float, radius: float) -> list[Point]:
    centres = rectangle(width - 2 * radius, depth - 2 * radius)
    return [p for i, (x, y) in enumerate(centres) for p in arc(radius, 180 + 90 * i, 270 + 90 * i, x, y)]


def _turn(a: Point, b: Point, c: Point) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    return _turn(a, b, c) * _turn(a, b, d) < 0 and _turn(c, d, a) * _turn(c, d, b) < 0


def _fill(points: list[Point], loops: list[list[int]]) -> list[Triangle]:
    """Bridges each hole to the outline, rightmost first, and clips ears."""
    ring = loops[0][:]
    for hole in sorted(loops[1:], key=lambda loop: -max(points[i][0] for i in loop)):
        start = max(range(len(hole)), key=lambda i: points[hole[i]])
        here = points[hole[start]]
        walls = [(points[a], points[b]) for loop in [ring, *loops] for a, b in zip(loop, loop[1:] + loop[:1])]
        choices = [i for i, index in enumerate(ring) if points[index][0] > here[0] and ring.count(index) == 1]
        choices.sort(key=lambda i: math.dist(here, points[ring[i]]))
        at = next(i for i in choices if not any(_cross(here, points[ring[i]], *wall) for wall in walls))
        ring[at:at] = [ring[at], *hole[start:], *hole[: start + 1]]
    triangles: list[Triangle] = []
    at = 0
    while len(ring) > 2:
        at %= len(ring)
        corners = (ring[at - 1], ring[at], ring[(at + 1) % len(ring)])
        a, b, c = (points[i] for i in corners)
        others = (points[i] for i in ring if i not in corners)
        if _turn(a, b, c) > 1e-9 and all(min(_turn(a, b, p), _turn(b, c, p), _turn(c, a, p)) < -1e-9 for p in others):
            triangles.append(corners)
            del ring[at]
        at += 1
    return triangles


def extrude(outline: list[Point], low: float, high: float, *holes: list[Point], taper: float = 1) -> Solid:
    """Outline and holes run counter-clockwise. The top is scaled by `taper`."""
    solid = Solid()
    loops = [outline, *(hole[::-1] for hole in holes)]
    bottoms = [solid.ring(loop, low) for loop in loops]
    cap = _fill([p for loop in loops for p in loop], bottoms)
    n = len(solid.points)
    for bottom, loop in zip(bottoms, loops):
        solid.band(bottom, solid.ring([(x * taper, y * taper) for x, y in loop], high))
    solid.triangles += [(a, c, b) for a, b, c in cap] + [(a + n, b + n, c + n) for a, b, c in cap]
    return solid


def lid(outline: list[Point], z: float, *holes: list[Point]) -> Solid:
    """A level face that looks up, to close what `opened` leaves."""
    slab = extrude(outline, z - 1, z, *holes)
    return Solid(slab.points, [t for t in slab.triangles if all(slab.points[i][2] == z for i in t)])


def revolve(profile: list[Point], sides: int = 48) -> Solid:
    """The profile is a counter-clockwise loop of (radius, z); it may touch the axis."""
    solid = Solid()
    rings = [solid.ring(circle(r, sides=sides), z) if r else solid.ring([(0, 0)], z) * sides for r, z in profile]
    for lower, upper in zip(rings, rings[1:] + rings[:1]):
        solid.band(lower, upper)
    return solid


def box(width: float, depth: float, low: float, high: float, x: float = 0, y: float = 0) -> Solid:
    return extrude(rectangle(width, depth, x, y), low, high)


def tube(inner: float, outer: float, low: float, high: float) -> Solid:
    return revolve([(inner, low), (outer, low), (outer, high), (inner, high)])
