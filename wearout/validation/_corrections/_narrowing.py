"""Where a wrong formula is right, and which part of a cost rate is off. It needs only the formula's values."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from wearout.model import WearoutError
from wearout.validation._claims._comparison import Measurements
from wearout.validation._claims._formula import Formula
from wearout.validation._claims._test_grid import Point
from wearout.validation._measuring._quantities import CostRate
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._user_functions import evaluate
from wearout.validation._measuring._variations import families_of

_COSTS = {
    "replacement": "the replacement charge",
    "reward_rate": "the reward rate",
    "repair_rate": "the repair rate",
    "replacement_rate": "the cost rate of a replacement",
    "failure": "the charge for a failure",
}
_TOLERANCE = 1e-4


def narrowed(check: Formula, found: Measurements) -> list[str]:
    wrong = [each for each in found.points if each.excess > 1]
    if not wrong:
        return []
    sentences = [*_by_family(found.points), *_by_count(found.points), *_by_limit(check, found)]
    if isinstance(check._of, CostRate) and check._relation == "=":
        with suppress(WearoutError):
            sentences += _by_cost(check, wrong)
    return sentences


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _by_family(points: list[Point]) -> Iterator[str]:
    is_right: dict[object, bool] = {}
    for each in points:
        is_right[each.s.model] = is_right.get(each.s.model, True) and each.excess <= 1
    right, wrong = ([families_of(model) for model in is_right if is_right[model] == wanted] for wanted in (True, False))
    shared = (
        {key: family for key, family in right[0].items() if all(each.get(key) == family for each in right)}
        if right
        else {}
    )
    if shared and not any(shared.items() <= each.items() for each in wrong):
        telling = {key: family for key, family in shared.items() if any(each.get(key) != family for each in wrong)}
        named = [f"{family} {key.removesuffix('.distribution').replace('.', ' ')}" for key, family in telling.items()]
        yield f"of the systems tried, it is right on just those with {_listed(named)} distributions"


def _by_count(points: list[Point]) -> Iterator[str]:
    tried = sorted({each.s.N for each in points})
    wrong = sorted({each.s.N for each in points if each.excess > 1})
    right = [n for n in tried if n not in wrong]
    if not right:
        return
    if right[0] > wrong[-1] and len(right) > 1:
        # An error that only fades is not confined to small N.
        fades = max(each.excess for each in points if right[0] == each.s.N) > 0.01
        yield "its error fades as N grows" if fades else f"it is right for N ≥ {right[0]}, and wrong only below that"
    elif right[-1] < wrong[0] and len(wrong) > 1:
        yield f"it is right only for N {'=' if len(right) == 1 else '≤'} {right[-1]}"
    elif len(wrong) < len(right):
        yield f"it is wrong only at N = {_listed([str(each) for each in wrong])}"
    else:
        yield f"it is right only at N = {_listed([str(each) for each in right])}"


def _by_limit(check: Formula, found: Measurements) -> Iterator[str]:
    limiting = [each.verdict for each in found.already_judged if each.kind == "limit"]
    if limiting and check._of._limit_name:
        name = check._of._limit_name[0]
        if set(limiting) == {"holds"}:
            yield f"it becomes right as {name} grows, so the fault is in what the limit cuts off"
        else:
            yield f"it stays wrong as {name} grows, so there is a fault in a cycle that runs to failure N"


def _by_cost(check: Formula, wrong: list[Point]) -> Iterator[str]:
    """A cost rate is a sum of costs, each times a mean amount over the mean length.

    So a fault in the length scales every cost's coefficient alike, and the charge for a replacement shows it alone.
    """
    worst = max(wrong, key=lambda each: each.excess)
    own = sorted((each for each in wrong if each.s._system is worst.s._system), key=lambda each: each.s.N)
    ratios = [_coefficient_ratios(check, each.s) for each in (worst, own[len(own) // 2], own[-1])]
    costs = [name for name in _COSTS if any(name in each for each in ratios)]
    if len(costs) < 2 or not all(each.get("replacement") for each in ratios):
        return

    def equal(name: str, other: str | None) -> bool:
        return all(
            math.isclose(each[name], each[other] if other else 1, rel_tol=_TOLERANCE) for each in ratios if name in each
        )

    if right := [name for name in costs if equal(name, None)]:
        off, verdict = (
            [name for name in costs if name not in right],
            "the mean cycle length is right, and the fault is in the mean cost",
        )
    elif off := [name for name in costs if not equal(name, "replacement")]:
        verdict = "the mean cycle length is wrong, and so is the mean cost"
    else:
        verdict = "the mean cost is right, and the fault is in the mean cycle length"
    missing = [name for name in off if not any(each.get(name) for each in ratios)]
    details = [
        f"{_COSTS[name]} is left out" if name in missing else f"the coefficient of {_COSTS[name]} is off"
        for name in off
    ]
    if right and not off:
        details = ["every cost has the right coefficient, so there is a term with no cost in it"]
    yield verdict + (f": {_listed(details)}" if details else "")


def _coefficient_ratios(check: Formula, s: Symbols) -> dict[str, float]:
    """For each cost that the system has, its coefficient in the formula over its true one."""

    def both(s: Symbols) -> tuple[float, float]:
        return evaluate(check._function, s), check._of._exact(s).value

    (printed, exact), ratios = both(s), {}
    for name in _COSTS:
        if isinstance(cost := getattr(s.model.costs, name), float) and cost:
            model = replace(s.model, costs=replace(s.model.costs, **{name: 2 * cost}))
            other_printed, other_exact = both(Symbols(s._system._like(s._system.name, model), s.T, s.N))
            if abs(other_exact - exact) > 1e-7 * abs(exact):
                ratios[name] = (other_printed - printed) / (other_exact - exact)
            elif abs(other_printed - printed) > _TOLERANCE * abs(exact):
                ratios[name] = math.inf
    return ratios
