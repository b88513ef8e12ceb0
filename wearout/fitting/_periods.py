"""The operating or repair periods of a log, as the likelihood sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]

EXACT, LONGER, SHORTER, FOUND, COUNTED, SERVICED = range(6)
"""How a period ends: in a failure; with none; at once, in a failure tied with the one before; with a unit's only
failure somewhere within it; with a number of repaired failures within it; or in a preventive action."""

Period = tuple[int, int, float, int, float]
"""Its stage, how it ends, its length, its failures, and the time just before it that was not observed."""
Life = list[Period]
"""From new until replaced, or until observation ends."""


@dataclass(frozen=True)
class Periods:
    """Parallel arrays, in an order that depends on neither the order of the units nor the unit of time.

    A time between failures is one period, unless an inspection, a preventive action or a break in observation cuts it.
    """

    length: Floats
    stage: Integers
    known: Integers
    failures: Integers
    unseen: Floats
    life: Integers
    unit: Integers
    copies: Floats
    """How many like units the period stands for."""
    standing: Flags
    """Whether a unit that is still in service stands at the end of this period."""
    renewed: int
    """How many more are in service, and are taken as new: just replaced, or with no period to go by."""
    stages_known: bool = True
    """False if failures may have been missed, so that only the time since the last one is sure."""

    @classmethod
    def of(
        cls, units: Sequence[Sequence[Life]], copies: Sequence[int] = (), in_service: Sequence[bool] = ()
    ) -> "Periods":
        """A length of zero becomes "shorter than half the shortest period that was recorded"."""
        copies, in_service = copies or [1] * len(units), in_service or [True] * len(units)
        ordered = [(list(filter(None, lives)), index) for index, lives in enumerate(units) if any(lives)]
        ordered.sort(key=lambda pair: (_summary(pair[0]), copies[pair[1]]))
        lives = [life for each, _ in ordered for life in each]
        table = np.array([period for life in lives for period in life], float).reshape(-1, 5)
        life = np.repeat(np.arange(len(lives)), np.array([len(each) for each in lives], np.intp))
        unit = np.repeat(np.arange(len(ordered)), np.array([len(each) for each, _ in ordered], np.intp))[life]
        stage, known, failures = table[:, [0, 1, 3]].T.astype(np.intp)
        length = table[:, 2].copy()
        recorded = length[(length > 0) & (failures > 0)]
        tied = (length == 0) & (known == EXACT)
        known[tied], length[tied] = SHORTER, recorded.min() / 2 if len(recorded) else 0.0
        weights = np.array([copies[index] for _, index in ordered], float)[unit]
        stands = np.array([in_service[index] and bool(units[index][-1]) for _, index in ordered], bool)
        standing = stands[unit] & (np.diff(unit, append=-1) != 0)
        renewed = sum(
            count for count, serves, each in zip(copies, in_service, units, strict=True) if serves and not each[-1]
        )
        return cls(length, stage, known, failures, table[:, 4].copy(), life, unit, weights, standing, renewed)

    @property
    def ended(self) -> Flags:
        return self.failures > 0

    @property
    def units(self) -> int:
        return int(self.unit.max(initial=-1)) + 1

    @property
    def unit_copies(self) -> Floats:
        """How many like units each unit stands for."""
        return np.bincount(self.unit, self.copies) / np.bincount(self.unit)

    def count(self, known: int) -> int:
        return int(self.copies[self.known == known].sum())

    @cached_property
    def failure_count(self) -> int:
        return int(self.copies @ self.failures)

    @cached_property
    def elapsed(self) -> Floats:
        return np.where(self.known == SHORTER, 0.0, self.length)

    @cached_property
    def first(self) -> Flags:
        """Whether each period is the first of its life."""
        return np.diff(self.life, prepend=-1) != 0

    @cached_property
    def follows_unseen_failure(self) -> Flags:
        """Whether the time not observed ends in a failure, as that before the first row of a log of dates does."""
        return self.stage > np.where(self.first, 1, np.roll(self.stage + self.failures, 1))

    @cached_property
    def precedes_repair(self) -> Flags:
        """Whether a failure, seen or not, comes between each period and the next."""
        return self.ended | np.roll(self.follows_unseen_failure & ~self.first, -1)

    @cached_property
    def age(self) -> Floats:
        """The operating time since new, as each period starts."""
        return self.carried(np.ones(len(self.length)), self.elapsed, self.unseen)

    @cached_property
    def oldest(self) -> float:
        """The greatest age in the log."""
        return float((self.age + self.elapsed).max())

    @cached_property
    def running(self) -> Floats:
        """The operating time since the last failure, as each period starts."""
        kept = np.where(self.ended, 0.0, 1.0)
        return self.carried(kept, kept * self.elapsed, self.unseen * ~self.follows_unseen_failure)

    def carried(self, kept: Floats, gained: Floats, before: Floats) -> Floats:
        """A total at the start of each period. It rises by ``before`` just before the period, and at the period's end
        is multiplied by ``kept`` and rises by ``gained``. Each life starts from 0."""
        from scipy.linalg.lapack import dtbtrs

        goes_on = ~self.first[1:]
        bands, steps = np.zeros((2, len(kept)), order="F"), before.copy()
        bands[1, :-1] = -kept[:-1] * goes_on
        steps[1:] += gained[:-1] * goes_on
        return dtbtrs(bands, steps, uplo="L", diag="U")[0]

    @cached_property
    def repairable(self) -> bool:
        """Whether any unit is seen after a repair. If not, the log is plain life data."""
        return bool((self.stage > 1).any() or (self.known == COUNTED).any())

    @cached_property
    def hides_history(self) -> bool:
        """Whether some period follows failures whose times, or even number, are unknown."""
        unobserved = (self.unseen > 0) & ~self.follows_unseen_failure
        return self.repairable and bool(unobserved.any() or (self.known == COUNTED).any())

    def after_seen_failures(self) -> "Periods":
        """Without the periods from each break in observation up to the first failure that was seen after it."""
        places = np.arange(len(self.length))
        breaks = (self.unseen > 0) & ~self.follows_unseen_failure
        settled = (self.first | np.roll(self.ended, 1)) & ~breaks
        last_break, last_settled = (np.maximum.accumulate(np.where(each, places, -1)) for each in (breaks, settled))
        rows = np.flatnonzero(last_settled > last_break)
        kept = {each.name: value[rows] for each in fields(self) if np.ndim(value := getattr(self, each.name))}
        for name in ("life", "unit"):
            kept[name] = np.unique(kept[name], return_inverse=True)[1]
        before = np.roll((self.age + self.elapsed)[rows], 1) * (np.diff(kept["life"], prepend=-1) == 0)
        kept["unseen"] = np.where(np.diff(rows, prepend=-1) > 1, self.age[rows] - before, self.unseen[rows])
        return replace(self, **kept, stages_known=False)


def _summary(lives: Sequence[Life]) -> tuple[int, float, float]:
    """Enough to order units by. Rounding error in a difference of two times must not decide an order."""
    periods = [period for life in lives for period in life]
    total = sum(rank * (period[2] + period[4] / 2) for rank, period in enumerate(periods, 1))
    return len(periods), float(f"{total:.9e}"), periods[-1][1]
