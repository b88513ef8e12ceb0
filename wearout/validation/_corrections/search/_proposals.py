"""Every single edit of a formula that undoes a likely slip."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations

from wearout.latex import Node, Symbol
from wearout.latex._tree import BINDERS, INFINITY, ONE, ZERO, Path, multiplied, number
from wearout.validation._corrections.search._brackets import regrouped
from wearout.validation._corrections.search._edits import (
    MINUS_ONE,
    Change,
    Edit,
    factors_of,
    negated,
    terms_of,
    unsigned,
)
from wearout.validation._corrections.search._units import Unit, Units

_TWO = number(2)
_Scope = tuple[str, ...]
# A change, its rarity, and whether it leaves the part's units as they are.
_Proposal = tuple[Change, float, bool]
_OPAQUE = ("mean", "probability", "variance", "least")


@dataclass(frozen=True)
class Vocabulary:
    """What an edit may bring in. ``counts`` are the symbols for whole numbers, and ``limit`` the policy's limit."""

    symbols: tuple[Symbol, ...]
    counts: tuple[Symbol, ...] = ()
    limit: Symbol | None = None
    units: Mapping[Symbol, Unit] = field(default_factory=dict)
    wanted_unit: Unit = None


def proposals(tree: Node, vocabulary: Vocabulary, *, only_in_units: bool = False) -> list[Edit]:
    """The commonest slips first."""
    return _Proposer(tree, vocabulary, only_in_units).edits()


def _plain(symbol: Symbol) -> Node:
    return Node("symbol", name=symbol)


class _Proposer:
    def __init__(self, tree: Node, vocabulary: Vocabulary, only_in_units: bool) -> None:
        self._tree, self._vocabulary, self._only_in_units = tree, vocabulary, only_in_units
        self._units = Units(vocabulary.units, vocabulary.wanted_unit, tree)
        self._parts = dict(tree.walk())
        self._places: dict[Node, list[Path]] = defaultdict(list)
        for path, part in self._parts.items():
            self._places[part].append(path)
        self._continuous = {each.name for each in self._places if each.op == "integral"}
        self._counts = [_plain(each) for each in vocabulary.counts]
        self._numbers = [_plain(each) for each in vocabulary.symbols if not (each.indices or each.arguments)]
        self._numbers += [each for each in self._places if each.op == "symbol" and each.name.defined and not each.args]
        self._scopes: dict[Path, _Scope] = {}
        self._editable = list(self._sites(tree, (), (), "term"))
        self._pools: dict[tuple[str, _Scope], dict[Node, float]] = {}
        self._sets: dict[tuple[Path, bool], list[tuple[Path, ...]]] = {}

    def edits(self) -> list[Edit]:
        found: dict[tuple[Change, tuple[Path, ...]], Edit] = {}
        for path, role in self._editable:
            doubted = path in self._units.in_doubt
            for change, rarity, same_units in self._changes(self._parts[path], path, role):
                in_units = same_units or (doubted and change.kind != "plus")
                if self._only_in_units and not in_units:
                    continue
                for paths in self._alike(path, whole_term=change.kind in ("times", "over")):
                    # Where a slip stands twice, mending both is likelier than mending one.
                    found.setdefault((change, paths), Edit(change, paths, rarity - 0.05 * (len(paths) > 1), in_units))
        return sorted(found.values(), key=lambda each: each.rarity)

    def _sites(self, node: Node, path: Path, scope: _Scope, role: str) -> Iterator[tuple[Path, str]]:
        """Each part that may be edited, and what it is to the part around it."""
        self._scopes[path] = scope
        if node.op not in ("where", "define", "compare", "and", "or"):
            yield path, role
        if node.op in _OPAQUE and node.args[0].op != "symbol":
            return
        for place, each in enumerate(node.args):
            binds = node.op in BINDERS and place >= BINDERS[node.op]
            inner = (*scope, node.name) if binds else node.name[1] if node.op == "define" else scope
            yield from self._sites(each, (*path, place), inner, _role(node, place, role))

    def _alike(self, path: Path, *, whole_term: bool) -> list[tuple[Path, ...]]:
        """The place alone, and each set of places that have the same surroundings as it, out to some distance."""
        if (path, whole_term) not in self._sets:
            sets: list[tuple[Path, ...]] = [(path,)]
            for depth in range(len(path), 0, -1):
                places = [(*each, *path[depth:]) for each in self._places[self._parts[path[:depth]]]]
                places = [each for each in places if self._setting(each) == self._setting(path)]
                if len(places) < 2:
                    break
                sets.append(tuple(places))
            if 2 < len(sets[-1]) <= 4:
                sets += [pair for pair in combinations(sets[-1], 2) if path in pair]
            if whole_term:
                sets = [tuple(dict.fromkeys(map(self._product_around, each))) for each in sets]
            self._sets[path, whole_term] = list(dict.fromkeys(sets))
        return self._sets[path, whole_term]

    def _setting(self, path: Path) -> tuple[_Scope | None, bool]:
        """The 0 that starts a sum is not like the 0 that starts an integral."""
        return self._scopes.get(path), self._is_limit_of_integral(path)

    def _is_limit_of_integral(self, path: Path) -> bool:
        return bool(path) and self._parts[path[:-1]].op == "integral" and path[-1] < 2

    def _product_around(self, path: Path) -> Path:
        return path[:-1] if path and self._parts[path[:-1]].op == "multiply" else path

    def _is_count(self, node: Node) -> bool:
        if node.op in ("add", "negate"):
            return all(map(self._is_count, node.args))
        if node.op == "variable":
            return node.name not in self._continuous
        return node in self._counts or (node.op == "number" and node.name.isdigit())

    def _indices(self, scope: _Scope) -> list[Node]:
        variables = [Node("variable", name=each) for each in dict.fromkeys(scope) if each not in self._continuous]
        return [*variables, *(each for each in self._counts if each.name.base not in scope)]

    def _changes(self, node: Node, path: Path, role: str) -> Iterator[_Proposal]:
        scope, unit = self._scopes[path], self._units.of(node)
        is_count = self._is_count(node)
        is_whole_count = (
            is_count and role not in ("in index", "summand", "signed") and not self._is_limit_of_integral(path)
        )
        if (role in ("index", "last", "exponent") or is_whole_count) and node != INFINITY:
            yield from ((Change("shift", step), 1.5 if role == "factor" else 1.0, True) for step in (ONE, MINUS_ONE))
        if role in ("index", "last", "in index"):
            yield from self._changes_of_index(node, role, scope)
            return
        yield from self._changes_of_symbol(node, path, role, scope)
        if role in ("argument", "measure", "barred", "averaged"):
            return
        if role in ("summand", "exponent") or (role == "term" and len(path) <= 1):
            yield Change("negate"), 1.1, True
        if role == "summand":
            yield Change("drop term"), 1.3, True
        if (
            role in ("factor", "denominator")
            or (role == "numerator" and node != ONE)
            or (role == "term" and len(path) > 1 and node.op != "multiply")
        ):
            yield Change("drop factor"), 1.3, unit == 0
        if node.op == "fraction" or role == "factor":
            yield Change("invert"), 2.0, unit == 0
        if node.op == "power":
            yield Change("lower"), 1.6, self._units.of(node.args[0]) == 0
        if role != "summand" or node.op == "multiply":
            yield from ((Change("regroup", each), 1.5, True) for each in regrouped(node) if each.free <= set(scope))
        if node.op not in ("negate", "multiply") and not (
            is_count and role in ("summand", "signed") and node.op == "number"
        ):
            for factor, rarity in self._pool("factor", scope).items():
                same = self._units.of(factor) == 0
                if not (scope and role not in ("factor", "term", "signed", "summand", "exponent") and factor.size > 1):
                    yield Change("times", factor), 1.4 + rarity, same
                if role in ("factor", "term", "summand", "signed") and factor.op not in (
                    "sum",
                    "integral",
                    "fraction",
                    "add",
                ):
                    yield Change("over", factor), 2.2 + rarity, same
        if role not in ("summand", "signed") and not is_count:
            whole = node.op == "add" or role in ("numerator", "denominator") or len(path) <= 1
            units = {self._units.of(each) for each in terms_of(node)}
            for term, rarity in self._pool("term" if whole and not scope else "factor", scope).items():
                same = None in units or self._units.of(term) in (None, *units)
                rarity += 1.4 if node.op == "add" else 2.2
                yield from ((Change("plus", each), rarity, same) for each in (term, negated(term)))
            if node.op == "add" or role == "factor":
                yield from ((Change("plus", each), 1.6, 0 in units or None in units) for each in (ONE, MINUS_ONE))

    def _changes_of_index(self, node: Node, role: str, scope: _Scope) -> Iterator[_Proposal]:
        if not node.args and not (role == "in index" and node.op == "number"):
            others = [*self._indices(scope), *([ONE] if role == "index" else [])]
            yield from ((Change("replace", each), 1.2, True) for each in others if each != node)
        if node.op == "add":
            yield Change("replace", Node("add", [*node.args[:-1], negated(node.args[-1])])), 1.3, True

    def _changes_of_symbol(self, node: Node, path: Path, role: str, scope: _Scope) -> Iterator[_Proposal]:
        unit = self._units.of(node)
        if node.op == "bar" or (node.op == "symbol" and node.name.distribution and role not in ("barred", "measure")):
            yield Change("bar"), 1.0, True
        if node.op == "call" and node.name in ("min", "max"):
            yield Change("rename", "min" if node.name == "max" else "max"), 1.2, True
        if node.op == "symbol" and node.args:
            for symbol in self._vocabulary.symbols:
                if symbol != node.name and _form(symbol) == _form(node.name):
                    yield Change("rename", symbol), 1.2, self._vocabulary.units.get(symbol) == unit
        is_leaf = node.op in ("symbol", "variable", "constant") and not node.args
        if role in ("measure", "barred", "averaged") or not (
            is_leaf or (node.op == "symbol" and not node.name.arguments)
        ):
            return
        others = dict.fromkeys((*self._numbers, *(Node("variable", name=each) for each in scope)), 0.0)
        if role == "argument":
            others |= {INFINITY: 0.3} if self._parts[path[:-1]].op == "integral" else {}
        else:
            others |= {each: 0.6 for each in self._sequences(scope) if not each.name.arguments and is_leaf}
            for exponent in (_TWO, *(each.args[1] for each in self._places if each.op == "power")):
                if role != "base" and exponent.free <= set(scope):
                    yield Change("raise", exponent), 1.8, unit == 0
        for other, rarity in others.items():
            same = self._units.of(other) in (unit, None) or unit is None
            # A distribution at a new time costs a run of the exact engine.
            if other != node and (same or role != "argument"):
                yield Change("replace", other), 1.2 + rarity + (not is_leaf), same

    def _sequences(self, scope: _Scope) -> list[Node]:
        """Such as μₙ and Fₙ(T), at each index that has a value here."""
        limit = [_plain(self._vocabulary.limit)] if self._vocabulary.limit else []
        found = []
        for symbol in self._vocabulary.symbols:
            if (symbol.indices, symbol.arguments) in ((1, 0), (1, len(limit)), (0, len(limit) or None)):
                indices: Iterable[list[Node]] = ([each] for each in self._indices(scope)) if symbol.indices else [[]]
                found += [Node("symbol", index + limit * symbol.arguments, symbol) for index in indices]
        return found

    def _pool(self, kind: str, scope: _Scope) -> dict[Node, float]:
        """The factors or terms that may have been lost, with how much rarer each is than one that is in sight."""
        if (kind, scope) not in self._pools:
            pool: dict[Node, float] = {}
            for node, rarity in self._factors(scope) if kind == "factor" else self._terms():
                # A definition may not use another that could come to use it.
                if node.free <= set(scope) and node not in (ONE, ZERO) and not node.is_random:
                    pool[node] = min(rarity, pool.get(node, rarity))
            self._pools[kind, scope] = pool
        return self._pools[kind, scope]

    def _in_sight(self, *roles: str) -> list[Node]:
        parts = (unsigned(self._parts[path]) for path, role in self._editable if role in roles)
        return [each for each in dict.fromkeys(parts) if 2 * each.size < self._tree.size or each.size < 12]

    def _factors(self, scope: _Scope) -> Iterator[tuple[Node, float]]:
        yield from ((each, 0.0) for each in self._numbers)
        yield from ((Node("variable", name=each), 0.0 if each in self._continuous else 0.3) for each in scope)
        yield _TWO, 0.3
        for each in self._in_sight("factor", "summand", "signed", "term", "denominator"):
            # What does not change along a sum can as well stand outside it.
            if each.op != "multiply" and (not scope or each.free or each.op not in ("sum", "integral", "add")):
                yield each, 0.1 + each.size / 100
        for each in self._sequences(scope):
            yield each, 0.2
            if each.name.distribution:
                yield Node("bar", [each]), 0.25

    def _terms(self) -> Iterator[tuple[Node, float]]:
        in_sight = [each for each in self._in_sight("summand", "factor") if not each.free]
        cores = dict.fromkeys((*in_sight, *self._numbers), 0.0)
        for term in in_sight:
            factors = factors_of(term)
            cores |= {
                multiplied(factors[:at] + factors[at + 1 :]): 0.1 for at, each in enumerate(factors) if not each.args
            }
        cores |= {each: 0.5 for each in self._usual_totals() if each not in cores}
        for core, rarity in cores.items():
            yield core, rarity
            for coefficient in self._numbers:
                if (
                    core != ONE
                    and coefficient not in (*factors_of(core), *self._counts)
                    and (core.args or self._leads(coefficient) < self._leads(core))
                ):
                    yield multiplied([coefficient, *factors_of(core)]), rarity + 0.3

    def _leads(self, node: Node) -> tuple[float, str]:
        """A cost is written before a time."""
        return -(self._units.of(node) or 0).imag, repr(node)

    def _usual_totals(self) -> Iterator[Node]:
        """The sums and integrals that a cycle's times are made of, in case every copy of one was lost."""
        index = next((each.name for each in self._places if each.op == "sum"), "n")
        terms = [each for each in self._sequences((index,)) if each.free]
        means, chances = ([each for each in terms if each.name.distribution == wanted] for wanted in (False, True))
        for count in self._counts[:1]:
            for last in (count, Node("add", [count, MINUS_ONE])):
                for factors in ([mean, *chance] for mean in means for chance in ([], *([each] for each in chances))):
                    yield Node("sum", [ONE, last, multiplied(factors)], index)
            for chance in chances:
                u, limit = Node("variable", name="u"), chance.args[-1]
                law = chance.with_args([count, u])
                yield Node("integral", [ZERO, limit, Node("bar", [law]), u], "u")
                yield Node("integral", [ZERO, limit, u, law], "u")
                yield multiplied([limit, Node("bar", [chance.with_args([count, limit])])])


def _form(symbol: Symbol) -> tuple[object, ...]:
    return symbol.indices, symbol.arguments, symbol.distribution, symbol.random


def _role(node: Node, place: int, role: str) -> str:
    if role in ("index", "last", "in index"):
        return "in index"
    match node.op:
        case "add" | "multiply" | "negate" if role == "argument":
            return "argument"
        case "add":
            return "summand"
        case "multiply":
            return "factor"
        case "negate":
            return "signed"
        case "bar":
            return "barred"
        case "fraction":
            return ("numerator", "denominator")[place]
        case "power":
            return ("base", "exponent")[place]
        case "sum" | "product":
            return ("index", "last", "term", "term")[place]
        case "integral":
            return ("argument", "argument", "term", "measure")[place]
        case "symbol":
            return "index" if place < node.name.indices else "measure" if role == "measure" else "argument"
        case "compare" | "binomial":
            return "argument"
        case "call" if node.name == "exp":
            return "exponent"
    return "averaged" if node.op in _OPAQUE else "term"
