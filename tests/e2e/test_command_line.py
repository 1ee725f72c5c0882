"""Help, usage errors, progress, and styles on a plate that is compiled already."""

import os
import pty
import re
import subprocess
from pathlib import Path

import pytest
from harness import BURIN, CASES, burin, differing_share, info, pixels
from meshes import block, save_binary_stl, save_obj

COMMANDS = ["compile", "render", "html", "manual", "info", "check", "style"]
CUBE = CASES / "cube.obj"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_examples_and_a_version(command):
    assert f"burin {command} " in burin(command, "--help").stdout.split("Examples")[1]
    assert re.fullmatch(r"burin \d+\.\d+\.\d+.*\n", burin(command, "--version").stdout)


@pytest.mark.parametrize(
    "words, hint",
    [
        (["rendr", CUBE], "render"),
        (["render", CUBE], "-o"),
        (["render", CUBE, "-o", "x.jpg"], "png"),
        (["render", CUBE, "-o", "x.svg", "--explod", "1"], "--explode"),
        (["render", CUBE, "-o", "x.svg", "--size", "wide"], "wide"),
        (["render", CUBE, "-o", "x.svg", "--view", "frnt"], "front"),
        (["render", CUBE, "-o", "x.svg", "--size", "160mmx120"], "160x120mm"),
        (["render", CUBE, "-o", "x.svg", "--size", "6inx120mm"], "160x120mm"),
        (["render", CUBE, "-o", "x.svg", "--json"], "it is for steps, info"),
        (["compile", CUBE, "--layout", "tight"], "packed"),
        (["compile", CUBE, "-o", "x.png"], "use burin render"),
        (["compile", CUBE, "-o", "x.html"], "use burin html"),
        (["pump.stl"], "burin render pump.stl"),
    ],
)
def test_bad_usage_exits_with_2_and_a_hint(words, hint):
    assert hint in burin(*words, status=2).stderr
    assert not list(Path().iterdir())


def test_long_work_shows_progress_on_a_terminal():
    helper = Path("burin-import-assimp")
    helper.write_text("#!/bin/sh\nwhile [ ! -e seen ]; do sleep 0.1; done\n")
    helper.chmod(0o755)
    terminal, device = pty.openpty()
    Path("x.dae").write_text("<COLLADA/>")
    command = [BURIN, "compile", "x.dae", "-o", "x.plate"]
    with subprocess.Popen(command, stderr=device, env=os.environ | {"BURIN_HELPERS": str(Path.cwd())}):
        shown = os.read(terminal, 4096)
        Path("seen").touch()
    assert b"burin: reading (" in shown
    helper.write_text("#!/bin/sh\nsleep 0.8\n")
    assert "reading (" not in burin(*command[1:], env={"BURIN_HELPERS": str(Path.cwd())}, status=1).stderr


@pytest.mark.parametrize("layout", ["packed", "mapped"])
def test_info_accounts_for_the_bytes_of_each_section(examples, layout):
    burin("compile", examples / "idler.gltf", "-o", "idler.plate", "--layout", layout)
    told = info("idler.plate")
    assert told["layout"] == layout and told["bytes"] == Path("idler.plate").stat().st_size
    overhead = told["bytes"] - sum(section["bytes"] for section in told["sections"])
    assert 40 <= overhead / len(told["sections"]) < 40 + 64


@pytest.mark.parametrize("preset", ["metal", "blueprint", "line"])
def test_a_plate_is_restyled_as_the_model_would_be(examples, preset):
    burin(
        "compile",
        examples / "crankshaft.obj",
        "-o",
        "crankshaft.plate",
        "--layout",
        "mapped",
        "--set",
        "shadow.mode=hard",
    )
    burin("render", "crankshaft.plate", "--style", preset, "--size", "300x200", "-o", "plate.png")
    Path("start.ini").write_text(burin("style", preset).stdout)
    burin("render", examples / "crankshaft.obj", "--style", "start.ini", "--size", "300x200", "-o", "model.png")
    assert differing_share(pixels("plate.png"), pixels("model.png"), 2) == 0


def test_a_key_that_needs_baking_says_so():
    burin("compile", CUBE, "-o", "cube.plate")
    assert (
        "compile the model again" in burin("render", "cube.plate", "-o", "x.svg", "--crease-angle", 5, status=1).stderr
    )


@pytest.mark.parametrize(
    "save, name, corners",
    [
        (save_binary_stl, "floats.stl", "-0.077,0,-0.014 to 0.077,0.082,0.044"),
        (save_obj, "map.obj", "500000.25,4000000.5,0 to 500010.75,4000020,3.1"),
    ],
)
def test_info_prints_bounds_without_noise_or_loss(save, name, corners):
    low, high = ([float(number) for number in corner.split(",")] for corner in corners.split(" to "))
    assert f"bounds     {corners}\n" in burin("info", save(name, block(low, high))).stdout
