"""The formula or the parameter that reproduces a wrong table."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from wearout import analytic
from wearout.analytic.numerics._work_limits import searching
from wearout.latex import Node, evaluate
from wearout.latex._tree import number
from wearout.model import Model, Policy, WearoutError
from wearout.validation._claims._comparison import Measurements
from wearout.validation._claims._regret import family_of
from wearout.validation._claims._table import Table
from wearout.validation._corrections._fitting import allowed_misses, cells_met, fitted, is_worth_explaining, share
from wearout.validation._corrections._parameters import reproducing_parameters
from wearout.validation._corrections._vocabulary import vocabulary_of
from wearout.validation._corrections._wording import in_words, plain
from wearout.validation._corrections.search._edits import Change, edited
from wearout.validation._corrections.search._search import MOST_PARTS, Search, Target
from wearout.validation._latex_claims._meanings import default_meanings, meaning_of
from wearout.validation._latex_claims._source import Context, Scope, Side
from wearout.validation._measuring import _user_functions
from wearout.validation._measuring._quantities import CostRate
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._user_functions import Function
from wearout.validation._optima_tables._values import Values

# About how many formulas one edit, and two, can give.
_TRIES = (1e4, 1e7)
_MOST_SHOWN = 3
_SYMBOLS = {r"\lambda_n": "lam", r"\mu_n": "mu", "c_p": "cp", "F_n": "F", "G_n": "G"}
# The mean times spent working and under repair, where the periods are independent.
_TIMES = {
    "N": (r"\sum_{n=1}^N\lambda_n", r"\sum_{n=1}^{N-1}\mu_n"),
    "T": (r"\int_0^T\overline F_N(u)du", r"\sum_{n=1}^{N-1}\mu_nF_n(T)"),
    "T+": (r"\sum_{n=1}^N\lambda_nF_{n-1}(T)", r"\sum_{n=1}^{N-1}\mu_nF_n(T)"),
    "U": (r"\sum_{n=1}^N\lambda_nG_{n-1}(U)", r"\int_0^U\overline G_{N-1}(u)du"),
}


def table_explanations(table: Table, found: Measurements) -> list[str]:
    """A formula that gives a wrong table is no correction, so these are sentences and never suggestions."""
    cells = list(table._cells.values())
    true = [each.exact.value for each in found.comparisons]
    if len(true) < len(cells) or not is_worth_explaining(cells, true, 1):
        return []
    points = [Symbols(table._system, each.limit, each.n) for each in table._cells]
    sources = {name: each for name, each in table._sources.items() if isinstance(each, Side)}
    if any(cells_met(cells, partial(_at, each, points)) for each in table._sources.values()):
        return []
    sources = sources or _usual_formula(table, points, true)
    depth = sum(is_worth_explaining(cells, true, each) for each in _TRIES)
    sentences = _by_parameters(table, true)
    for name, side in islice(sources.items(), _MOST_SHOWN if all(s.N < math.inf for s in points) else 0):
        with suppress(WearoutError):
            sentences += _by_formula(name, side, table, points, min(depth, 1) if sentences else depth)
    return sentences


def row_explanations(check: Values, found: Measurements, simulations: Simulations) -> list[str]:
    """For a table on any model that has a formula, with a system to each row."""
    true = [each.exact.value for each in found.comparisons]
    if len(true) < len(check._values) or any(map(math.isnan, true)):
        return []
    trials = [each.printed_at or each.truth(simulations).trial for each in check._values]

    def value(model: Any, trial: Any) -> float:
        exact = replace(trial.engines, model=model).exact(trial.policy, trial.quantity)
        if exact is None:
            raise WearoutError("the model has no formula")
        return float(exact.value)

    cells = [(trial.engines.model, trial, each.allowed) for trial, each in zip(trials, check._values, strict=True)]
    return reproducing_parameters(cells, true, value)


def _at(function: Function, points: list[Symbols], place: int) -> float:
    return _user_functions.evaluate(function, points[place])


def _by_parameters(table: Table, true: list[float]) -> list[str]:
    def value(model: Model, policy: Policy) -> float:
        if table._of is None:
            return analytic.evaluate(model, policy).cost_rate
        # These values are kept between searches, so the work that they take depends on what came before.
        with searching(counted=False):
            return table._of._exact(Symbols(table._system._like("", model), policy.limit, policy.n)).value

    return reproducing_parameters([(table._system.model, *each) for each in table._cells.items()], true, value)


def _usual_formula(table: Table, points: list[Symbols], true: list[float]) -> dict[str, Side]:
    """The textbook's cost rate, if the table has one kind of policy and this formula is right for it."""
    kind, *others = {each.kind for each in table._cells}
    if table._of or others or kind not in _TIMES or any(math.inf == s.N for s in points):
        return {}
    model, (up, down) = table._system.model, _TIMES[kind]
    charges = "R" + r"+c_p\tau" * bool(model.costs.replacement_rate)
    meanings = (*default_meanings(model), *(meaning_of(*each, (model,)) for each in _SYMBOLS.items()))
    side = Side(rf"\frac{{c{down}-r{up}+{charges}}}{{{up}+{down}+\tau}}", Context(Scope(meanings)))
    with suppress(WearoutError):
        if all(abs(side(s) - value) <= 1e-6 * max(map(abs, true)) for s, value in zip(points, true, strict=True)):
            return {f"the true cost rate, {plain(side.on(table._system)[1])},": side}
    return {}


def _by_formula(name: str, side: Side, table: Table, points: list[Symbols], depth: int) -> Iterator[str]:
    parsed, tree = side.on(table._system)
    if tree.is_random or tree.size > MOST_PARTS or not depth:
        return
    cells, values = list(table._cells.values()), [parsed.values(s) for s in points]
    order = sorted(range(len(cells)), key=lambda at: abs(points[at].N - 4))
    targets = [Target(values[at], cells[at].low - cells[at].noise, cells[at].high + cells[at].noise) for at in order]
    of = table._of or CostRate(family_of(next(iter(table._cells)).kind))
    search = Search(tree, targets, vocabulary_of(parsed, tree, points[order[0]], of), misses=allowed_misses(len(cells)))
    for candidates in islice(search.rounds(), depth):
        found = [(sum(target.met_by(each.tree) for target in targets), in_words(each)) for each in candidates[:20]]
        found = found or list(_by_factor(tree, cells, values))
        if found:
            most = max(met for met, _ in found)
            changes = [change for met, change in found if met == most][:_MOST_SHOWN]
            yield f"{name} reproduces {share(most, len(cells))} with this change: {'; or equally, '.join(changes)}"
            return


def _by_factor(tree: Node, cells: list[Any], values: list[Any]) -> Iterator[tuple[int, str]]:
    """A sum or an integral that is too large or too small by one factor, wherever it stands."""
    places: dict[Node, list[Any]] = {}
    for path, part in tree.walk():
        if part.op in ("sum", "product", "integral") and not part.free:
            places.setdefault(part, []).append(path)
    for part, paths in places.items():

        def scaled(factor: float, at: int, paths: list[Any] = paths) -> float:
            return evaluate(edited(tree, [(Change("times", number(factor)), tuple(paths))]), values[at])

        if best := fitted(cells, scaled, 1.0):
            yield best[1], f"multiply {plain(part)} by {best[0]:g}"
