"""What a paper's symbol stands for: one of ours, a dotted key of the scenario, or a number."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from wearout import latex
from wearout.analytic import formulas
from wearout.common._errors import quoted, real, suggestion
from wearout.model import Distribution, Model, Policy, Times, WearoutError
from wearout.model._trends import FixedTrend
from wearout.model.scenarios._parameters import policy_parts
from wearout.validation._measuring._distribution_functions import (
    at_any_shape,
    at_one_limit,
    draw_beyond,
    draw_capped,
    draw_within,
    period_within,
    total_within,
)
from wearout.validation._measuring._points import Points
from wearout.validation._measuring._sample_paths import Paths, Sampled
from wearout.validation._measuring._symbols import ALONE, InfiniteLimit, NotApplicable, Symbols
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
_COLUMNS = {"F": "operating", "G": "repair", "FX": "one operating", "FY": "one repair"}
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
_OF_DISTRIBUTIONS: dict[str, tuple[str, Callable[[Any, float], Any]]] = {
    "density": ("the density", lambda law, t: law.pdf(t)),
    "hazard": ("the hazard rate", lambda law, t: law.hazard(t)),
    "cumulative_hazard": ("the cumulative hazard", lambda law, t: -law.logsf(t)),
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
        value = partial(_law, name, entry)
    else:
        value = (lambda s: getattr(s, name)) if entry is None else (lambda s: getattr(s, name)(entry))
    random = name in _RANDOM_SEQUENCES | _RANDOM
    symbol = latex.Symbol(spelling, indexed=indexed, distribution=name in _LAWS, random=random)
    meaning = _fixed(symbol, _OURS[name].format(n=entry or _index(spelling)), value, name, KEYS_OF_SYMBOLS.get(name))
    if name in ("N", "T", "U"):
        return replace(meaning, on_points=value)
    if name in _LAWS:
        return replace(meaning, on_points=partial(_law_on_points, name, entry))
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


def _law(name: str, entry: int | None, s: Symbols) -> latex.Distribution:
    column, function, subject = _parts_of_law(name, s.model)
    is_total = column not in ALONE

    def cdf(n: int, u: float) -> float:
        if u == s.T and n > 0 and (is_total or not isinstance(s, Sampled)):
            return s._read(column, "done", n)
        if isinstance(s, Sampled):
            paths: Paths = s._paths
            times = {"F": paths.L, "G": paths.M, "FX": paths.X, "FY": paths.Y}[name]
            return s._average((name, n, u), lambda: times(n) <= u)
        if isinstance(s, InfiniteLimit) and n > 0:
            raise NotApplicable("with no limit, only the stages' means are known")
        return at_one_limit(function, *subject, n, u)

    def capped(n: int, t: float) -> float:
        if (n == 0 and is_total) or t <= 0:
            return 0.0
        return (s if t == s.T else Symbols(s._system, t, s.N))._read(column, "capped", n)

    many = (
        None
        if isinstance(s, Sampled | InfiniteLimit)
        else _distribution(entry, partial(at_any_shape, function, subject))
    )
    return _distribution(entry, cdf, capped if is_total or not isinstance(s, Sampled) else None, many)


def _law_on_points(name: str, entry: int | None, points: Points) -> latex.Distribution:
    """At the points' own limits the engine has whole columns."""
    column, function, subject = _parts_of_law(name, points.anywhere.model)

    def cdf(n: Any, u: Any) -> Any:
        return points.column(column, "done", n) if (u == points.T).all() else at_any_shape(function, subject, n, u)

    def capped(n: Any, t: Any) -> Any:
        return points.column(column, "capped", n) if (t == points.T).all() else math.nan

    return replace(_law(name, entry, points.anywhere), on_arrays=_distribution(entry, cdf, capped))


def _parts_of_law(name: str, model: Model) -> tuple[str, Any, tuple[Any, str]]:
    """Its column at the limit, and the function, with its first arguments, that gives it elsewhere."""
    column = _COLUMNS[name]
    clock = ALONE.get(column, column)
    return column, period_within if column in ALONE else total_within, (getattr(model, clock), clock)


def _distribution(entry: int | None, cdf: Any, capped: Any = None, on_arrays: Any = None) -> latex.Distribution:
    """With an entry, as in "F(1)", the symbol has no index."""
    if entry is not None:
        cdf, capped = partial(cdf, entry), capped and partial(capped, entry)
    return latex.Distribution(cdf, capped, on_arrays=on_arrays)


def _of_scenario(spelling: str, key: str, model: Any) -> Meaning:
    place, _, last = key.rpartition(".")
    with suppress(WearoutError):
        if last in (*_OF_DISTRIBUTIONS, "total") and isinstance(parameter(model, place), Distribution):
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
        symbol, words = latex.Symbol(spelling if "(" in spelling else f"{spelling}(t)"), _OF_DISTRIBUTIONS[kind][0]
    return _fixed(
        symbol, f"{words} of {key}", lambda s: _function_of(s.parameter(key), kind, s._is_perturbed), key, f"{key}.mean"
    )


@lru_cache(maxsize=1024)
def _function_of(distribution: Distribution, kind: str, is_perturbed: bool) -> Any:
    if kind == "total":
        subject = Times(distribution), "operating"
        many = latex.Distribution(partial(at_any_shape, total_within, subject))
        return latex.Distribution(partial(at_one_limit, total_within, *subject), on_arrays=many)
    if kind != "distribution":
        law = formulas.for_formula(distribution)
        return lambda t: float(_OF_DISTRIBUTIONS[kind][1](law, t))

    def with_functions(cdf: Any, sf: Any, capped: Any) -> latex.Distribution:
        if not is_perturbed:
            return latex.Distribution(cdf, capped, sf)
        # Moved by their rounding error, to expose a formula such as ln(1 − F) where F is all but 1.
        return latex.Distribution(lambda t: cdf(t) * (1 - 1e-15), capped, lambda t: sf(t) + 1e-300)

    functions = draw_within, draw_beyond, draw_capped
    one = with_functions(*[partial(at_one_limit, each, distribution) for each in functions])
    many = with_functions(*[partial(at_any_shape, each, (distribution,)) for each in functions])
    return replace(one, on_arrays=many)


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
