"""What the cells of a printed table say: names of columns, values of N and of the limit, and blanks."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from wearout.tables import Cell, Row, folded, is_number

LIMIT = "limit"
"""The name of a limit whose kind the table does not give."""

_NAMES = {"n": "N", "t": "T", "t+": "T+", "u": "U", "u-": "U-", "ue": "Ue", "limit": LIMIT}
_WRAPPER = re.compile(r"\\multirow\{[^{}]*\}(?:\{[^{}]*\}|\*)|\\num\b")
_COMMAND = re.compile(r"\\(?:math|text)[a-z]*|\\(?:bf|bm|boldsymbol|emph|underline|left|right)\b|\\[,;!]|[${}]|\*\*")
_MARK = re.compile(r"\s*\^?(?:[*∗†‡]+|\\ast|\\star|\\dagger)(?=$|[,;)])")
_INFINITY = re.compile(r"\+?(?:∞|inf|infinity)", re.IGNORECASE)
_BLANK = re.compile(r"[-−–—_.…·⋮?]*|n/?a|n\.a\.|nan|none|null|#n/a|\\[lcv]?dots", re.IGNORECASE)
_COST = re.compile(r"c[_\d]*(?:[(\[].*)?|(?!.*(?:err|std)).*(?:cost|kosten|co[uû]t|custo|c\().*")
_PART_OF_COST = re.compile(r"(?!.*(?:rate|per|average|long|/)).*(?:cycle|repair|replacement|failure).*")
_RESCALED = re.compile(r"^-c|10(?:-?\d|[)\]])|000|thousand|million|^(?!.*cost).*(?:profit|availability)")
_OTHER_RESULT = re.compile(
    r"s\.?e\.?|±.*|(?:std?|standard|rel(?:ative)?|abs(?:olute)?)?[._]?err(?:or)?|.*(?:stderr|confidence|simulat).*|"
    r"availability|(?:up|down)time|cycle_?(?:cost|length)|(?:relative_?)?(?:saving|regret).*|(?:remark|note|warning)s?"
)


class Key(NamedTuple):
    """A value of N or of the limit, with its ``name`` if the cell gives one, as ``N=5`` does."""

    name: str | None
    cell: Cell


class Entry(NamedTuple):
    """A printed value, with the keys of its policy, all named."""

    keys: tuple[Key, ...]
    value: Cell


def undecorated(cell: Cell) -> Cell:
    """Without LaTeX, bold type, or the star that marks a minimum."""
    text = _COMMAND.sub("", _WRAPPER.sub("", cell.text).replace(r"\infty", "∞").replace(r"\times", "×"))
    return cell._replace(text=_MARK.sub("", text).strip())


def is_infinite(text: str) -> bool:
    return bool(_INFINITY.fullmatch(text))


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text))


def is_value(text: str) -> bool:
    return is_number(text) or is_infinite(text)


def is_cost(text: str) -> bool:
    return bool(_COST.fullmatch(_without_spacing(text)))


def costs_among(headings: Mapping[int, str]) -> list[int]:
    """The columns that may hold the cost rate."""
    of_policy = any(re.search(r"\([^)]*N\)", text) for text in headings.values())
    # "Cycle cost" is no rate, and a plain c beside g(N) is a parameter.
    return [
        index
        for index, text in headings.items()
        if is_cost(text) and not _PART_OF_COST.fullmatch(_without_spacing(text)) and not (text == "c" and of_policy)
    ] or list(headings)


def is_rescaled(text: str) -> bool:
    """Whether a heading says that its values are not the cost rate as it stands, as ``C(N) ×10³`` does."""
    # The number in "cost at T=1000" is a limit.
    return bool(_RESCALED.search(re.sub(r"=[\d.,]+", "", _without_spacing(text))))


def is_other_result(text: str, variables: Sequence[str] = tuple(_NAMES)) -> bool:
    """Whether a heading names something that follows from the policy, as ``B(N)`` and ``stderr`` do."""
    text = _without_spacing(text)
    call = re.fullmatch(r"[^()]{1,3}\((.*)\)", text)
    arguments = {each.strip("*") for each in re.split("[,;]", call[1])} if call else set()
    return bool(_OTHER_RESULT.fullmatch(text) or arguments & {each.lower() for each in variables})


def numbers_rows(heading: str, texts: Sequence[str]) -> bool:
    """Whether a column only numbers the rows. A data frame prints its index with no heading."""
    if not heading:
        return list(texts) == list(map(str, range(len(texts))))
    return folded(heading).strip(".") in ("#", "no", "nr", "s.no", "s. no", "sl. no", "row", "index", "unnamed: 0")


def symbol_in(text: str) -> str | None:
    """The part of a policy that a longer heading, such as ``Working age T``, ends in."""
    match = re.search(r"\w{2,},? \(?([NTU])\)?(?: ?[(\[][^()]*[)\]])?$", text)
    return match[1] if match and not is_cost(text) else None


def names_in(text: str) -> tuple[str, ...]:
    """The parts of a policy that a heading names: one for ``T (hours)``, two for ``(T, N)``, none for ``C(N)``."""
    text = _without_spacing(text)
    if text == "policy":
        return LIMIT, "N"
    parts = re.split("[,;]", text.strip("()") if text.startswith("(") else re.sub(r"[(\[].*[)\]]$", "", text))
    return tuple(_NAMES[each] for each in parts) if all(each in _NAMES for each in parts) else ()


def keys_in(cell: Cell) -> list[Key]:
    """The values in ``100``, ``N=5``, ``C(T,5)`` or ``(100, 10)``; none if the cell is anything else."""
    if is_value(cell.text):
        return [Key(None, cell)]
    call = re.fullmatch(r"([Cc]?) ?\((.*)\)", cell.text)
    inner = call[2] if call else cell.text
    parts = [each.strip() for each in re.split(r";" if ";" in inner else r",(?=\s*[A-Za-z])|, ", inner)]
    if call and len(parts) == 1:
        parts = [each.strip() for each in inner.split(",")]
    open_names = [name for each in parts for name in names_in(each)]
    keys = []
    for part in parts:
        name, equals, value = (each.strip() for each in part.rpartition("="))
        if call and call[1] and names_in(part):
            continue
        if not is_value(value) or (equals and len(names_in(name)) != 1):
            return []
        implied = None if not open_names else LIMIT if "N" in open_names else "N"
        keys.append(Key(names_in(name)[0] if equals else implied, cell._replace(text=value)))
    return keys if len(keys) == 2 or (len(keys) == 1 and keys[0].name) else []


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell.text]


def as_rows(columns: Sequence[Row]) -> tuple[Row, ...]:
    """The rows of a table that runs from left to right, without the empty ones."""
    depth = max(len(each.cells) for each in columns)
    return tuple(filter(filled, (Row(columns[0].line, tuple(each.cell(k) for each in columns)) for k in range(depth))))


def split_at_values(row: Row) -> tuple[list[Cell], list[Cell]]:
    """The words that open a row, and the rest if that is all values and blanks; otherwise no rest."""
    cells = filled(row)
    start = next((index for index, cell in enumerate(cells) if keys_in(cell)), len(cells))
    rest = cells[start:]
    return cells[:start], rest if all(keys_in(cell) or is_blank(cell.text) for cell in rest) else []


def could_count(cells: Sequence[Cell]) -> bool:
    """Whether these could all be values of N."""
    return all(re.fullmatch(r"0*[1-9]\d{0,3}(?:[.,]0*)?|10000", c.text) or is_infinite(c.text) for c in cells)


def look_swapped(limits: Sequence[Cell], counts: Sequence[Cell]) -> bool:
    """Whether what stands in the place of the limits looks more like N than what stands in the place of N."""
    if not could_count(limits):
        return False
    if not could_count(counts):
        return True
    first, second = (
        sorted({int(re.split("[.,]", cell.text)[0]) for cell in cells if not is_infinite(cell.text)})
        for cells in (limits, counts)
    )
    if not first or not second:
        return bool(first)
    consecutive = [len(each) > 2 and each[-1] - each[0] == len(each) - 1 for each in (first, second)]
    return first[-1] <= second[0] or consecutive == [True, False]


def _without_spacing(text: str) -> str:
    return re.sub(r"[\s^]", "", folded(text)).replace("−", "-").replace("–", "-").replace("u_e", "ue")
