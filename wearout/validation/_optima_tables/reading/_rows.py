"""From a file to its rows: the system that each is about, and what it claims."""

import math
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.model.scenarios._parameters import kind_of, parameters_of, with_parameters
from wearout.tables import Cell, Grid, Numbers, listed, numbers_in
from wearout.validation._cycle_models._engines import AnyModel
from wearout.validation._evidence._printed_numbers import ClaimedRange, Printed, printed
from wearout.validation._optima_tables.reading._header import COLUMNS, Options
from wearout.validation._optima_tables.reading._layout import Record, records_of
from wearout.validation._optima_tables.reading._meanings import Meanings, Source, Vocabulary
from wearout.validation._optima_tables.reading._text import FRACTION, POWER_OF_TEN, cleaned_row, key, labels_in
from wearout.validation._printed_tables._labels import filled, is_blank, is_infinite
from wearout.validation._printed_tables._long_layout import split_columns
from wearout.validation._printed_tables._printed_table import MOST_VALUES, grid_from, with_true_precision

MOST_OPTIMA = 500
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class PrintedRow:
    model: AnyModel
    changes: dict[str, Any]
    """The parameters that the row sets."""
    given: dict[str, float]
    """The policy variables that it sets."""
    claimed: dict[str, Printed]


@dataclass(frozen=True)
class Hints:
    """What the user says of a table, where it does not explain itself."""

    mapping: Sequence[str] = ()
    skip: Sequence[str] = ()
    columns: str | Sequence[str] | None = None
    across: str | None = None
    sheet: str | int | None = None
    decimal: str | None = None


def cleaned_grid(source: Any, hints: Hints) -> Grid:
    grid = grid_from(
        source if isinstance(source, str | os.PathLike) else _flattened(source), hints.sheet, hints.decimal
    )
    return replace(grid, rows=tuple(filter(filled, (cleaned_row(row, grid.is_spaced) for row in grid.rows))))


def names_parameters(grid: Grid, hints: Hints, vocabulary: Vocabulary) -> bool:
    """Whether a heading, a label or a flag names a parameter of the model."""
    cells = {cell.text: cell for row in grid.rows for cell in row.cells if "." in cell.text or cell.text.isidentifier()}
    cells = {text: cell for text, cell in cells.items() if re.search("[a-df-z]", text, re.IGNORECASE)}
    texts = {part.strip() for text in cells for part in text.split("\\")}
    texts |= {name for cell in cells.values() for name, _ in labels_in(cell)[0]}
    texts |= {*(_given_columns(hints.columns) or ()), hints.across or ""}
    return any(name and vocabulary.is_parameter(name) for name in map(vocabulary.meaning, list(texts)[:2000]))


def read_rows(grid: Grid, hints: Hints, vocabulary: Vocabulary) -> tuple[list[PrintedRow], list[str]]:
    """The rows, and notes on how the table was read."""
    notes = list(grid.notes or ["a data frame"])
    options = Options(_given_columns(hints.columns), hints.across, vocabulary.looks_like_result, grid.is_spaced)
    records = records_of(grid, options, notes)
    most = MOST_OPTIMA if vocabulary.optima else MOST_VALUES
    if len(records) > most:
        raise grid.error(None, f"is too large: at most {most:,} rows are checked at once, so split it")
    if not records:
        raise grid.error(None, "has no table: it needs a header, and rows of numbers below it")
    meanings = Meanings(grid, records, vocabulary, hints.mapping, hints.skip)
    if not meanings.results:
        wanted = " or ".join([*(f"{name}*" for name in vocabulary.family.searched if vocabulary.optima), "cost"])
        raise grid.error(None, f"has no column headed {wanted}: say which it is with --map, or {COLUMNS}")
    notes += meanings.notes
    cells = [field.cell for record in records for field in record if key(field.heading) in meanings.used]
    numbers = numbers_in(grid, cells, decimal=hints.decimal)
    notes += filter(None, [numbers.note])
    rows = _Reader(grid, vocabulary, meanings, numbers, notes).rows(records)
    return rows, list(dict.fromkeys(notes))


def _given_columns(columns: str | Sequence[str] | None) -> list[str] | None:
    return None if columns is None else ["-" if is_blank(each) else each for each in split_columns(columns)]


def _flattened(frame: Any) -> Any:
    """A pivoted DataFrame, with the labels of each column written into its heading."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame) or not any(frame.columns.names):
        return frame
    levels = frame.columns.names

    def heading(labels: Any) -> str:
        pairs = zip(levels, labels if len(levels) > 1 else [labels], strict=True)
        return ", ".join(f"{name}={label}" if name else str(label) for name, label in pairs if label != "")

    return frame.set_axis(list(map(heading, frame.columns)), axis=1)


class _Reader:
    def __init__(
        self, grid: Grid, vocabulary: Vocabulary, meanings: Meanings, numbers: Numbers, notes: list[str]
    ) -> None:
        self._grid, self._vocabulary, self._meanings, self._numbers = grid, vocabulary, meanings, numbers
        self._notes, self._variables = notes, {each.name: each for each in vocabulary.family.variables}
        self._scenario = parameters_of(vocabulary.model)
        self._models: dict[tuple[Any, ...], AnyModel] = {(): vocabulary.model}
        self._digits: dict[Cell, str] = {}

    def rows(self, records: list[Record]) -> list[PrintedRow]:
        found: dict[tuple[Any, ...], tuple[PrintedRow, int]] = {}
        left_out: dict[str, list[int]] = {}
        family = self._vocabulary.family
        fixed = {name: value for name, value in family.fixed.items() if value != self._variables[name].default}
        table = self._cells(records)
        self._settle_digits(table)
        for cells, results in table:
            line = max(cell.line for cell in results.values())
            if not (results := {name: cell for name, cell in results.items() if not is_blank(cell.text)}):
                left_out.setdefault("blank values are not checked", []).append(line)
                continue
            try:
                row = self._row(cells, results)
            except WearoutError as error:
                raise self._grid.error(next(iter(results.values())), str(error)) from None
            at = (*row.changes.items(), *row.given.items())
            if any(row.given.get(name, value) != value for name, value in fixed.items()):
                left_out.setdefault(f"values outside {family} are not checked", []).append(line)
            elif at not in found:
                found[at] = row, line
            else:
                self._require_same(row, *found[at], next(iter(results.values())))
                found[at][0].claimed.update(row.claimed)
                left_out.setdefault("repeated rows are checked once", []).append(line)
        self._notes += [f"{what}: {len(at)}, on {listed('line', sorted(set(at)))}" for what, at in left_out.items()]
        if not found:
            raise self._grid.error(None, f"has no value for {family}")
        return [row for row, _ in found.values()]

    def _cells(self, records: list[Record]) -> list[tuple[dict[str, Cell], dict[str, Cell]]]:
        """For each record, its cells by the key of their heading, and its results by name."""
        meanings, table = self._meanings, []
        names = {key(s.heading): name for name in meanings.results for s in meanings.sources[name]}
        above: dict[tuple[str, int], Cell] = {}
        for record in records:
            cells: dict[str, Cell] = {}
            results: dict[str, Cell] = {}
            for heading, cell, column in record:
                if name := names.get(key(heading)):
                    if name in results:
                        both = " and ".join(quoted(each.heading) for each in meanings.sources[name][:2])
                        raise self._grid.error(cell, f"{both} give the same thing: leave one out with --skip")
                    results[name] = cell
                elif not cell.text or cell.text in ('"', "〃", "”"):
                    cell = above.get((heading, column), cell)
                    if cell.text and key(heading) in meanings.used:
                        self._notes.append(f"an empty {quoted(heading)} is taken from the row above")
                cells[key(heading)] = above[heading, column] = cell
            table += [(cells, results)] if results else []
        return table

    def _settle_digits(self, table: list[tuple[dict[str, Cell], dict[str, Cell]]]) -> None:
        for name in self._meanings.results:
            cells = [results[name] for _, results in table if name in results]
            texts = {cell: text for cell in cells if (text := self._numbers.printed(cell)) and self._is_sane(cell)}
            is_count = name in self._variables and self._variables[name].is_count
            self._digits |= with_true_precision(texts, self._notes) if texts and not is_count else texts

    def _is_sane(self, cell: Cell) -> bool:
        value = self._numbers.value(cell)
        return value is not None and (value == 0 or 1e-200 < abs(value) < 1e200)

    def _row(self, cells: dict[str, Cell], results: dict[str, Cell]) -> PrintedRow:
        values: dict[str, Any] = {}
        sources = self._meanings.sources
        # An equation may use a parameter that a column or another equation sets.
        for name in sorted(sources.keys() - self._meanings.results, key=lambda each: (self._depth(each), each)):
            values[name] = self._input(name, cells, values)
        given = {name: self._variables[name].checked(values[name]) for name in self._variables if name in values}
        changes = {name: values[name] for name in sources if name in values and name not in given}
        at = tuple(changes.items())
        if at not in self._models:
            self._models[at] = with_parameters(self._vocabulary.model, changes)
        if not self._vocabulary.optima and (lacking := self._vocabulary.family.searched.keys() - given.keys()):
            name = min(lacking)
            raise WearoutError(
                f"no {name} is given for this value: give it in --policy, as in '{name}=5', or {COLUMNS}"
            )
        claimed = {name: self._result(name, cell, cells, values) for name, cell in results.items()}
        return PrintedRow(self._models[at], changes, given, claimed)

    def _depth(self, name: str, within: int = 10) -> int:
        equation = self._meanings.sources[name][0].equation if name in self._meanings.sources else None
        return 1 + max((self._depth(n, within - 1) for n in equation.others), default=0) if equation and within else 0

    def _source(self, name: str, cells: Mapping[str, Cell]) -> Source:
        sources = [each for each in self._meanings.sources[name] if key(each.heading) in cells]
        if len({cells[key(each.heading)].text for each in sources}) > 1:
            raise WearoutError(f"{name} is given twice, with different values: leave one out with --skip")
        return (sources or self._meanings.sources[name])[0]

    def _input(self, name: str, cells: Mapping[str, Cell], values: Mapping[str, Any]) -> Any:
        source = self._source(name, cells)
        if source.equation and not source.equation.only_renames:
            return self._solved(source, cells, values, {})
        kind = float if name in self._variables else kind_of(name, self._vocabulary.model)
        if kind is float:
            return self._number(source.heading, cells)
        text = self._cell(source.heading, cells).text
        if kind is bool and text.lower() not in _TRUTH:
            raise WearoutError(f"{name} must be true or false, not {quoted(text)}")
        return _TRUTH[text.lower()] if kind is bool else text

    def _cell(self, heading: str, cells: Mapping[str, Cell]) -> Cell:
        cell = cells.get(key(heading))
        if cell is None or is_blank(cell.text):
            raise WearoutError(f"no value of {quoted(heading)} is given for this row; add it")
        return cell

    def _number(self, heading: str, cells: Mapping[str, Cell]) -> float:
        cell = self._cell(heading, cells)
        if fraction := FRACTION.fullmatch(cell.text[:100]):
            return int(fraction[1]) / int(fraction[2])
        if power := POWER_OF_TEN.fullmatch(cell.text):
            return float("1e" + unicodedata.normalize("NFKC", power[1] or power[2]).replace("−", "-"))
        value = math.inf if is_infinite(cell.text) else self._numbers.value(cell)
        if value is None:
            raise WearoutError(f"{quoted(cell.text)} stands for {quoted(heading)}, but is not a number; mend it")
        return value

    def _solved(
        self, source: Source, cells: Mapping[str, Cell], values: Mapping[str, Any], known: dict[str, float]
    ) -> float:
        equation, parameters = source.equation, {**self._scenario, **self._vocabulary.family.fixed, **values}
        assert equation
        if unknown := [name for name in equation.others if not isinstance(parameters.get(name), int | float)]:
            raise WearoutError(f"--map {quoted(equation.text)} uses {unknown[0]}, for which no number is given")
        others = {each: self._number(each, cells) for each in equation.headings if each not in known}
        return equation.solve(known | others, parameters)

    def _result(self, name: str, cell: Cell, cells: Mapping[str, Cell], values: Mapping[str, Any]) -> Printed:
        if is_infinite(cell.text):
            text, points = "∞", [math.inf] * 3
        elif cell in self._digits:
            allowed = printed(self._digits[cell])
            text, points = allowed.text, [float(allowed.text), allowed.low, allowed.high]
        else:
            raise WearoutError(f"{quoted(cell.text)} is not a number; mend it, or put a dash to leave it out")
        noise = allowed.noise / (allowed.high - allowed.low) if cell in self._digits and points[1] < points[2] else 0
        is_count = name in self._variables and self._variables[name].is_count
        points = points[:1] * 3 if is_count else points
        source = self._source(name, cells)
        if source.equation and not source.equation.only_renames:
            shown, points = points[0], [self._solved(source, cells, values, {source.heading: each}) for each in points]
            text = text if points[0] == shown else f"{points[0]:.7g} (printed {text})"
        value = self._variables[name].checked(points[0]) if name in self._variables else points[0]
        low, high = min(points), max(points)
        return Printed(value, ClaimedRange(text, low, high, noise * (high - low) if high < math.inf else 0.0))

    def _require_same(self, row: PrintedRow, earlier: PrintedRow, line: int, cell: Cell) -> None:
        for name in row.claimed.keys() & earlier.claimed.keys():
            now, before = row.claimed[name].allowed.text, earlier.claimed[name].allowed.text
            if now != before:
                raise self._grid.error(
                    cell,
                    f"{now} here and {before} on line {line} are about the same system and policy: "
                    "say with --map or a column what tells them apart, or keep one of them",
                )
