"""The distribution functions that a paper's symbols stand for, at one test point and at many."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from wearout import latex
from wearout.analytic import formulas
from wearout.model import Distribution, Model, Times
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

_COLUMNS = {"F": "operating", "G": "repair", "FX": "one operating", "FY": "one repair"}
OF_DISTRIBUTIONS: dict[str, tuple[str, Callable[[Any, float], Any]]] = {
    "density": ("the density", lambda law, t: law.pdf(t)),
    "hazard": ("the hazard rate", lambda law, t: law.hazard(t)),
    "cumulative_hazard": ("the cumulative hazard", lambda law, t: -law.logsf(t)),
}


def law_at(name: str, entry: int | None, s: Symbols) -> latex.Distribution:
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


def law_on_points(name: str, entry: int | None, points: Points) -> latex.Distribution:
    """At the points' own limits the engine has whole columns."""
    column, function, subject = _parts_of_law(name, points.anywhere.model)

    def cdf(n: Any, u: Any) -> Any:
        return points.column(column, "done", n) if (u == points.T).all() else at_any_shape(function, subject, n, u)

    def capped(n: Any, t: Any) -> Any:
        return points.column(column, "capped", n) if (t == points.T).all() else math.nan

    return replace(law_at(name, entry, points.anywhere), on_arrays=_distribution(entry, cdf, capped))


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


@lru_cache(maxsize=1024)
def function_of(distribution: Distribution, kind: str, is_perturbed: bool) -> Any:
    if kind == "total":
        subject = Times(distribution), "operating"
        many = latex.Distribution(partial(at_any_shape, total_within, subject))
        return latex.Distribution(partial(at_one_limit, total_within, *subject), on_arrays=many)
    if kind != "distribution":
        law = formulas.for_formula(distribution)
        return lambda t: float(OF_DISTRIBUTIONS[kind][1](law, t))

    def with_functions(cdf: Any, sf: Any, capped: Any) -> latex.Distribution:
        if not is_perturbed:
            return latex.Distribution(cdf, capped, sf)
        # Moved by their rounding error, to expose a formula such as ln(1 − F) where F is all but 1.
        return latex.Distribution(lambda t: cdf(t) * (1 - 1e-15), capped, lambda t: sf(t) + 1e-300)

    functions = draw_within, draw_beyond, draw_capped
    one = with_functions(*[partial(at_one_limit, each, distribution) for each in functions])
    many = with_functions(*[partial(at_any_shape, each, (distribution,)) for each in functions])
    return replace(one, on_arrays=many)
