"""Columns set apart by spaces, as pasted from a page or a terminal."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from wearout.tables._cells import MOST_COLUMNS
from wearout.tables._dates import MONTH_STARTS, is_date
from wearout.tables._numbers import is_number

LABEL = re.compile(r'\([^(),"]{1,24}(?:,[^(),"]{1,24}){1,3}\)')
"""Such as ``(100, 10)``, whose commas and spaces separate nothing."""

_STAMP = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4} \d\d?:\S+(?: [AaPp][Mm]\b)?"
_MONTH = rf"(?i:{MONTH_STARTS})[a-z]*"
NAMED_DATE = rf"(?:\d\d? )?{_MONTH} (?:\d\d?,? )?(?:19|20)\d\d(?: \d\d?:\S+)?(?!\S)"
_WORD = re.compile(rf'"[^"]*"|{_STAMP}|{NAMED_DATE}|(?:\([^()]{{1,60}}\)|[^ \t])+(?: = [^ \t]+)?')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_JOINS_WORDS = re.compile(rf'["(:=]|{MONTH_STARTS}')
_SAMPLE = 400
_LONGEST_SAMPLED = 50_000

_Pieces = list[re.Match[str]]


def runs_together(text: str) -> bool:
    """Whether the text is really several cells: it has a gap of two spaces, or numbers side by side."""
    words = text.split()
    if len(words) < 2 or is_number(text.strip()) or is_date(text.strip()):
        return False
    return "  " in text.strip() or any(is_number(a) and is_number(b) for a, b in itertools.pairwise(words))


def aligned_widths(lines: list[str]) -> Iterator[int]:
    """How many cells each line has, leaving out empty ones; far quicker than splitting it."""
    pattern = _cell_pattern(lines)
    for line in lines:
        if len(line) > _LONGEST_SAMPLED:
            yield sum(1 for _ in itertools.islice(pattern.finditer(_spaced(line)), MOST_COLUMNS + 1))
        elif pattern is _WORD and line.isascii() and not _JOINS_WORDS.search(line.lower()):
            yield len(line.split())
        else:
            yield len(pattern.findall(_spaced(line)))


def sample_of(lines: Iterable[str]) -> list[str]:
    """The first lines that are not blank, to tell the format by; fewer if they are very long."""
    sample = [line[:_LONGEST_SAMPLED] for line in itertools.islice(filter(str.strip, lines), _SAMPLE)]
    sizes = itertools.accumulate(map(len, sample))
    return [line for line, size in zip(sample, sizes, strict=True) if size <= 4 * _LONGEST_SAMPLED]


def _spaced(line: str) -> str:
    """A no-break space between digits groups thousands; anywhere else it is a space."""
    line = line.expandtabs()
    return re.sub(r"(?<!\d)\xa0|\xa0(?!\d{3})", " ", line) if "\xa0" in line else line


def _cell_pattern(lines: list[str]) -> re.Pattern[str]:
    return _PHRASE if _has_wide_gaps([_spaced(line) for line in sample_of(lines) if re.search(r"\d", line)]) else _WORD


def split_aligned(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    numbered = [(number, _spaced(line)) for number, line in enumerate(lines, 1) if line.strip()]
    pattern = _cell_pattern(lines)
    split = [list(pattern.finditer(line)) for _, line in numbered]
    width = _commonest([len(pieces) for pieces in split])[0]
    spans = _spans([pieces for pieces in split if len(pieces) == width])
    for (number, line), pieces in zip(numbered, split, strict=True):
        texts = _placed(pieces, spans) if len(pieces) < width and "  " in line.rstrip() else None
        if texts is None and len(pieces) != width:
            other = list((_WORD if pattern is _PHRASE else _PHRASE).finditer(line))
            pieces = other if len(other) == width and (width > 1 or not is_number(pieces[0][0])) else pieces
        yield number, [text.strip('"') for text in texts or (piece[0] for piece in pieces)]


def _commonest(widths: list[int]) -> tuple[int, int]:
    """The commonest width and its count; the greater width, if two are as common."""
    return max(Counter(widths).items(), key=lambda each: each[::-1], default=(0, 0))


def _has_wide_gaps(body: list[str]) -> bool:
    """Whether two spaces or more separate the cells, so that a cell may have single spaces in it."""
    phrases = [_PHRASE.findall(line) for line in body]
    if 2 * sum(len(row) == 1 and is_date(row[0]) for row in phrases) > len(body):
        return True
    width, count = _commonest([len(row) for row in phrases])
    if width < 2 or any(runs_together(LABEL.sub("L", text)) for row in phrases if len(row) > 1 for text in row):
        return False
    return count >= _commonest([len(_WORD.findall(line)) for line in body])[1]


def _spans(full_rows: list[_Pieces]) -> list[tuple[int, int]]:
    """Where each column lies, or nothing if the rows are not lined up."""
    columns = zip(*full_rows, strict=True)
    spans = [(min(piece.start() for piece in column), max(piece.end() for piece in column)) for column in columns]
    return spans if all(left[1] <= right[0] for left, right in itertools.pairwise(spans)) else []


def _placed(pieces: _Pieces, spans: list[tuple[int, int]]) -> list[str] | None:
    """A short row with each piece under its own column, and the other cells empty."""
    texts = [""] * len(spans)
    for piece in pieces:
        under = [index for index, (start, end) in enumerate(spans) if piece.start() < end and start < piece.end()]
        if len(under) != 1 or texts[under[0]]:
            return None
        texts[under[0]] = piece[0]
    return texts
