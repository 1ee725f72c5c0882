"""Each allocation, and each byte of a plate, goes wrong in turn. tests/fuzz/faults.c makes memory and disk fail."""

import itertools
import os
import signal
import subprocess
from pathlib import Path

import pytest
from harness import BUILD, BURIN, burin
from model_files import OBJ, model_3mf, refusal, save, save_3mf
from plate_reader import Plate

PRELOAD = {"LD_PRELOAD": str(BUILD / "lib/libburin_faults.so"), "BURIN_THREADS": "1"}


def inputs_for(case):
    save("paint.mtl", "newmtl clay\nKd 1 0.5 0\n")
    save("brick.obj", "mtllib paint.mtl\nusemtl clay\n" + OBJ)
    if case == "plate":
        burin("compile", "brick.obj")
        return ["render", "brick.plate", "--style", "line", "-o", "out.svg"]
    if case == "3mf":
        return ["compile", save_3mf(model_3mf()), "--layout", "mapped", "-o", "out.plate"]
    return [
        "compile",
        "brick.obj",
        "--style",
        save("look.ini", "[lines]\nwidth = 2\n".encode("utf-16")),
        "-o",
        "out.plate",
    ]


@pytest.mark.parametrize("case", ["obj", "3mf", "plate"])
def test_each_failing_allocation_gives_an_error_or_the_right_output(case):
    arguments = inputs_for(case)
    burin(*arguments)
    output = Path(arguments[-1])
    expected = output.read_bytes()
    for number in itertools.count(1):
        output.write_bytes(b"earlier")
        env = os.environ | PRELOAD | {"FAIL_ALLOCATION": str(number)}
        result = subprocess.run([BURIN, *arguments], env=env, capture_output=True, text=True, timeout=60)
        if result.returncode == 0:
            assert output.read_bytes() == expected, number
        else:
            assert result.returncode == 1 and "memory" in result.stderr.splitlines()[-1], (number, result.stderr)
            assert output.read_bytes() == b"earlier"
        if "refused" not in result.stdout:
            break
    assert result.returncode == 0 and number > 50


def test_a_full_disk_or_a_kill_during_writing_leaves_the_earlier_output():
    command = ["compile", save("brick.obj", OBJ), "-o", save("out.plate", "earlier")]
    assert "out.plate: cannot write: No space left" in refusal(*command, env=PRELOAD | {"FAIL_WRITE": "full"})
    assert sorted(os.listdir()) == ["brick.obj", "out.plate"]
    burin(*command, env=PRELOAD | {"FAIL_WRITE": "kill"}, status=-signal.SIGKILL)
    assert Path("out.plate").read_text() == "earlier"


def test_check_notices_a_change_to_any_byte_and_a_cut_at_any_length():
    burin("compile", save("face.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"))
    plate = Plate(Path("face.plate"))
    whole = plate.rewritten(
        [(entry, data) for entry, data in plate.sections() if entry["tag"] not in (b"IMAG", b"PIXL")]
    )
    burin("check", save("face.plate", whole))
    for place, byte in enumerate(whole):
        refusal("check", save("changed.plate", whole[:place] + bytes([byte ^ 1 << place % 8]) + whole[place + 1 :]))
        assert (
            f"byte {place}: the plate is cut short" in refusal("check", save("cut.plate", whole[:place])) or not place
        )
