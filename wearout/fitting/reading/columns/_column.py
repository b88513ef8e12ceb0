"""One column of a log, and what its cells look like."""

import itertools
import re
from dataclasses import dataclass
from functools import cached_property

from wearout.common._errors import quoted
from wearout.fitting.reading._events import is_event_word, is_flag
from wearout.fitting.reading._words import words
from wearout.fitting.reading.columns._rows import is_value
from wearout.tables import Cell, folded, is_date, read_month

_MISSING = {"", "-", "–", "—", "?", ".", "na", "n/a", "#n/a", "nan", "nat", "null", "none"}
_WHOLE = re.compile(r"\d{1,12}(?:[.,]0)?|\d{1,3}(?:[,. ']\d{3})+")


def is_missing(cell: Cell) -> bool:
    return cell.stored is None and len(cell.text) < 5 and not cell.text.isdigit() and folded(cell.text) in _MISSING


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    """Empty if the table has no header."""
    cells: list[Cell]

    def __str__(self) -> str:
        return quoted(self.name) if self.name else f"column {self.cells[0].column}"

    @property
    def for_flag(self) -> str:
        return quoted(self.name) if self.name else str(self.cells[0].column)

    @cached_property
    def words(self) -> frozenset[str]:
        return words(self.name)

    @cached_property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @cached_property
    def labels(self) -> set[str]:
        return {text for text in set(self.texts) if len(text) > 4 or text.lower() not in _MISSING}

    @property
    def sample(self) -> list[Cell]:
        return list(itertools.islice((cell for cell in self.cells if not is_missing(cell)), 200))

    @cached_property
    def holds_values(self) -> bool:
        return 2 * sum(map(is_value, self.sample)) > len(self.sample)

    @cached_property
    def holds_dates(self) -> bool:
        return any(is_date(cell.text) or read_month(cell.text) for cell in self.sample[:5])

    @cached_property
    def holds_flags(self) -> bool:
        return all(map(is_flag, self.labels))

    @cached_property
    def holds_whole_numbers(self) -> bool:
        return bool(self.labels) and all(map(_WHOLE.fullmatch, self.labels))

    @property
    def holds_events(self) -> bool:
        return any(is_event_word(cell.text) for cell in self.sample)

    def varies_within(self, unit: "Column | None") -> bool:
        units = unit.texts if unit else [""] * len(self.cells)
        pairs = {pair for pair in zip(units, self.texts, strict=True) if pair[1]}
        return len(pairs) > len({name for name, _ in pairs})

    def numbers_rows(self, unit: "Column | None") -> bool:
        """1, 2, 3 and so on, perhaps afresh for each unit or life."""
        if len(self.labels) < 3 or not all(text.isdecimal() and len(text) < 12 for text in self.labels):
            return False
        for names in ([""] * len(self.cells), *([unit.texts] if unit else [])):
            runs: dict[str, list[int]] = {}
            for name, text in zip(names, self.texts, strict=True):
                if text.isdecimal():
                    runs.setdefault(name, []).append(int(text))
            steps = [pair for run in runs.values() for pair in itertools.pairwise(run)]
            rises = sum(after == before + 1 for before, after in steps)
            restarts = sum(after == 1 for _, after in steps) * all(run[:3] == [1, 2, 3] for run in runs.values())
            from_one = len(runs) == 1 or all(run[0] <= 1 for run in runs.values())
            if from_one and len(steps) == rises + restarts > 0:
                return True
        return False
