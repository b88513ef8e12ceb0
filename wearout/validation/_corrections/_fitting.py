"""Whether one number can be chosen to give a table's cells, and whether that could be chance."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from scipy.optimize import brentq

from wearout.model import WearoutError
from wearout.validation._evidence._printed_numbers import ClaimedRange

_FACTORS = (1e-3, 0.01, 0.1, 0.3, 0.6, 0.85, 1, 1.2, 1.7, 3, 10, 100, 1e3)
_FEWEST_CELLS = 3
_SPARE_DIGITS = 3


def is_met(cell: ClaimedRange, value: float) -> bool:
    return math.isfinite(value) and abs(cell.distance(value)) <= cell.noise


def allowed_misses(cells: int) -> int:
    """A wrong table may have misprints too."""
    return min(cells // 6, 4)


def is_worth_explaining(cells: Sequence[ClaimedRange], true: Sequence[float], tries: float) -> bool:
    """Whether the wrong cells have so many digits that none of this many tries would give them by chance.

    A few wrong cells among many right ones are misprints, and have no formula behind them.
    """
    digits = sorted(
        math.log10(abs(cell.distance(value)) / (cell.high - cell.low + 2 * cell.noise) + 1)
        for cell, value in zip(cells, true, strict=True)
        if not is_met(cell, value)
    )
    kept = digits[: len(digits) - allowed_misses(len(cells))]
    return len(kept) >= max(_FEWEST_CELLS, len(cells) / 4) and sum(kept[:-1]) >= math.log10(tries) + _SPARE_DIGITS


def cells_met(cells: Sequence[ClaimedRange], value: Callable[[int], float]) -> int:
    """How many cells the values give; 0 if they miss more than misprints would explain."""
    misses = 0
    for place, cell in enumerate(cells):
        met = False
        with suppress(WearoutError):
            met = is_met(cell, value(place))
        if (misses := misses + (not met)) > allowed_misses(len(cells)):
            return 0
    return len(cells) - misses


def fitted(
    cells: Sequence[ClaimedRange], value: Callable[[float, int], float], start: float
) -> tuple[float, int] | None:
    """The roundest number near ``start`` for which ``value(number, place)`` gives the cells, and how many it gives."""
    best = None
    for place in dict.fromkeys([len(cells) // 2, len(cells) - 1][: 1 + bool(allowed_misses(len(cells)))]):
        middle = (cells[place].low + cells[place].high) / 2

        def gap(number: float, place: int = place, middle: float = middle) -> float:
            with suppress(WearoutError):
                return value(number, place) - middle
            return math.nan

        gaps = {number: gap(number) for number in (0.0, *(start * each for each in _FACTORS))}
        roots = [0.0] if is_met(cells[place], gaps[0.0] + middle) else []
        for low, high in pairwise(gaps):
            with suppress(ValueError, RuntimeError):
                roots += (
                    [brentq(gap, low, high, rtol=1e-9, xtol=1e-300, maxiter=25)] if gaps[low] * gaps[high] <= 0 else []
                )
        for number in dict.fromkeys(float(f"{root:.{digits}g}") for root in roots for digits in range(1, 7)):
            if is_met(cells[place], gap(number) + middle):
                met = cells_met(cells, lambda at, number=number: value(number, at))  # type: ignore[misc]
                best = (number, met) if met > (best[1] if best else 0) else best
        if best:
            break
    return best


def share(met: int, cells: int) -> str:
    return f"all {cells} values" if met == cells else f"{met} of the {cells} values"
