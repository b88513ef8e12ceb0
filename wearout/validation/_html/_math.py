"""LaTeX as MathML. The LaTeX may be a user's, so only known elements and attributes get through."""

from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from wearout.model._formats import printable

_ELEMENTS = {
    *("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "msqrt", "mroot", "mstyle", "mpadded"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mtable", "mtr", "mtd"),
}
_ATTRIBUTES = {"display", "displaystyle", "scriptlevel", "stretchy", "fence", "form", "accent", "mathvariant", "width"}


def typeset(latex: str) -> Markup:
    try:
        return Markup(_written(convert_to_element(printable(latex), display="block")))
    except Exception:  # The converter has no one class for bad input.
        return Markup("<code>{}</code>").format(printable(latex))


def _written(element: Element) -> str:
    tag = element.tag if element.tag in _ELEMENTS else "mrow"
    kept = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    return f"<{tag}{attributes}>{escape(unescape(element.text or ''))}{''.join(map(_written, element))}</{tag}>"
