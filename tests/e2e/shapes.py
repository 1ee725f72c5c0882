"""Pictures of shapes whose normals are known by formula. z is up, and the front view looks along y."""

import math

import meshes
import numpy as np
import solids
from harness import burin, pixels

SIDE, SCALE = 200, 80


def sphere(sides=96):
    """Of radius 1, round the origin."""
    turns = [math.pi * i / (sides // 2) for i in range(1, sides // 2)]
    return meshes.soup(solids.revolve([(0, -1), *((math.sin(t), -math.cos(t)) for t in turns), (0, 1)], sides))


def picture(parts, *options, mode="RGB", **keys):
    """From the front, with the origin in the middle. A keyword such as shading__model sets a style key."""
    settings = [word for key, value in keys.items() for word in ("--set", f"{key.replace('__', '.')}={value}")]
    framing = ["--up", "z", "--from", "0,-1,0", "--target", "0,0,0", "--size", f"{SIDE}x{SIDE}", "--scale", SCALE]
    burin("render", meshes.save_obj("shape.obj", parts), "-o", "shape.png", *framing, *options, *settings)
    return pixels("shape.png", mode) / 255


def pixel_places():
    """How far right and up each pixel's centre is, in model units."""
    steps = (np.arange(SIDE) + 0.5 - SIDE / 2) / SCALE
    return np.meshgrid(steps, -steps)


def sphere_normals():
    """Which pixels lie well within the sphere, and their normals in view space."""
    x, y = pixel_places()
    within = x * x + y * y < 0.9**2
    return within, np.stack([x[within], y[within], np.sqrt(1 - (x * x + y * y)[within])], axis=1)
