"""From the rows above a table's values to the heading of each column, and the labels that stand over it."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wearout.common._errors import quoted
from wearout.tables import Cell, Grid, Row
from wearout.validation._optima_tables.reading._text import is_entry, key, labels_in, rejoined
from wearout.validation._printed_tables._labels import filled, is_blank

BODY = "the body of the table"
"""The heading of values that have only a label, such as K = 10, above them."""
TOP = "top"
"""The name of labels across the top, if the table gives none."""
COLUMNS = "name the columns with --columns, those down the side and then one group, as in --columns 'ratio,T,cost'"

_CAPTION = re.compile(r"(?:tab(?:le|elle|leau|la|\.)|fig(?:ure|\.)|notes?\b|source\b)(?![a-z])", re.IGNORECASE)
_LINKING_WORDS = {"for", "when", "with", "where", "and", "of", "the"}


class Options(NamedTuple):
    columns: Sequence[str] | None
    across: str | None
    is_result: Callable[[str], bool]
    spaced: bool
    """Only spaces separate the cells, so the place of a heading says nothing of its column."""


class Word(NamedTuple):
    text: str
    line: int
    """Of the header, from 0."""
    place: int


class Label(NamedTuple):
    name: str
    cell: Cell
    place: int


@dataclass
class Line:
    """A row of a header."""

    number: int = 0
    words: list[Word] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    @property
    def repeats(self) -> bool:
        return len({each.text for each in self.words}) < len(self.words)


@dataclass(frozen=True)
class Header:
    headings: list[str]
    tiers: dict[str, list[Label]]
    """The labels of each parameter that runs across the top, or that a caption or a subheading sets."""


def is_caption(row: Row) -> bool:
    texts = [cell.text for cell in filled(row)]
    words = texts[0].split() if len(texts) == 1 else texts
    return bool(_CAPTION.match(texts[0]) or _LINKING_WORDS.intersection(words))


def line_of(row: Row, spaced: bool, number: int = 0) -> Line:
    line = Line(number)
    if is_caption(row):
        whole = Cell(" ".join(cell.text for cell in (rejoined(row) if spaced else row).cells), row.line, 1)
        return Line(labels=[Label(name, cell, 0) for name, cell in labels_in(whole)[0]])
    for place, cell in enumerate((rejoined(row) if spaced else row).cells):
        labels, rest = labels_in(cell)
        line.labels += [Label(name, value, place) for name, value in labels]
        if is_entry(rest):
            # In "K = 10  20  30" the first label names them all.
            line.labels.append(Label(line.labels[-1].name if line.labels else "", cell, place))
        elif not is_blank(rest) and not re.fullmatch(r"\([a-h]\)", rest):
            line.words.append(Word(rest, number, place))
    bare = [each for each in line.labels if not each.name]
    if len(bare) == 1 or (bare and any(word.place > bare[0].place for word in line.words)):
        return Line()  # A page number, or a running head.
    return line


def read_header(grid: Grid, rows: Sequence[Row], body: Sequence[Row], options: Options, last: Header | None) -> Header:
    """What a subheading or the head of a new page leaves out is as in the ``last`` header."""
    lines = [line_of(row, options.spaced, number) for number, row in enumerate(rows)]
    width = max(len(row.cells) for row in body)
    across = max((len(each.labels) for each in lines if len({label.name for label in each.labels}) == 1), default=0)
    names = max(reversed(lines), key=lambda line: _likeness_to_names(line, options), default=Line())
    is_named = any(_likeness_to_names(names, options)[:2]) and len(names.words) > 1
    if across > 1 and not names.repeats:
        names, is_named = Line(), False
    spare = [word for line in reversed(lines) if line is not names for word in line.words]
    spare = [word for word in spare if key(word.text) != key(options.across or "")]
    corners = [word._replace(text=word.text.partition("\\")[2].strip()) for word in spare + names.words]
    if options.columns:
        headings = _as_given(grid, body[0], width, across, options)
    elif last and not is_named and (across < 2 or not spare):
        headings = last.headings
    elif options.spaced:
        headings = _by_count(grid, body[0], names, spare, width, across, options)
    else:
        headings = _by_place(lines, names, spare, body, options)
    headings = [each.partition("\\")[0].strip() for each in headings]
    spare = [word for word in spare if word.text.partition("\\")[0].strip() not in headings]
    tiers = _tiers(lines, [word for word in corners if word.text], spare, options)
    if names.repeats and not any(len(labels) > 1 for labels in tiers.values()):
        tiers |= _tier_of_words(lines[: names.number], rows[0].line, spare, options)
    return Header(headings, (last.tiers if last else {}) | tiers)


def _likeness_to_names(line: Line, options: Options) -> tuple[bool, bool, int]:
    has_result = any(options.is_result(word.text) for word in line.words)
    return line.repeats and has_result, has_result, 0 if has_result else len(line.words)


def _as_given(grid: Grid, first: Row, width: int, across: int, options: Options) -> list[str]:
    given = list(options.columns or ())
    sides = next((index for index, each in enumerate(given) if options.is_result(each)), 0)
    for start in (sides, 0) if across > 1 else (0, sides):
        if width >= len(given) and (width - start) % len(given[start:]) == 0:
            return given[:start] + given[start:] * ((width - start) // len(given[start:]))
    raise grid.error(first, f"--columns has {len(given)} names, which do not fill the {width} columns: {COLUMNS}")


def _by_place(lines: list[Line], names: Line, spare: list[Word], body: Sequence[Row], options: Options) -> list[str]:
    width = max([len(row.cells) for row in body] + [word.place + 1 for word in names.words])
    headings = [""] * width
    for word in names.words:
        headings[word.place] = word.text
    labelled = [label.place for line in lines if len(line.labels) > 1 for label in line.labels]
    start = min(labelled, default=width)
    for word in spare:
        if word.place < start and not headings[word.place] and any(row.cell(word.place).text for row in body):
            headings[word.place] = word.text
    if not names.words:
        places = sorted(place for place in set(labelled) if place < width)
        results = _results_over([word for word in spare if word.place >= start], len(places), options)
        for place, heading in zip(places, results, strict=True):
            headings[place] = heading
    return headings


def _by_count(
    grid: Grid, first: Row, names: Line, spare: list[Word], width: int, across: int, options: Options
) -> list[str]:
    """The headings of the side, which a PDF often puts on a line of their own, are the nearest words left over."""
    own = [word.text for word in names.words]
    if len(own) > width:
        groups = itertools.groupby(own, lambda text: text.isalpha() and text.islower() and len(text) > 2)
        own = [text for is_prose, group in groups for text in ([" ".join(group)] if is_prose else group)]
    own = own or _results_over(spare, across, options)
    others, needed = [word for word in spare if not options.is_result(word.text)], width - len(own)
    if not own or not 0 <= needed <= len(others):
        raise grid.error(first, f"the header does not line up with the {width} columns of values: {COLUMNS}")
    return [word.text for word in sorted(others[:needed], key=lambda word: word[1:])] + own


def _results_over(words: Sequence[Word], count: int, options: Options) -> list[str]:
    """Headings for columns that have only labels: each of T* and C(T*) may span several."""
    results = [word.text for word in words if options.is_result(word.text)]
    if not results or count % len(results):
        return [BODY] * count
    return [text for text in results for _ in range(count // len(results))]


def _tiers(lines: list[Line], corners: list[Word], spare: list[Word], options: Options) -> dict[str, list[Label]]:
    tiers: dict[str, list[Label]] = {}
    for line in reversed(lines):
        name = ""
        if bare := [each for each in line.labels if not each.name]:
            at = line.number
            near = sorted((word for word in spare if word.line <= at + 1), key=lambda word: abs(word.line - at))
            beside = [w.text for w in near if w.line == at or options.spaced or w.place >= bare[0].place]
            offered = [options.across, *(word.text for word in corners), *beside, TOP]
            unused = (each for each in offered if each and each not in tiers and not options.is_result(each))
            name = next(unused, f"{TOP}{len(tiers) + 1}")
        for each in {label.name for label in line.labels}:
            tiers.setdefault(each or name, [label for label in line.labels if label.name == each])
    return tiers


def _tier_of_words(above: list[Line], line: int, spare: list[Word], options: Options) -> dict[str, list[Label]]:
    """Groups of columns may be headed by words, such as the values "first" and "last" of a rule."""
    words = [word for word in above[-1].words if word in spare] if above else []
    if len(words) < 2 or (options.spaced and not options.across):
        return {}
    name = options.across or (words.pop(0).text if words[0].place == 0 else TOP)
    return {name: [Label(name, Cell(word.text, line, word.place + 1), word.place) for word in words]}


def labels_over(grid: Grid, name: str, labels: list[Label], groups: list[list[int]], spaced: bool) -> dict[int, Cell]:
    """The label of each column, given the columns of each group of headings."""
    columns = [index for group in groups for index in group]
    if len(labels) == len(columns):
        return {index: label.cell for index, label in zip(columns, labels, strict=True)}
    if len(labels) > len(groups):
        labels = [next(same) for _, same in itertools.groupby(labels, lambda label: label.cell.text)]
    starts = [sum(group[-1] < label.place for group in groups) for label in labels]
    if spaced or starts[0] or len(set(starts)) < len(starts) or starts[-1] == len(groups):
        if len(groups) % len(labels):
            problem = f"the {len(labels)} values of {quoted(name)} do not fit the {len(groups)} groups of columns"
            raise grid.error(labels[0].cell, f"{problem}: put one above each group, or {COLUMNS}")
        starts = list(range(0, len(groups), len(groups) // len(labels)))
    return {
        index: labels[sum(start <= number for start in starts) - 1].cell
        for number, group in enumerate(groups)
        for index in group
    }
