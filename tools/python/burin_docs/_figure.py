"""A figure that a page asks for, and the files and markup that show it."""

import html
import re
import shlex
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ._cache import BurinError, Result, digest, find_burin, run_cached

OPTIONS = ("view", "style", "options", "alt", "id")
SCRIPT = "burin-view.js"
PLAYER_FILES = (SCRIPT, "burin.wasm", "NOTICES.txt")
# The shape of a <burin-view>, so that nothing jumps when the live picture replaces the poster.
POSTER_SIZE = "800x600"


def split_words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise BurinError(f"{text}: {str(error).lower()}") from None


@dataclass(frozen=True)
class Figure:
    """The model, and any path in the options, is relative to `folder`."""

    folder: Path
    model: str
    options: dict[str, str]

    @property
    def alt(self) -> str:
        return self.options.get("alt", self.options.get("title", Path(self.model).stem))


@dataclass(frozen=True)
class Publisher:
    """Makes figures in `cache`, and copies them to `destination`, which the page knows as `address`."""

    cache: Path
    destination: Path
    address: str
    warn: Callable[[str], None]

    def markup(self, figure: Figure, plate: Path) -> str:
        """A <burin-view>. Until the script defines it, or if it never does, the image within shows."""
        self._copy_player()
        poster = self.picture(figure, plate, ".svg", "--size", POSTER_SIZE)
        attributes = {
            "src": self.publish(figure, plate),
            "poster": poster,
            "alt": figure.alt,
        }
        attributes |= {name: figure.options[name] for name in ("view", "id") if name in figure.options}
        listed = " ".join(f'{name}="{html.escape(value)}"' for name, value in attributes.items())
        image = f'<img src="{html.escape(poster)}" alt="{html.escape(figure.alt)}" loading="lazy">'
        return f"<burin-view {listed}>{image}</burin-view>"

    def picture(self, figure: Figure, plate: Path, suffix: str, *arguments: str) -> str:
        """The address of a still picture."""
        command = [
            "render",
            str(plate),
            "--view",
            figure.options.get("view", "home"),
            *arguments,
        ]
        drawn = run_cached(self.cache, self.cache, command, suffix)
        for warning in drawn.warnings:
            self.warn(warning)
        return self.publish(figure, drawn.file)

    def publish(self, figure: Figure, file: Path) -> str:
        """The name is safe in a URL and in LaTeX, and changes with the content, so no browser shows an old one."""
        stem = re.sub(r"[^A-Za-z0-9]+", "-", Path(figure.model).stem)[:40].strip("-") or "figure"
        name = f"{stem}-{digest(file)[:12]}{file.suffix}"
        self._copy(file, name)
        return self.address + name

    def _copy_player(self) -> None:
        folder = find_burin().parent.parent / "share/burin/web"
        for name in PLAYER_FILES:
            if not (folder / name).is_file():
                raise BurinError(f"{folder / name} is missing: this Burin was built without the web player")
            self._copy(folder / name, name)

    def _copy(self, file: Path, name: str) -> None:
        self.destination.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, self.destination / name)


def model_arguments(figure: Figure) -> list[str]:
    """The model, and then the options that go with it."""
    model = f"./{figure.model}" if figure.model.startswith("-") else figure.model
    style = ["--style", figure.options["style"]] if "style" in figure.options else []
    return [model, *style, *split_words(figure.options.get("options", ""))]


def compile_plate(cache: Path, figure: Figure) -> Result:
    model, *arguments = model_arguments(figure)
    if Path(model).suffix.lower() != ".plate":
        return run_cached(cache, figure.folder, ["compile", model, "--quiet", *arguments], ".plate")
    if arguments:
        raise BurinError(f"{model}: a plate is shown as it is; style and options need the model")
    return Result(figure.folder / model, [figure.folder / model], [])
