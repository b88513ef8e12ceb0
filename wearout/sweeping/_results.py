"""Rows gathered straight into the columns of the final table."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wearout.model.cycles import CycleModel
from wearout.sweeping._families import written
from wearout.sweeping._job import MEANS, TALLY, Job, Row
from wearout.sweeping._points import Grid
from wearout.sweeping._values import label

if TYPE_CHECKING:
    import pandas as pd

_TEXT = ("policy", "method", "warnings", "problem")
_COUNTS = ("cycles", "seed")
_INTERVAL = ("stderr", "low", "high")


class Results:
    def __init__(self, grid: Grid, job: Job) -> None:
        method = job.method
        names = [
            "policy",
            *grid.searched,
            "cost_rate",
            *(("error",) if method in ("exact", "auto") else ()),
            *(() if method == "exact" else _INTERVAL),
            *(("saving",) if grid.searched else ()),
            *(name for name in MEANS if name != "delay" or not isinstance(job.model, CycleModel)),
            *(() if method == "exact" else _COUNTS),
            *(("method",) if method == "auto" else ()),
            "warnings",
            "problem",
        ]
        self._grid, self._job = grid, job
        self._columns: dict[str, np.ndarray] = {
            name: np.full(grid.size, "", object) if name in _TEXT else np.full(grid.size, np.nan) for name in names
        }
        self._texts: dict[str, str] = {}
        self.done = np.zeros(grid.size, bool)
        self.count = 0

    def add(self, number: int, row: Row) -> None:
        for name in row:
            if name.startswith(TALLY) and name not in self._columns:
                self._columns[name] = np.full(self._grid.size, np.nan)
        cells = {
            name: self._shared(str(value)) if name in _TEXT else float(value)
            for name, value in row.items()
            if name in self._columns and value is not None
        }
        for name, cell in cells.items():
            self._columns[name][number] = cell
        self.count += not self.done[number]
        self.done[number] = True

    def add_columns(self, numbers: np.ndarray, columns: dict[str, np.ndarray]) -> None:
        """For points that are not done yet."""
        for name, values in columns.items():
            self._columns[name][numbers] = values
        self.count += len(numbers)
        self.done[numbers] = True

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
            axes["family"] = np.array([written(each) for each in grid.families], object)
        columns: dict[str, Any] = {}
        run = grid.size
        for name, labels in axes.items():
            run //= len(labels)
            columns[name] = np.tile(np.repeat(labels, run), grid.size // (run * len(labels)))
        for name, column in self._outputs().items():
            # A user's parameter may have the name of a result, and must not hide it.
            if name in columns:
                columns = {f"parameters.{key}" if key == name else key: each for key, each in columns.items()}
            columns[name] = pd.array(column, dtype="Int64") if name in _COUNTS else column
        return pd.DataFrame(columns, copy=False)

    @property
    def methods(self) -> set[str]:
        """Those that were used."""
        return set(self._columns["method"]) - {""} if "method" in self._columns else {self._job.method}

    def _outputs(self) -> dict[str, np.ndarray]:
        """Without the columns of a method that no point used, and with the criteria."""
        unused = {"exact": ("error",), "events": (*_INTERVAL, *_COUNTS)} if self._job.method == "auto" else {}
        dropped = {name for method, names in unused.items() if method not in self.methods for name in names}
        last = ("method", "warnings", "problem")
        tallies = sorted(name for name in self._columns if name.startswith(TALLY))
        outputs = {name: each for name, each in self._columns.items() if name not in (*dropped, *last, *tallies)}
        for name in tallies:
            # A run that never reached a tally counted none.
            outputs[name] = np.where(np.isnan(outputs["cycles"]), np.nan, np.nan_to_num(self._columns[name]))
        outputs |= {name: np.full(self._grid.size, value) for name, value in self._job.criteria.keywords.items()}
        return outputs | {name: self._columns[name] for name in last if name in self._columns}


def _labels(name: str, values: tuple[Any, ...]) -> np.ndarray:
    if isinstance(values[0], bool):
        return np.array([str(each).lower() for each in values], object)
    if not isinstance(values[0], float):
        labels = [str(label(each)) for each in values]
        if len(set(labels)) < len(labels):
            labels = [f"{text} #{k}" for k, text in enumerate(labels, 1)]
        return np.array(labels, object)
    whole = name == "N" and all(each.is_integer() and abs(each) < 2**53 for each in values)
    return np.array(values, np.int64 if whole else float)
