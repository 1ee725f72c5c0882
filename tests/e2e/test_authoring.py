"""Writing a style with the player: burin play, and the keys that copy a view and a point."""

import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, burin, differing_share, pixels, without_display
from plate_reader import Plate
from solids import box, circle, extrude, rectangle, revolve
from window import PATIENCE, Player, wait_for, x_server
from writers import Node, write_obj

PICTURE = slice(24, 270)  # the rows between the caption and the message
COLOURS = {"red": (0.9, 0.1, 0.1), "blue": (0.1, 0.1, 0.9)}
# In the OBJ file y is up, so the base's top is y = 32.5, and the hole's axis is x = 1012.25, z = -203.
PLACE = 1000.25, 200, 30


def write_model(path="toy.obj", width=40):
    base = extrude(rectangle(width, 20), 0, 2.5, circle(2, 12, 3, sides=24))
    cone = revolve([(0, 2.5), (4, 2.5), (4, 6), (0, 12)], sides=24).moved(-8, 0, 0)
    write_obj(Path(path), [Node("base", base, "red", PLACE), Node("cone #1", cone, "blue", PLACE)], COLOURS)


@pytest.fixture(scope="module")
def screen():
    with x_server() as name:
        yield name


@pytest.fixture(autouse=True)
def model(in_temporary_folder):
    write_model()


def where(picture, channel):
    """The pixels in which red (0) or blue (2) stands out."""
    return np.argwhere(picture[PICTURE, :, channel] - picture[PICTURE, :, 2 - channel] > 60)[:, ::-1] + [
        0,
        PICTURE.start,
    ]


def assert_shows(player, *arguments):
    burin("render", *arguments, "--size", "400x300", "-o", "expected.png")
    shown, expected = player.picture()[PICTURE], pixels("expected.png")[PICTURE]
    assert (expected < 250).any(axis=2).mean() > 0.03
    assert differing_share(shown, expected, 96) < 0.002 and differing_share(shown, expected, 12) < 0.05


def assert_copy_renders_alike(player, *options):
    player.press("k")
    section = player.printed()
    assert player.clipboard().strip() == section.strip()
    Path("copied.ini").write_text(section)
    name = section.split("]")[0].removeprefix("[view ")
    assert_shows(player, "toy.obj", *options, "--style", "copied.ini", "--view", name)
    return section


def test_a_copied_view_renders_as_it_was_seen(screen):
    burin("compile", "toy.obj", "--set", "part cone*.offset=0,9,0")
    with Player(screen, "toy.plate", "--view", "iso") as player:
        player.press("k")
        assert player.printed() == "[view view1]\n; as seen at --size 400x300\nfrom = 1,1,1\n\n"

        player.press("e", "g", "p")
        player.drag((200, 150), (260, 130))
        player.drag((200, 150), (150, 170), button=3)
        player.click(100, 100, button=4, times=2)
        player.click(*where(player.picture(), 2).mean(axis=0).astype(int))
        section = assert_copy_renders_alike(player, "--set", "part cone*.offset=0,9,0")
        assert all(f"\n{key} = " in section for key in ("perspective", "pan", "ground", "highlight", "explode"))

        # Hidden, cut, and turned past the pole.
        player.press("x", "p", "c", "g", "g", "g", *["Down"] * 9)
        section = assert_copy_renders_alike(player)
        assert "\nup = 0,-1,0\n" in section and '\nhide = "cone #1"\n' in section

        player.press("0", "Tab")
        player.do("mousemove_relative", 40, 90)
        assert "\neye = " in assert_copy_renders_alike(player)


def test_a_copied_explosion_is_not_planned_again_for_its_new_direction(screen, examples):
    burin("compile", examples / "idler.gltf", "-o", "idler.plate")
    with Player(screen, "idler.plate", "--view", "left", "--set", "view.explode=1") as player:
        player.press("k")
        section = player.printed()

    def moves(style):
        Path("copied.ini").write_text(style)
        burin("compile", examples / "idler.gltf", "--style", "copied.ini", "-o", "again.plate")
        return Plate(Path("again.plate")).records("PART")["explosion"]

    seen = Plate(Path("idler.plate")).records("PART")["explosion"]
    assert moves(section) == pytest.approx(seen, abs=1e-6)
    assert moves(section.replace("explode_for", "; explode_for")) != pytest.approx(seen, abs=1e-3)


def test_a_named_view_keeps_its_name_and_its_keys(screen):
    Path("style.ini").write_text(
        "[view rolled]\nup = 1,1,0\nzoom = 2\ncaption = Turn; then lift\nshading.model = flat\n"
    )
    burin("compile", "toy.obj", "--style", "style.ini")
    with Player(screen, "toy.plate", "--view", "rolled") as player:
        player.press("Left", "Left", "minus")
        section = assert_copy_renders_alike(player)
        assert section.startswith("[view rolled]\n") and 'caption = "Turn; then lift"' in section
        assert_shows(player, "toy.obj", "--style", "style.ini", "--style", "copied.ini", "--view", "rolled")


def test_a_copied_point_is_a_corner_a_centre_or_on_the_surface_as_assembled(screen):
    burin("compile", "toy.obj", "--set", "part base.offset=0,-7,15", "--explode", 1, "--hide", "cone*")
    with Player(screen, "toy.plate", "--view", "top") as player:
        red = where(player.picture(), 0)
        low, high = red.min(axis=0), red.max(axis=0) + 1
        scale = (high - low)[0] / 40

        def point_at(x, y):
            """From the base's middle, right and up."""
            player.do("mousemove", *((low + high) / 2 + [x * scale, -y * scale]).astype(int), "key", "a")
            return player.printed()

        assert point_at(19.5, -9.6) == "at = 1020.25,32.5,-190\n"
        assert player.clipboard() == "1020.25,32.5,-190" and "a corner of base" in player.title()
        assert point_at(13.4, 3.5) == "at = 1012.25,32.5,-203\n"
        free = [float(number) for number in point_at(3, -4).split("=")[1].split(",")]
        assert free == pytest.approx([1003.25, 32.5, -196], abs=2 / scale)
        player.do("mousemove", 200, 3, "key", "period")
        assert "point at a part first" in player.title()


def test_play_follows_the_model_and_its_style_and_shows_their_errors(screen, monkeypatch):
    Path("scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(Path("scratch").resolve()))
    Path("style.ini").write_text("[view near]\nfrom = 0,1,0\ncaption = first\n")
    with Player(screen, "toy.obj", "--style", "style.ini", "--view", "near", from_model=True) as player:
        player.drag((200, 150), (200, 170), button=3)
        first = player.picture()

        Path("saved").write_text("[view near]\nfrom = 0,1,0\nhide = cone*\ncaption = second\n")
        os.replace("saved", "style.ini")
        player.await_title("second")
        assert len(where(player.picture(), 2)) == 0
        assert where(player.picture(), 0).min(axis=0) == pytest.approx(where(first, 0).min(axis=0))
        second = player.picture()

        Path("style.ini").write_text("[view near]\nfrom = 0,1,0\n宽度 = 2\n")
        player.await_title("style.ini: line 3: 'view.宽度' is not a style key")
        assert differing_share(player.picture()[24:200], second[24:200]) == 0
        assert np.all(player.picture()[200:] == [255, 222, 184], axis=2).mean() > 0.03
        assert "line 3" in "".join(player.errors)

        Path("style.ini").write_text("[view near]\nfrom = 1,1,1\ncaption = third\n")
        player.await_title("toy.plate - third - Burin")
        assert_shows(player, "toy.obj", "--from", "1,1,1")

        # The model names this file.
        Path("toy.mtl").write_text("newmtl red\nKd 0.1 0.1 0.9\nnewmtl blue\nKd 0.1 0.1 0.9\n")
        wait_for(lambda: len(where(player.picture(), 0)) == 0)
        os.remove("toy.obj")
        player.await_title("toy.obj: cannot open")
        write_model()
        wait_for(lambda: len(where(player.picture(), 0)) > 0)

        player.send("key", "q")
        assert player.process.wait(PATIENCE) == 0
    assert not list(Path("scratch").iterdir())


def test_play_restyles_a_plate_and_closes_its_window_when_it_is_ended(screen, monkeypatch):
    write_obj(Path("block.obj"), [Node("block", box(3, 2, 0, 1), "red")], COLOURS)
    burin("compile", "block.obj")
    monkeypatch.setenv("TMPDIR", str(Path.cwd()))
    with Player(screen, "block.plate", "--style", "blueprint", from_model=True) as player:
        assert_shows(player, "block.plate", "--style", "blueprint")
        player.process.terminate()
        assert player.process.wait(PATIENCE) == -signal.SIGTERM
        wait_for(lambda: player.window not in player.root.query_tree().children)
    assert not list(Path().glob("burin-*"))


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        ("missing.obj", 1, "missing.obj: cannot open"),
        ("toy.obj -o toy.plate", 2, "play has no option '--output'"),
        ("toy.obj --view sideways", 2, "no view called 'sideways'"),
        ("toy.obj --view best", 1, "cannot open a window"),
    ],
)
def test_what_play_cannot_show_ends_it_at_once(arguments, status, cause):
    command = [BUILD / "bin/burin", "play", *arguments.split()]
    result = subprocess.run(command, capture_output=True, text=True, env=without_display(), timeout=PATIENCE)
    assert result.returncode == status and cause in result.stderr
