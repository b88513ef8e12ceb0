"""The text of headings and values, freed from LaTeX and from the spaces that a PDF scatters."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from wearout.tables import Cell, Row
from wearout.validation._printed_tables._labels import is_value, undecorated

_STAR = re.compile(r"\s*\^?\{?(?:[∗⋆]|\\ast|\\star)\}?|\s*\^\{?\*\}?|(?<=\w) \*(?=$|[,)])")
_HELD_STAR = "\0"  # Decoded text never has one.
_MULTICOLUMN = re.compile(r"\\multicolumn\{(\d{1,2})\}\{[^{}]*\}")
_TWO_PARTS = re.compile(r"\\([dt]?frac|diagbox|backslashbox)((?:\{(?:[^{}]|\{[^{}]*\})*\}){2})")
FRACTION = re.compile(r"(\d+)/([1-9]\d*)")
POWER_OF_TEN = re.compile(r"10(?:\^([-−]?\d\d?)|(⁻?[⁰¹²³⁴-⁹]{1,2}))")
_NUMBER = rf"{FRACTION.pattern}|{POWER_OF_TEN.pattern}|[-+−]?\.?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+| ?× ?10\S+)?|∞|inf"
_LABEL = re.compile(
    rf"(?P<name>(?:[^\s,;=()]|\([^()=]*\))+)\s*=\s*(?P<value>{_NUMBER}|[a-z]{{2,}})(?![\w(/%]|[.,] ?\d|\s*[-−+×] )"
)


def cleaned_row(row: Row, spaced: bool) -> Row:
    """With a cell for each column that a ``\\multicolumn`` spans."""
    cells, given = [], list(row.cells)
    # Where most lines of a short table have one word, a line of several is left as one cell.
    if spaced and len(given) == 1 and re.search(r"[*∗=]|\d \d", given[0].text):
        given = [given[0]._replace(text=text) for text in given[0].text.split()]
    for cell in given:
        span = _MULTICOLUMN.search(cell.text)
        cells.append(cell._replace(text=cleaned(_MULTICOLUMN.sub("", cell.text))))
        cells += [Cell("", cell.line, cell.column)] * (int(span[1]) - 1 if span else 0)
    return Row(row.line, tuple(cells))


def cleaned(text: str) -> str:
    """As plain text. A heading keeps its star, which marks an optimum; a value loses it."""
    if is_value(text):
        return text
    text = _TWO_PARTS.sub(lambda m: m[2].replace("}{", "/" if "frac" in m[1] else " \\ ", 1), text)
    text = re.sub(r"\\([A-Za-z]+)", _greek, text.replace(r"\backslash", " \\ "))
    text = re.sub(r"(?<!\*)\*(?!\*)", _HELD_STAR, _STAR.sub("*", text))
    text = undecorated(Cell(text, 0, 0)).text.replace(_HELD_STAR, "*")
    bare = text.rstrip("*")
    bare = bare[1:-1] if bare.startswith("(") and bare.endswith(")") and "," not in bare else bare
    return bare if is_entry(bare) else text


def _greek(command: re.Match[str]) -> str:
    name = command[1].removeprefix("var").upper().replace("LAMBDA", "LAMDA")
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {'CAPITAL' if command[1][0].isupper() else 'SMALL'} LETTER {name}")
    return command[0]


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """What all spellings of a heading share: ``λT*``, ``$\\lambda T^*$`` and ``lambda T`` have the same key."""
    text = unicodedata.normalize("NFKC", cleaned(heading))
    text = re.sub(r"[\s_^]", "", re.sub(r"[α-ωΑ-Ω]", _letter_name, text)).replace("−", "-").replace("–", "-")
    return re.sub(r"\*(?![\w(])", "", re.sub(r"[×·]|x(?=10)", "*", text))


def _letter_name(letter: re.Match[str]) -> str:
    name = unicodedata.name(letter[0], "").rpartition(" ")[2].replace("LAMDA", "LAMBDA")
    return name.title() if letter[0].isupper() else name.lower()


def is_entry(text: str) -> bool:
    """Whether it is a number, ∞, or a parameter's value such as 1/3 or 10⁻³."""
    return is_value(text) or bool(FRACTION.fullmatch(text) or POWER_OF_TEN.fullmatch(text))


def labels_in(cell: Cell) -> tuple[list[tuple[str, Cell]], str]:
    """The names and values of labels such as ``K = 10``, and the rest of the text."""
    if "=" not in cell.text:
        return [], cell.text
    text = cell.text[:1000]
    labels = [(each["name"], Cell(each["value"], cell.line, cell.column)) for each in _LABEL.finditer(text)]
    rest = re.sub(r"\([\s,;]*\)", "", _LABEL.sub("", text)).strip(" ,;:")
    return labels, re.sub(r"\s+(?:at|for)$", "", rest)


def parts_of(text: str) -> list[str]:
    """The two or more parts of ``(T*, N*)`` or ``(12.5, 3)``; otherwise none."""
    if not re.fullmatch(r"\([^()]*[,;][^()]*\)", text):
        return []
    return [each.strip() for each in re.split(";" if ";" in text else ", " if ", " in text else ",", text[1:-1])]


def rejoined(row: Row) -> Row:
    """A header that was split at spaces, with ``T ∗``, ``cK /cT`` and ``K = 10`` whole again."""
    line = "\t".join(cell.text for cell in row.cells if cell.text)
    line = re.sub(r"\s*([/×=\\])\s*", r"\1", re.sub(r"\s+(?=[*)])", "", line))
    line = re.sub(r"\t(?=\((?!C)[^(),]*\))|(?<=\bC)\t(?=\()", " ", line)
    return Row(row.line, tuple(Cell(text, row.line, k) for k, text in enumerate(line.split("\t"), 1)))
