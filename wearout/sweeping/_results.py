"""Rows gathered straight into the columns of the final table."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wearout.sweeping._job import MEANS, Row
from wearout.sweeping._points import Grid
from wearout.sweeping._values import label

if TYPE_CHECKING:
    import pandas as pd

_TEXT = ("policy", "warnings", "problem")
_COUNTS = ("cycles", "seed")


class Results:
    def __init__(self, grid: Grid, method: str) -> None:
        names = [
            "policy",
            *(("best_limit", "best_n") if grid.searches else ()),
            "cost_rate",
            *(("error",) if method == "exact" else ("stderr", "low", "high")),
            *(("saving",) if grid.searches else ()),
            *MEANS,
            *(() if method == "exact" else _COUNTS),
            "warnings",
            "problem",
        ]
        self._grid = grid
        self._columns: dict[str, np.ndarray] = {
            name: np.full(grid.size, "", object) if name in _TEXT else np.full(grid.size, np.nan) for name in names
        }
        self._texts: dict[str, str] = {}
        self.done = np.zeros(grid.size, bool)
        self.count = 0

    def add(self, number: int, row: Row) -> None:
        cells = {
            name: self._shared(str(value)) if name in _TEXT else float(value)
            for name, value in row.items()
            if name in self._columns and value is not None
        }
        for name, cell in cells.items():
            self._columns[name][number] = cell
        self.count += not self.done[number]
        self.done[number] = True

    def _shared(self, text: str) -> str:
        """One copy of a policy or a message that many rows have."""
        if len(self._texts) > 20_000:
            self._texts.clear()
        return self._texts.setdefault(text, text)

    def table(self) -> "pd.DataFrame":
        import pandas as pd

        grid = self._grid
        axes = {name: _labels(name, values) for name, values in grid.axes.items()}
        if len(grid.families) > 1:
            axes["family"] = np.array([str(each) for each in grid.families], object)
        columns: dict[str, Any] = {}
        run = grid.size
        for name, labels in axes.items():
            run //= len(labels)
            columns[name] = np.tile(np.repeat(labels, run), grid.size // (run * len(labels)))
        for name, column in self._columns.items():
            columns[name] = pd.array(column, dtype="Int64") if name in _COUNTS else column
        return pd.DataFrame(columns, copy=False)


def _labels(name: str, values: tuple[Any, ...]) -> np.ndarray:
    if not isinstance(values[0], float):
        labels = [str(label(each)) for each in values]
        if len(set(labels)) < len(labels):
            labels = [f"{text} #{k}" for k, text in enumerate(labels, 1)]
        return np.array(labels, object)
    whole = name == "N" and all(each.is_integer() and abs(each) < 2**53 for each in values)
    return np.array(values, np.int64 if whole else float)
