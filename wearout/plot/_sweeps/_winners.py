"""Which family wins at each point of a sweep."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.model import PolicyFamily, WearoutError
from wearout.plot._sweeps._table import Scale, is_built_in, searched


@dataclass(frozen=True)
class Winners:
    """Arrays by row and column of the map."""

    families: list[str]
    kinds: list[str] | None
    """Of the built-in model's families."""
    variable: str
    """The one whose best value is ``n``."""
    which: np.ndarray
    """An index into ``families``, or -1 where none has a result."""
    n: np.ndarray
    saving: np.ndarray
    gain: str
    """What the saving is, and what it is measured from."""
    incomplete: np.ndarray
    """Where some family has no result, and so might have won."""


def winners(table: pd.DataFrame, across: Scale, up: Scale) -> Winners:
    names = table["family"] if "family" in table else pd.Series("N", table.index)
    built_in, of_cost = is_built_in(table), "objective" not in table
    # A tie goes to the first, and N is the simplest to follow.
    order = pd.Index(sorted(names.unique(), key=lambda name: built_in and PolicyFamily.parse(name).kind != "N"))
    where = (order.get_indexer(pd.Index(names)), up.places(table), across.places(table))

    def cube(values: pd.Series) -> np.ndarray:
        cells = np.full((len(order), len(up), len(across)), np.nan)
        cells[where] = values
        return cells

    known = table["cost_rate"].notna()
    # Savings are exact even when the optima were then simulated.
    by_saving = built_in and of_cost and "saving" in table and bool(table["saving"][known].notna().all())
    plain = table["cost_rate"] if of_cost else -table["availability"]
    score = cube(-table["saving"].where(known) if by_saving else plain)
    noise = table["error"].fillna(0) if "error" in table and of_cost else 0
    if "stderr" in table and of_cost and (not by_saving or "method" in table):
        noise = noise + 2 * table["stderr"].fillna(0)
    doubt = np.nan_to_num(cube(1e-9 * plain.abs() + noise))
    missing = np.isnan(score)
    which = (score - doubt <= np.where(missing, np.inf, score + doubt).min(axis=0)).argmax(axis=0)

    def of_winner(cells: np.ndarray) -> np.ndarray:
        return np.take_along_axis(cells, which[None], axis=0)[0]

    variable, best = (
        "N",
        table["policy"].astype("string").str.extract(r"N=(\d+)", expand=False).astype(float).fillna(np.inf),
    )
    if not built_in and len(order) == 1:
        if not (columns := searched(table)):
            raise WearoutError("a regime map needs several policies, or a variable that is searched; use plot.sweep")
        variable, best = columns[0].removeprefix("best_"), table[columns[0]]
    over = "the best N" if by_saving else str(order[0])
    return Winners(
        families=list(order),
        kinds=[PolicyFamily.parse(name).kind for name in order] if built_in else None,
        variable=variable,
        which=np.where(missing.all(axis=0), -1, which),
        n=of_winner(cube(best.where(known))),
        saving=(0 if by_saving else score[0]) - of_winner(score),
        gain=f"saving per unit time over {over}" if of_cost else f"availability gained over {over}",
        incomplete=missing.any(axis=0),
    )
