"""Both players draw a plate's marks, where the model's geometry says that they belong."""

import numpy as np
import pytest
from harness import burin, differing_share
from meshes import save_obj, soup
from solids import box
from web_page import HEIGHT, WIDTH, Site, element
from window import Player, x_server

# A blue slab, and a green block of side 4 on it. Each mark has a colour of its own.
STYLE = """
[import]
up = z
[view]
from = 0,-1,0
[shading]
model = flat
colour = #00f
[part block]
shading.colour = #0f0
[arrow down]
part = block
direction = 0,0,-1
colour = #f00
[detail block]
part = block
radius = 3
scale = 3
position = 0,-1.5
[note slab]
part = slab
text = Maß
size = 24
colour = #f0f
"""


def places(picture, colour):
    """The x and y of each pixel that has it."""
    return np.argwhere(np.abs(picture - colour).max(axis=2) < 90)[:, ::-1]


def check(picture):
    slab, green = places(picture, (0, 0, 255)), places(picture, (0, 255, 0))
    scale = np.ptp(slab[slab[:, 1] > slab[:, 1].max() - 3, 0]) / 40
    middle = slab[:, 0].max() - 10 * scale
    block, inset = green[green[:, 0] > middle - 3 * scale], green[green[:, 0] < middle - 3 * scale]
    assert np.ptp(inset, axis=0) + 3 == pytest.approx([3 * 4 * scale] * 2, rel=0.1)
    arrow = places(picture, (255, 0, 0))
    assert arrow[:, 0].mean() == pytest.approx(middle, abs=2) and arrow[:, 1].max() < block[:, 1].min()
    widths = np.bincount(arrow[:, 1] - arrow[:, 1].min())
    assert widths.argmax() > len(widths) / 2 and max(widths[2], widths[-1]) < widths.max() / 2, "it points down"
    assert len(places(picture, (255, 0, 255))) > 30


def test_both_players_draw_marks_alike(browser, serve, tmp_path):
    (tmp_path / "marks.ini").write_text(STYLE)
    model = save_obj("a.obj", {"slab": soup(box(40, 20, -6, 0)), "block": soup(box(4, 4, 0, 4).moved(10))})
    burin("compile", model, "--style", "marks.ini", "-o", "a.plate")
    site = Site(browser, serve, tmp_path)
    site.emulate()
    site.open(element("a.plate"))
    web = site.picture()
    assert site.inside("svg text").text == "Maß"
    with x_server() as screen, Player(screen, "a.plate", size=(WIDTH, HEIGHT)) as player:
        window = player.picture()
    check(web)
    check(window)
    # The window has a hint at its foot.
    assert differing_share(web[:-40], window[:-40], 128) < 0.003
