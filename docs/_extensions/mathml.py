"""Typesets mathematics as MathML when the site is built, so that a page needs no script or web font."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

from wearout.validation._reports.html._math import typeset


def _visit(writer: HTML5Translator, node: nodes.Element) -> None:
    markup = str(typeset(node.astext()))
    # An unknown command comes through as its own name.
    if not markup.startswith("<math") or "\\" in markup:
        logging.getLogger(__name__).warning("cannot typeset %s", node.astext(), location=node)
    if isinstance(node, nodes.math_block):
        writer.body.append(f'<div class="math">{markup}</div>')
    else:
        writer.body.append(markup.replace('display="block"', 'display="inline"', 1))
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_visit, None), (_visit, None))
    return {"parallel_read_safe": True}
