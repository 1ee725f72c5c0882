"""The Sphinx extension: the directive "burin"."""

from importlib.metadata import version
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri

from ._cache import BurinError
from ._figure import OPTIONS, SCRIPT, Figure, Publisher, compile_plate

logger = logging.getLogger(__name__)


class FigureError(SphinxError):
    category = "Burin error"


class burin_figure(nodes.Element):
    """Stands for a figure until the output format is known."""


def cache_of(app: Sphinx) -> Path:
    return Path(app.doctreedir, "burin")


class BurinDirective(SphinxDirective):
    required_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec = {name: directives.unchanged_required for name in (*OPTIONS, "name")}

    def run(self) -> list[nodes.Node]:
        source, line = self.get_source_info()
        place = f"{source}:{line}"
        folder = Path(self.env.doc2path(self.env.docname)).parent
        options = {name: self.options[name] for name in OPTIONS if name in self.options}
        try:
            plate = compile_plate(cache_of(self.env.app), Figure(folder, self.arguments[0], options))
        except BurinError as error:
            raise FigureError(f"{place}: {error}") from None
        for warning in plate.warnings:
            logger.warning("%s", warning, location=place)
        if plate.warnings:
            self.env.note_reread()
        for path in plate.inputs:
            self.env.note_dependency(str(path))

        request = {
            "folder": str(folder),
            "model": self.arguments[0],
            "options": options,
        }
        figure = nodes.figure("", burin_figure(plate=str(plate.file), place=place, **request))
        if self.content:
            text = "\n".join(self.content)
            words, problems = self.state.inline_text(text, self.lineno)
            caption = nodes.caption(text, "", *words)
            self.set_source_info(caption)
            figure.extend([caption, *problems])
        self.add_name(figure)
        return [figure]


def show_figure(app: Sphinx, node: burin_figure, docname: str) -> None:
    figure, plate = Figure(Path(node["folder"]), node["model"], node["options"]), Path(node["plate"])
    folder = address = ""
    if app.builder.format == "html":
        folder = "_static/burin/"
        address = relative_uri(app.builder.get_target_uri(docname), folder)
    publisher = Publisher(
        cache_of(app),
        Path(app.outdir, folder),
        address,
        lambda text: logger.warning("%s", text, location=node["place"]),
    )
    if app.builder.format == "html" and app.builder.name != "epub":
        node.replace_self(nodes.raw("", publisher.markup(figure, plate), format="html", burin=True))
        return
    uri = publisher.picture(figure, plate, ".pdf" if app.builder.format == "latex" else ".svg")
    # The candidate "?" tells Sphinx that the file is not its to find or copy.
    node.replace_self(nodes.image(uri=uri, alt=figure.alt, candidates={"?": uri}))


def show_figures(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for node in list(doctree.findall(burin_figure)):
        try:
            show_figure(app, node, docname)
        except BurinError as error:
            raise FigureError(f"{node['place']}: {error}") from None


def add_script(
    app: Sphinx,
    page: str,
    template: str,
    context: object,
    doctree: nodes.document | None,
) -> None:
    if doctree and any(node.get("burin") for node in doctree.findall(nodes.raw)):
        app.add_js_file(f"burin/{SCRIPT}", loading_method="defer")


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_node(burin_figure)
    app.add_directive("burin", BurinDirective)
    app.connect("doctree-resolved", show_figures)
    app.connect("html-page-context", add_script)
    return {
        "version": version("burin-docs"),
        "env_version": 1,
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
