"""libburin.so gives its host the public header's names and no others."""

import re
import subprocess

from harness import BUILD, ROOT


def test_it_exports_just_what_the_header_declares():
    header = (ROOT / "runtime/include/burin.h").read_text()
    declared = set(re.findall(r"^BURIN_API [^(]*\b(burin_\w+)\(", header, re.MULTILINE))
    command = ["nm", "--dynamic", "--defined-only", "--just-symbols", BUILD / "lib/libburin.so"]
    assert "burin_draw" in declared
    assert set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()) == declared
