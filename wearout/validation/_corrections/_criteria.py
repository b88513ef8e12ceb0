"""The smallest correction of a stopping criterion.

A right B(N) has no one true value, but it must equal its threshold wherever C(N + 1) = C(N). So the search is made on
systems whose replacement cost is tuned to break even.
"""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial

from wearout.latex import evaluate
from wearout.model import Policy, WearoutError
from wearout.validation._claims._formula import varied
from wearout.validation._corrections._suggestions import NONE_FOUND, confirmed, holds
from wearout.validation._corrections._vocabulary import vocabulary_of
from wearout.validation._corrections.search._search import Candidate, Search, Target
from wearout.validation._evidence._findings import Diagnosis
from wearout.validation._latex_claims._formula import LatexCriterion
from wearout.validation._latex_claims._source import Side
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import System

_TOLERANCE = 1e-7


def criterion_suggestions(check: LatexCriterion, simulations: Simulations) -> Diagnosis:
    first = check._systems[0]
    systems = [*check._systems, *(varied(first, check._named(first, 1), check._variation) if check._vary else ())]
    searches = []
    for side, other in ((check._function, check._threshold), (check._threshold, check._function)):
        if not (isinstance(side, Side) and side.text == check._stated.formula.text and side.on(first)[1].size > 1):
            continue
        parsed, tree = side.on(first)
        points = [s for each in systems if side.on(each)[1] == tree for s in _breaking_even(check, each)]
        points.sort(key=lambda s: abs(s.N - 4))
        targets = []
        for s in points:
            with suppress(WearoutError):
                level = other(s)
                allowed = _TOLERANCE * (abs(level) or 1)
                targets.append(Target(side.on(s._system)[0].values(s), level - allowed, level + allowed))
        if targets:
            vocabulary = replace(vocabulary_of(parsed, tree, points[0]), wanted_unit=None)
            searches.append((side, points[0], Search(tree, targets, vocabulary).rounds()))
    for _ in range(3):
        for side, s, rounds in searches:
            candidates = filter(partial(_responds_to_cost, side, s), next(rounds, []))
            if (diagnosis := confirmed(side, systems, candidates, partial(_confirm, check, simulations))).suggestions:
                return diagnosis
    return Diagnosis(narrowing=(NONE_FOUND,) if searches else ())


def _with_replacement_cost(s: Symbols, cost: float) -> Symbols:
    model = replace(s.model, costs=replace(s.model.costs, replacement=cost))
    return Symbols(s._system._like(s._system.name, model), s.T, s.N)


def _breaking_even(check: LatexCriterion, system: System) -> Iterator[Symbols]:
    for n in range(1, min(system._most_n, system._exact.most_stages - 1, 8) + 1):
        with suppress(WearoutError):
            s = Symbols(system, float("inf"), n)
            shorter, longer = (system._exact.cycle_length(Policy(n=each)).value for each in (n, n + 1))
            if check._where(s) and longer > shorter:
                yield _with_replacement_cost(s, s.R + (s.C(n + 1) - s.C(n)) / (1 / shorter - 1 / longer))


def _responds_to_cost(side: Side, s: Symbols, candidate: Candidate) -> bool:
    """A side that has been edited into the other meets every target, and decides nothing."""
    dearer = _with_replacement_cost(s, 2 * s.R + 1)
    with suppress(WearoutError):
        parsed, tree = side.on(s._system)
        before, after = (evaluate(candidate.tree, parsed.values(each)) for each in (s, dearer))
        return before != after or evaluate(tree, parsed.values(s)) == evaluate(tree, parsed.values(dearer))
    return False


def _confirm(check: LatexCriterion, simulations: Simulations, mended: Side) -> str | None:
    other = copy(check)
    other._stated = replace(check._stated, formula=replace(check._stated.formula, text=mended.text))
    other._function, other._threshold = other._stated.criterion(check._systems[0])
    found = other._measure(simulations, primary=False)
    return f"passes the whole test, simulation included: {found.summary_if_holds}" if holds(found) else None
