"""A check's test points as targets for the search."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from wearout.validation._claims._test_grid import Point
from wearout.validation._corrections.search._search import Target
from wearout.validation._latex_claims._source import Side
from wearout.validation._measuring._user_functions import Endless, FormulaError, evaluate

_TARGETS_PER_SYSTEM = 6
_FAR_OFF = 1e300


def with_a_value_everywhere(side: Side) -> Callable[[Any], float]:
    """A point at which a formula has no value is one at which it must be mended."""
    is_endless = False

    def value(s: Any) -> float:
        nonlocal is_endless
        try:
            return _FAR_OFF if is_endless else evaluate(side, s)
        except FormulaError as error:
            is_endless = isinstance(error, Endless)
            return _FAR_OFF

    return value


def searched_points(rows: Sequence[Sequence[Point]]) -> list[Point]:
    """The first few of each system's points in turn, and the worst of all. The rest are left for confirmation."""
    points = [each for turn in zip_longest(*(row[:_TARGETS_PER_SYSTEM] for row in rows)) for each in turn if each]
    if all(each.excess <= 1 for each in points):
        points.append(max((each for row in rows for each in row), key=lambda each: each.excess))
    return points


def target_at(side: Side, point: Point) -> Target:
    allowed = point.claimed.noise + point.exact.error
    values = side.on(point.s._system)[0].values(point.s)
    return Target(values, point.exact.value - allowed, point.exact.value + allowed)
