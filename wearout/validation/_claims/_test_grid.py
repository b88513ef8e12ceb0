"""A formula against exact values over a system's test points, and the search for the worst of them."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from wearout.common._copies import changed
from wearout.model import WearoutError
from wearout.model._policy import CLOCKS
from wearout.validation._evidence._findings import Evidence
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import TOLERANCE, Exact
from wearout.validation._measuring._grid import grid_of
from wearout.validation._measuring._quantities import Quantity
from wearout.validation._measuring._sample_paths import NoExactMean
from wearout.validation._measuring._symbols import NotApplicable, Perturbed, Symbols
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._user_functions import Endless, FormulaError, Function, evaluate

_At = tuple[float, int]
_UNJUDGED = Evidence(kind="", system="", label="", verdict="undecided")


class Point(NamedTuple):
    s: Symbols
    printed: float
    relation: str
    tolerance: float
    exact: Exact
    excess: float
    """The gap between the printed and the exact value, in tolerances."""

    @property
    def claimed(self) -> ClaimedRange:
        return claimed_range(self.printed, self.relation, self.tolerance)


def point_of(s: Any, printed: float, relation: str, tolerance: float, exact: Exact) -> Point:
    gap = printed - exact.value
    is_met = (relation == "<=" and gap <= 0) or (relation == ">=" and gap >= 0)
    return Point(s, printed, relation, tolerance, exact, 0.0 if is_met else abs(gap) / (tolerance + exact.error))


@lru_cache(maxsize=20_000)
def symbols_at(system: System, limit: float, n: int, kind: type[Symbols] = Symbols) -> Symbols:
    return kind(system, limit, n)


def _exact_or_reason(of: Quantity, s: Symbols) -> Exact | NotApplicable:
    try:
        exact = of._exact(s)
    except NotApplicable as error:
        return error.with_traceback(None)
    except Endless:
        raise
    except FormulaError:
        # A mean given an event has no value where the event's chance rounds to 0. Any other fault comes again.
        of._exact(symbols_at(s._system, s.T, s.N, Perturbed))
        return NotApplicable("the exact value is lost to rounding")
    if math.isfinite(exact.value) and exact.error <= TOLERANCE * (abs(exact.value) + s.model.costs._highest_reward):
        return exact
    return NotApplicable("the exact value is infinite, or not accurate enough")


def claimed_range(printed: float, relation: str, tolerance: float) -> ClaimedRange:
    low = -math.inf if relation == ">=" else printed
    high = math.inf if relation == "<=" else printed
    sign = {"=": "", ">=": "at most ", "<=": "at least "}[relation]
    return ClaimedRange(f"{sign}{printed:.7g}", low, high, tolerance)


def evidence_at(of: Quantity, s: Symbols, kind: str) -> Evidence:
    limit = s.T if of._limit_name else None
    return changed(
        _UNJUDGED, kind=kind, system=s._system.name, label=of._place(s), quantity=of._name, limit=limit, n=s.N
    )


class TestGrid:
    """A formula's values and the exact ones on one system, over a grid of limits and of N."""

    def __init__(
        self, function: Function, of: Quantity, system: System, relation: str, where: Callable[[Symbols], bool] | None
    ) -> None:
        self.function, self.of, self.system, self.relation, self._where = function, of, system, relation, where
        self.limits = system._limits(of._clock)
        self.points: dict[_At, Point] = {}
        self.errors: list[tuple[Symbols, str]] = []
        self.skipped = "where= excludes every test point"
        self.has_exact = True
        """False if only simulation can measure the quantity, and then there are no points."""
        self._tried: set[_At] = set()
        self.stated = [
            (each.limit, int(each.n))
            for each in system._points
            if CLOCKS.get(each.kind) == of._clock and each.n < math.inf
        ]
        grid = grid_of(system, system._grid_limits(of._clock))
        self._symbols, self._known = grid.symbols, grid.known.setdefault(of, {})
        try:
            exact = self._exact_at(self._symbols | self._symbols_at(self.stated))
        except NoExactMean:
            self.has_exact, exact = False, []
        sizes = sorted([abs(each.value) for _, each in exact])
        # A value near zero is held to the size that the quantity usually has, not to its own.
        self.typical = (sizes[3 * len(sizes) // 4] or sizes[-1] or 1e-300) if sizes else 0.0
        self.is_endless = False
        self._add(exact)

    def _symbols_at(self, places: Iterable[_At]) -> dict[_At, Symbols]:
        return {at: self._symbols.get(at) or symbols_at(self.system, *at) for at in places}

    def applies(self, s: Symbols) -> bool:
        try:
            return self._where is None or bool(evaluate(self._where, s))
        except NotApplicable:
            return False

    def _exact_at(self, symbols: dict[_At, Symbols]) -> list[tuple[Symbols, Exact]]:
        self._tried.update(symbols)
        found = []
        for at, s in symbols.items():
            if self._where is not None and not self.applies(s):
                continue
            if (exact := self._known.get(at)) is None:
                exact = self._known[at] = _exact_or_reason(self.of, s)
            if isinstance(exact, Exact):
                found.append((s, exact))
            elif isinstance(exact, NoExactMean) and not self.points:
                raise NoExactMean(exact)
            else:
                self.skipped = str(exact)
        return found

    def _add(self, exact_values: list[tuple[Symbols, Exact]]) -> None:
        for s, exact in exact_values if not self.is_endless else ():
            try:
                printed = evaluate(self.function, s)
            except NotApplicable as error:
                self.skipped = str(error)
            except Endless as error:
                self.is_endless = True
                self.errors.append((s, str(error)))
                return
            except FormulaError as error:
                # 1 / (1 − F) is no fault of the formula where F merely rounds to 1.
                if self._perturbed(s) is None:
                    self.errors.append((s, str(error)))
            else:
                tolerance = TOLERANCE * (abs(exact.value) + self.typical)
                self.points[s.T, s.N] = point_of(s, printed, self.relation, tolerance, exact)

    def _perturbed(self, s: Symbols) -> float | None:
        try:
            return evaluate(self.function, symbols_at(self.system, s.T, s.N, Perturbed))
        except WearoutError:
            return None

    def is_well_conditioned(self, point: Point) -> bool:
        """Whether the gap is the formula's own, and not the symbols' numerical error magnified."""
        if point.excess <= 1:
            return True
        perturbed = self._perturbed(point.s)
        if perturbed is not None and abs(perturbed - point.printed) < 0.01 * abs(point.printed - point.exact.value):
            return True
        self.skipped = "the formula magnifies the rounding error of its symbols too much to be judged"
        return False

    def worst(self) -> Point | None:
        return next(
            filter(self.is_well_conditioned, sorted(self.points.values(), key=attrgetter("excess"), reverse=True)), None
        )

    def search_near_worst(self) -> None:
        """From the grid's worst point, move to worse neighbours on a finer grid until there is none."""
        while (worst := self.worst()) and worst.excess > 0.01 and worst.s.T in self.limits:
            index, n = self.limits.index(worst.s.T), worst.s.N
            around = [
                (limit, count)
                for limit in self.limits[max(index - 1, 0) : index + 2]
                for count in range(max(n - 1, 1), min(n + 1, self.system._most_n) + 1)
                if (limit, count) not in self._tried
            ]
            if not around:
                return
            self._add(self._exact_at(self._symbols_at(around)))

    def representative(self) -> list[Point]:
        """The stated points, a tight limit with few failures, and a loose one with many."""
        limits = self.system._grid_limits(self.of._clock)
        grid = [each for at, each in self.points.items() if at[0] in limits]
        middle = sorted(grid, key=lambda each: each.s.N)
        chosen = []
        for share, index in ((0.25, 4), (0.75, 8)) if middle else ():
            n, limit = middle[int(share * len(middle))].s.N, self.limits[min(index, len(self.limits) - 1)]
            chosen.append(self.points.get((limit, n)) or next(each for each in grid if n == each.s.N))
        return [*chosen, *(self.points[at] for at in self.stated if at in self.points)]

    def line_through(self, point: Point) -> list[Point]:
        """The line of points to plot: along the limit if there is one, else along N."""
        if self.of._clock is None:
            return list(self.points.values())
        limits = self.system._grid_limits(self.of._clock)
        return [each for (limit, n), each in self.points.items() if n == point.s.N and limit in limits]
