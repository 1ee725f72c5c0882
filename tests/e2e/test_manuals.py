"""burin manual: the printed manual, and the web page as a document."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest
from assembly_files import Item, bolt, plate, save_assembly
from harness import CASES, burin, pixels
from manual_files import BOLT_HEAD, BOLT_LENGTH, STEPS, Booklet, output_of, save_box, save_style
from meshes import block, joined, soup
from solids import circle, extrude


def booklet(*options, style=STEPS, model=None):
    burin("manual", model or save_box(), "--style", save_style(style), *options, "-o", "manual.pdf")
    return Booklet("manual.pdf")


def runs(is_inked, gap):
    """The first and last index of each stretch of ink, where stretches lie more than `gap` apart."""
    (places,) = np.nonzero(is_inked)
    return [(run[0], run[-1]) for run in np.split(places, np.nonzero(np.diff(places) > gap)[0] + 1)]


def test_a_manual_has_a_cover_an_inventory_and_numbered_steps():
    made = booklet("--title", "Small box")
    assert made.size() == pytest.approx([210, 297], abs=0.3)
    assert made.pages[0] == ["Small", "box"]
    assert made.bookmarks == [("Small box", 1), ("① ② ③", 2), ("1 Lay the lid on the base.", 3), ("2", 3)]
    inventory, steps = (" ".join(page) for page in made.pages[1:])
    assert sorted(re.findall(r"\d×", inventory)) == sorted(re.findall(r"\d×", steps)) == ["1×", "1×", "2×"]
    assert "base 100 × 60 × 10 mm" in inventory and "lid 80 × 40 × 5 mm" in inventory
    assert [text for text, box in made.texts(3) if box[1] > 280 and box[0] > 180] == ["3"]
    assert len(output_of("pdfimages", "-list", "manual.pdf").splitlines()) == 2  # its heading alone
    page = pixels(made.draw(3, 2))
    assert np.ptp(page, axis=2).max() == 0 and (page == 0xD4).mean() > 0.01


@pytest.mark.parametrize("page", ["A5", "A6-landscape"])
def test_hardware_and_the_scale_bar_are_at_true_size_on_any_page(page):
    made, dots = booklet("--page", page), 6
    places = dict(reversed(list(made.texts(2))))
    ink = pixels(made.draw(2, dots), "L") < 100
    left, _, right, bottom = (round(side * dots) for side in places["1:1"])
    inside = ink[:, left : ink.shape[1] - left + dots]
    bar = inside[round(places["50 mm"][3] * dots) : bottom + 4 * dots, right:]
    rows = bar[bar.sum(axis=1) > 40 * dots]
    assert np.ptp(np.nonzero(rows[0])[0]) / dots == pytest.approx(2 * 25.4, abs=0.4)
    bolt = inside[round(places["2 in"][3] * dots) : round(places["2×"][1] * dots)]
    ((top, foot),) = runs(bolt.any(axis=1), dots)
    sizes = [(last - first) / dots for first, last in runs(bolt[: (top + foot) // 2 - 3].any(axis=0), dots)]
    assert [(foot - top) / dots, *sizes] == pytest.approx([BOLT_HEAD, BOLT_HEAD, BOLT_LENGTH], abs=0.6)


def test_a_model_and_its_plate_give_the_same_bytes_on_any_number_of_threads():
    burin("compile", save_box(), "-o", "box.plate")
    burin("manual", "box.gltf", "-o", "a.pdf", "--depfile", "a.d", env={"BURIN_THREADS": "1"})
    burin("manual", "box.plate", "-o", "b.pdf", env={"BURIN_THREADS": "3"})
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes()
    assert Path("a.d").read_text().split() == ["a.pdf:", "\\", "box.gltf"]


def test_plain_named_views_are_steps_after_their_overview():
    views = "[view all]\nexplode = 1\n[view a]\nisolate = base\n[view b]\nhide = bolt\n[view c]\n"
    made = booklet(style=views + "[view cover]\ncaption = Mk 2")
    assert [name for name, _ in made.bookmarks[2:]] == ["◎", "1", "2", "3"]
    assert made.pages[0] == ["Box", "Mk", "2"]
    assert [word for page in made.pages[2:] for word in page if word.isalpha() and word != "Box"] == [
        "base",
        "lid",
        "bolt",
    ]


def test_views_that_build_nothing_are_no_steps():
    assert booklet(style="[view side]\nfrom = 1,0,0\ncaption = Side").pages == booklet(style="").pages


def test_a_sub_assembly_and_a_turn_have_their_signs():
    steps = (
        "[view a]\nadd = base\nup = 0,1,0\n[view b]\nbuild = top\nadd = lid, bolt\n[view c]\njoin = top\nup = 0,-1,0\n"
    )
    burin("manual", save_box(), "--style", save_style(steps), "-o", "manual.html")
    first, aside, last = Path("manual.html").read_text().split('<section id="step-')[1:]
    assert "Set this aside until step 3" in aside and "What step 2 made" in last and "Turn it over" in last
    assert not re.search("aside|Turn it", first) and "Turn it" not in aside


def test_only_new_parts_that_look_alike_get_balloons():
    rails = [Item(name, block((x, 0, 0), (x + 10, long, 10))) for name, x, long in [("a", 0, 80), ("b", 50, 90)]]
    model = save_assembly(Item("base", block((-20, -20, -10), (90, 110, 0))), *rails)

    def numbers(step, style):
        burin("manual", model, "--style", save_style(style), "--step", step, "-o", "step.svg")
        return sorted(re.findall(r">(\d+)</text>", Path("step.svg").read_text()))

    assert numbers(2, "[view first]\nadd = base\n[view both]\nadd = a, b") == ["2", "3"]
    assert numbers(2, "[view first]\nadd = base\n[view both]\nadd = a, b\nballoons = off") == []
    assert numbers(1, "[view first]\nadd = base, a\n[view second]\nadd = b") == []


@pytest.mark.parametrize("back", [-1, 1])
def test_the_cover_looks_at_a_stair_from_its_foot(back):
    treads = [
        Item(f"tread {i}", block((-40, 20 * i, -15), (40, 20 * i + 20, 15)), at=(0, 0, 15 * back * i)) for i in range(3)
    ]
    burin("manual", save_assembly(*treads), "--up", "y", "-o", "manual.html")
    toward_eye = re.search('data-from="(.*?)"', Path("manual.html").read_text())[1].split(",")
    assert float(toward_eye[2]) * back < 0


@pytest.mark.parametrize("sides, keys", [(6, ["3"]), (8, [])])
def test_a_hexagonal_socket_asks_for_its_key(sides, keys):
    socket = circle(3.05 / 2 / np.cos(np.pi / sides), sides=sides)
    screw = joined(bolt(15), soup(extrude(circle(3.5, sides=24), 3, 6, socket)))
    plates = [Item("base", plate(60, 40, 0, 10, (2.1, 0, 0))), Item("lid", plate(50, 30, 10, 15, (2.1, 0, 0)))]
    burin("manual", save_assembly(*plates, Item("screw", screw, at=(0, 0, 15))), "-o", "manual.html")
    assert re.findall(r"Hex key </span>(.*?) mm", Path("manual.html").read_text()) == keys


def test_a_wordless_manual_has_only_its_title_and_units():
    words = {word for page in booklet("--wordless").pages for word in page if word.isalpha()}
    assert words == {"Box", "mm", "in"}


def test_many_kinds_and_long_words_stay_on_the_page_and_clear_of_each_other():
    names = [f"shelf_{i}_with_a_long_name_from_the_parts_library" for i in range(24)]
    model = save_assembly(*(Item(name, block((0, 0, i), (40 + i, 30, i + 1))) for i, name in enumerate(names)))
    made = booklet("--page", "A6", style=f"[view all]\nadd = *\ncaption = {'Go slowly. ' * 40}", model=model)
    assert len(made.pages) > 3 and sum(page.count("1×") for page in made.pages) == 2 * len(names)
    for number in range(1, len(made.pages) + 1):
        boxes = np.array([box for text, box in made.texts(number) if text])
        assert (boxes[:, :2] > 5).all() and (boxes[:, 2:] < np.array(made.size()) - 5).all()
        for a, b in itertools.combinations(boxes, 2):
            assert (np.minimum(a[2:], b[2:]) - np.maximum(a[:2], b[:2])).min() < 0.4


def test_text_in_any_script_stays_text():
    words = ["Stühle", "組み立て", "</p><script>alert(1)</script>", "(a)\\&amp;"]
    style = STEPS.replace("Lay the lid on the base.", " ".join(words)) + f"[part lid]\nlabel = {words[1]}"
    made = booklet("--title", words[2], style=style)
    assert set(words) <= set(made.pages[2]) and words[1] in made.pages[1] and made.bookmarks[0][0] == words[2]
    burin("manual", "box.gltf", "--style", "steps.ini", "--title", words[2], "-o", "manual.html")
    page = Path("manual.html").read_text()
    assert "<script>alert" not in page and page.count("&lt;script&gt;alert") == 3 and "(a)\\&amp;amp;" in page


def test_one_step_is_the_picture_of_its_view():
    burin("compile", save_box(), "--style", "manual", "--style", save_style(), "-o", "box.plate")
    burin("render", "box.plate", "--view", "bolts", "--size", "300x200", "-o", "view.svg")
    burin("manual", "box.plate", "--step", 2, "--size", "300x200", "-o", "step.svg")
    assert sorted(Path("step.svg").read_text().splitlines()) == sorted(Path("view.svg").read_text().splitlines())
    assert "no step 3: the last is 2" in burin("manual", "box.plate", "--step", 3, "-o", "x.svg", status=1).stderr


@pytest.mark.parametrize("side, taken", [(0.1, "in metres"), (100, "in mm"), (10, "nothing is shown at true size")])
def test_a_guess_at_the_unit_is_told(side, taken):
    Path("pair.obj").write_text(
        "".join(
            f"o {name}\n"
            + "".join(f"v {x} {y} {z}\n" for x, y, z in mesh.reshape(-1, 3) * side / 100)
            + "".join(f"f {i} {i + 1} {i + 2}\n" for i in range(-3 * len(mesh), 0, 3))
            for name, mesh in {"base": plate(100, 60, 0, 10), "lid": plate(80, 40, 10, 15)}.items()
        )
    )
    assert taken in burin("manual", "pair.obj", "-o", "manual.html").stderr
    assert ("100 × 60 × 10 mm" in Path("manual.html").read_text()) == (side != 10)


@pytest.mark.parametrize(
    "options, status, message",
    [
        (["-o", "a.pdf"], 1, "one part"),
        (["-o", "a.svg"], 2, "ends in .pdf or .html"),
        (["-o", "a.html", "--page", "A5"], 2, "--page is for PDF"),
        (["-o", "a.pdf", "--size", "800x600"], 2, "mm a side"),
        (["-o", "a.svg", "--step", "1.5"], 2, "not a step's number"),
    ],
)
def test_what_cannot_be_made_is_refused(options, status, message):
    assert message in burin("manual", CASES / "cube.obj", *options, status=status).stderr
    assert not list(Path().iterdir())
