"""Style files as editors save them and as people type them."""

import html
import re
from pathlib import Path

import pytest
from harness import burin, info
from model_files import OBJ, refusal, save

STYLE = """; A comment
[lines]
width = 2.5
colour = #102030
[part br*]
shading.model = flat
[view Rückseite]
from = 1,-2,1
caption = Tür #4
"""
FORMS = {
    "byte-order mark": STYLE.encode("utf-8-sig"),
    "UTF-16": STYLE.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": STYLE.encode("cp1252"),
    "CRLF": STYLE.replace("\n", "\r\n"),
    "CR": STYLE.replace("\n", "\r"),
    "no last line end": STYLE.rstrip(),
    "indents": STYLE.replace("\n", " \n\t "),
    "no blanks": STYLE.replace(" = ", "="),
    "no-break spaces": STYLE.replace(" = ", "\xa0=\xa0"),
    "upper case": STYLE.replace("[lines]", "[LINES]").replace("width", "Width"),
    "comments": STYLE.replace("\n", " ; why\n").replace("2.5", "2.5  # checked"),
    "a long comment": STYLE.replace("A comment", "x = [y] " * 200).replace("2.5", "2.5 ;" + "z" * 999),
    "quotes": STYLE.replace("Tür #4", '"Tür #4"'),
    "quotes and comments": re.sub("= (.*)", r'= "\1" # it is "so" ; really', STYLE),
    "single quotes": STYLE.replace("flat", "'flat'\t# why").replace("#102030", "'#102030'"),
    "a quoted glob": STYLE.replace("br*", '"br*"').replace("part ", "part\t"),
    "comments after tabs": STYLE.replace("2.5", "2.5\t#checked").replace("#102030", "#102030\t# navy"),
    "comments after sections": STYLE.replace("]", "] # see [1]").replace("; A", "# A"),
}


@pytest.fixture(autouse=True)
def brick(in_temporary_folder):
    save("brick.obj", OBJ)


def plate_with(style):
    assert "warning" not in burin("compile", "brick.obj", "--style", save("look.ini", style)).stderr
    return Path("brick.plate").read_bytes()


@pytest.mark.parametrize("form", FORMS)
def test_a_style_is_read_however_it_was_saved(form):
    assert plate_with(FORMS[form]) == plate_with(STYLE)


@pytest.mark.parametrize("caption, code_page", [("Дверь", "cp1251"), ("后面", "gbk"), ("ドア", "shift_jis")])
def test_text_in_another_code_page_gets_a_warning(caption, code_page):
    style = save("look.ini", f"[view a]\ncaption = {caption}\n".encode(code_page))
    assert re.search("look.ini: line 2: .*save it as UTF-8", burin("info", "brick.obj", "--style", style).stderr)


def test_the_style_reaches_the_drawing():
    plate_with(STYLE.replace("[lines]", "preset = line\n[lines]"))
    burin("render", "brick.plate", "-o", "out.svg", "--view", "Rückseite")
    assert "#102030" in Path("out.svg").read_text() and "<title>Tür #4</title>" in Path("out.svg").read_text()


@pytest.mark.parametrize(
    "written, meant",
    [
        ("Step # 2 of 3 # last", "Step # 2 of 3 # last"),
        ("#1", "#1"),
        ("'Tis the dogs'", "'Tis the dogs'"),
        ('"Lift; turn ; drop" ; unseen', "Lift; turn ; drop"),
        ('"Bolt #4" # unseen', "Bolt #4"),
    ],
)
def test_a_caption_keeps_its_marks(written, meant):
    plate_with(f"preset = 'line' # plain\n[view a]\ncaption = {written}\n")
    burin("render", "brick.plate", "-o", "out.svg", "--view", "a")
    assert html.unescape(re.search("<title>(.*?)</title>", Path("out.svg").read_text())[1]) == meant


@pytest.mark.parametrize(
    "written, globs",
    [
        ("nut # the small one", ["nut"]),
        ("Bolt #4, Bolt # 5, Pin #A #three of them", ["Bolt #4", "Bolt # 5", "Pin #A"]),
        ('"left nut", "Bolt # big" # two', ["left nut", "Bolt # big"]),
    ],
)
def test_a_list_of_globs_may_have_quotes_and_a_comment(written, globs):
    warnings = burin("info", "brick.obj", "--style", save("look.ini", f"[view a]\nhide = {written}\n")).stderr
    assert ", ".join(re.findall(r"'(.*)' matches no part", warnings)) == ", ".join(globs)


def test_long_lines_and_section_names_are_kept_whole():
    name, caption = "view" * 100, "Turn the screw. " * 300 + "Done."
    plate_with(f"preset = line\n[view {name}]\ncaption = {caption} ; unseen\n")
    assert info("brick.plate")["views"] == [{"name": name}]
    burin("render", "brick.plate", "-o", "out.svg", "--view", name)
    assert f"<title>{caption}</title>" in Path("out.svg").read_text()


def test_a_value_far_along_its_line_is_found():
    assert plate_with(STYLE.replace("width =", "width" + " " * 300 + "=")) == plate_with(STYLE)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("[lines]\nwieght = depth", "line 2: .*did you mean 'lines.weight'"),
        ("[line]\n\nweight = depth", "line 3: .*did you mean 'lines.weight'"),
        ("[shading]\ncrease_angle = 20", "line 2: .*did you mean 'lines.crease_angle'"),
        ("[part *]\nshading.modle = metal", "line 2: .*did you mean 'shading.model'"),
        ("[shading]\r\nmodel = metall", "line 2: .*did you mean 'metal'"),
        ("preset = bleuprint", "line 1: .*did you mean 'blueprint'"),
        ("[sketch]\namount = 2", "line 2: sketch.amount: '2' is not a number from 0 to 1"),
        ("[sketch]\namount = nan", "line 2: sketch.amount: 'nan'"),
        ("[part *]\nshadow.mode = soft", "line 2: .*shadow.mode"),
        ("[lines\nwidth = 2", r"line 1: expected \[section\] or key = value"),
        ("[lines]\nwidth 2", r"line 2: expected \[section\] or key = value"),
        (b"\x89PNG\r\n\x1a\n\0\0", "byte 8: not a style file"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_the_nearest_spelling(text, expected):
    assert re.search("look.ini: " + expected, refusal("compile", "brick.obj", "--style", save("look.ini", text)))
    assert not Path("brick.plate").exists()


def test_a_mistake_on_the_command_line_is_bad_usage():
    assert "did you mean 'lines.hidden'" in refusal("info", "brick.obj", "--set", "lines.hiden=dashed", status=2)
    assert "did you mean 'sketch'" in refusal("info", "brick.obj", "--style", "skech", status=2)
    assert "missing.ini: cannot open" in refusal("info", "brick.obj", "--style", "missing.ini")


def test_each_glob_that_matches_nothing_gets_one_warning():
    text = (
        "[part lid*]\nshow = off\ncut = off\n[material Roof*]\nshading.model = flat\n[view a]\nhide = b[q-s]ick, nut\n"
    )
    warnings = burin("info", "brick.obj", "--style", save("look.ini", text)).stderr
    assert re.findall(r"'(.*)' matches no (\w+)", warnings) == [
        ("lid*", "part"),
        ("Roof*", "material"),
        ("nut", "part"),
    ]


def test_files_that_a_style_names_lie_beside_it():
    save("looks/mine.txt", "pattern dash\nelement 0,0 1,0\nelement 0,0 7,7\n")
    style = save("looks/look.ini", "[texture]\nlibrary = mine.txt\npattern = dash\n")
    assert "looks/mine.txt: line 3: expected a point" in refusal("info", "brick.obj", "--style", style)


@pytest.mark.parametrize("name, heading", [("manual", "detail"), ("drawing", "note on pens"), ("a.ini", "marks")])
def test_names_and_headings_that_presets_and_marks_now_have_keep_their_old_meaning(name, heading):
    Path(name).write_text(f"[{heading}]\nlines.colour = #123456\n")
    burin("render", save("a.obj", OBJ), "--style", "line", "--style", name, "-o", "a.svg")
    assert "#123456" in Path("a.svg").read_text()
