"""A crankshaft, and a belt idler as an assembly. Millimetres, with z up."""

from solids import Point, Solid, Vector, arc, circle, extrude, lid, revolve, rounded, tube
from writers import Node

IDLER_COLOURS: dict[str, Vector] = {
    "painted iron": (0.36, 0.55, 0.72),
    "steel": (0.8, 0.81, 0.83),
    "aluminium": (0.92, 0.92, 0.92),
    "bronze": (0.85, 0.62, 0.3),
    "black oxide": (0.2, 0.2, 0.22),
}


def _journal(radius: float, low: float, high: float) -> Solid:
    """A bearing surface with a fillet and a collar at each end."""
    lower = [(radius + 5, low), (radius + 5, low + 1.5), *arc(2.5, 270, 180, radius + 2.5, low + 4, 15)]
    return revolve([(0, low), *lower, *((r, low + high - z) for r, z in reversed(lower)), (0, high)], 64)


def crankshaft() -> list[Node]:
    throw, main, pin, web = 38, 34, 36, 14
    crown = arc(33, 20, 160, 0, throw)
    outline = [*crown, *arc(26, 0, -60, -60, 8), *arc(62, 205, 335, step=5), *arc(26, 240, 180, 60, 8)]
    solid = revolve([(0, -62), (13, -62), (15, -60), (15, -24), (20, -24), (20, -2), (18, -2), (18, 0), (0, 0)], 64)
    z = 0
    for angle in (0, 180, 180, 0):
        cheek = extrude(outline, 0, web)
        crank = cheek + _journal(22, web, web + pin).moved(y=throw) + cheek.moved(z=web + pin)
        solid += _journal(26, z, z + main) + crank.turned(angle + 25).moved(z=z + main)
        z += main + 2 * web + pin
    holes = [circle(5, x, y, 32) for x, y in circle(37, sides=6)]
    solid += _journal(26, z, z + main) + extrude(circle(50, sides=96), z + main, z + main + 12, circle(14), *holes)
    return [Node("crankshaft", solid.along_x())]


def _screw(radius: float, length: float) -> Solid:
    """A socket head on a threaded shank, standing on the underside of its head."""
    thread: list[Point] = [(radius * (0.84 if i % 2 == 0 else 1), -length + 0.75 * i) for i in range(int(length))]
    shank = revolve(
        [
            (0, -length),
            *thread,
            (radius, thread[-1][1] + 0.75),
            (radius, 0),
            (1.6 * radius, 0),
            (1.6 * radius, 1.5),
            (0, 1.5),
        ],
        32,
    )
    socket = circle(0.866 * radius, sides=6)
    head = extrude(circle(1.6 * radius, sides=32), 1.5, 1.9 * radius, socket)
    return (shank + head).opened(1.5) + lid(socket, 1.5)


def _support() -> Solid:
    """An upright with a bore and a boss, on a foot that reaches along x."""
    bore = circle(11, 0, 46)
    outline = [(-34, 8), (34, 8), (34, 14), *arc(21, 25, 155, 0, 46), (-34, 14)]
    boss = circle(17, 0, 46)
    upright = (extrude(outline, -5, 5, bore) + extrude(boss, 5, 9, bore)).opened(5) + lid(outline, 5, boss)
    toe = [(5, -34), *arc(8, -90, 0, 23, -26), *arc(8, 0, 90, 23, 26), (5, 34)]
    holes = [circle(4.3, 20, y, 32) for y in (-22, 22)]
    foot = extrude([(-5, -34), *toe, (-5, 34)], 0, 8, *holes)
    return (upright.along_x() + foot).opened(8) + lid(toe, 8, *holes)


def idler() -> Node:
    screw, washer = _screw(4, 22), tube(4.2, 8, 0, 1.6)
    bushing = revolve([(8, -7), (11, -7), (11, 7), (15, 7), (15, 10), (8, 10)]).along_x()
    nut = extrude(circle(11, sides=6), 0, 7, circle(6)).along_x()
    half: list[Point] = [
        (8, -14),
        (14, -14),
        (15, -13),
        (15, -5),
        (17, -3.5),
        (25, -3.5),
        (27, -5),
        (27, -11),
        (36, -11),
        (36, -9),
        (31, -6),
    ]
    pulley = revolve([*half, (29.5, -2), (29.5, 2), *((r, -z) for r, z in reversed(half))], 96).along_x()
    end: list[Point] = [(0, -42), (5, -42), (6, -41), (6, -31), (8, -31)]
    shaft = revolve([*end, *((r, -z) for r, z in reversed(end))]).along_x()
    seats = [(side * 42, y) for side in (-1, 1) for y in (-22, 22)]
    holes = [circle(4, x, y, 32) for x, y in seats] + [
        circle(5, side * 65, y, 32) for side in (-1, 1) for y in (-32, 32)
    ]
    parts = [Node("base", extrude(rounded(154, 88, 10), -14, 0, rounded(26, 56, 6), *holes), "painted iron")]
    for side, name in ((-1, "left"), (1, "right")):
        turn = 90 - 90 * side
        held = [
            Node(f"{name} support", _support().turned(turn), "painted iron", (side * 22, 0, 0)),
            Node(f"{name} bushing", bushing.turned(turn), "bronze", (side * 24, 0, 46)),
        ]
        parts += [
            Node(f"{name} bearing", children=held),
            Node(f"{name} nut", nut.turned(turn), "steel", (side * 34, 0, 46)),
        ]
    parts += [Node("shaft", shaft, "steel", (0, 0, 46)), Node("pulley", pulley, "aluminium", (0, 0, 46))]
    for number, (x, y) in enumerate(seats, 1):
        parts += [
            Node(f"washer {number}", washer, "steel", (x, y, 8)),
            Node(f"screw {number}", screw, "black oxide", (x, y, 9.6)),
        ]
    return Node("belt idler", children=parts)
