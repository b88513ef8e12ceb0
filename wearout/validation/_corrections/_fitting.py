"""Whether one number can be chosen to give a table's cells, and whether that could be chance."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise

from scipy.optimize import brentq

from wearout.model import WearoutError
from wearout.validation._evidence._printed_numbers import ClaimedRange

_Fitted = Callable[[float, int], float]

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
    cells: Sequence[ClaimedRange], value: _Fitted, start: float, *, widely: bool = True
) -> tuple[float, int] | None:
    """The roundest number near ``start`` for which ``value(number, place)`` gives the cells, and how many it gives."""
    tried = [start * each for each in _FACTORS if widely or 0.3 < each < 3]
    # The cell that is solved for may itself be a misprint.
    for place in [len(cells) // 3, len(cells) // 2][: 1 + bool(allowed_misses(len(cells)))]:
        numbers = _solutions(cells[place], partial(_value_or_nan, value, place), [0.0] * widely + tried)
        met = {number: cells_met(cells, partial(value, number)) for number in numbers}
        if any(met.values()):
            return max(met.items(), key=lambda each: each[1])
    return None


def _value_or_nan(value: _Fitted, place: int, number: float) -> float:
    with suppress(WearoutError):
        return value(number, place)
    return math.nan


def _solutions(cell: ClaimedRange, value: Callable[[float], float], tried: list[float]) -> list[float]:
    """Numbers that give the cell, roundest first."""
    middle = (cell.low + cell.high) / 2
    values = {number: value(number) for number in tried}
    roots = [0.0] if is_met(cell, values.get(0.0, math.nan)) else []
    for low, high in pairwise(tried):
        if (values[low] - middle) * (values[high] - middle) <= 0:
            with suppress(ValueError, RuntimeError):
                roots.append(
                    brentq(lambda number: value(number) - middle, low, high, rtol=1e-7, xtol=1e-300, maxiter=25)
                )
    rounded = dict.fromkeys(float(f"{root:.{digits}g}") for digits in range(1, 7) for root in roots)
    return list(islice((number for number in rounded if is_met(cell, value(number))), 3))


def share(met: int, cells: int) -> str:
    return f"all {cells} values" if met == cells else f"{met} of the {cells} values"
