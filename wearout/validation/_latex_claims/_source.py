"""LaTeX with the notation that it is written in, as a function of a test point."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any
from weakref import WeakKeyDictionary

from wearout import latex
from wearout.model._policy import CLOCKS
from wearout.validation._evidence._findings import ReadFormula
from wearout.validation._latex_claims._meanings import TRUE_COST, Meaning, limit_of, true_cost
from wearout.validation._measuring._case_means import mean_of
from wearout.validation._measuring._sample_paths import Paths, Sampled
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._user_functions import Endless, FormulaError

_Remembered = WeakKeyDictionary[Symbols, dict[Hashable, float]]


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
        self._values: dict[latex.Node, _Remembered] = {}

    def used(self, *nodes: latex.Node | None) -> list[Meaning]:
        keys = {each.key for node in filter(None, nodes) for each in node.symbols}
        return [meaning for key, meaning in self.meanings.items() if key in keys]

    def limits(self, *nodes: latex.Node | None) -> set[str]:
        return {limit for each in self.used(*nodes) if (limit := limit_of(each))}

    def values(self, s: Any, paths: Paths | None = None) -> latex.Values:
        def mean(variable: Any) -> float:
            def compute() -> float:
                return mean_of(lambda paths: variable(partial(self._lookup, s, paths)), s, self._clock)

            return self.remembered(variable.node, variable.indices, s, compute)

        return latex.Values(partial(self._lookup, s, paths), mean)

    def remembered(self, node: latex.Node, indices: Hashable, s: Any, compute: Callable[[], float]) -> float:
        """The value of a part, or its mean. Many claims and readings have the same parts, at the same test points."""
        if not isinstance(s, Symbols) or isinstance(s, Sampled):
            return compute()
        if (values := self._values.get(node)) is None:
            values = self._values[node] = _values_of(node, frozenset(self.used(node)), self._policy, self._clock)
        known = values.setdefault(s, {})
        if indices not in known:
            known[indices] = compute()
        return known[indices]

    def _lookup(self, s: Any, paths: Paths | None, key: str) -> Any:
        meaning = self.meanings[key]
        if meaning.target == TRUE_COST:
            return partial(true_cost, s, self._policy)
        return meaning.value(paths if meaning.symbol.random else s)

    def value(self, node: latex.Node, s: Any, paths: Paths | None = None) -> Any:
        """With no paths, a random variable stands for its mean."""
        if node.is_random and paths is None:
            return mean_of(partial(self.value, node, s), s, self._clock)
        try:
            return latex.evaluate(node, self.values(s, paths))
        except latex.EvaluationError as error:
            is_endless = isinstance(error, latex.Divergent) or "more work than" in str(error)
            raise (Endless if is_endless else FormulaError)(str(error)) from None


@lru_cache(maxsize=4096)
def _values_of(node: latex.Node, meanings: frozenset[Meaning], policy: str, clock: str | None) -> _Remembered:
    """One store for all the statements in which this part means the same."""
    return WeakKeyDictionary()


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
        parsed, node = self.on(s._system)
        return parsed.remembered(node, (), s, lambda: float(parsed.value(node, s)))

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
