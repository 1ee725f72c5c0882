"""Small machined parts whose holes and shafts are known, for the tests of drawings. z is up."""

import meshes
import numpy as np
import solids

# x, y and radius.
HOLES = [(-18.5, 7.25, 3.175), (4.0, -6.0, 5.0), (21.0, 9.0, 1.5)]
WIDTH, DEPTH, THICKNESS, CORNER = 60, 36, 8, 4


def drilled_plate(sides=24):
    """With rounded corners, and its middle on the z axis."""
    holes = [solids.circle(radius, x, y, sides) for x, y, radius in HOLES]
    return meshes.soup(solids.extrude(solids.rounded(WIDTH, DEPTH, CORNER), 0, THICKNESS, *holes))


def stepped_shaft(sides=24):
    """From z = 0 to 30, with radii of 4 and 9."""
    return meshes.soup(solids.revolve([(0, 0), (4, 0), (4, 20), (9, 20), (9, 30), (0, 30)], sides))


def bolted_plate():
    """A pin with a head stands in the second hole."""
    x, y, radius = HOLES[1]
    profile = [(0, -6), (radius, -6), (radius, THICKNESS), (7, THICKNESS), (7, THICKNESS + 4), (0, THICKNESS + 4)]
    return {"plate": drilled_plate(), "pin": meshes.soup(solids.revolve(profile, 24)) + np.array([x, y, 0])}
