"""From the keys of one test in a paper file to the checks that carry it out."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from wearout.common._errors import quoted, suggestion
from wearout.model import Model, PolicyFamily, WearoutError
from wearout.model.scenarios._parameters import policy_parts
from wearout.validation import _latex_claims, _optima_tables
from wearout.validation._claims._comparison import Check
from wearout.validation._claims._optimum import Optimum
from wearout.validation._claims._paper import Claim
from wearout.validation._claims._rivals import Better, OptimumExists
from wearout.validation._claims._table import Table
from wearout.validation._latex_claims._formula import LatexCriterion, LatexFormula, LatexOptimum, Stated, quantity_of
from wearout.validation._latex_claims._source import Context, Scope, Side
from wearout.validation._measuring._quantities import CostRate, CycleLength, Quantity
from wearout.validation._measuring._variations import parameter
from wearout.validation._paper_files._entries import CLAIM_KEYS, TEST_KEYS, Entries, at, checked, listed
from wearout.validation._paper_files._systems import Systems

_KINDS = ("table", "optimum", "exists", "better", "latex")
"""The first of these that a test has says what it tests."""

_QUANTITIES = {
    "cost rate": "cost rate",
    "cycle length": "cycle length",
    "mean cycle length": "cycle length",
    "length": "cycle length",
    "availability": "availability",
    "criterion": "criterion",
    "left side": "left side",
}
_MOST_CHECKS = 50
_FLIPPED = {"=": "=", "<=": ">=", "<": ">=", ">=": "<=", ">": "<="}


def merged(*tables: Entries) -> Entries:
    """An inner key overrides an outer one, but symbols, definitions and conditions add up."""
    test: Entries = {}
    for table in tables:
        added = {key: test.get(key, []) + listed(table[key]) for key in ("where", "when") if key in table}
        symbols = {key: value for key, value in test.get("symbols", {}).items() if key not in table.get("symbols", {})}
        test |= table | added | {"symbols": symbols | table.get("symbols", {})}
    return test


class Checks:
    def __init__(self, systems: Systems, scope: Scope, claims: Sequence[Entries]) -> None:
        self._systems, self._scope = systems, scope
        self._claims = {each["id"]: each for each in claims if isinstance(each.get("id"), str)}
        self._is_built_in = isinstance(systems.models[0], Model)

    def of(self, test: Entries) -> list[Check]:
        tests = [merged(test, checked(each, TEST_KEYS)) for each in test.get("checks", [])] or [test]
        if sum(math.prod(map(len, each.get("each", {}).values())) for each in tests) not in range(1, _MOST_CHECKS + 1):
            raise WearoutError(f"with every value under each, it must have between 1 and {_MOST_CHECKS} checks")
        return [check for each in tests for one in _with_each_value(each) for check in self._one(one)]

    def _one(self, test: Entries) -> Sequence[Check]:
        kind = _kind(test)
        systems, variation = self._systems.for_test(test)
        if kind == "latex":
            return self._formulas(test, systems, variation)
        with at(kind):
            if kind == "better":
                strictly = test.get("strictly", False)
                return [Better(test["better"], test.get("than", "N"), on=self.built_in(systems), strictly=strictly)]
            if kind == "exists":
                return [OptimumExists(test["exists"], on=self.built_in(systems))]
            if self._systems.are_general and test.get("optimum") != "first":
                raise WearoutError('it is about one system: add scenario = "system.toml" at the top of the file')
            if kind == "optimum":
                return [self._optimum(test, each) for each in systems]
            if len(systems) > 1:
                raise WearoutError('it is about one system: say which, with on = "NAME"')
            return self._table(test, systems[0])

    def built_in(self, systems: list[Any]) -> list[Any]:
        if systems and not self._is_built_in:
            raise WearoutError("this is for the built-in model only")
        return systems

    def statement(self, test: Entries) -> str:
        """For a claim that has none."""
        test = merged(test, *test.get("checks", [])[:1])
        kind, of = _kind(test), self._quantity_name(test)
        if kind == "latex":
            named = of in ("cost rate", "cycle length") and "policy" in test
            return (
                f"The {of} of policy {test['policy']}"
                if named
                else "A stopping criterion"
                if of == "criterion"
                else "A formula"
            )
        than = "cheaper" if test.get("strictly") else "no dearer"
        return {
            "optimum": f"The best policy is {test.get('optimum')}".replace("first", "the first to meet the criterion"),
            "exists": f"There is a best policy {test.get('exists')}",
            "better": f"The best policy {test.get('better')} is {than} than the best {test.get('than', 'N')}",
        }.get(kind, "A table")

    def text(self, given: str | float) -> str:
        """LaTeX as it is given, or that of the claim that it refers to."""
        if not isinstance(given, str) or not given.startswith("@"):
            return str(given)
        name = given[1:]
        found: Any = self._referred(name.removesuffix(".corrected"))
        if name.endswith(".corrected"):
            found = next(iter(listed(found.get("corrected", []))), {})
        found = found.get("latex") if isinstance(found, dict) else found
        if not isinstance(found, str) or found.startswith("@"):
            raise WearoutError(f"{given} has no latex of its own")
        return found

    def _referred(self, name: str) -> Entries:
        if name not in self._claims:
            raise WearoutError(f"there is no claim {quoted(name)}: {suggestion(name, self._claims)}")
        return self._claims[name]

    def side(self, given: str, test: Entries) -> Side:
        """The right side of some LaTeX, in the notation of a test."""
        systems, _ = self._systems.for_test(test)
        test = next(_with_each_value(test))
        side = Side(self.text(given), self._context(test, systems, [given]))
        for system in systems:
            side.on(system)
        return side

    def _quantity_name(self, test: Entries) -> str | None:
        """``None`` if the quantity is given in LaTeX."""
        default = "cost rate" if "policy" in test or "table" in test or not self._is_built_in else "left side"
        given = test.get("of", default)
        words = given.strip().lower().replace("_", " ").replace("-", " ")
        if words not in _QUANTITIES and words.replace(" ", "").isalpha() and len(words) > 4:
            raise WearoutError(f"of cannot be {quoted(given)}: {suggestion(words, _QUANTITIES)}, or LaTeX")
        return _QUANTITIES.get(words)

    def _context(self, test: Entries, systems: list[Any], texts: Sequence[str]) -> Context:
        context = Context(self._scope, self._systems.scope(test))
        if not self._is_built_in:
            return context
        with at("policy"):
            family = PolicyFamily.parse(test.get("policy", "N"))
        limit = test.get("limit") or (family.kind[0] if family.kind != "N" else None)
        if limit is None:
            read = [context.read(self.text(each), systems[0]) for each in texts]
            limits = {limit for each in read for limit in each.limits(*each.statement.sides)}
            if len(limits) > 1:
                raise WearoutError('it has both T and U: say which is the limit, with limit = "T" or limit = "U"')
            limit = next(iter(limits), None)
        if limit not in (None, "T", "U"):
            raise WearoutError(f'limit must be "T" or "U", not {quoted(limit)}')
        return replace(context, policy=str(family) if "policy" in test else f"{limit},N" if limit else "N", limit=limit)

    def _stated(self, test: Entries, systems: list[Any]) -> Stated:
        """All the LaTeX of a test, read on each of its systems."""
        keys = ["latex", "exact", "threshold", *["of"] * (self._quantity_name(test) is None)]
        texts = {key: self.text(test[key]) for key in keys if key in test}
        conditions = [self.text(each) for each in test.get("when", [])]
        plain = Context(self._scope, self._systems.scope(test))
        for key, text in (*texts.items(), *(("when", each) for each in conditions)):
            with at(key):
                for system in systems:
                    plain.read(text, system)
        context = self._context(test, systems, [*texts.values(), *conditions])
        sides = {key: Side(text, context) for key, text in texts.items()}
        when = [Side(each, context, "whole") for each in conditions]
        if sides["latex"].on(systems[0])[0].statement.condition is not None:
            when.append(replace(sides["latex"], part="condition"))
        return Stated(sides["latex"], sides.get("of"), sides.get("exact"), sides.get("threshold"), tuple(when))

    def _having(self, stated: Stated, systems: list[Any]) -> list[Any]:
        """Of the general systems, those that have each parameter named. A paper's own must all have them."""
        kept, missing = [], ""
        for system in systems:
            try:
                for meaning in stated.formula.used(system):
                    if meaning.key and "." in str(meaning.target):
                        parameter(system.model, meaning.key)
                kept.append(system)
            except WearoutError as error:
                missing = missing or f"on {system.name}, {error}"
        if not kept or (missing and not self._systems.are_general):
            raise WearoutError(missing + '; give scenario = "system.toml" for your own' * self._systems.are_general)
        return kept

    def _formulas(self, test: Entries, systems: list[Any], variation: Any) -> list[Check]:
        stated, name = self._stated(test, systems), self._quantity_name(test)
        systems = self._having(stated, systems)
        # With every parameter written in as a number, a formula is about one system.
        if all(
            not isinstance(each.target, str) or each.target in policy_parts(systems[0].model)
            for each in stated.formula.used(systems[0])
        ) and name not in ("left side", None):
            variation = None
        statement = stated.formula.on(systems[0])[0].statement
        if name == "criterion":
            if test.get("policy", "N").strip() != "N":
                raise WearoutError('a criterion is for policy = "N"')
            return [LatexCriterion(stated, self.built_in(systems), variation)]
        if name == "left side":
            if statement.left is None:
                cause = f" ({statement.label_error})" if statement.label_error else ""
                raise WearoutError(
                    f'say what the formula gives: add policy = "T,N" for a cost rate, or of = "..."; its left side '
                    f"is not a quantity that can be computed{cause}"
                )
            stated = replace(stated, against=replace(stated.formula, part=0))
        relations = [_FLIPPED.get(each) for each in statement.relations] or ["="]
        if None in relations or {"<=", ">="} <= set(relations):
            raise WearoutError(r"latex must be an equation, or inequalities that all point one way")
        checks: list[Check] = []
        # Each later side of a chain, as in C = … = …, is tested by itself.
        for index in range(len(relations)):
            relation = next((each for each in relations[: index + 1] if each != "="), None) or "="
            one = replace(stated, formula=replace(stated.formula, part=index - len(relations)))
            if self._is_built_in:
                of = self._quantity(test, one, systems)
                checks.append(LatexFormula(one, of, relation, systems, variation, test.get("units")))
            else:
                checks.append(
                    _latex_claims.CycleFormula(one, name or "", test.get("policy"), relation, systems, variation)
                )
        return checks

    def _quantity(self, test: Entries, stated: Stated, systems: list[Any]) -> Quantity:
        if stated.against:
            return quantity_of(stated.against, stated.exact, systems[0])
        if self._quantity_name(test) == "availability":
            raise WearoutError("on the built-in model, give the availability as a ratio of means: of = 'E[...]/E[...]'")
        if "policy" not in test:
            raise WearoutError('policy is missing: add a line such as policy = "T,N"')
        family = PolicyFamily.parse(test["policy"])
        if family.n is not None or (family.kind != "N" and family.limit is not None):
            raise WearoutError(
                f'write the policy with N and no values, such as "T,N", not {quoted(test["policy"])}; to keep to some '
                "values, add a line such as when = 'N = 1'"
            )
        parsed, node = stated.formula.on(systems[0])
        if family.kind == "N" and (limits := parsed.limits(node)):
            raise WearoutError(
                f'the formula has {min(limits)}, and policy N has no limit: write policy = "{min(limits)},N"'
            )
        return (CostRate if self._quantity_name(test) == "cost rate" else CycleLength)(test["policy"])

    def _optimum(self, test: Entries, system: Any) -> Check:
        among = test.get("among")
        if isinstance(among, str):
            among = list(_cells(checked(self._referred(among.removeprefix("@")), CLAIM_KEYS)))
        if not self._is_built_in:
            if among or test["optimum"] == "first":
                raise WearoutError("on a model of the catalogue, state one policy, and no list of rivals")
            return _optima_tables.optimum_of(system.name, system.model, test["optimum"], test.get("policy"))
        if test["optimum"] != "first":
            return Optimum(system, test["optimum"], among=among, family=test.get("policy"))
        if "latex" not in test:
            raise WearoutError("the first N to meet a criterion needs that criterion, as latex")
        return LatexOptimum(self._stated(test, [system]), system)

    def _table(self, test: Entries, system: Any) -> Sequence[Check]:
        if isinstance(test["table"], str):
            return next(each for each in self.of_file(test, "table") if each.id == "table")._readings[0]._checks
        cells, name = _cells(test), self._quantity_name(test)
        if not self._is_built_in:
            if name != "cost rate":
                raise WearoutError("on a model of the catalogue, a table must be of cost rates")
            return [_optima_tables.table_of(system.name, system.model, cells)]
        of: Quantity | None = None
        if name is None:
            of = quantity_of(self.side(test["of"], test), None, system)
        elif name != "cost rate":
            if name != "cycle length" or "policy" not in test:
                raise WearoutError('a table is of cost rates, of = "cycle length" with a policy, or of some LaTeX')
            of = CycleLength(test["policy"])
        sources = {}
        for label, text in test.get("sources", self._premises(test) if of is None else {}).items():
            with at(f"source {quoted(label)}"):
                sources[label] = self.side(text, test)
        return [Table(system, cells, of=of, sources=sources)]

    def of_file(self, test: Entries, key: str) -> list[Claim]:
        """The claims of a table that is in a file of its own, which is read as ``check`` reads it."""
        systems, _ = self._systems.for_test(test)
        if self._systems.are_general or len(systems) > 1 or "policy" not in test or "of" in test:
            raise WearoutError('a table in a file is of cost rates, and needs one scenario and a policy such as "T,N"')
        hints: Entries = {"mapping": listed(test.get("map", [])), "skip": listed(test.get("skip", []))}
        path, system = self._systems.beside(test[key]), systems[0]
        return _optima_tables.claims_of_table(
            system.name, system.model, path, test["policy"], optima=key == "optima", **hints
        )

    def _premises(self, test: Entries) -> dict[str, str]:
        """The cost formulas that a table rests on, where they are in the paper's own notation."""
        claims = [self._claims[each] for each in listed(test.get("rests_on", [])) if each in self._claims]
        plain = [each for each in claims if each.keys() & {*TEST_KEYS, "readings", "choices"} == {"latex", "policy"}]
        return {each["id"]: f"@{each['id']}" for each in plain}


def _kind(test: Entries) -> str:
    for kind in _KINDS:
        if kind in test:
            return kind
    raise WearoutError(f"it has nothing to test: give it one of {', '.join(reversed(_KINDS))}")


def _with_each_value(test: Entries) -> Iterator[Entries]:
    each = test.get("each", {})
    for values in itertools.product(*each.values()):
        yield merged(test, {"symbols": dict(zip(each, values, strict=True))})


def _cells(test: Entries) -> dict[str, str]:
    """Each printed value by its policy. A row's label and a column's make one policy."""
    if not isinstance(test.get("table"), dict):
        raise WearoutError("it refers to a claim that has no table written in this file")
    cells, columns = {}, listed(test.get("columns", [""]))
    for label, row in test["table"].items():
        if len(listed(row)) != len(columns):
            raise WearoutError(
                f"row {quoted(label)} has {len(listed(row))} values, but columns names {len(test.get('columns', []))}"
            )
        for column, text in zip(columns, listed(row), strict=True):
            if text.strip():
                cells[",".join(filter(None, (f"N={label}" if label.isdecimal() else label, column)))] = text
    return cells
