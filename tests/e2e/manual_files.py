"""A small assembly with steps written by hand, and what is in the manuals that are made of it."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

from assembly_files import Item, bolt, plate, save_assembly

HOLES = [(2.1, -30, 0), (2.1, 30, 0)]
BOLT_LENGTH, BOLT_HEAD = 15 + 3, 7
STEPS = """
[view lid]
add = base, lid
caption = Lay the lid on the base.
[view bolts]
add = bolt
"""


def save_box(name="box.gltf"):
    """A lid on a base, and two bolts through both."""
    shared = bolt(15)
    plates = [Item("base", plate(100, 60, 0, 10, *HOLES)), Item("lid", plate(80, 40, 10, 15, *HOLES))]
    return save_assembly(*plates, *(Item("bolt", shared, at=(x, 0, 15)) for _, x, _ in HOLES), name=name)


def save_style(text=STEPS, name="steps.ini"):
    Path(name).write_text(text)
    return name


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


class Booklet:
    """Positions are in mm from the top left of a page."""

    def __init__(self, path):
        self.path = str(path)
        self.root = ElementTree.fromstring(output_of("pdftohtml", "-xml", "-i", "-stdout", "-zoom", "3", self.path))
        self.pages = [page.split() for page in output_of("pdftotext", "-raw", self.path, "-").split("\f")[:-1]]
        self.bookmarks = [(" ".join(item.text.split()), int(item.get("page"))) for item in self.root.iter("item")]

    def size(self):
        page = self.root.find("page")
        return [float(page.get(side)) * 25.4 / 216 for side in ("width", "height")]

    def texts(self, number):
        """Each run of text on a page, with its left, top, right and bottom."""
        for text in self.root.findall("page")[number - 1].iter("text"):
            left, top, width, height = (float(text.get(key)) * 25.4 / 216 for key in ("left", "top", "width", "height"))
            yield "".join(text.itertext()).strip(), (left, top, left + width, top + height)

    def draw(self, number, dots_per_mm):
        page = ["-f", str(number), "-singlefile", "-r", str(25.4 * dots_per_mm)]
        output_of("pdftoppm", *page, self.path, "page")
        return "page.ppm"
