"""What openpyxl does not tell of a sheet, or not quickly: its size, its formulas and what it hides."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.utils import column_index_from_string
from openpyxl.xml.functions import iterparse

_PREFIX = re.compile(rb"<([\w.-]+:)worksheet\b")
_COLUMN = re.compile(rb"""<c(?:\s[^>]*?)?\sr=["']([A-Z]{1,3})""")
_FORMULA = re.compile(rb"<f[\s/>]")
_HIDING = re.compile(rb"""hidden=["'][1t]|ht=["']0["']|width=["']0["']""")


class Formula(NamedTuple):
    text: str
    line: int
    saved: str | None
    """The result that is saved with it. An empty text is a result."""


@dataclass
class Markup:
    formulas: list[Formula] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)


class SheetXml:
    def __init__(self, xml: bytes) -> None:
        self._xml = self._plain = xml
        # For searching as bytes: one encoding, no prefix on the tags, and one spelling of an empty value.
        if xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            self._plain = xml.decode("utf-16").encode()
        if prefix := _PREFIX.search(self._plain, 0, 2000):
            self._plain = self._plain.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        self._plain = self._plain.replace(b"<v></v>", b"<v/>")

    def has_formulas(self) -> bool:
        return bool(_FORMULA.search(self._plain))

    def widths(self) -> Iterator[int]:
        """The column of the last value in each row that has one."""
        xml, start = self._plain, 0
        has_inline_text = b"</is>" in xml
        while (end := xml.find(b"</row>", start)) >= 0:
            last = xml.rfind(b"</v>", start, end)
            if has_inline_text:
                last = max(last, xml.rfind(b"</is>", start, end))
            if last >= 0:
                named = _COLUMN.match(xml, max(xml.rfind(b"<c ", start, last), start), last)
                yield column_index_from_string(named[1].decode()) if named else xml.count(b"</c>", start, last) + 1
            start = end + 1

    def markup(self) -> Markup:
        found, line = Markup(), 0
        if not (self.has_formulas() or _HIDING.search(self._plain)):
            return found
        for _, element in iterparse(io.BytesIO(self._xml)):
            tag = element.tag.rpartition("}")[2]
            if tag == "col" and _is_hidden(element, "width"):
                found.hidden_columns.append(range(int(element.attrib["min"]), int(element.attrib["max"]) + 1))
            elif tag == "row":
                line = int(float(element.get("r", line + 1)))
                if _is_hidden(element, "ht"):
                    found.hidden_lines.add(line)
                found.formulas += _formulas(element, line)
                element.clear()
            elif tag == "sheetData":
                break
        return found


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or element.get(size) == "0"


def _formulas(row: Element, line: int) -> Iterator[Formula]:
    space = row.tag.removesuffix("row")
    for cell in row:
        if (formula := cell.find(space + "f")) is not None:
            saved = cell.findtext(space + "v")
            is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and saved is not None)
            if cell.get("t") == "inlineStr":
                saved = "".join(each.text or "" for each in cell.iter(space + "t"))
            # A formula that is shared with a cell above has no text of its own.
            yield Formula(f"={formula.text or '…'}", line, saved if saved or is_text else None)
