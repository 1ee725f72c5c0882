"""burin-play in a real window. What it shows is compared with what burin render draws, or with geometry."""

import math
import mmap
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, ROOT, burin, differing_share, pixels
from solids import box, revolve
from window import PATIENCE, PLAYER, Player, dots_per_inch, swapped_keys, wait_for, x_server
from writers import Node, write_obj

PICTURE = slice(24, 260)  # the rows between the caption and the message
CAPTION, MESSAGE = slice(0, 20), slice(280, 300)
STYLE = """
[view apart]
explode = 1
from = 1,1,3
caption = Lift the cone.
[view alone]
hide = cone
caption = Schön.
"""


@pytest.fixture(scope="module")
def screen():
    with x_server() as name:
        yield name


@pytest.fixture(scope="module")
def plates(tmp_path_factory):
    """toy: a red block with a blue cone sunk into it. bar: the same parts in another shape. Both have y up."""
    folder = tmp_path_factory.mktemp("plates")
    cone = revolve([(0, 1), (1, 1), (1, 2.5), (0, 4)], sides=24)
    colours = {"red": (0.9, 0.1, 0.1), "blue": (0.1, 0.1, 0.9)}
    (folder / "style.ini").write_text(STYLE)
    for name, block in (("toy", box(6, 4, 0, 2)), ("bar", box(6, 2.5, 0, 2))):
        model = folder / f"{name}.obj"
        write_obj(model, [Node("block", block, "red"), Node("cone", cone, "blue", (1.5, 0, 0))], colours)
        burin("compile", model, "--style", folder / "style.ini", "--layout", "mapped", "-o", folder / f"{name}.plate")
    return folder


@pytest.fixture(autouse=True)
def own_copies(plates, in_temporary_folder):
    for name in ("toy.plate", "bar.plate"):
        shutil.copy(plates / name, name)


@pytest.fixture
def player(screen):
    with Player(screen, "toy.plate") as running:
        yield running


@pytest.fixture
def front(screen):
    with Player(screen, "toy.plate", "--view", "front") as running:
        yield running


def rendered(*options, plate="toy.plate"):
    burin("render", plate, "--size", "400x300", "-o", "expected.png", *options)
    return pixels("expected.png")


def changed(first, second):
    return differing_share(first[PICTURE], second[PICTURE], 8)


def assert_alike(shown, expected):
    """burin render supersamples, so only the pixels at the edges of lines may differ."""
    assert differing_share(shown[PICTURE], expected[PICTURE], 96) < 0.002
    assert changed(shown, expected) < 0.04


def where(picture, channel):
    """The pixels in which red (0) or blue (2) stands out."""
    return picture[:, :, channel] - picture[:, :, 2 - channel] > 60


def extent(mask):
    """Left, top, right and bottom."""
    rows, columns = np.nonzero(mask)
    return np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1])


def middle(mask):
    return [int(axis.mean()) for axis in np.nonzero(mask)[::-1]]


def ink(picture):
    return (picture.max(axis=2) < 70).sum()


def run_player(*arguments, status):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    result = subprocess.run([PLAYER, *arguments], capture_output=True, text=True, env=environment, timeout=PATIENCE)
    assert result.returncode == status, result.stderr
    return result


def listed_keys():
    section = run_player("--help", status=0).stdout.split("Keys:\n")[1].split("\n\n")[0]
    return [re.split("  +", line.strip()) for line in section.splitlines()]


def test_help_has_examples_and_the_version_is_that_of_burin():
    assert "\n  burin-play pump.plate --view" in run_player("--help", status=0).stdout
    assert run_player("--version", status=0).stdout.split() == ["burin-play", burin("--version").stdout.split()[1]]


def test_the_manual_and_the_man_page_list_every_key():
    keys = listed_keys()
    assert ["F", "Fit"] in keys
    table = "| Key | Action |\n|---|---|\n" + "".join(f"| `{label}` | {action} |\n" for label, action in keys)
    assert table + "\n" in (ROOT / "docs/player.md").read_text(), "docs/player.md should have:\n" + table
    page = run_player("--man", status=0).stdout.replace("\\-", "-")
    assert page.startswith(".TH BURIN-PLAY 1")
    assert all(f".TP\n\\fB{label}\\fR\n{action}\n" in page for label, action in keys)


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        ("toy.plate", 1, "cannot open a window: .*DISPLAY.*burin render"),
        ("missing.plate", 1, "missing.plate: cannot open: No such file"),
        ("cut.plate", 1, r"cut.plate: byte \d+"),
        ("model.stl", 1, "model.stl: .*not a plate"),
        ("", 2, "no plate"),
        ("toy.plate bar.plate", 2, "bar.plate"),
        ("toy.plate --fast", 2, "--fast"),
        ("toy.plate --view", 2, "--view needs"),
        ("toy.plate --view=sideways", 2, "no view called 'sideways'"),
        ("toy.plate --set lines.width", 2, "KEY=VALUE"),
        ("toy.plate --set lines.width=thick", 2, "thick"),
        ("toy.plate --set texture.size=2", 2, "texture.size is baked"),
    ],
)
def test_what_cannot_be_played_gets_one_line(arguments, status, cause):
    Path("cut.plate").write_bytes(Path("toy.plate").read_bytes()[:2000])
    Path("model.stl").write_text("solid nothing\n" * 10)
    assert re.fullmatch(f"burin-play: .*{cause}.*\n", run_player(*arguments.split(), status=status).stderr)


def test_it_links_no_importer_or_exporter():
    def listing(*command):
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    libraries = re.findall(r"\blib[a-z]+", listing("ldd", PLAYER))
    assert "libglfw" in libraries
    assert not {"libassimp", "libcairo", "libexpat", "libinih", "libpng", "libzip", "libdeflate"} & set(libraries)
    tools = {"import_models", "read_stl", "read_obj", "compile_model", "plate_write", "rasterise"}
    assert tools <= set(listing("nm", BUILD / "bin/burin").split())
    assert not tools & set(listing("nm", PLAYER).split())


def test_the_first_picture_is_that_of_burin_render_and_q_ends_it(player):
    assert_alike(player.picture(), rendered())
    assert player.first_size[0] < 640 and player.first_size[1] < 480
    player.send("key", "q")
    assert player.process.wait(PATIENCE) == 0


def test_it_draws_only_when_something_has_changed(player):
    player.log.clear()
    for x in range(100, 200, 10):
        player.send("mousemove", x, 100, "key", "j")
        time.sleep(0.08)
    player.settle()
    # The exposure that follows the last resizing may still have been on its way.
    assert [" 400x301" in line for line in player.log].index(True) <= 1


def test_dragging_turns_the_object_under_a_light_that_stays(front):
    def lit_face():
        return front.picture()[200, 200]

    before = lit_face()
    front.drag((80, 150), (305, 150))
    assert lit_face() == pytest.approx(before, abs=2)
    front.press("f")
    assert_alike(front.picture(), rendered("--view", "left"))
    front.press("o")
    assert lit_face() == pytest.approx(before, abs=2)
    front.press(*["Left"] * 9)
    assert np.abs(lit_face() - before).max() > 30


def test_the_ground_stays_level_while_the_object_tips(screen):
    with Player(screen, "toy.plate", "--set", "shadow.mode=hard", "--set", "shadow.colour=#00ff00") as player:
        # From the first picture's height of 29.6 degrees to the horizon, where a ground that tipped would vanish.
        player.drag((200, 200), (200, 126))
        picture = player.picture()
        shadow = picture[:, :, 1] - picture[:, :, 0] > 40
        assert shadow.sum() > 1000
        assert extent(shadow)[3] > extent(where(picture, 0))[3] + 5


@pytest.mark.parametrize("button, holding", [(2, None), (3, None), (1, "shift")])
def test_panning_moves_the_picture_with_the_pointer(player, button, holding):
    before = extent(where(player.picture(), 2))
    player.drag((200, 150), (170, 190), button, holding)
    assert extent(where(player.picture(), 2)) == pytest.approx(before + [-30, 40, -30, 40], abs=1)


def test_the_wheel_zooms_about_the_pointer_and_f_fits_again(front):
    first = front.picture()
    pointer = np.array([120, 220] * 2)
    front.click(120, 220, button=5, times=4)
    expected = pointer + (extent(where(first, 0)) - pointer) / 1.15**4
    assert extent(where(front.picture(), 0)) == pytest.approx(expected, abs=2)
    front.press("f")
    assert changed(front.picture(), first) == 0


def test_number_keys_give_the_standard_views_and_p_perspective(player):
    for key, view in enumerate(["front", "back", "left", "right", "top", "bottom", "iso"], 1):
        player.press(key)
        assert_alike(player.picture(), rendered("--view", view))
    player.press("p")
    assert_alike(player.picture(), rendered("--view", "iso", "--perspective", 35))
    player.press("Home")
    assert_alike(player.picture(), rendered())


def test_help_comes_and_goes_and_stays_out_of_screenshots(player):
    plain = player.picture()
    player.press("h")
    assert changed(player.picture(), plain) > 0.3
    Path("toy-1.png").write_text("an earlier one")
    # Settling resizes the window, so it must wait until the picture is taken.
    player.send("key", "s")
    player.await_title("saved toy-2.png")
    assert changed(pixels("toy-2.png"), plain) == 0
    assert pixels("toy-2.png")[MESSAGE, :50].min() == 255
    assert Path("toy-1.png").read_text() == "an earlier one"
    player.press("F1")
    assert changed(player.picture(), plain) == 0


def test_a_screenshot_that_cannot_be_written_says_so(player):
    Path(f".burin-{player.process.pid}.tmp").mkdir()
    player.press("F12")
    assert "toy-1.png: cannot write" in player.title()
    assert not Path("toy-1.png").exists()


def test_lines_are_twice_as_wide_on_a_hidpi_screen(screen):
    def outline_width():
        with Player(screen, "toy.plate", "--view", "front", "--set", "shading.model=none") as player:
            return (1 - player.picture()[200, :100, 0] / 255).sum()

    usual = outline_width()
    with dots_per_inch(screen, 192):
        assert outline_width() == pytest.approx(2 * usual, rel=0.1)
    assert usual > 1


def test_keys_change_the_style(player):
    options = []
    for keys, setting in [
        ("l l l l", "lines.weight=uniform"),
        ("i", "lines.crease_colour=white"),
        ("u", "lines.hidden=dashed"),
        ("m m", "shading.model=metal"),
        ("v", "metal.variant=1998"),
        ("g f", "shadow.mode=hard"),
        ("bracketright " * 9 + "bracketleft", "sketch.amount=0.80"),
    ]:
        before = player.picture()
        player.press(*keys.split())
        options += ["--set", setting]
        assert setting.replace("=", " = ") in player.title()
        assert changed(player.picture(), before) > 0.002, setting
    player.press("f")
    assert_alike(player.picture(), rendered(*options))


def test_any_key_can_be_typed_and_one_that_needs_baking_says_so(player):
    player.enter("part cone.shading.colour = #00ff00")
    assert_alike(player.picture(), rendered("--set", "part cone.shading.colour=#00ff00"))
    player.enter("lines.weight")
    assert "lines.weight = outline" in player.title()
    player.enter("texture.pattern=brick")
    assert "texture.pattern is baked into the plate" in player.title()
    player.press("colon", "q", "x", "BackSpace")
    assert ": q_" in player.title()
    player.press("Escape")
    assert player.title() == "toy.plate - Burin"


def test_ctrl_drag_moves_the_light(player):
    player.drag((100, 150), (325, 150), holding="ctrl")
    light = [float(number) for number in re.search(r"light.direction = (\S+)", player.title())[1].split(",")]
    x, y, z = np.array([-0.4, 0.75, 0.55]) / math.hypot(-0.4, 0.75, 0.55)
    assert light == pytest.approx([z, y, -x], abs=1e-3)
    assert_alike(player.picture(), rendered("--set", f"light.direction={z},{y},{-x}"))


def test_a_click_selects_and_names_a_part_which_can_then_be_hidden(player):
    first = player.picture()
    player.click(*middle(where(first, 2)))
    assert player.title() == "toy.plate - cone - Burin"
    assert_alike(player.picture(), rendered("--set", "view.highlight=cone"))
    assert differing_share(player.picture()[MESSAGE], first[MESSAGE]) > 0
    player.press("bracketright")
    assert "part cone.sketch.amount = 0.10" in player.title()
    player.press("bracketleft", "x")
    assert not where(player.picture(), 2).any()
    player.press("z")
    player.click(*middle(where(first, 0)))
    assert player.title() == "toy.plate - block - Burin"
    player.click(395, 5)
    assert differing_share(player.picture(), first, 0) == 0


def test_the_cutting_plane_faces_the_viewer_and_follows_a_drag(front):
    left, _, right, _ = extent(where(front.picture(), 0))
    front.press("c")
    assert extent(where(front.picture(), 0))[2] == pytest.approx((left + right) / 2, abs=3)
    front.drag((200, 200), (140, 230), holding="ctrl")
    assert extent(where(front.picture(), 0))[2] == pytest.approx((left + right) / 2 - 60, abs=3)
    front.press("2", "c", "c")
    assert "view.cut = -z" in front.title()
    front.press("c")
    assert "view.cut = none" in front.title()


def test_the_explosion_is_animated(player):
    player.log.clear()
    player.press("e")
    assert sum("moving" in line for line in player.log) >= 3
    assert_alike(player.picture(), rendered("--explode", 1))


def test_it_glides_from_step_to_step_and_shows_their_captions(player):
    assert ink(player.picture()[CAPTION, :90]) == 0
    for key, view, title in [
        ("space", "apart", "apart (1 of 2) - Lift the cone."),
        ("Next", "alone", "alone (2 of 2) - Schön."),
        ("BackSpace", "apart", "apart (1 of 2)"),
    ]:
        player.log.clear()
        player.press(key)
        assert sum("moving" in line for line in player.log) >= 3
        assert title in player.title()
        assert ink(player.picture()[CAPTION, :90]) > 30
        assert_alike(player.picture(), rendered("--view", view))


def test_walking_is_at_eye_height_and_the_mouse_looks_round(screen, plates):
    # A walker whose eyes, at 0.93 of this height, are level with the middle of the block.
    burin("compile", plates / "toy.obj", "--set", f"entourage.height={1 / 0.93}", "-o", "toy.plate")
    with Player(screen, "toy.plate", "--view", "front") as player:

        def block():
            return extent(where(player.picture(), 0))

        player.send("mousemove", 600, 450)
        player.press("Tab")
        far = block()
        assert [far[0] + far[2], far[1] + far[3]] == pytest.approx([400, 300], abs=2)
        # The block's face is 2 high and 4 away, and the picture spans 50 degrees.
        focal_length = 150 / math.tan(math.radians(25))
        assert far[3] - far[1] == pytest.approx(2 / 4 * focal_length, abs=4)
        player.do("mousemove_relative", 0, 50)
        assert block()[1] == pytest.approx(150 - focal_length * math.tan(math.atan(1 / 4) + math.radians(6)), abs=3)
        player.do("mousemove_relative", "--", 0, -50)
        player.hold("s", frames=20)
        assert block()[3] - block()[1] < far[3] - far[1]
        assert not list(Path().glob("*.png"))
        player.press("Escape")
        assert_alike(player.picture(), rendered())


def test_a_walker_steps_by_the_place_of_keys_and_clicks_straight_ahead(screen):
    with swapped_keys(screen, "a", "q"), Player(screen, "toy.plate", "--view", "front") as player:
        player.press("Tab")
        player.do("mousemove_relative", 0, 140)
        player.do("click", 1)
        assert player.title() == "toy.plate - block - Burin"
        player.hold("q", frames=2)
        assert player.process.poll() is None


def test_a_dropped_plate_opens_and_another_file_is_refused(player):
    Path("notes.txt").write_text("This is not a plate at all, but a few words of text.")
    first = player.picture()
    player.drop(Path("notes.txt"))
    player.await_title("not a plate")
    # The message has the file's whole path, and takes several lines.
    assert changed(player.picture()[:170], first[:170]) == 0
    player.drop(Path("bar.plate").rename("a bär.plate"))
    player.await_title("a bär.plate - Burin")
    assert_alike(player.picture(), rendered(plate="a bär.plate"))


def test_a_plate_that_is_replaced_reloads_with_the_view_and_settings_kept(screen):
    with Player(screen, "toy.plate", "--view", "top", "--set", "part cone.part.show=off") as player:
        player.drag((200, 150), (210, 150), button=3)
        left, top, right, bottom = extent(where(player.picture(), 0))
        os.replace("bar.plate", "toy.plate")
        wait_for(lambda: extent(where(player.picture(), 0))[1] > top + 10)
        player.settle()
        inset = (bottom - top) * (4 - 2.5) / 4 / 2
        assert extent(where(player.picture(), 0)) == pytest.approx([left, top + inset, right, bottom - inset], abs=2)
        assert not where(player.picture(), 2).any()


def test_a_bad_replacement_leaves_the_last_good_plate_on_show(player):
    first = player.picture()
    Path("bad").write_bytes(Path("bar.plate").read_bytes()[:3000])
    os.replace("bad", "toy.plate")
    player.await_title("toy.plate: byte")
    Path("toy.plate").write_bytes(b"")
    player.await_title("empty")
    player.press("Left", "Right")
    assert changed(player.picture(), first) < 0.001


def test_a_mapped_plate_may_be_cut_short_and_rewritten_in_place(player):
    whole = Path("toy.plate").read_bytes()
    assert str(Path("toy.plate").resolve()) in Path(f"/proc/{player.process.pid}/maps").read_text()
    player.press("Left", "Left")
    turned = player.picture()
    os.truncate("toy.plate", 0)
    player.do("key", "Left", "e", "mousemove", 200, 150, "click", 1)
    player.await_title("toy.plate: the file is empty")
    assert ink(player.picture()[PICTURE]) == 0 < ink(player.picture()[MESSAGE])
    for content, title in ((b"\xff" * len(whole), "not a plate"), (whole, "toy.plate - Burin")):
        with open("toy.plate", "r+b") as file:
            file.write(content)
        player.await_title(title)
    assert changed(player.picture(), turned) == 0


def test_a_write_that_ends_after_the_file_was_stamped_is_noticed(player):
    # Of the stores through a mapping, only the first to each page stamps the file.
    with open("toy.plate", "r+b") as file, mmap.mmap(file.fileno(), 0) as content:
        content[0] ^= 1
        os.utime("toy.plate")
        player.await_title("not a plate")
        content[0] ^= 1
        player.await_title("toy.plate - Burin")


def test_writing_into_a_plate_while_frames_are_drawn_does_no_harm(screen, examples):
    # Frames of this model take long enough for most writes to land within one.
    burin("compile", examples / "crankshaft.obj", "--layout", "mapped", "-o", "shaft.plate")
    whole = Path("shaft.plate").read_bytes()
    with Player(screen, "shaft.plate", "--set", "shadow.mode=hard") as player:
        for content in [whole[:100], b"\x7f" * len(whole)] * 3:
            player.send("key", "e")
            while "moving" not in player.next_frame():
                pass
            for written, title in ((content, "shaft.plate: byte"), (whole, "shaft.plate - Burin")):
                with open("shaft.plate", "r+b") as file:
                    file.write(written)
                    file.truncate()
                player.await_title(title)
        assert ink(player.picture()[PICTURE]) > 100
