"""A formula for a quantity that has no exact value, and how large an error simulation would show."""

import math
from collections.abc import Iterable

from wearout.validation._claims._comparison import NO_EXACT, Comparison
from wearout.validation._claims._test_grid import TestGrid, claimed_range, evidence_at, symbols_at
from wearout.validation._evidence._statistics import TOLERANCE, percent_rounded_up
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._symbols import NotApplicable, Symbols
from wearout.validation._measuring._user_functions import FormulaError, evaluate

_SHOWN_STDERRS = 9
"""Holm's threshold is below 6, so an error of this size escapes about once in a thousand runs at most."""


def simulated_alone(grid: TestGrid, simulations: Simulations) -> list[Comparison]:
    printed: dict[Symbols, float] = {}
    for limit in grid.limits[2::3] or grid.limits:
        for n in range(1, grid.system._most_n + 1):
            s = symbols_at(grid.system, limit, n)
            try:
                if grid.applies(s):
                    printed[s] = evaluate(grid.function, s)
            except NotApplicable as error:
                grid.skipped = str(error)
            except FormulaError as error:
                grid.errors.append((s, str(error)))
                return []
    if not printed:
        return []
    estimates = simulations.long_averages([(grid.of, s) for s in printed])
    return [
        Comparison(
            evidence_at(grid.of, s, "point"),
            claimed_range(value, grid.relation, TOLERANCE * abs(value)),
            NO_EXACT,
            estimate,
        )
        for (s, value), estimate in zip(printed.items(), estimates, strict=True)
    ]


def precision(comparisons: Iterable[Comparison]) -> float:
    """The relative error that simulation would show, even if it were at one N alone."""
    best: dict[float | None, float] = {}
    for each in comparisons:
        found = each.simulated
        usable = found.value and not found.warning
        share = _SHOWN_STDERRS * found.stderr * found.stderr_inflation / abs(found.value) if usable else math.inf
        best[each.about.n] = min(share, best.get(each.about.n, math.inf))
    return max(best.values(), default=math.inf)


def in_words(share: float) -> str:
    if not share < 1:
        return "only a gross error"
    return f"an error of {percent_rounded_up(share):.2g}%"
