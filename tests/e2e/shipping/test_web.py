"""<burin-view> and `burin html` in headless Chromium. Pictures are compared with those of `burin render`."""

import base64
import io
import json
import math
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from harness import CASES, ROOT, burin, differing_share, pixels
from plate_reader import Plate
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from web_page import HEIGHT, TALL, WIDTH, Site, assert_alike, assert_unlike, element
from window import Player, x_server

DEGREES_PER_PIXEL = 0.4


@pytest.fixture(scope="module")
def built_site(browser, serve, examples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    # A file lays out its marks for its own size, and the player scales a stored layout.
    idler = examples / "idler.gltf", "--style", ROOT / "examples/idler.ini", "--set", "marks.show=off"
    temple = examples / "temple.obj", "--style", ROOT / "examples/temple.ini"
    burin("compile", *idler, "-o", folder / "idler.plate")
    burin("compile", *idler, "--layout", "mapped", "-o", folder / "mapped.plate")
    burin("compile", *temple, "-o", folder / "temple.plate")
    burin("compile", examples / "crankshaft.obj", "--style", "metal", "-o", folder / "metal.plate")
    burin("compile", CASES / "bar_through_box.obj", "--style", "blueprint", "-o", folder / "blueprint.plate")
    burin(
        "compile",
        examples / "idler.gltf",
        "--style",
        "drawing",
        "--set",
        "lines.centre_width=2",
        "-o",
        folder / "drawing.plate",
    )
    # Zoomed out, so that it stays inside the picture however it is turned.
    cube = CASES / "cube.obj", "--up", "z", "--from", "0,-1,0", "--zoom", "0.5"
    burin("compile", *cube, "-o", folder / "cube.plate")
    burin("compile", *cube, "--style", "line", "-o", folder / "line.plate")
    (folder / "poster.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}">'
        '<rect width="100%" height="100%" fill="#f0f"/></svg>'
    )
    return Site(browser, serve, folder)


@pytest.fixture
def site(built_site):
    built_site.emulate()
    built_site.complaints()
    yield built_site
    ActionChains(built_site.browser).reset_actions()


def poster_share(picture):
    return (np.abs(picture - [255, 0, 255]).max(axis=2) < 30).mean()


def ink_box(picture):
    """Left, top, right and bottom of what is not white."""
    rows, columns = np.nonzero(picture.min(axis=2) < 128)
    return np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1])


def assert_cube_turned(before, after, across=0, down=0):
    """A square that turns by t is cos t + sin t times as wide."""
    sizes = [box[2:] - box[:2] for box in (ink_box(before), ink_box(after))]
    growth = [math.cos(math.radians(t)) + math.sin(math.radians(t)) for t in (across, down)]
    assert sizes[1] == pytest.approx(sizes[0] * growth, abs=3)


def assert_cube_zoomed(before, after, factor):
    widths = [box[2] - box[0] for box in (ink_box(before), ink_box(after))]
    assert widths[1] == pytest.approx(widths[0] * factor, abs=4)


def bare_picture(site):
    """Without controls, labels and focus ring, which the native picture lacks."""
    style = "for (const e of view.shadowRoot.querySelectorAll('nav, p, span')) e.style.display ="
    site.run(f"{style} 'none'")
    site.run("view.shadowRoot.querySelector('canvas').style.outline = 'none'")
    picture = site.picture()
    site.run(f"{style} ''")
    return picture


@pytest.mark.parametrize(
    "plate, view",
    [
        ("idler.plate", "home"),
        ("mapped.plate", "home"),
        ("idler.plate", "nuts"),
        ("temple.plate", "home"),
        ("temple.plate", "approach"),
        ("metal.plate", "front"),
        ("blueprint.plate", "home"),
        ("drawing.plate", "top"),
    ],
)
def test_picture_matches_the_native_png(site, plate, view):
    site.open(element(plate, view=view))
    picture, native = bare_picture(site), site.native("--view", view, plate=plate)
    assert_alike(picture, native)
    assert np.abs(picture - native).mean() < 1
    assert_unlike(picture, np.broadcast_to(picture[0, 0], picture.shape))
    assert site.complaints() == []


def test_balloons_match_except_for_the_shape_of_their_digits(site):
    """The page sets the digits in the browser's font."""
    site.open(element(view="parts"))
    picture, native = bare_picture(site), site.native("--view", "parts")
    burin("render", site.folder / "idler.plate", "--view", "parts", "--size", f"{WIDTH}x{HEIGHT}", "-o", "parts.svg")
    circles = [
        [float(c.get(key)) for key in ("cx", "cy", "r")] for c in ElementTree.parse("parts.svg").findall(".//{*}circle")
    ]
    rows, columns = np.mgrid[:HEIGHT, :WIDTH]
    discs = [np.hypot(columns - x, rows - y) < radius - 3 for x, y, radius in circles if radius > 8]
    assert len(discs) == 8 and all(picture[disc].min() < 100 for disc in discs)
    outside = ~np.any(discs, axis=0)
    assert_alike(picture[outside][None], native[outside][None])


def test_marks_look_as_in_a_png_and_the_window_and_their_text_is_the_page_s_own(site):
    Path("marks.ini").write_text("[note a]\nat = 0,0,0\ntext = <b>螺丝</b>\n[dimension b]\nkind = overall\n")
    # Framed by hand, since a file and the player each work out the room for marks, a few pixels apart.
    options = CASES / "cube.obj", "--style", "marks.ini", "--target", "0.5,0.5,0.5", "--zoom", "0.6"
    burin("html", *options, "-o", "marks.html")
    assert not Plate(embedded_plate("marks.html")).section("LETR")
    shutil.copy("embedded.plate", site.folder / "marks.plate")
    site.open(element("marks.plate"))
    burin("render", *options, "-o", "marks.svg")
    expected = sorted(text.text for text in ElementTree.parse("marks.svg").findall(".//{*}text"))
    tree = site.browser.execute_cdp_cmd("Accessibility.getFullAXTree", {})["nodes"]
    spoken = [node["name"]["value"] for node in tree if node.get("role", {}).get("value") == "StaticText"]
    assert sorted(spoken) == expected and "<b>螺丝</b>" in expected
    assert differing_share(bare_picture(site), site.native(plate="marks.plate"), 96) < 0.02

    burin("compile", *options, "-o", "marks.plate")
    with x_server() as screen, Player(screen, "marks.plate", size=(WIDTH, HEIGHT)) as player:
        window = player.picture()[:-25]  # above its message
    with_text = differing_share(bare_picture(site)[:-25], window, 96)
    site.run("view.shadowRoot.querySelector('svg').remove()")
    # Text in the wrong place would make the pictures differ more than no text does.
    assert with_text < 0.7 * differing_share(bare_picture(site)[:-25], window, 96)


def embedded_plate(page):
    Path("embedded.plate").write_bytes(base64.b64decode(re.search('plate;base64,([^"]+)', Path(page).read_text())[1]))
    return Path("embedded.plate")


def test_keys_set_by_script_match_the_command_line(site):
    settings = {"view.cut": "x", "view.explode": "0.5", "lines.hidden": "dashed", "shadow.mode": "soft"}
    site.open(element())
    site.run(f"for (const pair of Object.entries({json.dumps(settings)})) view.set(...pair)")
    site.run("view.set('view.zoom', '1')")
    assert_alike(site.picture(), site.native(*(f"--set={key}={value}" for key, value in settings.items())))
    refusal = site.run("try { view.set('lines.width', 'wide') } catch (error) { return error.message }")
    assert refusal == "lines.width: 'wide' is not a number from 0 to 100"


@pytest.mark.parametrize("model", ["splash", "phong", "flat"])
def test_other_shading_models_match_too(site, model):
    site.open(element("metal.plate"))
    site.run(f"view.set('shading.model', '{model}')")
    assert_alike(site.picture(), site.native(f"--set=shading.model={model}", plate="metal.plate"))


def test_dragging_turns_and_pans_and_a_double_click_goes_back(site):
    site.open(element("cube.plate"))
    start = site.picture()
    site.mouse_at(100, 100).click_and_hold().move_by_offset(75, 0).release().move_by_offset(20, 20).perform()
    assert_cube_turned(start, bare_picture(site), across=75 * DEGREES_PER_PIXEL)
    site.double_click(10, 10)
    assert_alike(site.picture(), start)
    site.mouse_at(10, 10).key_down(Keys.SHIFT).click_and_hold().move_by_offset(30, 20).release().perform()
    assert ink_box(bare_picture(site)) - ink_box(start) == pytest.approx([30, 20, 30, 20], abs=1)


def test_keyboard_turns_zooms_and_goes_back(site):
    site.open(element("cube.plate", alt="A cube") + TALL)
    start = site.picture()
    ActionChains(site.browser).send_keys(Keys.TAB).perform()
    canvas = site.inside("canvas:focus")
    assert canvas.accessible_name == "A cube"
    canvas.send_keys(Keys.DOWN * 3)
    assert_cube_turned(start, bare_picture(site), down=30)
    canvas.send_keys(Keys.HOME, "+")
    assert_cube_zoomed(start, bare_picture(site), 1.25)
    assert site.value("scrollY") == 0
    canvas.send_keys(Keys.PAGE_DOWN)
    site.until("scrollY > 0")


def test_wheel_scrolls_the_page_unless_control_is_held(site):
    site.open(element("cube.plate") + TALL)
    start, middle = site.picture(), ScrollOrigin.from_viewport(WIDTH // 2, HEIGHT // 2)
    ActionChains(site.browser).scroll_from_origin(middle, 0, 100).perform()
    site.until("scrollY == 100")
    site.run("scrollTo(0, 0)")
    assert_alike(bare_picture(site), start)
    ActionChains(site.browser).key_down(Keys.CONTROL).scroll_from_origin(middle, 0, 100).perform()
    assert_cube_zoomed(start, bare_picture(site), math.exp(-0.2))
    assert site.value("scrollY") == 0


def test_wheel_attribute_zooms_without_control(site):
    site.open(element("cube.plate", wheel="") + TALL)
    start, middle = site.picture(), ScrollOrigin.from_viewport(WIDTH // 2, HEIGHT // 2)
    ActionChains(site.browser).scroll_from_origin(middle, 0, 100).perform()
    assert_cube_zoomed(start, bare_picture(site), math.exp(-0.2))
    assert site.value("scrollY") == 0


def test_fingers_turn_and_pinch_but_an_upward_swipe_scrolls(site):
    site.open(element("cube.plate") + TALL)
    start = site.picture()
    site.swipe((100, 120, 200, 120))
    assert_cube_turned(start, bare_picture(site), across=100 * DEGREES_PER_PIXEL)
    site.open(element("cube.plate") + TALL)
    site.swipe((100, 120, 70, 120), (220, 120, 250, 120))
    zoomed = bare_picture(site)
    assert_cube_zoomed(start, zoomed, 1.5)
    assert site.value("scrollY") == 0
    site.swipe((160, 220, 160, 60))
    site.until("scrollY > 50")
    site.run("document.querySelector('div').remove()")
    assert_alike(bare_picture(site), zoomed)


def test_controls_go_through_steps_and_views(site):
    site.open(element(controls=""))
    for _ in range(2):
        site.inside("[title='Next step']").click()
    assert site.inside("[aria-live]").text == "Press a bushing into each support, from the outside."
    drawing, caption, controls = (site.inside(selector).rect for selector in ("canvas", "[aria-live]", "nav"))
    assert drawing["y"] + drawing["height"] <= caption["y"] <= controls["y"] - caption["height"]
    assert_alike(bare_picture(site), site.native("--view", "bushings"))
    site.inside("canvas").send_keys("n")
    assert site.figure().get_attribute("view") == "shaft"
    for _ in range(4):
        site.inside("[title='Previous step']").click()
    views = Select(site.inside("select"))
    assert views.first_selected_option.text == "home"
    assert [option.text for option in views.options][1:7] == ["parts", "bushings", "shaft", "mount", "nuts", "iso"]
    views.select_by_value("top")
    assert_alike(bare_picture(site), site.native("--view", "top"))


def test_slider_explodes_the_assembly(site):
    site.open(element(controls=""))
    site.inside("input").send_keys(Keys.END)
    assert_alike(bare_picture(site), site.native("--explode", "1"))
    site.run("view.set('view.explode', '0.25')")
    assert site.inside("input").get_property("value") == "0.25"


def test_a_single_part_has_no_steps_or_slider_but_goes_full_screen(site):
    site.open(element("cube.plate", controls=""))
    assert not site.inside("input").is_displayed() and not site.inside("[title='Next step']").is_displayed()
    site.inside("[title='Full screen']").click()
    site.until(f"document.fullscreenElement == view && view.shadowRoot.querySelector('canvas').width > {4 * WIDTH}")
    # By key, since the button may still be moving.
    site.inside("[title='Full screen']").send_keys(Keys.ENTER)
    site.until(f"!document.fullscreenElement && view.shadowRoot.querySelector('canvas').width == {2 * WIDTH}")


def test_hovering_names_the_part(site):
    site.open(element())
    for part in ("pulley", "base"):
        changed = np.abs(site.native("--highlight", part) - site.native()).max(axis=2) > 40
        # The middle of a block of pixels that the highlight changes.
        blocks = np.argwhere(np.lib.stride_tricks.sliding_window_view(changed, (7, 7)).all(axis=(2, 3)))
        y, x = blocks[len(blocks) // 2] + 3
        site.mouse_at(int(x), int(y)).perform()
        assert site.inside("span").text == part
    site.mouse_at(3, 3).perform()
    assert not site.inside("span").is_displayed()


def test_links_in_the_text_show_a_part_or_a_view(site):
    links = '<a href="#figure:part=right%20support">part</a> <a href="#figure:view=mount">view</a>'
    site.open(element() + links)
    site.browser.find_element(By.LINK_TEXT, "part").click()
    assert_alike(site.picture(), site.native("--highlight", "right support"))
    site.browser.find_element(By.LINK_TEXT, "view").click()
    assert_alike(bare_picture(site), site.native("--view", "mount"))
    site.run("view.setAttribute('view', 'home')")
    site.browser.find_element(By.LINK_TEXT, "view").click()
    assert site.figure().get_attribute("view") == "mount"


def test_a_link_from_another_page_scrolls_to_the_figure(site):
    site.open(TALL + element(), fragment="#figure:view=top")
    assert site.value("scrollY") > 3000
    assert_alike(site.picture(), site.native("--view", "top"))


def test_nothing_is_fetched_until_near_and_nothing_from_elsewhere(site, serve):
    policy = "default-src 'self'; script-src 'self' 'unsafe-inline' 'wasm-unsafe-eval'; img-src 'self' data:"
    meta = f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
    serve.requested.clear()
    adopt = f"<script>document.head.insertAdjacentHTML('beforeend', {json.dumps(meta)})</script>"
    site.open(TALL + element("cube.plate?lazy") + adopt, events=0)
    assert not [path for path in serve.requested if "plate" in path or "wasm" in path]
    site.run("view.scrollIntoView()")
    site.until("events.length && performance.getEntriesByType('resource').length >= 3")
    fetched = site.value("performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert fetched == [f"{site.address}/{p}" for p in ("player/burin-view.js", "player/burin.wasm", "cube.plate?lazy")]
    assert_alike(site.picture(), site.native(plate="cube.plate"))
    assert site.complaints() == []


def test_printing_shows_the_poster_even_of_a_figure_never_seen(site):
    site.open(element("cube.plate", "", poster="poster.svg") + TALL + element("cube.plate", poster="poster.svg?far"))
    assert poster_share(site.picture()) == 0
    Path("page.pdf").write_bytes(base64.b64decode(site.browser.print_page()))
    subprocess.run(["pdftoppm", "-r", "24", "-png", "page.pdf", "sheet"], check=True)
    sheets = [pixels(path) for path in Path().glob("sheet*.png")]
    area = sum(poster_share(sheet) * sheet[..., 0].size for sheet in sheets)
    assert area == pytest.approx(2 * WIDTH * HEIGHT / 16, rel=0.06)


def test_without_webgl_there_is_the_poster_or_a_message(site):
    refuse = """<script>const real = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind) { return kind == "2d" ? real.call(this, kind) : null };
    </script>"""
    site.open(refuse + element(controls="") + element(controls="", poster="poster.svg"), events=2)
    assert site.inside("[role=alert]").text == "This figure cannot be shown: it needs WebGL 2"
    site.until("document.querySelector('[poster]').shadowRoot.querySelector('img').naturalWidth")
    assert poster_share(site.picture(1)) == 1


@pytest.mark.parametrize("motion, glides", [("no-preference", True), ("reduce", False)])
def test_views_glide_unless_motion_is_reduced(site, motion, glides):
    # The page's clock moves only when the test says so.
    clock = """<script>var now = 0; performance.now = () => now; const real = requestAnimationFrame;
    requestAnimationFrame = (callback) => real(() => callback(now));</script>"""
    site.emulate(motion=motion)
    site.open(clock + element("cube.plate"))
    start, goal = site.picture(), site.native("--view", "iso", plate="cube.plate")
    site.run("view.setAttribute('view', 'iso'); now = 300")
    assert_unlike(site.picture(), start)
    (assert_unlike if glides else assert_alike)(site.picture(), goal)
    site.run("now = 700")
    assert_alike(site.picture(), goal)


def test_lines_follow_the_page_from_light_to_dark(site):
    sheet = "<style>@media (prefers-color-scheme: dark) { body { background: #102030; color: #eee } }</style>"
    site.open(sheet + element("line.plate"))
    assert_alike(site.picture(), site.native(plate="line.plate"))
    site.emulate(scheme="dark")
    dark = site.native("--set=picture.paper=#102030", "--set=lines.colour=#eeeeee", plate="line.plate")
    assert_alike(site.picture(), dark)
    site.run("view.set('lines.colour', 'red'); document.body.style.background = '#000'")
    assert_alike(site.picture(), site.native("--set=picture.paper=black", "--set=lines.colour=red", plate="line.plate"))


def test_a_shaded_figure_keeps_its_tones_on_a_dark_page(site):
    site.open(element())
    site.run("document.body.style = 'background: #000; color: #fff'")
    dark = site.picture()
    burin("render", site.folder / "idler.plate", "--size", f"{WIDTH}x{HEIGHT}", "--transparent", "-o", "clear.png")
    alpha = np.pad(pixels("clear.png", "RGBA")[..., 3], 3)
    nearby = np.lib.stride_tricks.sliding_window_view(alpha, (7, 7))
    within, without = nearby.min(axis=(2, 3)) == 255, nearby.max(axis=(2, 3)) == 0
    assert dark[without].max() == 0
    assert differing_share(dark[within][None], site.native()[within][None], threshold=48) < 0.01
    assert (dark[~within].min(axis=1) > 200).sum() > WIDTH


SPY = """<script>var contexts = [], textures = 0;
const real = HTMLCanvasElement.prototype.getContext, gl = WebGL2RenderingContext.prototype;
HTMLCanvasElement.prototype.getContext = function (kind, options) {
  const context = real.call(this, kind, options);
  if (kind != "2d") contexts.push(context);
  return context;
};
for (const [name, change] of [["createTexture", 1], ["deleteTexture", -1]]) {
  const method = gl[name];
  gl[name] = function (texture) { textures += change; return method.call(this, texture) };
}</script>"""


def test_it_draws_again_after_losing_its_context(site):
    site.open(SPY + element())
    site.run("contexts[0].getExtension('WEBGL_lose_context').loseContext(); view.setAttribute('view', 'top')")
    site.until("contexts.length == 2")
    assert_alike(site.picture(), site.native("--view", "top"))
    assert site.value("events") == ["load"]


def test_thirty_figures_share_one_context_and_give_back_its_memory(site):
    names = ["cube.plate", "line.plate"] * 15
    small = "<style>burin-view { display: inline-block; width: 96px; height: 72px }</style>"
    site.open(SPY + small + "".join(map(element, names)) + TALL, events=30)
    assert site.value("events") == ["load"] * 30 and site.value("contexts.length") == 1
    Path("window.png").write_bytes(site.browser.get_screenshot_as_png())
    window = pixels("window.png")
    for name in set(names):
        burin("render", site.folder / name, "--size", "96x72", "-o", f"{name}.png")
    corners = site.value("[...document.querySelectorAll('burin-view')].map((e) => e.getBoundingClientRect())")
    for name, corner in zip(names, corners):
        x, y = round(corner["x"]), round(corner["y"])
        assert_alike(window[y:, x:][:72, :96], pixels(f"{name}.png"))
    assert site.value("textures") >= 30
    site.run("scrollTo(0, 3000)")
    site.until("textures == 0")
    assert site.complaints() == []


def test_a_figure_can_be_moved_and_given_another_plate(site):
    site.open(element("line.plate"))
    site.run("document.body.append(view)")
    site.until("events.length == 2")
    site.run("view.setAttribute('src', 'cube.plate')")
    site.until("events.length == 3")
    assert_alike(site.picture(), site.native(plate="cube.plate"))


DAMAGE = {
    "cut_short": lambda data: data[: len(data) // 2],
    "changed": lambda data: data[:-200] + bytes(byte ^ 0x55 for byte in data[-200:-100]) + data[-100:],
    "not_a_plate": lambda data: b"<html>Please log in before you read this page.</html>",
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_plate_shows_the_message_of_burin_check_and_harms_no_other(site, damage):
    path = site.folder / f"{damage}.plate"
    path.write_bytes(DAMAGE[damage]((site.folder / "idler.plate").read_bytes()))
    cause = burin("check", path, status=1).stderr.strip().split(f"{path}: ")[1]
    site.open(element(path.name) + element("cube.plate"), events=2)
    assert site.inside("[role=alert]").text == f"This figure cannot be shown: {cause}"
    assert sorted(site.value("events")) == [f"This figure cannot be shown: {cause}", "load"]
    assert_alike(site.picture(1), site.native(plate="cube.plate"))


@pytest.mark.parametrize(
    "attributes, cause",
    [({"src": "absent.plate"}, "the server answers 404"), ({"view": "absent"}, "there is no view called 'absent'")],
)
def test_a_wrong_attribute_shows_a_message(site, attributes, cause):
    site.open(element(**{"src": "cube.plate"} | attributes))
    assert site.inside("[role=alert]").text == f"This figure cannot be shown: {cause}"


def rasterised(svg):
    return pixels(io.BytesIO(subprocess.check_output(["rsvg-convert", "--background-color=white"], input=svg)))


def open_from_disk(site, path):
    site.browser.get(Path(path).resolve().as_uri())
    site.until("view.shadowRoot.querySelector('.live')")
    site.run(f"view.style = 'width: {WIDTH}px; height: {HEIGHT}px'")
    site.settle()


def test_html_page_opens_from_disk_with_its_options_and_a_poster(site):
    burin("html", site.folder / "idler.plate", "--explode", "1", "--hide", "base", "-o", "idler.html")
    open_from_disk(site, "idler.html")
    assert_alike(bare_picture(site), site.native("--explode", "1", "--hide", "base"))
    assert site.value("performance.getEntriesByType('resource').filter((e) => !e.name.startsWith('data:'))") == []
    options = "--explode", "1", "--hide", "base", "--set", "shading.model=none"
    burin("render", site.folder / "idler.plate", *options, "-o", "poster.svg")
    poster = base64.b64decode(site.figure().get_attribute("poster").split(",")[1])
    assert_alike(rasterised(poster), rasterised(Path("poster.svg").read_bytes()))
    assert site.inside("img").get_property("naturalWidth") > 0
    assert site.complaints() == []


def test_html_page_keeps_names_and_captions_as_text(site):
    markup = "<img src=x onerror=window.hit=1>"
    stem, part, step = f"\"'>&amp;{markup}", f"</script>{markup}", f'">{markup}'
    caption = f"</burin-view><script>window.hit=1</script> Größe 軸 {markup}"
    Path(f"{stem}.obj").write_text(f"o {part}\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")
    Path("style.ini").write_text(f"[view {step}]\nfrom = 0,0,1\ncaption = {caption}\n")
    burin("html", f"{stem}.obj", "--style", "style.ini", "--view", step, "-o", "page.html")
    open_from_disk(site, "page.html")
    site.mouse_at(WIDTH // 2, HEIGHT // 4).perform()
    assert site.browser.title == stem and site.inside("canvas").accessible_name == stem
    assert site.inside("span").text == part
    assert site.inside("[aria-live]").text == caption
    assert Select(site.inside("select")).first_selected_option.text == step
    assert site.value("[window.hit, document.scripts.length, document.images.length]") == [None, 1, 0]
    assert site.complaints() == []
