"""LaTeX as MathML. The LaTeX may be a user's, so only known elements and attributes get through."""

from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from wearout.common._formats import printable
from wearout.validation._reports.html._math_core import restate

_ELEMENTS = {
    *("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "msqrt", "mroot", "mstyle", "mpadded", "mphantom"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mtable", "mtr", "mtd"),
}
_ATTRIBUTES = {
    *("display", "displaystyle", "scriptlevel", "mathvariant", "mathsize", "mathcolor", "mathbackground"),
    *("stretchy", "symmetric", "fence", "separator", "form", "largeop", "movablelimits", "accent", "accentunder"),
    *("width", "height", "depth", "lspace", "rspace", "voffset", "minsize", "maxsize", "linethickness"),
}


def typeset(latex: str) -> Markup:
    try:
        formula = convert_to_element(printable(latex), display="block")
        for element in formula.iter():
            element.text = unescape(element.text or "")
        return Markup(_written(formula, restate(formula)))
    except Exception:  # The converter has no one class for bad input.
        return Markup("<code>{}</code>").format(printable(latex))


def _written(element: Element, styles: dict[Element, list[str]]) -> str:
    tag = element.tag if element.tag in _ELEMENTS else "mrow"
    kept = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    if styles.get(element):
        kept["style"] = ";".join(styles[element])
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    return (
        f"<{tag}{attributes}>{escape(element.text or '')}{''.join(_written(each, styles) for each in element)}</{tag}>"
    )
