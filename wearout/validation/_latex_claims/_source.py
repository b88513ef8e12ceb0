"""LaTeX with the notation that it is written in, as a function of a test point."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from wearout import latex
from wearout.latex._errors import TooMuchWork
from wearout.model import WearoutError
from wearout.model._policy import CLOCKS
from wearout.validation._evidence._findings import ReadFormula
from wearout.validation._latex_claims._meanings import TRUE_COST, Meaning, limit_of, true_cost
from wearout.validation._measuring._case_means import mean_of
from wearout.validation._measuring._cases_of_points import CasesOfPoints, cases_of_points
from wearout.validation._measuring._grid import Grid
from wearout.validation._measuring._points import Points
from wearout.validation._measuring._sample_paths import Paths, Sampled
from wearout.validation._measuring._symbols import NotApplicable, Symbols
from wearout.validation._measuring._user_functions import Endless, FormulaError


@dataclass(frozen=True)
class Scope:
    """Symbols and definitions. A later one replaces an earlier one of the same shape."""

    meanings: tuple[Meaning, ...] = ()
    where: tuple[str, ...] = ()

    def __add__(self, other: "Scope") -> "Scope":
        return Scope(self.meanings + other.meanings, self.where + other.where)


@dataclass(frozen=True)
class Context:
    """What LaTeX is read in. A system's own scope comes between the paper's and the claim's."""

    paper: Scope
    claim: Scope = Scope()
    policy: str = "N"
    limit: str | None = None

    def read(self, text: str, system: Any) -> "Parsed":
        return _parsed(text, self.paper + (system._notation or Scope()) + self.claim, self.policy, self.limit)


class Parsed:
    """A statement as it reads on one system."""

    def __init__(self, text: str, scope: Scope, policy: str, limit: str | None) -> None:
        self.statement, self.notation = _statement(text, scope)
        self.meanings = {each.symbol.key: each for each in scope.meanings}
        self._policy, self._clock = policy, CLOCKS.get(limit or "")
        says_cost = any(each.target == TRUE_COST for each in self.used(*self.statement.sides, self.statement.condition))
        self.symbols = frozenset(self.meanings.values())
        self._sense = _one_object((self.symbols, self._clock, says_cost and policy))
        """Statements with the same sense give the same value to the same part."""

    def used(self, *nodes: latex.Node | None) -> list[Meaning]:
        keys = {each.key for node in filter(None, nodes) for each in node.symbols}
        return [meaning for key, meaning in self.meanings.items() if key in keys]

    def limits(self, *nodes: latex.Node | None) -> set[str]:
        return {limit for each in self.used(*nodes) if (limit := limit_of(each))}

    def values(self, s: Any, paths: Paths | None = None) -> latex.Values:
        def mean(variable: Any) -> float:
            clock = self._clock_of(variable.node)
            return mean_of(lambda paths: variable(partial(self._lookup, s, paths)), s, clock)

        return latex.Values(partial(self._lookup, s, paths), mean)

    def _clock_of(self, variable: latex.Node) -> str | None:
        return self._clock if any(limit_of(self.meanings[each.key]) for each in variable.symbols) else None

    def _lookup(self, s: Any, paths: Paths | None, key: str) -> Any:
        meaning = self.meanings[key]
        if meaning.target == TRUE_COST:
            return partial(true_cost, s, self._policy)
        return meaning.value(paths if meaning.symbol.random else s)

    def value(self, node: latex.Node, s: Any, paths: Paths | None = None) -> Any:
        """With no paths, a random variable stands for its mean."""
        if paths is not None:
            return _evaluated(node, self.values(s, paths))
        if not isinstance(s, Symbols) or isinstance(s, Sampled):
            return _evaluated(_averaged(node), self.values(s))
        # Many claims and readings have the same parts, at the same test points.
        if (values := s._known.get(self._sense)) is None:
            values = s._known[self._sense] = self.values(s)
        if (node, None) not in values.known:
            values.known[node, None] = _evaluated(_averaged(node), values)
        return values.known[node, None]

    def on_grid(self, node: latex.Node, grid: Grid) -> list[float]:
        """The value at each point, or NaN where the point has to be evaluated by itself."""
        if (found := grid.known.get((self._sense, node))) is None:
            values = self._on_points(grid, None, partial(self._mean_on_points, grid.points))
            values.otherwise = partial(self._by_limit, grid)
            found = grid.known[self._sense, node] = latex.evaluate_on_arrays(_averaged(node), values).tolist()
        return found

    def _by_limit(self, grid: Grid, node: latex.Node) -> Any:
        """A part that does not depend on N is evaluated once for each limit."""
        if any(each.target == "N" or each.symbol.random for each in self.used(node)):
            return None
        try:
            values = [self.value(node, grid.symbols[limit, 1]) for limit in grid.points.limits]
        except WearoutError:
            return math.nan
        return np.repeat(values, grid.points.anywhere.N)

    def _mean_on_points(self, points: Points, variable: Any) -> Any:
        cases = cases_of_points(points, self._clock_of(variable.node))
        return cases.means(variable(self._on_points(cases, cases.paths)))

    def _on_points(self, owner: Grid | CasesOfPoints, paths: Any, mean: Any = None) -> latex.ArrayValues:
        points = owner.points

        def lookup(key: str) -> Any:
            meaning = self.meanings[key]
            if meaning.target == TRUE_COST or meaning.symbol.random:
                return self._lookup(points.anywhere, paths, key)
            if meaning.on_points is None:
                raise NotApplicable(f"{key} is known at one point at a time")
            return meaning.on_points(points)

        if self._sense not in owner.known:
            owner.known[self._sense] = latex.ArrayValues(lookup, len(points.N), mean)
        values: latex.ArrayValues = owner.known[self._sense]
        return values


def _averaged(node: latex.Node) -> latex.Node:
    return latex.Node("mean", [node]) if node.is_random else node


def _evaluated(node: latex.Node, values: latex.Values) -> Any:
    try:
        return latex.evaluate(node, values)
    except (NotApplicable, FormulaError):
        raise
    except WearoutError as error:
        # Said here, as LaTeX has no line of Python to point to.
        is_endless = isinstance(error, latex.Divergent | TooMuchWork)
        raise (Endless if is_endless else FormulaError)(str(error)) from None


@lru_cache(maxsize=4096)
def _one_object(key: Hashable) -> object:
    """It stands for the key, and is quick to hash."""
    return object()


@lru_cache(maxsize=4096)
def _statement(text: str, scope: Scope) -> tuple[latex.Statement, latex.Notation]:
    notation = _notation(scope.meanings)
    return latex.parse(text, notation, where=scope.where), notation


@lru_cache(maxsize=256)
def _notation(meanings: tuple[Meaning, ...]) -> latex.Notation:
    return latex.Notation([each.symbol for each in meanings])


_parsed = lru_cache(maxsize=4096)(Parsed)


@dataclass(frozen=True)
class Side:
    """One part of a statement, as a function of a test point: a side by its index, "whole", or "condition"."""

    text: str
    context: Context
    part: int | str = -1

    @cached_property
    def _known(self) -> dict[int, tuple[Parsed, latex.Node]]:
        return {}

    @cached_property
    def _token(self) -> object:
        """Stands for this side, and is quick to hash."""
        return object()

    def on(self, system: Any) -> tuple[Parsed, latex.Node]:
        if (key := id(system._notation)) not in self._known:
            parsed = self.context.read(self.text, system)
            statement = parsed.statement
            node = statement.sides[self.part] if isinstance(self.part, int) else getattr(statement, self.part)
            self._known[key] = parsed, node
        return self._known[key]

    def used(self, system: Any) -> list[Meaning]:
        parsed, node = self.on(system)
        return parsed.used(node)

    def __call__(self, s: Any) -> float:
        if grid := getattr(s, "_grid", None):
            if (values := grid.known.get(self._token)) is None:
                parsed, node = self.on(s._system)
                values = grid.known[self._token] = parsed.on_grid(node, grid)
            if not math.isnan(value := values[s._place]):
                return float(value)
        parsed, node = self.on(s._system)
        return float(parsed.value(node, s))

    def on_paths(self, paths: Paths, s: Any) -> Any:
        """The variable whose mean this side is."""
        parsed, node = self.on(s._system)
        return parsed.value(latex.per_path(node) or node, s, paths)


def _body(statement: latex.Statement) -> str:
    return replace(statement, definitions=()).latex


def as_read(
    system: Any, sides: list[Side], against: Side | None = None, exact: Side | None = None, when: tuple[Side, ...] = ()
) -> ReadFormula:
    """What the report shows of the statement that these sides belong to."""
    parts = [*sides, *filter(None, (against, exact)), *when]
    statements = [each.on(system)[0].statement for each in parts]
    meanings = dict.fromkeys(meaning for each in parts for meaning in each.used(system))
    return ReadFormula(
        latex=_body(statements[0]),
        against=_body(against.on(system)[0].statement) if against else "",
        exact=_body(exact.on(system)[0].statement) if exact else "",
        conditions=tuple(_body(each.on(system)[0].statement) for each in when if each.part == "whole"),
        definitions=tuple(dict.fromkeys(latex.typeset(line) for each in statements for line in each.definitions)),
        symbols=tuple((each.symbol.key, each.words) for each in meanings),
        notes=tuple(dict.fromkeys(note for each in statements for note in each.notes)),
    )
