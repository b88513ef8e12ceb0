"""``rank``: the best policy of every family, side by side."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from wearout.common._arguments import checked_seed
from wearout.common._display import html_table, text_table
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.model.cycles import CycleModel
from wearout.optimizer._optimize import checked_arguments, optimize
from wearout.optimizer._optimum import FOREKNOWLEDGE, Optimum, percent
from wearout.optimizer.exact._objective import LEAST_GAIN

FAMILIES = ("N", "T", "U", "T,N", "T+,N", "U,N", "U-,N")
"""Simplest first, which settles ties."""

_MOST_OPTIONAL = 4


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
    bound : Optimum or None
        The best of all rules, if it was asked for. No family without foreknowledge is cheaper.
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
    bound: Optimum | None = None

    @property
    def best(self) -> Optimum:
        return self.optima[0]

    @property
    def _is_built_in(self) -> bool:
        return isinstance(self.best.policy, Policy)

    def __len__(self) -> int:
        return len(self.optima)

    def __iter__(self) -> Iterator[Optimum]:
        return iter(self.optima)

    def __getitem__(self, key: int | str) -> Optimum:
        if not isinstance(key, str):
            return self.optima[key]
        family = str(PolicyFamily.parse(key)) if self._is_built_in else key.replace(" ", "")
        for each in self.optima:
            if sorted(each.family.split(",")) == sorted(family.split(",")):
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
        bound = self.bound and self.bound.to_dict()
        return {"best": optima[0], "optima": optima, "skipped": dict(self.skipped), "bound": bound}

    def __str__(self) -> str:
        return text_table(self._rows(), ["", *self._notes()], numeric=range(2, 5 + bool(self.bound)))

    def _repr_html_(self) -> str:
        return html_table(self._rows(), self._notes(), header=True, numeric=range(2, 5 + bool(self.bound)))

    def _rows(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = [("family", "best policy", "cost rate", "saving", "availability", "within 1%")]
        for each in self.optima:
            saving = "n/a" if each.relative_saving is None else percent(each.relative_saving)
            near = ", ".join(each._near()).replace(" from", "")
            family = each.family + " *" * each.foreknowledge
            rate = f"{each.cost_rate:#.7g}" if each.stderr is None else each._cost_rate().partition(" (")[0]
            share = "n/a" if each.availability is None else f"{each.availability:.4f}"
            rows.append((family, each._written(), rate, saving, share, near))
        if self.bound:
            gaps = ["over any", *map(self._over_bound, self.optima)]
            rows = [(*row[:4], gap, *row[4:]) for row, gap in zip(rows, gaps, strict=True)]
        return rows

    def _over_bound(self, each: Optimum) -> str:
        assert self.bound
        gap = each.cost_rate - self.bound.cost_rate
        return "0" if abs(gap) <= each.error + self.bound.error else f"{gap:+.4g}"

    def _notes(self) -> list[str]:
        best = self.best
        notes = [f"Savings are over {'the best policy N' if self._is_built_in else 'leaving the variables infinite'}."]
        if best._criterion():
            notes[0] += f" Costs are {best._criterion()}."
        if best.objective != "cost":
            notes[0] += " The most available comes first."
        if best.min_availability is not None:
            notes[0] += f" Availability must be at least {best.min_availability:g}."
        if any("inf" in each._written() for each in self.optima):
            notes[0] += " inf: replacing on that count never pays."
        if self.bound:
            notes.append(
                f"over any: the extra cost per unit time beyond the best of all rules, which costs "
                f"{self.bound.cost_rate:#.7g}. Search 'any' to see that rule."
            )
        if any(each.foreknowledge for each in self.optima):
            notes.append(f"* {FOREKNOWLEDGE}.")
        if simulated := [each for each in self.optima if each.method == "simulation"]:
            which = "All are" if len(simulated) == len(self) else f"{'; '.join(each.family for each in simulated)}:"
            notes.append(f"{which} by simulation, with standard errors; seed {simulated[0].seed}.")
        notes += [f"{family} is left out: {reason}." for family, reason in self.skipped.items()]
        warned: dict[str, list[str]] = {}
        for each in self.optima:
            for warning in each.warnings:
                warned.setdefault(warning, []).append(each.family)
        return notes + [f"warning ({'; '.join(families)}): {warning}" for warning, families in warned.items()]


def rank(
    model: Model | CycleModel,
    *,
    min_availability: float | None = None,
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
    method: str = "auto",
    cycles: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    bound: bool = False,
) -> Ranking:
    """Find the best policy of each family, and put them in order of cost rate.

    The families are ``"N"``, ``"T"``, ``"U"``, ``"T,N"``, ``"T+,N"``, ``"U,N"`` and ``"U-,N"``. For a cycle
    model, they are the combinations of its variables, with those left out at their defaults. Of those that tie, the
    simplest comes first.

    Parameters
    ----------
    model : Model
        The system and its costs.
    min_availability : float, optional
        A fraction from 0 to 1. Policies with a lower availability are left out.
    discount, horizon, objective, method, cycles, seed, threads
        As for `optimize`.
    bound : bool, default False
        Also find the best of all rules, and show how far each family is from it.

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
    criteria, floor, method = checked_arguments(model, min_availability, discount, horizon, objective, method)
    options: dict[str, Any] = {"method": method, "cycles": cycles, "seed": checked_seed(seed), "threads": threads}
    best_rule = optimize(model, "any", min_availability=floor, **criteria.keywords, **options) if bound else None
    optima, skipped = [], {}
    for family in families_of(model):
        try:
            optima.append(optimize(model, family, min_availability=floor, **criteria.keywords, **options))
        except WearoutError as error:
            skipped[family] = str(error)
    if not optima:
        reasons = [skipped["N"], skipped["T,N"]] if isinstance(model, Model) else [*skipped.values()][-1:]
        raise WearoutError(f"no family has an optimum. {'; and '.join(reasons)}")
    reward = model.costs._highest_reward if isinstance(model, Model) else 0.0
    return Ranking(tuple(_in_order(optima, reward)), skipped, best_rule)


def families_of(model: Model | CycleModel) -> tuple[str, ...]:
    """Simplest first. Of many variables with defaults, each is searched alone, and then all together."""
    if not isinstance(model, CycleModel):
        return FAMILIES
    variables = model._cycle._variables
    optional = [each for each in variables if each.default is not None]
    sizes = range(len(optional) + 1) if len(optional) <= _MOST_OPTIONAL else (0, 1, len(optional))
    choices = (chosen for size in sizes for chosen in itertools.combinations(optional, size))
    families = (
        ",".join(each.name for each in variables if each in chosen or each.default is None) for chosen in choices
    )
    return tuple(filter(None, families)) or ("",)


def _in_order(optima: list[Optimum], reward_rate: float) -> Iterator[Optimum]:
    """Each time, the first that the best of the rest does not beat."""

    def score(each: Optimum) -> float:
        return each.cost_rate if each.objective == "cost" else -each.availability

    def doubt(best: Optimum, other: Optimum) -> float:
        if best.objective != "cost":
            return LEAST_GAIN
        gross = abs(best.cost_rate + 2 * reward_rate * (best.availability or 0))
        return (best.error or 0) + (other.error or 0) + LEAST_GAIN * gross

    left = list(optima)
    while left:
        best = min(left, key=score)
        first = next(each for each in left if score(each) <= score(best) + doubt(best, each))
        left.remove(first)
        yield first
