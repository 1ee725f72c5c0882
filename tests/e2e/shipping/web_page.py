"""Pages that hold <burin-view> elements, and what a reader of one sees and does."""

import io
import itertools
import shutil

from harness import BUILD, burin, differing_share, pixels
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

PLAYER = BUILD / "share/burin/web"
WIDTH, HEIGHT = 320, 240

# Neither event bubbles, but both can be caught on their way down.
HEAD = f"""<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<style>body{{margin:0}} burin-view{{width:{WIDTH}px;height:{HEIGHT}px}}</style>
<script>
var events = [];
for (const type of ["load", "error"])
  document.addEventListener(type, (e) => e.target.localName == "burin-view" && events.push(e.message ?? type), true);
</script>"""
TALL = '<div style="height:4000px"></div>'


def element(src="idler.plate", controls="none", **attributes):
    others = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f'<burin-view id="figure" src="{src}" controls="{controls}"{others}></burin-view>'


def assert_alike(first, second):
    assert differing_share(first, second, threshold=48) < 0.002


def assert_unlike(first, second):
    assert differing_share(first, second, threshold=48) > 0.01


class Site:
    """A served folder with the player in it, and the browser's one tab."""

    def __init__(self, browser, serve, folder):
        shutil.copytree(PLAYER, folder / "player")
        self.browser, self.folder, self.address = browser, folder, serve(folder)
        self.numbers = itertools.count()
        self.renders = {}

    def native(self, *options, plate="idler.plate"):
        """The picture that `burin render` gives."""
        key = plate, *options
        if key not in self.renders:
            burin("render", self.folder / plate, "--size", f"{WIDTH}x{HEIGHT}", *options, "-o", "native.png")
            self.renders[key] = pixels("native.png")
        return self.renders[key]

    def emulate(self, motion="reduce", scheme="light"):
        features = {"prefers-reduced-motion": motion, "prefers-color-scheme": scheme}
        listed = [{"name": name, "value": value} for name, value in features.items()]
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": listed})

    def open(self, body, events=1, fragment=""):
        name = f"page{next(self.numbers)}.html"
        (self.folder / name).write_text(f'{HEAD}<body>{body}<script src="player/burin-view.js"></script>')
        self.browser.get(f"{self.address}/{name}{fragment}")
        self.until(f"events.length >= {events}")
        # Until the figure has been painted, the browser would not send it touches or the wheel.
        self.settle()

    def run(self, script):
        """In the script, `view` is the first figure."""
        return self.browser.execute_script(f'const view = document.querySelector("burin-view"); {script}')

    def value(self, expression):
        return self.run(f"return {expression}")

    def until(self, expression):
        WebDriverWait(self.browser, 120, 0.03).until(lambda _: self.value(expression), expression)

    def settle(self):
        self.value(
            "(async () => { for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame); })()",
        )

    def figure(self, index=0):
        return self.browser.find_elements(By.TAG_NAME, "burin-view")[index]

    def inside(self, selector):
        return self.figure().shadow_root.find_element(By.CSS_SELECTOR, selector)

    def picture(self, index=0):
        self.settle()
        return pixels(io.BytesIO(self.figure(index).screenshot_as_png))

    def mouse_at(self, x, y):
        """The start of a chain of actions, at a position in the first figure."""
        chain = ActionChains(self.browser, duration=0)
        return chain.move_to_element_with_offset(self.figure(), x - WIDTH // 2, y - HEIGHT // 2)

    def double_click(self, x, y):
        """At a position in the window. WebDriver's own would be two single clicks if they were 0.5 s apart."""
        for count, kind in itertools.product((1, 2), ("mousePressed", "mouseReleased")):
            event = {"type": kind, "x": x, "y": y, "button": "left", "clickCount": count}
            self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", event)

    def swipe(self, *strokes):
        """Each finger goes from (x, y) to (x, y) of the window, and rests before it lifts."""
        for step in range(8):
            share = min(step, 5) / 5
            points = [
                {"id": i, "x": x0 + (x1 - x0) * share, "y": y0 + (y1 - y0) * share}
                for i, (x0, y0, x1, y1) in enumerate(strokes)
            ]
            kind = "touchMove" if step else "touchStart"
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def complaints(self):
        """The console's warnings and errors since the last call, without the software driver's notes on speed."""
        entries = self.browser.get_log("browser")
        return [
            entry["message"] for entry in entries if "GL Driver Message (OpenGL, Performance" not in entry["message"]
        ]
