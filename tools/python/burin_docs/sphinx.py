"""The Sphinx extension: the directives "burin" and "burin-manual"."""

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
from ._manual import MANUAL_OPTIONS, check_manual, manual_markup, publish_manual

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
    is_manual = False

    def run(self) -> list[nodes.Node]:
        source, line = self.get_source_info()
        place = f"{source}:{line}"
        folder = Path(self.env.doc2path(self.env.docname)).parent
        options = {name: value for name, value in self.options.items() if name != "name"}
        make = check_manual if self.is_manual else compile_plate
        try:
            made = make(cache_of(self.env.app), Figure(folder, self.arguments[0], options))
        except BurinError as error:
            raise FigureError(f"{place}: {error}") from None
        for warning in made.warnings:
            logger.warning("%s", warning, location=place)
        if made.warnings:
            self.env.note_reread()
        for path in made.inputs:
            self.env.note_dependency(str(path))

        request = {
            "folder": str(folder),
            "model": self.arguments[0],
            "options": options,
            "is_manual": self.is_manual,
        }
        figure = nodes.figure("", burin_figure(plate=str(made.file), place=place, **request))
        if self.content:
            text = "\n".join(self.content)
            words, problems = self.state.inline_text(text, self.lineno)
            caption = nodes.caption(text, "", *words)
            self.set_source_info(caption)
            figure.extend([caption, *problems])
        self.add_name(figure)
        return [figure]


class ManualDirective(BurinDirective):
    option_spec = {name: directives.unchanged_required for name in (*MANUAL_OPTIONS, "name")}
    is_manual = True


def show_booklet(app: Sphinx, node: burin_figure, figure: Figure, publisher: Publisher) -> None:
    """A whole manual, in a format that is not for the web. Its pages cannot lie within a floating figure."""
    if app.builder.format != "latex":
        publisher.warn(f"{app.builder.name} output cannot hold a whole manual; ask for its steps one by one")
        node.replace_self(nodes.paragraph(text=figure.alt))
        return
    if not app.registry.has_latex_package("pdfpages"):
        app.add_latex_package("pdfpages")
    pages = f"\\includepdf[pages=-]{{{publish_manual(publisher, figure, '.pdf')}}}"
    assert isinstance(node.parent, nodes.figure)
    node.parent.replace_self(nodes.raw("", pages, format="latex"))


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
    is_manual = node["is_manual"]
    if app.builder.format == "html" and app.builder.name != "epub":
        markup = manual_markup(publisher, figure) if is_manual else publisher.markup(figure, plate)
        node.replace_self(nodes.raw("", markup, format="html", burin=not is_manual))
        return
    if is_manual and "step" not in figure.options:
        show_booklet(app, node, figure, publisher)
        return
    suffix = ".pdf" if app.builder.format == "latex" else ".svg"
    uri = publish_manual(publisher, figure, suffix) if is_manual else publisher.picture(figure, plate, suffix)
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
    app.add_directive("burin-manual", ManualDirective)
    app.connect("doctree-resolved", show_figures)
    app.connect("html-page-context", add_script)
    return {
        "version": version("burin-docs"),
        "env_version": 2,
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
