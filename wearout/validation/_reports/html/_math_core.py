"""MathML 3, which the converter writes, restated as MathML Core and CSS, which is all that Chromium draws.

No text of a user's reaches the CSS, except a length or a colour that matches a pattern here.
"""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from xml.etree.ElementTree import Element, SubElement

Styles = defaultdict[Element, list[str]]

_LENGTH = re.compile(r"([+-]?)(\d+\.?\d*|\.\d+) *(em|ex|px|pt|pc|in|cm|mm|mu|)", re.ASCII)
_COLOUR = re.compile(r"#?\w+", re.ASCII)
_LENGTHS = ("width", "height", "depth", "lspace", "rspace", "voffset", "minsize", "maxsize", "linethickness")
_SPACES = {
    f"{prefix}{name}mathspace": f"{sign}{size}mu"
    for name, size in {"thin": 3, "medium": 4, "thick": 5}.items()
    for prefix, sign in (("", ""), ("negative", "-"))
}
_OVERHANGS = {"-0.5width": "-50%", "-1width": "-100%"}
_STROKE = "transparent calc(50% - 1px),currentColor 50%,transparent calc(50% + 1px)"
_STRIKES = {"updiagonalstrike": "to top left", "downdiagonalstrike": "to top right", "horizontalstrike": "to top"}
_TEXT_FONTS = {
    "bold": "font-weight:bold",
    "italic": "font-style:italic",
    "sans-serif": "font-family:sans-serif",
    "monospace": "font-family:monospace",
}


def restate(formula: Element) -> Styles:
    """Rewrite the formula in place, and return the CSS that its elements need."""
    styles: Styles = defaultdict(list)
    for element in list(formula.iter()):
        for step in (_overhang, _lengths, _enclosure, _font, _table, _line_breaks):
            step(element, styles)
    return styles


def _length(text: str) -> str | None:
    if not (match := _LENGTH.fullmatch(_SPACES.get(text, text.strip()))):
        return None
    sign, size, unit = match.groups()
    return f"{sign}{float(size) / 18:.3f}em" if unit == "mu" else f"{sign}{size}{unit or 'px'}"


def _overhang(element: Element, styles: Styles) -> None:
    if shift := _OVERHANGS.get(element.get("lspace", "")):
        content = Element("mrow")
        content[:], element[:] = list(element), [content]
        styles[content].append(f"transform:translateX({shift})")


def _lengths(element: Element, styles: Styles) -> None:
    for name in _LENGTHS:
        if not (length := _length(element.attrib.pop(name, ""))):
            continue
        if length[0] == "-" and (element.tag, name) in (("mspace", "width"), ("mpadded", "lspace")):
            styles[element].append(f"margin-left:{length}")
        elif element.tag != "mpadded" or length[0] not in "+-" or name in ("lspace", "voffset"):
            # A signed size is a change to the content's own, which Core would take for the whole size.
            element.set(name, length)


def _enclosure(element: Element, styles: Styles) -> None:
    notations, colour = element.get("notation", "").split(), element.get("border-color", "")
    if strikes := [f"linear-gradient({_STRIKES[each]},{_STROKE})" for each in notations if each in _STRIKES]:
        styles[element].append(f"background:{','.join(strikes)};print-color-adjust:exact")
    if "box" in notations or colour:
        styles[element].append(f"padding:0.2em;border:1px solid {colour if _COLOUR.fullmatch(colour) else ''}")


def _font(element: Element, styles: Styles) -> None:
    if (variant := element.get("mathvariant", "normal")) == "normal":
        return
    element.set("mathvariant", "normal")
    if element.tag == "mtext" and variant in _TEXT_FONTS:
        styles[element].append(_TEXT_FONTS[variant])
    else:
        element.text = "".join(_in_font(each, variant) for each in element.text or "")


def _in_font(character: str, variant: str) -> str:
    """Unicode has a character for each letter in each mathematical font. The oldest of them are named otherwise."""
    letter = re.sub(r"^(LATIN|GREEK) |LETTER |LUNATE ", "", unicodedata.name(character, ""))
    font = variant.upper().replace("BOLD-", "BOLD ").replace("-ITALIC", " ITALIC")
    if (font, character) == ("ITALIC", "h"):
        return "\N{PLANCK CONSTANT}"
    for name in (f"MATHEMATICAL {font} {letter}", f"{font.replace('FRAKTUR', 'BLACK-LETTER')} {letter}"):
        with suppress(KeyError):
            return unicodedata.lookup(name)
    return character


def _table(table: Element, styles: Styles) -> None:
    if table.tag != "mtable":
        return
    for down, row in enumerate(table):
        for across, cell in enumerate(row):
            if (side := cell.get("columnalign")) in ("left", "right"):
                # Only the prefixed values move a formula, which is a block, within its cell.
                styles[cell] += [f"text-align:{prefix}{side}" for prefix in ("", "-webkit-", "-moz-")]
            for axis, place, count, before, after in (
                ("row", down, len(table), "top", "bottom"),
                ("column", across, len(row), "left", "right"),
            ):
                lines, gaps = (table.get(axis + each, "").split() for each in ("lines", "spacing"))
                if lines[place : place + 1] in (["solid"], ["dashed"]):
                    styles[cell].append(f"border-{after}:1px {lines[place]}")
                for edge, index in ((before, place - 1), (after, place)):
                    if gaps and 0 <= index < count - 1 and (gap := _length(gaps[min(index, len(gaps) - 1)])):
                        styles[cell].append(f"padding-{edge}:calc({gap}/2)")


def _line_breaks(element: Element, styles: Styles) -> None:
    if element.tag in ("mrow", "mstyle") and any(each.get("linebreak") for each in element):
        table = Element("mtable", displaystyle="true")
        line = SubElement(SubElement(table, "mtr"), "mtd")
        for each in element:
            if each.get("linebreak"):
                line = SubElement(SubElement(table, "mtr"), "mtd")
            else:
                line.append(each)
        element[:] = [table]
