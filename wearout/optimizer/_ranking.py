"""``rank``: the best policy of every family, side by side."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from wearout.common._display import html_table, text_table
from wearout.model import Model, PolicyFamily, WearoutError
from wearout.optimizer._optimize import checked_objective, optimize
from wearout.optimizer._optimum import FOREKNOWLEDGE, Optimum, percent
from wearout.optimizer.exact._objective import Candidate, Objective

FAMILIES = ("N", "T", "U", "T,N", "T+,N", "U,N", "U-,N")
"""Simplest first, which settles ties."""

_NUMERIC = (2, 3, 4)


@dataclass(frozen=True)
class Ranking:
    """The best policy of each family, as `rank` returns them.

    It can be iterated over, and indexed by place or by family, as in ``ranking["T,N"]``.

    Attributes
    ----------
    optima : tuple of Optimum
        One for each family, cheapest first.
    skipped : dict of str to str
        For each family that has no optimum, the reason.
    best : Optimum
        The first of ``optima``.

    Examples
    --------
    >>> costs = wearout.Costs(replacement=100, failure=20)
    >>> model = wearout.Model(wearout.Times(wearout.Exponential(10), wearout.Geometric(1.5)), costs=costs)
    >>> ranking = wearout.rank(model)
    >>> print(ranking["N"].policy)
    N=4
    """

    optima: tuple[Optimum, ...]
    skipped: dict[str, str] = field(hash=False)

    @property
    def best(self) -> Optimum:
        return self.optima[0]

    def __len__(self) -> int:
        return len(self.optima)

    def __iter__(self) -> Iterator[Optimum]:
        return iter(self.optima)

    def __getitem__(self, key: int | str) -> Optimum:
        if not isinstance(key, str):
            return self.optima[key]
        family = str(PolicyFamily.parse(key))
        for each in self.optima:
            if each.family == family:
                return each
        raise KeyError(f"{family} is not ranked: {self.skipped.get(family, 'use optimize for it')}")

    def to_dict(self) -> dict[str, Any]:
        """The ranking as plain data.

        Returns
        -------
        dict
            ``best``, ``optima`` and ``skipped``, with each optimum as a dictionary.
        """
        optima = [each.to_dict() for each in self.optima]
        return {"best": optima[0], "optima": optima, "skipped": dict(self.skipped)}

    def __str__(self) -> str:
        return text_table(self._rows(), ["", *self._notes()], numeric=_NUMERIC)

    def _repr_html_(self) -> str:
        return html_table(self._rows(), self._notes(), header=True, numeric=_NUMERIC)

    def _rows(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = [("family", "best policy", "cost rate", "saving", "availability", "within 1%")]
        for each in self.optima:
            saving = "n/a" if each.relative_saving is None else percent(each.relative_saving)
            near = ", ".join(each._near()).replace(" from", "")
            family = each.family + " *" * each.foreknowledge
            rows.append((family, each._written(), f"{each.cost_rate:#.7g}", saving, f"{each.availability:.4f}", near))
        return rows

    def _notes(self) -> list[str]:
        notes = ["Savings are over the best policy N."]
        if self.best.min_availability is not None:
            notes[0] += f" Availability must be at least {self.best.min_availability:g}."
        if any("inf" in each._written() for each in self.optima):
            notes[0] += " inf: replacing on that count never pays."
        if any(each.foreknowledge for each in self.optima):
            notes.append(f"* {FOREKNOWLEDGE}.")
        notes += [f"{family} is left out: {reason}." for family, reason in self.skipped.items()]
        warned: dict[str, list[str]] = {}
        for each in self.optima:
            for warning in each.warnings:
                warned.setdefault(warning, []).append(each.family)
        return notes + [f"warning ({'; '.join(families)}): {warning}" for warning, families in warned.items()]


def rank(model: Model, *, min_availability: float | None = None) -> Ranking:
    """Find the best policy of each family, and put them in order of cost rate.

    The families are ``"N"``, ``"T"``, ``"U"``, ``"T,N"``, ``"T+,N"``, ``"U,N"`` and ``"U-,N"``. Of those that tie, the
    simplest comes first.

    Parameters
    ----------
    model : Model
        The system and its costs.
    min_availability : float, optional
        A fraction from 0 to 1. Policies with a lower availability are left out.

    Returns
    -------
    Ranking
        The optima, cheapest first, and why any family was left out.

    Raises
    ------
    WearoutError
        If no family has an optimum.

    Examples
    --------
    >>> costs = wearout.Costs(replacement=100, failure=20)
    >>> model = wearout.Model(wearout.Times(wearout.Exponential(10), wearout.Geometric(1.5)), costs=costs)
    >>> ranking = wearout.rank(model)
    >>> ranking.best.family
    'N'
    """
    objective = checked_objective(model, min_availability)
    optima, skipped = [], {}
    for family in FAMILIES:
        try:
            optima.append(optimize(model, family, min_availability=min_availability))
        except WearoutError as error:
            skipped[family] = str(error)
    if not optima:
        raise WearoutError(f"no family has an optimum. {skipped['N']}; and {skipped['T,N']}")
    return Ranking(tuple(_in_order(objective, optima)), skipped)


def _in_order(objective: Objective, optima: list[Optimum]) -> Iterator[Optimum]:
    left = [Candidate(math.inf, i, each.cost_rate, each.error, each.availability) for i, each in enumerate(optima)]
    while left:
        first = objective.simplest(*left) or left[0]
        left.remove(first)
        yield optima[int(first.n)]
