"""Runs burin, unless its result is there already and no file that it read has changed."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


class BurinError(Exception):
    """A figure cannot be made. The message is for the page's author."""


@dataclass(frozen=True)
class Result:
    file: Path
    inputs: list[Path]
    warnings: list[str]


def find_burin() -> Path:
    program = shutil.which("burin")
    if program is None:
        raise BurinError("the burin program is not on PATH")
    return Path(program).resolve()


def digest(path: Path) -> str:
    """Of a file's bytes; empty if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def read_depfile(path: Path) -> list[str]:
    """burin writes the target on the first line, then one input a line, escaped for Make."""

    def unescape(match: re.Match[str]) -> str:
        return "\\" * (len(match[1]) // 2) + match[2]

    lines = os.fsdecode(path.read_bytes()).removesuffix("\n").split(" \\\n  ")[1:]
    return [re.sub(r"(\\+)([ \t#:])", unescape, line).replace("$$", "$") for line in lines]


def recall(record: Path, output: Path) -> Result | None:
    try:
        digests: dict[str, str] = json.loads(record.read_bytes())
    except (OSError, ValueError):
        return None
    if str(output) not in digests or any(digest(Path(name)) != known for name, known in digests.items()):
        return None
    return Result(output, [Path(name) for name in digests if name != str(output)], [])


def run_cached(cache: Path, folder: Path, arguments: list[str], suffix: str) -> Result:
    """Runs burin in `folder`. Its output goes to a file in `cache` whose name ends in `suffix`."""
    burin = find_burin()
    key = hashlib.sha256(json.dumps([str(folder), arguments, suffix]).encode()).hexdigest()[:32]
    output, record = cache / f"{key}{suffix}", cache / f"{key}.json"
    known = recall(record, output)
    if known and burin in known.inputs:
        return known

    cache.mkdir(parents=True, exist_ok=True)
    # Results are renamed into place, since Sphinx may make the same figure in several processes at once.
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        made, depfile, new_record = (Path(scratch, f"figure{ending}") for ending in (suffix, ".d", ".json"))
        command = [str(burin), *arguments, "--output", str(made), "--depfile", str(depfile)]
        run = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
        if run.returncode != 0 or not depfile.exists():
            raise BurinError(run.stderr.strip() or f"burin wrote no figure, and ended with status {run.returncode}")
        inputs = [burin, *(folder / name for name in read_depfile(depfile))]
        new_record.write_text(json.dumps({str(path): digest(path) for path in inputs} | {str(output): digest(made)}))
        made.replace(output)
        warnings = [line for line in run.stderr.splitlines() if line.startswith("burin: warning: ")]
        # A warning may be about a missing file, whose arrival no depfile would tell of.
        if not warnings:
            new_record.replace(record)
    return Result(output, inputs, warnings)
