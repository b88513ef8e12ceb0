"""Which family wins at each point of a sweep."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.model import PolicyFamily
from wearout.plot._sweep_table import Scale


@dataclass(frozen=True)
class Winners:
    """Arrays by row and column of the map."""

    families: list[PolicyFamily]
    which: np.ndarray
    """An index into ``families``, or -1 where none has a result."""
    n: np.ndarray
    saving: np.ndarray
    over: str
    """What the saving is measured from."""
    incomplete: np.ndarray
    """Where some family has no result, and so might have won."""


def winners(table: pd.DataFrame, across: Scale, up: Scale) -> Winners:
    names = table["family"] if "family" in table else pd.Series("N", table.index)
    # A tie goes to the first, and N is the simplest to follow.
    order = pd.Index(sorted(names.unique(), key=lambda name: PolicyFamily.parse(name).kind != "N"))
    where = (order.get_indexer(pd.Index(names)), up.places(table), across.places(table))

    def cube(values: pd.Series) -> np.ndarray:
        cells = np.full((len(order), len(up), len(across)), np.nan)
        cells[where] = values
        return cells

    known = table["cost_rate"].notna()
    # Savings are exact even when the optima were then simulated.
    searched = "saving" in table and bool(table["saving"][known].notna().all())
    score = cube(-table["saving"].where(known) if searched else table["cost_rate"])
    noise = table["error"] if "error" in table else 0 if searched else 2 * table["stderr"]
    doubt = np.nan_to_num(cube(1e-9 * table["cost_rate"].abs() + noise))
    missing = np.isnan(score)
    which = (score - doubt <= np.where(missing, np.inf, score + doubt).min(axis=0)).argmax(axis=0)

    def of_winner(cells: np.ndarray) -> np.ndarray:
        return np.take_along_axis(cells, which[None], axis=0)[0]

    caps = table["policy"].astype("string").str.extract(r"N=(\d+)", expand=False).astype(float).fillna(np.inf)
    return Winners(
        families=[PolicyFamily.parse(name) for name in order],
        which=np.where(missing.all(axis=0), -1, which),
        n=of_winner(cube(caps.where(known))),
        saving=(0 if searched else score[0]) - of_winner(score),
        over="the best N" if searched else str(order[0]),
        incomplete=missing.any(axis=0),
    )
