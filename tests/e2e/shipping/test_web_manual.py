"""A manual's web page, opened from disk in Chromium; and manuals in Sphinx, MkDocs and CMake."""

import base64
import io
import re
from pathlib import Path

import pytest
from harness import burin, differing_share, pixels
from installed import environment, run, snippet
from manual_files import Booklet, save_box, save_style
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

PAGE = "documentation-tools.md"
PHONE = {"width": 340, "height": 560, "deviceScaleFactor": 1, "mobile": False}
NO_WEBGL = "HTMLCanvasElement.prototype.getContext = OffscreenCanvas.prototype.getContext = () => null"
RECORD_GLIDE = """
const view = document.querySelector("burin-view"), set = view.set.bind(view);
window.amounts = [];
view.set = (key, value) => (key == "view.explode" && amounts.push(value), set(key, value));
"""


@pytest.fixture
def address(browser):
    burin("manual", save_box(), "--style", save_style(), "-o", "manual.html")
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
    browser.execute_cdp_cmd(
        "Emulation.setEmulatedMedia", {"features": [{"name": "prefers-reduced-motion", "value": "reduce"}]}
    )
    browser.get_log("browser")
    return Path("manual.html").resolve().as_uri()


def until(browser, expression):
    WebDriverWait(browser, 120, 0.1).until(lambda _: browser.execute_script(f"return {expression}"), expression)


def shown(browser):
    return [s.get_attribute("id") for s in browser.find_elements(By.TAG_NAME, "section") if s.is_displayed()]


def picture(browser):
    browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
    return pixels(io.BytesIO(browser.find_element(By.CSS_SELECTOR, ".current .picture").screenshot_as_png))


def test_the_reader_steps_through_turns_the_model_and_sees_parts_glide_in(browser, address):
    browser.get(f"{address}#step-1")
    until(browser, "document.body.matches('.live')")
    viewer = browser.find_element(By.TAG_NAME, "burin-view")
    assert shown(browser) == ["step-1"] and viewer.get_attribute("view") == "lid"
    assert viewer.shadow_root.find_element(By.CSS_SELECTOR, "p").text == ""
    assert browser.execute_script("return document.documentElement.scrollWidth") == PHONE["width"]
    browser.find_element(By.ID, "next").click()
    assert shown(browser) == ["step-2"] and viewer.get_attribute("view") == "bolts"
    assert browser.current_url.endswith("#step-2") and viewer.size["height"] > PHONE["height"] / 2

    before = picture(browser)
    ActionChains(browser, duration=0).drag_and_drop_by_offset(viewer, 80, 0).perform()
    assert differing_share(before, picture(browser)) > 0.01
    browser.execute_script(RECORD_GLIDE)
    browser.find_element(By.ID, "again").click()
    until(browser, "amounts.length > 1 && amounts.at(-1) === null")
    amounts = [float(amount) for amount in browser.execute_script("return amounts") if amount]
    assert amounts == sorted(amounts, reverse=True) and amounts[-1] == 0

    ActionChains(browser).send_keys(Keys.LEFT, "p").perform()
    assert shown(browser) == ["parts"]
    assert all(control.accessible_name for control in browser.find_elements(By.CSS_SELECTOR, "nav button, select"))
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0

    Path("printed.pdf").write_bytes(base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"]))
    cover, inventory, *steps = (" ".join(page) for page in Booklet("printed.pdf").pages)
    assert "Box" in cover and "1:1" in inventory and re.search("Lay the lid.*bolt", " ".join(steps))


def test_without_webgl_or_scripts_the_drawings_show(browser, address):
    added = browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": NO_WEBGL})
    browser.get(f"{address}#step-2")
    browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)
    until(browser, "document.querySelector('burin-view').shadowRoot.querySelector('[role=alert]').textContent")
    assert shown(browser) == ["step-2"] and not browser.find_element(By.ID, "turnable").is_displayed()
    assert (picture(browser) < 128).mean() > 0.003

    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    browser.refresh()
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    assert shown(browser) == ["cover", "parts", "step-1", "step-2"]
    assert not browser.find_element(By.TAG_NAME, "nav").is_displayed()


@pytest.fixture
def model():
    for folder in ("docs/models", "docs/guide"):
        Path(folder).mkdir(parents=True)
    burin("manual", save_box("docs/models/stool.gltf"), "--step", 1, "-o", "step.svg")
    return Path("docs/models/stool.gltf")


def check_page(path):
    text = Path(path).read_text()
    frame, booklet, step = (
        Path(path).parent / re.search(pattern, text)[1]
        for pattern in (r'<iframe src="(.*?)"', r'href="([^"]*)">PDF', r'<img src="([^"]*stool[^"]*)"')
    )
    assert "<title>Step stool</title>" in frame.read_text() and Booklet(booklet).pages[0] == ["Step", "stool"]
    assert step.read_bytes() == Path("step.svg").read_bytes()


def test_sphinx_takes_a_manual_or_a_step_in_a_line(prefix, model):
    Path("docs/conf.py").write_text(snippet(PAGE, "python") + "project = 'manual'\nroot_doc = 'guide/index'\n")
    Path("docs/guide/index.rst").write_text("Stool\n=====\n\n" + snippet(PAGE, "rst", 1))
    for builder in ("html", "latex"):
        run("sphinx-build", "-W", "-q", "-b", builder, "-d", "trees", "docs", builder, env=environment(prefix))
    check_page("html/guide/index.html")
    text = Path("latex/manual.tex").read_text()
    assert r"\usepackage{pdfpages}" in text and r"\sphinxincludegraphics" in text
    assert len(Booklet(Path("latex", re.search(r"\\includepdf\[pages=-\]\{(.*)\}", text)[1])).pages) > 2


def test_mkdocs_takes_a_manual_or_a_step_in_a_line(prefix, model):
    Path("mkdocs.yml").write_text("site_name: Manual\nplugins: [burin]\n")
    Path("docs/guide/index.md").write_text(snippet(PAGE, "markdown", 1))
    run("mkdocs", "build", "--strict", env=environment(prefix))
    check_page("site/guide/index.html")


def test_cmake_takes_a_manual_or_a_step_in_a_line(prefix, model):
    head = snippet(PAGE, "cmake").split("\n\n")[0]
    (model.parent / "CMakeLists.txt").write_text(f"{head}\n{snippet(PAGE, 'cmake', 1)}")
    run("cmake", "-S", model.parent, "-B", "build", "-G", "Ninja", env=environment(prefix))
    run("cmake", "--build", "build", env=environment(prefix))
    assert Booklet("build/stool.pdf").size() == pytest.approx([148, 210], abs=0.3)
    assert Path("build/step-1.svg").read_bytes() == Path("step.svg").read_bytes()
