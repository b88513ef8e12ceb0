"""The operating or repair periods of a log, as the likelihood sees them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

EXACT, LONGER, SHORTER = 0, 1, 2
"""What is known of a period: its length, or only that it was longer or shorter than that."""

Period = tuple[int, int, float]
"""Its stage, what is known of it, and its length."""
Life = list[Period]
"""From new until replaced, or until observation ends."""


@dataclass(frozen=True)
class Periods:
    """Parallel arrays, in an order that depends on neither the order of the units nor the unit of time."""

    length: Floats
    stage: Integers
    known: Integers
    life: Integers
    unit: Integers

    @classmethod
    def of(cls, units: Sequence[Sequence[Life]]) -> "Periods":
        """A length of zero becomes "shorter than half the shortest period that was recorded"."""
        ordered = sorted(filter(None, (list(filter(None, lives)) for lives in units)), key=_to_ten_digits)
        lives = [(unit, life) for unit, each in enumerate(ordered) for life in each]
        rows = [(*period, index, unit) for index, (unit, life) in enumerate(lives) for period in life]
        table = np.array(rows, float).reshape(-1, 5)
        stage, known, life, unit = table[:, [0, 1, 3, 4]].T.astype(np.intp)
        length = table[:, 2].copy()
        recorded = length[(length > 0) & (known == EXACT)]
        known[length == 0] = SHORTER
        length[length == 0] = recorded.min() / 2 if len(recorded) else 0.0
        return cls(length, stage, known, life, unit)

    @property
    def ended(self) -> NDArray[np.bool_]:
        return self.known != LONGER

    @property
    def units(self) -> int:
        return int(self.unit.max(initial=-1)) + 1

    def count(self, known: int) -> int:
        return int(np.count_nonzero(self.known == known))


def _to_ten_digits(lives: Sequence[Life]) -> list[Life]:
    # Rounding error in a difference of two times must not decide an order.
    return [[(stage, known, float(f"{length:.9e}")) for stage, known, length in life] for life in lives]
