"""run.py BUILD TARGET [FOLDER [LIBFUZZER_OPTION...]]: makes a fuzz target's seeds and runs it.

With no folder the run is brief and repeatable. A folder keeps the corpus and any failing input:

    python3 tests/fuzz/run.py build-sanitize fuzz_ply /tmp/ply -max_total_time=600

Every run starts with the inputs in findings/TARGET, each of which once failed.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import seeds

FINDINGS = Path(__file__).resolve().parent / "findings"
# Compared values include addresses, which would make each run differ.
BRIEF = ["-seed=1", "-runs=2000", "-use_cmp=0", "-reload=0"]


def fuzz(programs, target, folder, options):
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    findings = [path.read_bytes() for path in sorted((FINDINGS / target).glob("*"))]
    for number, seed in enumerate([*getattr(seeds, target)(programs), *findings]):
        Path(f"corpus/seed-{number}").write_bytes(seed)
    Path("words").write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in seeds.WORDS))
    # No helper program lies in the working folder, so none is started.
    settings = {"BURIN_THREADS": "1", "BURIN_HELPERS": ".", "UBSAN_OPTIONS": "print_stacktrace=1"}
    limits = ["-dict=words", "-max_len=16384", "-timeout=120", "-close_fd_mask=2", "-print_final_stats=1"]
    return subprocess.run([programs / target, *limits, *options, "corpus"], env=os.environ | settings).returncode


if __name__ == "__main__":
    build, name, *rest = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(fuzz(Path(build, "bin").resolve(), name, Path(rest[0] if rest else scratch), rest[1:] or BRIEF))
