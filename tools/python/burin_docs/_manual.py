"""An assembly manual, or one step of it, that a page asks for."""

import html
from pathlib import Path

from ._cache import Result, run_cached
from ._figure import Figure, Publisher, model_arguments

MANUAL_OPTIONS = ("step", "title", "style", "options", "alt")
FRAME_STYLE = "width:100%;height:min(85vh,760px);border:1px solid #8886"


def make_manual(cache: Path, figure: Figure, suffix: str) -> Result:
    """The suffix chooses the format."""
    chosen = [f"--{name}={figure.options[name]}" for name in ("step", "title") if name in figure.options]
    return run_cached(cache, figure.folder, ["manual", *model_arguments(figure), "--quiet", *chosen], suffix)


def check_manual(cache: Path, figure: Figure) -> Result:
    """Makes one of the files that a web page needs, and so learns the inputs and the warnings."""
    return make_manual(cache, figure, ".svg" if "step" in figure.options else ".pdf")


def publish_manual(publisher: Publisher, figure: Figure, suffix: str) -> str:
    """Returns its address."""
    return publisher.publish(figure, make_manual(publisher.cache, figure, suffix).file)


def manual_markup(publisher: Publisher, figure: Figure) -> str:
    """A step's drawing; or the whole manual in a frame, over a link to its PDF."""
    alt = html.escape(figure.alt)
    if "step" in figure.options:
        return f'<img src="{html.escape(publish_manual(publisher, figure, ".svg"))}" alt="{alt}">'
    page, booklet = (html.escape(publish_manual(publisher, figure, suffix)) for suffix in (".html", ".pdf"))
    frame = f'<iframe src="{page}" title="{alt}" loading="lazy" style="{FRAME_STYLE}"></iframe>'
    return f'{frame}<p><a href="{page}">HTML</a> · <a href="{booklet}">PDF</a></p>'
