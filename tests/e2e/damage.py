"""Ways in which files spoil a solid without changing its shape. Each takes a mesh and a random generator."""

import numpy as np
from meshes import joined, reversed_faces


def some(mesh, random, share=0.25):
    """Splits off a few triangles, at least one, each starting at a random corner."""
    chosen = random.random(len(mesh)) < share
    chosen[random.integers(len(mesh))] = True
    return np.roll(mesh[chosen], random.integers(3), axis=1), mesh[~chosen]


def with_point_on_a_side(mesh, random):
    a, b, c = mesh.transpose(1, 0, 2)
    return a, b, c, a + (b - a) * random.uniform(0.15, 0.85, (len(mesh), 1))


def triangles(*corner_lists):
    return joined(*(np.stack(corners, axis=1) for corners in corner_lists))


def t_junctions(mesh, random):
    for _ in range(2):
        chosen, rest = some(mesh, random)
        a, b, c, middle = with_point_on_a_side(chosen, random)
        mesh = joined(rest, triangles((a, middle, c), (middle, b, c)))
    return mesh


def slivers(mesh, random):
    """A T-junction that a triangle without area closes."""
    chosen, rest = some(mesh, random)
    a, b, c, middle = with_point_on_a_side(chosen, random)
    return joined(rest, triangles((a, middle, c), (middle, b, c), (a, b, middle)))


def needles(mesh, random):
    chosen, rest = some(mesh, random)
    a, b, c = chosen.transpose(1, 0, 2)
    near = a + (b + c - 2 * a) * 1e-7
    return joined(rest, triangles((a, b, near), (b, c, near), (c, a, near)))


def collapsed(mesh, random):
    a, b, c, middle = with_point_on_a_side(some(mesh, random, 0.1)[0], random)
    return joined(mesh, triangles((a, a, c), (b, b, b), (a, middle, b)))


def flipped(mesh, random):
    chosen, rest = some(mesh, random, 0.1)
    return joined(rest, reversed_faces(chosen))


def inside_out(mesh, _):
    return reversed_faces(mesh)


def doubled(mesh, random):
    return joined(mesh, some(mesh, random)[0])


def back_to_back(mesh, random):
    return joined(mesh, reversed_faces(some(mesh, random, random.choice([0.2, 1]))[0]))


def retriangulated_copies(mesh, random):
    """Some faces stand again, either way round, divided at their middles."""
    a, b, c = some(mesh, random)[0].transpose(1, 0, 2)
    middle = (a + b + c) / 3
    copies = triangles((a, b, middle), (b, c, middle), (c, a, middle))
    return joined(mesh, copies if random.random() < 0.5 else reversed_faces(copies))


def seams(mesh, random):
    """Some triangles were rounded to six digits."""
    chosen, rest = some(mesh, random, 0.5)
    step = np.ptp(mesh.reshape(-1, 3), axis=0).max() * 1.37e-6
    return joined(rest, np.round(chosen / step) * step)


KINDS = [
    t_junctions,
    retriangulated_copies,
    slivers,
    needles,
    collapsed,
    flipped,
    inside_out,
    doubled,
    back_to_back,
    seams,
]
