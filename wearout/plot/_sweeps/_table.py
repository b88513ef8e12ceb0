"""Reading a sweep's table, fresh or from its CSV file."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axis import Axis

from wearout.common._errors import quoted, suggestion
from wearout.model import PolicyFamily, WearoutError
from wearout.plot import _labels as labels

_MOST_TICKS = 11


def parameters(table: Any) -> list[str]:
    """The varied columns that still take several values; or, if none does, the first."""
    if not isinstance(table, pd.DataFrame) or not {"policy", "cost_rate"} <= set(table.columns):
        raise WearoutError(f"expected a table from wearout.sweep, not {quoted(table)}")
    if table["cost_rate"].isna().all():
        raise WearoutError("no point of this sweep has a result to draw")
    names = [name for name in table.columns[: list(table.columns).index("policy")] if name != "family"]
    return [name for name in names if table[name].nunique() > 1] or names[:1]


def is_built_in(table: pd.DataFrame) -> bool:
    """Whether its policies are those of the built-in model, as far as the table alone shows."""
    results = table.columns[list(table.columns).index("policy") :]
    if "cycle_length" in results and "delay" not in results:
        return False
    try:
        for written in table["family"].unique() if "family" in table else table["policy"].dropna()[:1]:
            PolicyFamily.parse(written)
    except WearoutError:
        return False
    return set(searched(table)) <= {"best_limit", "best_n"}


def searched(table: pd.DataFrame) -> list[str]:
    """The columns of best values."""
    return [name for name in table.columns[list(table.columns).index("policy") :] if str(name).startswith("best_")]


def require_column(table: pd.DataFrame, name: Any) -> None:
    if not isinstance(name, str) or name not in table.columns:
        raise WearoutError(f"the table has no column {quoted(name)}: {suggestion(name, map(str, table.columns))}")


def require_one_row_each(table: pd.DataFrame, names: list[str]) -> None:
    if table.duplicated([*names, *(["family"] if "family" in table else [])]).any():
        raise WearoutError(
            f"the table has several rows for one value of {' and '.join(names)}: select one value of each other "
            "parameter, as in table[table['N'] == 5]"
        )


@dataclass(frozen=True)
class Scale:
    """A parameter's values at even steps, so that words, ∞ and log ranges all fit."""

    name: str
    values: pd.Index

    @classmethod
    def of(cls, column: pd.Series) -> "Scale":
        values = pd.Index(column.unique())
        return cls(str(column.name), values.sort_values() if pd.api.types.is_numeric_dtype(column) else values)

    def __len__(self) -> int:
        return len(self.values)

    def places(self, table: pd.DataFrame) -> np.ndarray:
        return self.values.get_indexer(pd.Index(table[self.name]))

    def texts(self) -> list[str]:
        if not pd.api.types.is_numeric_dtype(self.values):
            return [labels.literal(value) for value in self.values]
        for digits in range(3, 18):
            texts = [labels.number(value, digits) for value in self.values]
            if len(set(texts)) == len(texts):
                break
        return texts

    def label(self, axis: Axis) -> None:
        step = -(-len(self) // _MOST_TICKS)
        texts = self.texts()[::step]
        crowded = axis.axis_name == "x" and sum(map(len, texts)) > 55  # type: ignore[attr-defined]
        slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        axis.set_ticks(range(0, len(self), step), labels=texts, **slant)
        axis.set_label_text(labels.literal(self.name))
