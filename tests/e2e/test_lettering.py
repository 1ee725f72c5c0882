"""The outlines of text in a plate, and text in the player's window."""

import re
from pathlib import Path

import numpy as np
import pytest
from harness import CASES, burin, pixels
from PIL import Image, ImageFilter
from plate_reader import Plate
from window import Player, x_server

CUBE = CASES / "cube.obj"


def compiled(style, *options):
    Path("style.ini").write_text(style)
    burin("compile", CUBE, "--style", "style.ini", *options, "-o", "cube.plate")
    return Plate(Path("cube.plate"))


def test_plain_text_needs_no_outlines_and_the_key_leaves_them_out():
    assert not compiled("[view a]\ncaption = Drill Ø5 ±0.1 at 90°, 4×\n").section("LETR")
    assert not compiled("[view a]\ncaption = Größe\n", "--set", "compile.lettering=off").section("LETR")


def test_each_text_is_stored_in_words_that_share_their_glyphs():
    style = "[view 一]\ncaption = Öl an Öl\n[view b]\ncaption = plain\n[part *]\nlabel = سلام ب\n"
    plate = compiled(style)
    texts = plate.lettering()
    assert list(texts) == ["Öl an Öl", "plain", "一", "سلام ب"]
    words = texts["Öl an Öl"]["words"]
    assert [len(word["glyphs"]) for word in words] == [2, 2, 2] and words[0]["glyphs"] == words[2]["glyphs"]
    # The numeral is one level bar in a square em.
    (word,) = texts["一"]["words"]
    width, height = np.ptp([point[:2] for point in word["glyphs"][0]["outline"]], axis=0)
    assert word["width"] == 128 and 105 < width < 128 and 5 < height < 16
    # Shaping joins the second and third of the four letters.
    assert texts["سلام ب"]["flags"] == 2 and [len(word["glyphs"]) for word in texts["سلام ب"]["words"]] == [3, 1]
    assert compiled(style).bytes == plate.bytes


def test_a_letter_that_no_font_has_is_noted_and_is_no_error():
    Path("style.ini").write_text("[view a]\ncaption = \U0010fffd\n")
    result = burin("compile", CUBE, "--style", "style.ini", "--strict", "-o", "cube.plate")
    assert "note: burin-play will show boxes" in result.stderr


def test_damaged_lettering_is_refused():
    plate = compiled("[view a]\ncaption = ä\n")
    whole = plate.section("LETR")
    for damaged in (whole[:-1], whole[:5], b"\0" + whole[whole.index("ä".encode() + b"\0") :]):
        Path("bad.plate").write_bytes(plate.changed(LETR=damaged))
        assert re.search("section LETR, record 0", burin("check", "bad.plate", status=1).stderr)


def red_text(picture):
    """The band with the most red, between its outermost stems, which leaves out the leader. It is blurred, so that a
    shift by a part of a pixel counts for little."""
    red = (picture[:, :, 0] - picture[:, :, 1]).clip(0)
    band = red[np.convolve(red.sum(axis=1), np.ones(22), "valid").argmax() :][:22].astype("u1")
    stems = np.flatnonzero(band.sum(axis=0) > 6 * 255)
    band[:, : stems[0]] = band[:, stems[-1] + 1 :] = 0
    return np.asarray(Image.fromarray(band).filter(ImageFilter.GaussianBlur(1)), float)


@pytest.mark.parametrize("text", ["Größe 螺丝 براغي", "Quick brown 1234"], ids=["outlines", "strokes"])
def test_the_window_draws_a_note_as_a_png_does(text):
    compiled(f"[note a]\nat = 0,0,0\ntext = {text}\ncolour = red\nsize = 20\n", "--style", "line")
    burin("render", "cube.plate", "--size", "600x400", "-o", "expected.png")
    with x_server() as screen, Player(screen, "cube.plate", size=(600, 400)) as player:
        shown, expected = red_text(player.picture()), red_text(pixels("expected.png"))
    assert shown.sum() == pytest.approx(expected.sum(), rel=0.15)
    # The text may lie elsewhere, so they are compared where they agree best.
    spectrum = np.fft.rfft2(shown) * np.fft.rfft2(expected).conj()
    assert np.fft.irfft2(spectrum).max() > 0.93 * np.linalg.norm(shown) * np.linalg.norm(expected)
