"""A sphere that rests on the ground, seen from above: its shadow is a known ellipse."""

import meshes
import numpy as np
import pytest
from shapes import SCALE, picture, pixel_places, sphere

RADIUS, SINE, COSINE = 0.5, 0.8, 0.6
X, Y = pixel_places()
# 1 on the ellipse's edge.
REACH = np.hypot((X - RADIUS * COSINE / SINE) * SINE, Y) / RADIUS
BESIDE_SPHERE = np.hypot(X, Y) > RADIUS + 3 / SCALE


def shadow(mode, mesh=None, **keys):
    light = {"light__frame": "object", "light__direction": f"{-COSINE},0,{SINE}", "shadow__opacity": 1}
    mesh = sphere(64) * RADIUS if mesh is None else mesh
    return picture(mesh, "--from", "0,0,1", "--transparent", mode="RGBA", shadow__mode=mode, **light | keys)


def test_a_hard_shadow_is_the_ellipse():
    alpha = shadow("hard")[:, :, 3]
    assert alpha[BESIDE_SPHERE & (REACH < 0.96)].min() > 0.99
    assert alpha[BESIDE_SPHERE & (REACH > 1.04)].max() < 0.01


def test_a_penumbra_is_one_hard_band_round_the_umbra():
    alpha = shadow("penumbra", shadow__softness=1)[:, :, 3]
    assert alpha[BESIDE_SPHERE & (REACH < 0.9)].min() > 0.99
    band = alpha[BESIDE_SPHERE & (REACH > 1.04) & (alpha > 0.01)]
    assert len(band) > 300 and (abs(band - 0.5) < 0.01).mean() > 0.8


def test_a_soft_shadow_fades_across_the_ellipses_edge():
    alpha = shadow("soft", shadow__softness=1)[:, :, 3]
    rings = [alpha[BESIDE_SPHERE & (X > 0.5) & (abs(REACH - at) < 0.03)].mean() for at in (0.5, 0.9, 1.1, 1.7)]
    assert rings[0] > 0.9 and 0.95 > rings[1] > rings[2] > 0.05 and rings[3] < 0.01


@pytest.mark.parametrize("mode", ["hard", "penumbra", "soft"])
def test_nothing_spills_toward_the_light_where_a_block_stands(mode):
    alpha = shadow(mode, meshes.block((-0.4, -0.4, 0), (0.4, 0.4, 1)), shadow__softness=1)[:, :, 3]
    assert alpha[X < -0.4 - 3 / SCALE].max() < 0.03
    assert alpha[(abs(X - 0.5) < 0.05) & (abs(Y) < 0.2)].min() > 0.9


def test_a_shadow_takes_a_colour_and_an_opacity():
    drawn = shadow("hard", shadow__colour="#ff8000", shadow__opacity=0.4)
    assert abs(drawn[BESIDE_SPHERE & (REACH < 0.9)] - (1, 0.5, 0, 0.4)).max() < 0.02
