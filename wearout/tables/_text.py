"""Text as a grid: which lines count, and what separates their cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from wearout.tables._aligned import LABEL, NAMED_DATE, aligned_widths, runs_together, sample_of, split_aligned
from wearout.tables._cells import MOST_ROWS, Cell, CellLimit, Grid, fault, require_size, rows_of, too_large, trimmed
from wearout.tables._dates import is_date
from wearout.tables._numbers import is_number

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "pipes", ",": "commas", "&": "ampersands"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_RULE = re.compile(r"\s*```\w*\s*|(?=[-=_+|:\s\u2500-\u257f]++$).*[-=_─━═]{3}.*")
_COMMENT = re.compile(r'\s*"?(#(?![,;|\t"]|[A-Z/0]+[!?]|N/A)|//)')
_NUMBERED = re.compile(r'\s*"?#\w')
_QUOTED = re.compile(r'"[^"]*"')
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_TEX_LINE = re.compile(r"\s*(?:%|\\(?:begin|end|centering|caption|label)\b)")
_TEX_RULE = re.compile(r"\\\\(?:\[[^\]]*\])?|\\(?:hline|(?:top|mid|bottom)rule|c(?:line|midrule)(?:\(\w+\))?\{[^}]*\})")
_HELD_COMMA = "\0"  # Decoded text never has one.


def read_text(text: str, name: str, mark: str | None, limit: CellLimit | None) -> Grid:
    if text.count("\n") > 2 * MOST_ROWS:
        raise too_large(name)
    lines = _COLOUR.sub("", text).replace("│", "|").split("\n")
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    if declared := _DECLARED.fullmatch(lines[first]):
        lines[first] = ""
    if is_tex := _is_tex(lines):
        lines = ["" if _TEX_LINE.match(line) else _TEX_RULE.sub("", line) for line in lines]
    lines = ["" if _RULE.fullmatch(line) else line for line in lines]
    comments = _take_comments(lines)
    separator = declared[1] if declared else "&" if is_tex else _separator(sample_of(lines), name, mark)
    _restore_header(lines, comments, separator)

    aligned = separator is None or separator == " "
    if aligned:  # Its rows are far quicker to count than its cells.
        require_size(name, map(bool, map(str.strip, lines)), limit)
    require_size(name, aligned_widths(lines) if aligned else _delimited_widths(lines, str(separator), name), limit)
    records = split_aligned(lines) if aligned else _split_delimited(lines, str(separator), name)
    rows = rows_of(
        name, ([Cell(trimmed(t), line, k) for k, t in enumerate(texts, 1)] for line, texts in records), limit
    )
    notes = []
    if has_columns := any(len(row.cells) > 1 for row in rows):
        notes.append(f"text separated by {'spaces' if aligned else _SEPARATORS.get(str(separator), repr(separator))}")
    else:
        notes.append("text in one column")
    if comments:
        notes.append(f"comment lines skipped: {len(comments)}, the first at line {min(comments) + 1}")
    return Grid(name, rows, separator, tuple(notes), is_spaced=aligned and has_columns)


def _is_tex(lines: list[str]) -> bool:
    """Whether most lines with a digit are rows of a LaTeX table."""
    body = [line for line in sample_of(lines) if re.search(r"\d", line) and not _TEX_LINE.match(line)]
    return 2 * sum("&" in line and "\\\\" in line for line in body) >= len(body) > 0


def _take_comments(lines: list[str]) -> dict[int, str]:
    """Blank the comment lines, and return them by index."""
    comments = {index: line for index, line in enumerate(lines) if _COMMENT.match(line)}
    numbered = [index for index, line in comments.items() if _NUMBERED.match(line)]
    # Where most rows begin like "#12", that is how the things in the table are named.
    if numbered and len(numbered) > sum(1 for line in lines if line.strip()) - len(comments):
        for index in numbered:
            del comments[index]
    for index in comments:
        lines[index] = ""
    return comments


def _restore_header(lines: list[str], comments: dict[int, str], separator: str | None) -> None:
    """NumPy and gnuplot write the header as a comment just above the numbers."""
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    if first - 1 in comments:
        header = comments[first - 1].lstrip("#/ ")
        names, values = ([each.strip() for each in line.split(separator)] for line in (header, lines[first]))
        if len(names) == len(values) and any(map(_is_value, values)) and not any(map(_is_value, names)):
            lines[first - 1] = header
            del comments[first - 1]


def _is_value(text: str) -> bool:
    return is_number(text) or is_date(text)


def _separator(sample: list[str], name: str, mark: str | None) -> str | None:
    """The first separator that most lines with a digit have, or None for spaces."""
    bare = [re.sub(NAMED_DATE, "D", LABEL.sub("L", _QUOTED.sub("Q", line))).strip(" ") for line in sample]
    body = [line for line, whole in zip(bare, sample, strict=True) if re.search(r"\d", whole)] or bare
    for separator in "\t;|":
        if 2 * sum(separator in line.rstrip("\t") for line in body) > len(body):
            return separator
    with_commas = [line for line in body if "," in line]
    if not with_commas:
        return None
    values = [line for line in bare if _is_value(line)]
    headed = any("," in line and not re.match(r"[-+−]?\d", line) for line in bare[: len(bare) - len(values)])
    if all(map(_is_value, with_commas)) and not headed:
        # "1,5" on every line: one number, or two?
        if mark == "," or len(values) < len(bare) or not all(re.fullmatch(r"-?\d+,\d+", line) for line in values):
            return "," if mark == "." and len(with_commas) == len(values) == len(bare) else None
        if mark is None:
            raise fault(
                name,
                None,
                f"{with_commas[0]!r} may be one number or two, and there is no header to tell: "
                "give --decimal comma for one column, or --decimal point for two",
            )
    widths = Counter(line.count(",") for line in with_commas)
    if any(line.count(",") in widths and not re.search(r"\d", line) for line in bare[:5]) and headed:
        return "," if 2 * len(with_commas) >= len(body) or any(map(_is_value, body)) else None
    spaced = sum(any(map(runs_together, line.split(","))) for line in with_commas)
    return "," if 2 * len(with_commas) > len(body) and 2 * spaced < len(with_commas) else None


def _delimited_widths(lines: list[str], separator: str, name: str) -> Iterator[int]:
    for _, texts in _split_delimited(lines, separator, name):
        while texts and not trimmed(texts[-1]):
            texts.pop()
        yield len(texts)


def _split_delimited(lines: list[str], separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    if separator == "|":
        lines = [
            line.strip().removeprefix("|") if line.rstrip().endswith("|") and line.lstrip().startswith("|") else line
            for line in lines
        ]
    if separator == ",":
        lines = [LABEL.sub(lambda m: m[0].replace(",", _HELD_COMMA), line) if "(" in line else line for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for texts in reader:
            if reader.line_num > done + 1:
                # A stray quote swallows the rows after it, which only strict reading notices.
                list(csv.reader(lines[done : reader.line_num], delimiter=separator, skipinitialspace=True, strict=True))
            held = _HELD_COMMA in "".join(texts)
            yield done + 1, [text.replace(_HELD_COMMA, ",") for text in texts] if held else texts
            done = reader.line_num
    except csv.Error:
        raise fault(name, done + 1, 'a quote (") is never closed, or a cell is far too long; mend it') from None
