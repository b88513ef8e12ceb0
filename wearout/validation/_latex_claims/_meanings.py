"""What a paper's symbol stands for: one of ours, a dotted key of the scenario, or a number."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from wearout import latex
from wearout.common._errors import quoted, real, suggestion
from wearout.model import Distribution, Model, Policy, WearoutError
from wearout.model._trends import FixedTrend
from wearout.model.scenarios._parameters import policy_parts
from wearout.validation._latex_claims._laws import OF_DISTRIBUTIONS, function_of, law_at, law_on_points
from wearout.validation._measuring._points import Points
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._variations import KEYS_OF_SYMBOLS, parameter

TRUE_COST = "C"

_NUMBERS = {
    "N": "the cap on failures",
    "T": "the limit on operating time",
    "U": "the limit on repair time",
    "r": "the reward rate",
    "c": "the repair rate",
    "cp": "the cost rate during a replacement",
    "R": "the charge for a replacement",
    "cf": "the charge for a failure",
    "tau": "the mean replacement time",
    "interval": "the mean time between shocks",
    "damage": "the mean damage of a shock",
    "wait": "the mean delay before a repair",
    "cw": "the cost rate of a delay",
}
_SEQUENCES = {
    "lam": "the mean of operating time {n}",
    "mu": "the mean of repair time {n}",
    "p": "the chance that a shock in stage {n} is fatal",
    "capped_L": "the mean of the first {n} operating times' total, capped at T",
    "capped_M": "the mean of the first {n} repair times' total, capped at U",
    "partial_L": "the mean of the first {n} operating times' total, counted only if within T",
    "partial_M": "the mean of the first {n} repair times' total, counted only if within U",
    "started_X": "the mean of operating time {n}, counted only if it starts within T",
    "started_Y": "the mean of repair time {n}, counted only if it starts within U",
    "finished_X": "the mean of operating time {n}, counted only if it ends within T",
    "finished_Y": "the mean of repair time {n}, counted only if it ends within U",
}
_LAWS = {
    "F": "the distribution function of the total of {n} operating times",
    "G": "the distribution function of the total of {n} repair times",
    "FX": "the distribution function of operating time {n} by itself",
    "FY": "the distribution function of repair time {n} by itself",
}
_RANDOM_SEQUENCES = {
    "X": "operating time {n}",
    "Y": "repair time {n}",
    "L": "the total of {n} operating times",
    "M": "the total of {n} repair times",
    "shocks": "the number of shocks in stage {n}",
}
_RANDOM = {
    "Z": "the replacement time",
    "failures": "how many of the first N failures come within T",
    "repairs": "how many of the first N repairs end within U",
}
_OURS = _NUMBERS | _SEQUENCES | _LAWS | _RANDOM_SEQUENCES | _RANDOM
_LIMITS = {
    **dict.fromkeys(("T", "capped_L", "partial_L", "started_X", "finished_X", "failures"), "T"),
    **dict.fromkeys(("U", "capped_M", "partial_M", "started_Y", "finished_Y", "repairs"), "U"),
}


@dataclass(frozen=True, eq=False)
class Meaning:
    """``value`` takes the test point, or the paths if the symbol is random."""

    symbol: latex.Symbol
    words: str
    value: Callable[[Any], Any]
    target: str | float
    key: str | None = None
    """The parameter of the scenario that it names."""
    on_points: Callable[[Points], Any] | None = None
    """Its value at many test points at once, if it can be had."""


def _fixed(symbol: latex.Symbol, words: str, value: Callable[[Any], Any], *rest: Any) -> Meaning:
    """A meaning that is the same at every test point of a system."""
    return replace(Meaning(symbol, words, value, *rest), on_points=lambda points: value(points.anywhere))


def default_meanings(model: Any) -> tuple[Meaning, ...]:
    if isinstance(model, Model):
        names = {name: name for name in ("N", "T", "U", "r", "c", "R")} | {r"\tau": "tau"}
        names |= {"C(N)": TRUE_COST, "C(T,N)": TRUE_COST}
    else:
        variables = policy_parts(model)
        names = {name: name for name in variables} | dict.fromkeys(("C(T)", "C(T,N)", "C(T,N,Z)"), TRUE_COST)
    return tuple(meaning_of(spelling, target, (model,)) for spelling, target in names.items())


def meaning_of(spelling: str, target: Any, models: Sequence[Any]) -> Meaning:
    """A dotted key must be in one of the models at least."""
    if not isinstance(target, str):
        return _number(spelling, real("its meaning", target))
    target = unicodedata.normalize("NFKC", target).strip().removeprefix("s.")
    built_in = isinstance(models[0], Model)
    entry = re.fullmatch(r"(\w+)\s*\(\s*(\d{1,4})\s*\)", target)
    if built_in and (entry[1] if entry else target) in _OURS:
        return _ours(spelling, entry[1] if entry else target, int(entry[2]) if entry else None)
    if target == TRUE_COST or (not built_in and target in policy_parts(models[0])):
        return _of_policy(spelling, target)
    errors = []
    for model in models:
        try:
            return _of_scenario(spelling, target, model)
        except WearoutError as error:
            errors.append(error)
    if built_in and "." not in target and "did you mean" not in str(errors[0]):
        advice = suggestion(target, [*_OURS, TRUE_COST])
        raise WearoutError(f"{quoted(target)} is neither a symbol of ours nor a dotted key of the scenario: {advice}")
    raise errors[0]


@lru_cache(maxsize=1024)
def _number(spelling: str, number: float) -> Meaning:
    return _fixed(latex.Symbol(spelling), f"{number:.15g}", lambda s: number, number)


@lru_cache(maxsize=1024)
def _of_policy(spelling: str, name: str) -> Meaning:
    if name != TRUE_COST:
        return Meaning(latex.Symbol(spelling), f"the policy's {name}", lambda s: s.policy[name], name)
    if "(" not in spelling:
        raise WearoutError("the true cost rate is a function: write the symbol with its arguments, as 'C(T,N)'")
    return Meaning(latex.Symbol(spelling), "the true cost rate", lambda s: None, name)


@lru_cache(maxsize=1024)
def _ours(spelling: str, name: str, entry: int | None) -> Meaning:
    is_sequence = "{n}" in _OURS[name]
    if entry is not None and not is_sequence:
        raise WearoutError(f"{name} is one number, not a sequence: write {quoted(name)}")
    indexed = is_sequence and entry is None
    if indexed and not re.search(r"[_^]", spelling):
        raise WearoutError(
            f'{name} is a sequence, and the symbol has no subscript: write it as {spelling}_n, or "{name}(1)" for the '
            "first entry"
        )
    value: Callable[[Any], Any]
    if name in _LAWS:
        value = partial(law_at, name, entry)
    else:
        value = (lambda s: getattr(s, name)) if entry is None else (lambda s: getattr(s, name)(entry))
    random = name in _RANDOM_SEQUENCES | _RANDOM
    symbol = latex.Symbol(spelling, indexed=indexed, distribution=name in _LAWS, random=random)
    meaning = _fixed(symbol, _OURS[name].format(n=entry or _index(spelling)), value, name, KEYS_OF_SYMBOLS.get(name))
    if name in ("N", "T", "U"):
        return replace(meaning, on_points=value)
    if name in _LAWS:
        return replace(meaning, on_points=partial(law_on_points, name, entry))
    return replace(meaning, on_points=None) if name in _LIMITS else meaning


def _index(spelling: str) -> str:
    found = re.search(r"[_^][{(\s]*([A-Za-z])", spelling)
    return found[1] if found else "n"


def is_time(meaning: Meaning) -> bool:
    """Whether it is one of our times that depend on the limit or on chance."""
    return meaning.target in (*_LIMITS, *_RANDOM_SEQUENCES, "Z") and meaning.target not in (
        "shocks",
        "failures",
        "repairs",
    )


def limit_of(meaning: Meaning) -> str | None:
    return _LIMITS.get(str(meaning.target))


def _of_scenario(spelling: str, key: str, model: Any) -> Meaning:
    place, _, last = key.rpartition(".")
    with suppress(WearoutError):
        if last in (*OF_DISTRIBUTIONS, "total") and isinstance(parameter(model, place), Distribution):
            return _parameter(spelling, place, last)
    value = parameter(model, key)
    kinds = {"distribution": Distribution, "list": tuple, "trend": FixedTrend, "number": int | float}
    kind = next((name for name, each in kinds.items() if isinstance(value, each)), None)  # type: ignore[arg-type]
    if kind is None:
        raise WearoutError(f"{key} is not a number, a list, a distribution or a fixed trend: name one of its parts")
    return _parameter(spelling, key, kind)


@lru_cache(maxsize=1024)
def _parameter(spelling: str, key: str, kind: str) -> Meaning:
    """A formula that takes a distribution whole is about no one family, and so names only its mean."""
    n = _index(spelling)
    if kind == "number":
        return _fixed(latex.Symbol(spelling), key, lambda s: s.parameter(key), key, key)
    if kind == "list":
        symbol = latex.Symbol(spelling, indexed=True)
        return _fixed(symbol, f"entry {n} of {key}", lambda s: partial(_entry, key, s.parameter(key)), key, key)
    if kind == "trend":
        symbol = latex.Symbol(spelling, indexed=True)
        return _fixed(symbol, f"the factor of stage {n} in {key}", lambda s: s.parameter(key).factor, key, key)
    if kind == "distribution":
        symbol, words = latex.Symbol(spelling, distribution=True), "the distribution function"
    elif kind == "total":
        symbol = latex.Symbol(spelling, indexed=True, distribution=True)
        words = f"the distribution function of a total of {n} draws"
    else:
        symbol, words = latex.Symbol(spelling if "(" in spelling else f"{spelling}(t)"), OF_DISTRIBUTIONS[kind][0]
    return _fixed(
        symbol, f"{words} of {key}", lambda s: function_of(s.parameter(key), kind, s._is_perturbed), key, f"{key}.mean"
    )


def _entry(key: str, values: Sequence[float], n: int) -> float:
    if not 1 <= n <= len(values):
        raise WearoutError(f"{key} has no entry {n}: its entries count from 1 to {len(values)}")
    return values[n - 1]


def true_cost(s: Any, policy: str, *arguments: float) -> float:
    """On the built-in model, C(N) is the cost of policy N, and C(T,N) that of the claim's own policy with a limit."""
    if not isinstance(s, Symbols):
        return float(s.cost_rate(arguments))
    if len(arguments) > 2:
        raise WearoutError("the true cost rate takes N, or a limit and N")
    *limit, n = arguments
    kind = policy.partition(",")[0] if policy != "N" else "T"
    return s._cost_rate(Policy(kind, limit[0], n) if limit else Policy(n=n))
