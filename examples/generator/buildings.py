"""A stepped temple, and a village of any size. Metres, with z up."""

import random

from solids import Solid, Vector, box, extrude, rectangle, revolve
from writers import Node

TEMPLE_COLOURS: dict[str, Vector] = {
    "grass": (0.62, 0.72, 0.48),
    "stone": (0.8, 0.76, 0.68),
    "brick": (0.78, 0.62, 0.5),
    "steps": (0.84, 0.81, 0.74),
    "hut": (0.88, 0.84, 0.72),
}
VILLAGE_COLOURS: dict[str, Vector] = {
    "brick": (0.75, 0.5, 0.4),
    "roof": (0.5, 0.4, 0.4),
    "stone": (0.7, 0.7, 0.7),
    "grass": (0.6, 0.7, 0.5),
}


def _terrace(width: float, low: float, high: float) -> Solid:
    return extrude(rectangle(width, width), low, high - 0.35, taper=1 - 1.3 / width) + box(
        width - 0.8, width - 0.8, high - 0.35, high
    )


def _stair(width: float, foot: float, run: float, height: float) -> Solid:
    """It climbs toward the middle from y = -foot, between two ramps."""
    count = round(height / 0.4)
    treads = [(-foot + run * (i + k) / count, height * (i + 1) / count) for i in range(count) for k in (0, 1)]
    flight = extrude([(-foot, 0), (run - foot, 0), *reversed(treads)], -width / 2, width / 2)
    ramp = [
        (-foot - 0.5, 0),
        (run - foot, 0),
        (run - foot, height + 0.3),
        (run - foot - 0.6, height + 0.3),
        (-foot - 0.5, 0.5),
    ]
    return (flight + extrude(ramp, -width / 2 - 0.7, -width / 2) + extrude(ramp, width / 2, width / 2 + 0.7)).along_x()


def temple() -> list[Node]:
    room = [
        (-2.4, -2.4),
        (-0.7, -2.4),
        (-0.7, -2),
        (-2, -2),
        (-2, 2),
        (2, 2),
        (2, -2),
        (0.7, -2),
        (0.7, -2.4),
        (2.4, -2.4),
        (2.4, 2.4),
        (-2.4, 2.4),
    ]
    hut = extrude(room, 9.2, 11.3) + box(5.2, 5.2, 11.3, 11.7) + extrude(rectangle(6, 6), 11.7, 14.2, taper=0.22)
    return [
        Node("lawn", box(36, 38, -0.3, 0, y=-1), "grass"),
        Node("base", _terrace(22, 0, 2.4) + _terrace(18, 2.4, 4.8), "stone"),
        Node("middle", _terrace(14, 4.8, 7) + _terrace(10.4, 7, 9.2), "brick"),
        Node("stair", _stair(3.4, 14.4, 10, 9.2), "steps"),
        Node("hut", hut, "hut"),
    ]


def _house(chance: random.Random) -> tuple[Solid, Solid]:
    """Walls with window openings, and a pitched roof."""
    width, length, eaves = chance.uniform(6, 8), chance.uniform(9, 12), chance.choice((3.2, 6))
    ridge = eaves + width * 0.42

    def openings(span: float) -> list[list[tuple[float, float]]]:
        return [rectangle(1, 1.3, span * x, z) for x in (-0.25, 0.25) for z in (1.7, 4.5) if z < eaves]

    gable = extrude(
        [(-width / 2, 0), (width / 2, 0), (width / 2, eaves), (0, ridge), (-width / 2, eaves)], 0, 0.3, *openings(width)
    )
    side = extrude(
        rectangle(length - 0.6, eaves, 0, eaves / 2), width / 2 - 0.3, width / 2, *openings(length)
    ).along_x()
    walls = (
        (gable.moved(z=-length / 2) + gable.moved(z=length / 2 - 0.3)).along_x() + side.turned(90) + side.turned(270)
    )
    reach, drop = width / 2 + 0.4, eaves - 0.336
    roof = [(-reach, drop), (0, ridge), (reach, drop), (reach, drop + 0.2), (0, ridge + 0.2), (-reach, drop + 0.2)]
    return walls, extrude(roof, -length / 2 - 0.3, length / 2 + 0.3).along_x()


def village(across: int) -> list[Node]:
    """Streets of `across` by `across` plots, 18 m apart; every ninth has a round tower."""
    chance = random.Random(1)
    parts = [Node("ground", box(18 * across, 18 * across, -0.2, 0, 9 * across - 9, 9 * across - 9), "grass")]
    for plot in range(across * across):
        at = (18.0 * (plot % across), 18.0 * (plot // across), 0.0)
        walls, roof = _house(chance)
        turn = chance.choice((0, 90)) + chance.uniform(-8, 8)
        if plot % 9 == 4:
            walls, roof = revolve([(0, 0), (3, 0), (3, 11), (0, 11)], 32), revolve([(0, 11), (3.6, 11), (0, 16)], 32)
        parts.append(Node(f"walls {plot}", walls.turned(turn), "stone" if plot % 9 == 4 else "brick", at))
        parts.append(Node(f"roof {plot}", roof.turned(turn), "roof", at))
    return parts
