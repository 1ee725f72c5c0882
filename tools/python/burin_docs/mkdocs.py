"""The MkDocs plugin "burin": a line `!burin MODEL KEY=VALUE...` becomes a figure, and `!burin-manual ...` a manual."""

import html
import logging
import re
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from markdown import Markdown
from markdown.blockprocessors import BlockProcessor
from markdown.extensions import Extension
from mkdocs.config import config_options
from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.livereload import LiveReloadServer
from mkdocs.plugins import BasePlugin
from mkdocs.structure.pages import Page
from mkdocs.utils import get_relative_url

from ._cache import BurinError
from ._figure import OPTIONS, SCRIPT, Figure, Publisher, compile_plate, split_words
from ._manual import MANUAL_OPTIONS, check_manual, manual_markup

FOLDER = "burin"
KEYS = {"burin": (*OPTIONS, "caption"), "burin-manual": (*MANUAL_OPTIONS, "caption")}
# Indented lines continue it.
FIGURE_LINE = re.compile(r"^!(burin(?:-manual)? +\S.*(?:\n +\S.*)*)", re.MULTILINE)
# After code, lists' indents and admonitions; before tables, headings and paragraphs.
PRIORITY = 77

logger = logging.getLogger("mkdocs.plugins.burin")


class FigureLines(BlockProcessor):
    def __init__(self, markdown: Markdown, markup: Callable[[str], str]) -> None:
        super().__init__(markdown.parser)
        self.stash = markdown.htmlStash
        self.markup = markup

    def test(self, parent: Element, block: str) -> bool:
        return FIGURE_LINE.search(block) is not None

    def run(self, parent: Element, blocks: list[str]) -> None:
        before, line, after = FIGURE_LINE.split(blocks.pop(0), maxsplit=1)
        if before.strip():
            self.parser.parseBlocks(parent, [before.rstrip("\n")])
        SubElement(parent, "p").text = self.stash.store(self.markup(line))
        if after.strip():
            blocks.insert(0, after.lstrip("\n"))


class FigureExtension(Extension):
    def __init__(self, markup: Callable[[str], str]) -> None:
        super().__init__()
        self.markup = markup

    def extendMarkdown(self, md: Markdown) -> None:
        md.parser.blockprocessors.register(FigureLines(md, self.markup), "burin", PRIORITY)


def read_figure(folder: Path, line: str, keys: tuple[str, ...]) -> Figure:
    _, model, *words = split_words(line)
    options = {}
    for word in words:
        key, equals, options[key] = word.partition("=")
        if key not in keys or not equals:
            raise BurinError(f"'{word}' is not KEY=VALUE with one of the keys {', '.join(keys)}")
    return Figure(folder, model, options)


# MkDocs leaves the __init_subclass__ of these two bases without types.
class Settings(Config):  # type: ignore[no-untyped-call]
    cache = config_options.Type(str, default=".cache/burin")


class BurinPlugin(BasePlugin[Settings]):  # type: ignore[no-untyped-call]
    def on_config(self, config: MkDocsConfig) -> None:
        self._cache = Path(config["config_file_path"] or "mkdocs.yml").resolve().parent / self.config.cache
        self._destination = Path(config.site_dir, FOLDER)
        self._inputs: set[Path] = set()
        config["markdown_extensions"].append(FigureExtension(self._markup))

    def on_page_markdown(self, markdown: str, *, page: Page, **_: object) -> None:
        self._page = page
        self._address = get_relative_url(f"{FOLDER}/", page.url)
        self._has_figures = False

    def on_page_content(self, html: str, **_: object) -> str:
        return f'{html}\n<script defer src="{self._address}{SCRIPT}"></script>' if self._has_figures else html

    def on_serve(self, server: LiveReloadServer, **_: object) -> None:
        for path in self._inputs:
            server.watch(str(path))

    def _markup(self, line: str) -> str:
        place = self._page.file.src_uri
        publisher = Publisher(
            self._cache,
            self._destination,
            self._address,
            lambda text: logger.warning("%s: %s", place, text),
        )
        keyword = line.split()[0]
        is_manual = keyword == "burin-manual"
        try:
            figure = read_figure(Path(self._page.file.abs_src_path).parent, line, KEYS[keyword])
            made = (check_manual if is_manual else compile_plate)(self._cache, figure)
            markup = manual_markup(publisher, figure) if is_manual else publisher.markup(figure, made.file)
        except BurinError as error:
            raise PluginError(f"{place}: {error}") from None
        for warning in made.warnings:
            publisher.warn(warning)
        self._inputs.update(made.inputs)
        self._has_figures |= not is_manual
        if "caption" in figure.options:
            markup += f"<figcaption>{html.escape(figure.options['caption'])}</figcaption>"
        # Some themes make a figure only as wide as its contents ask for.
        width = ' style="width:100%"' if is_manual else ""
        return f'<figure class="burin"{width}>{markup}</figure>'
