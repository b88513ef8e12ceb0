"""Where a formula's true value comes from, so that no formula is held against itself."""

import math
from contextlib import suppress

from wearout.model import WearoutError
from wearout.validation._claims._test_grid import TestGrid
from wearout.validation._evidence._statistics import ROUNDING, TOLERANCE
from wearout.validation._measuring._quantities import Expectation, OfPolicy
from wearout.validation._measuring._symbols import Scrambled, Symbols
from wearout.validation._measuring._user_functions import evaluate

_POINTS = 6


def is_self_comparison(grid: TestGrid) -> bool:
    """Whether the formula and its true value are one computation.

    Two routes agree because of how the symbols are related. One route agrees with itself even when every symbol is
    given a false value.
    """
    of, points = grid.of, list(grid.points.values())
    if isinstance(of, Expectation) and of._function is None:
        return False
    identical = all(each.printed == each.exact.value for each in points)
    # To state a formula in other words is algebra that can be wrong. To state its own true mean so proves nothing.
    slack = 1e-10 if isinstance(of, Expectation) else 0.0
    if not points or any(abs(each.printed - each.exact.value) > slack * grid.typical for each in points):
        return False
    moves = False
    for point in points[:: math.ceil(len(points) / _POINTS)] + points[-1:]:
        s = Scrambled(point.s._system, point.s.T, point.s.N)
        with suppress(WearoutError):
            printed = evaluate(grid.function, s)
            true = s.C(s.N, of._family) if isinstance(of, OfPolicy) else of._exact(s).value
            if not math.isclose(printed, true, rel_tol=slack):
                return False
            moves = moves or not math.isclose(printed, point.printed, rel_tol=ROUNDING)
    return moves or (identical and isinstance(of, Expectation))


def against_cases(grid: TestGrid, of: Expectation) -> tuple[bool, Symbols | None]:
    """Whether a supplied mean could be confirmed case by case at every point, and a point where it is wrong."""
    for point in grid.points.values():
        try:
            mean = of._by_cases(point.s)
        except WearoutError:
            return False, None
        if abs(mean - point.exact.value) > TOLERANCE * (abs(mean) + grid.typical):
            return False, point.s
    return True, None
