"""Formulas, criteria and optima whose function is their LaTeX."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from wearout import latex
from wearout.model import WearoutError
from wearout.validation._claims._criterion import Criterion, first_reaching
from wearout.validation._claims._formula import Formula
from wearout.validation._claims._optimum import Optimum
from wearout.validation._claims._test_grid import TestGrid
from wearout.validation._evidence._findings import ReadFormula
from wearout.validation._latex_claims._source import Side, as_read
from wearout.validation._latex_claims._units import power_of
from wearout.validation._measuring._quantities import Expectation, Expression, OfPolicy, Quantity
from wearout.validation._measuring._sample_paths import Paths
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._user_functions import Function, evaluate
from wearout.validation._measuring._variations import Variation

_PLAIN_NUMBERS = {0, 0.5, 1, 2, 3, 4}
"""Any other number in a formula may be a parameter's value, which has units."""


@dataclass(frozen=True)
class Stated:
    """All the LaTeX of one test."""

    formula: Side
    against: Side | None = None
    exact: Side | None = None
    threshold: Side | None = None
    when: tuple[Side, ...] = ()

    def applies(self, s: Any) -> bool:
        return bool(self.when[0](s)) if len(self.when) == 1 else all(each(s) for each in self.when)

    def named(self, system: Any) -> frozenset[str]:
        """The parameters of the scenario that the formula names."""
        sides = filter(None, (self.formula, self.threshold))
        return frozenset(meaning.key for side in sides for meaning in side.used(system) if meaning.key)

    def as_read(self, systems: Any) -> list[ReadFormula]:
        """Once for each way in which the systems define its symbols."""
        is_own = self.against is not None and self.against.text == self.formula.text
        # A left side that is not evaluated only names the formula, and its symbols mean nothing.
        statement = self.formula.on(systems[0])[0].statement
        names = not is_own and statement.relations[:1] == ("=",)
        sides = [replace(self.formula, part=index) for index in range(names, len(statement.sides))]
        sides += filter(None, [self.threshold])
        against = None if is_own else self.against
        return list(dict.fromkeys(as_read(each, sides, against, self.exact, self.when) for each in systems))

    def criterion(self, system: Any) -> tuple[Function, Function]:
        """Two sides, of which the first reaches the second where the criterion says to replace."""
        statement = self.formula.on(system)[0].statement
        if set(statement.relations) <= {"="}:
            return self.formula, self.threshold or (lambda s: 1.0)
        if (
            statement.relations[-1] in ("=", "!=")
            or set(statement.relations[:-1]) - {"="}
            or (statement.label and len(statement.sides) == 2)
        ):
            raise WearoutError(r"write a criterion as 'B(N) = ...', or as one inequality such as '... \ge 1'")
        left, right = (replace(self.formula, part=part) for part in (-2, -1))
        return (left, right) if statement.relations[-1] in (">=", ">") else (right, left)


class _LatexExpectation(Expectation):
    def __init__(self, side: Side, exact: Side | None) -> None:
        super().__init__(side.on_paths, exact=exact, limit=side.context.limit)
        self._side = side

    def _by_cases(self, s: Symbols) -> float:
        """As the side itself takes it, so that claims with the same mean share it."""
        return evaluate(self._side, s)

    def _on_paths(self, paths: Paths, s: Symbols) -> Any:
        """LaTeX changes no array, and so needs no copies."""
        return self._variable(paths, s)

    def _of_one_count(self, system: System) -> Callable[[Any, Symbols], Any] | None:
        parsed, node = self._side.on(system)
        read = {part for _, part in latex.expanded(node).walk() if part.op == "symbol" and part.name.random}
        # With a free index, as in a sum, one symbol stands for several stages.
        kinds = [not part.free and parsed.meanings[part.name.key].target for part in read]
        return self._variable if kinds == ["shocks"] else None


@lru_cache(maxsize=1024)
def quantity_of(side: Side, exact: Side | None, system: System) -> Quantity:
    node, limit = side.on(system)[1], side.context.limit
    if node.is_random or latex.per_path(node):
        return _LatexExpectation(side, exact)
    if exact:
        raise WearoutError("exact is for a formula that is held against E[...] or P(...)")
    return Expression(side, limit=limit)


class LatexFormula(Formula):
    def __init__(
        self,
        stated: Stated,
        of: Quantity,
        relation: str,
        systems: list[System],
        variation: Variation | None,
        units: bool | None,
    ) -> None:
        super().__init__(
            stated.formula,
            of,
            on=systems,
            where=stated.applies if stated.when else None,
            relation=relation,
            units=units is not False,
            recommends=_rule(stated.formula, stated.threshold) if stated.threshold else None,
            vary=variation is not None,
        )
        self._stated, self._variation, self._insists_on_units = stated, variation or Variation(), units

    def _named(self, grid: TestGrid) -> frozenset[str]:
        return self._stated.named(grid.system)

    def _has_numbers_written_in(self, grid: TestGrid) -> bool:
        parsed, node = self._stated.formula.on(grid.system)
        numbers = {*node.numbers, *(each.target for each in parsed.used(node) if not isinstance(each.target, str))}
        return not self._insists_on_units and not numbers <= _PLAIN_NUMBERS

    def _has_right_units(self, s: Symbols, unit: str) -> bool:
        against, of = self._stated.against, self._of
        if isinstance(of, OfPolicy):
            due: float | None = of._powers.get(unit, 0)
        else:
            due = power_of(against, s._system, unit) if against else None
        return due is not None and power_of(self._stated.formula, s._system, unit) == due

    def _formulas(self) -> list[ReadFormula]:
        return self._stated.as_read(self._systems)


class LatexCriterion(Criterion):
    def __init__(self, stated: Stated, systems: list[System], variation: Variation | None) -> None:
        super().__init__(*stated.criterion(systems[0]), on=systems, where=stated.applies, vary=variation is not None)
        self._stated, self._variation = stated, variation or Variation()

    def _named(self, system: System, n: int) -> frozenset[str]:
        sides = (each for each in (self._function, self._threshold) if isinstance(each, Side))
        return frozenset(meaning.key for side in sides for meaning in side.used(system) if meaning.key)

    def _formulas(self) -> list[ReadFormula]:
        return self._stated.as_read(self._systems)


class LatexOptimum(Optimum):
    """The first N that meets a criterion is the best."""

    def __init__(self, stated: Stated, system: System) -> None:
        super().__init__(system, _rule(*stated.criterion(system)))
        self._latex = stated

    def _formulas(self) -> list[ReadFormula]:
        return self._latex.as_read([self._system])


def _rule(function: Function, threshold: Function) -> Callable[[Symbols], Any]:
    return partial(first_reaching, lambda s: function(s) >= threshold(s))
