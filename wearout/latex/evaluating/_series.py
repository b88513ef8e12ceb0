"""Sums and products, finite and infinite."""

import math
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import count, pairwise
from typing import Any

import numpy as np

from wearout.common._errors import WearoutError
from wearout.latex._errors import Divergent, EvaluationError
from wearout.latex._tree import Node
from wearout.latex._typeset import typeset
from wearout.latex.evaluating._values import WORST_CANCELLATION, Bound, Compiled, Values, whole

_MOST_TERMS = 2**14
_MOST_ZEROS = 2**10
_NEGLIGIBLE = 1e-14
_HUGE = 1e30
_LIMIT = "the limit of a sum or product"


def compile_series(node: Node, compiled: Callable[[Node], Compiled]) -> Compiled:
    first, last, term, *conditions = map(compiled, node.args)
    index, is_sum, size = node.name, node.op == "sum", node.args[2].size
    if node.is_random:
        return lambda v, b: _on_paths(node, v, b, first(v, b), last(v, b), term, conditions)
    if conditions:
        every_term, kept, neutral = term, conditions[0], 0 if is_sum else 1
        term = lambda v, b: every_term(v, b) if kept(v, b) else neutral  # noqa: E731

    def series(v: Values, b: Bound) -> Any:
        start, stop, inner = whole(first(v, b), _LIMIT), last(v, b), b.copy()
        if stop == math.inf:
            terms = (term(v, {**b, index: n}) for n in count(start))
            return _infinite_sum(node, v, terms) if is_sum else _infinite_product(node, v, terms)
        stop = whole(stop, _LIMIT) + 1
        v.spend(size * max(stop - start, 0))
        terms = [term(v, inner) for inner[index] in range(start, stop)]  # type: ignore[assignment]
        return _checked(v, sum(terms, 0.0), max(map(abs, terms), default=0)) if is_sum else math.prod(terms, start=1.0)

    return series


def _checked(v: Values, total: Any, largest: Any) -> Any:
    if abs(total) < WORST_CANCELLATION * largest and not v.precise:
        raise FloatingPointError
    return total


def _on_paths(
    node: Node, v: Values, b: Bound, first: Any, last: Any, term: Compiled, conditions: list[Compiled]
) -> Any:
    if type(last) is not int and np.isinf(last).any():
        raise EvaluationError("a sum of random terms must have a last term")
    (start, latest_first), (earliest_last, final) = _range_of(first), _range_of(last)
    neutral, combine = (0.0, np.add) if node.op == "sum" else (1.0, np.multiply)
    total = np.full(np.broadcast(first, last).shape, neutral)
    for n in range(start, final + 1):
        inner = {**b, node.name: n}
        tests = [conditions[0](v, inner)] if conditions else []
        tests += [first <= n] if n < latest_first else []
        tests += [n <= last] if n > earliest_last else []
        if not tests:
            total = combine(total, term(v, inner))
        elif np.count_nonzero(counted := reduce(np.logical_and, tests)):
            value = term(v, inner)
            # A product is several times as fast as a choice, but would spread an infinity that does not count.
            is_plain = node.op == "sum" and math.isfinite(np.sum(value))
            total = combine(total, value * counted if is_plain else np.where(counted, value, neutral))
        v.spend(20 + node.args[2].size * total.size / 500)
    return total


def _range_of(limit: Any) -> tuple[int, int]:
    """The least and the greatest value of a limit over the paths."""
    if type(limit) is int:
        return limit, limit
    limit = np.asarray(limit)
    if (np.floor(limit) != limit).any():
        raise EvaluationError(f"{_LIMIT} must be a whole number")
    return whole(limit.min(), _LIMIT), whole(limit.max(), _LIMIT)


def _infinite_product(node: Node, v: Values, factors: Iterator[Any]) -> Any:
    sign = 1

    def logarithms() -> Iterator[Any]:
        nonlocal sign
        for factor in factors:
            sign *= 1 if factor > 0 else -1 if factor else 0
            if not sign:
                return
            yield (v.precise or math).log(abs(factor))

    logarithm = _infinite_sum(node, v, logarithms())
    return sign and sign * (v.precise or math).exp(logarithm)


def _infinite_sum(node: Node, v: Values, terms: Iterator[Any]) -> Any:
    """Add terms until the rest are negligible. If they fall only as a power, extrapolate the partial sums."""
    total = largest = quiet = 0.0
    resolution = v.precise.eps if v.precise else WORST_CANCELLATION
    fewest = _MOST_ZEROS if any(part.op in ("cases", "indicator") for _, part in node.walk()) else 0
    sizes: list[Any] = []
    partial_sums: list[Any] = []
    try:
        for done, term in enumerate(terms, 1):
            v.spend(node.args[2].size + 5)
            total, size = total + term, abs(term)
            if total - total:
                raise OverflowError
            largest = max(largest, size)
            negligible = size * done <= _NEGLIGIBLE * max(abs(total), resolution * largest)
            # A term of exactly zero may be a gap, so it says less about the rest.
            quiet = quiet + (1 if size else 0.25) if negligible and not (sizes and 0 < sizes[-1] < size) else 0
            sizes.append(size)
            if quiet >= 3 and done >= (fewest if largest else _MOST_ZEROS):
                return _checked(v, total, largest)
            if done >= 16 and done & (done - 1) == 0:
                partial_sums.append(total)
                if size > _HUGE and _keeps_growing(sizes):
                    break
                if done >= 1024 and (limit := _extrapolated(partial_sums, sizes)) is not None:
                    return _checked(v, limit, largest)
            if done >= _MOST_TERMS:
                break
        else:
            return total
    except OverflowError:
        if not v.precise:
            raise
        raise _divergent(node, len(sizes)) from None
    except WearoutError:
        # The terms can be followed no further, so they are judged by those that there are.
        if len(sizes) < 64 or not _fails_to_fall(sizes):
            raise
    if _fails_to_fall(sizes):
        raise _divergent(node, len(sizes))
    raise EvaluationError(f"{typeset(node)} converges too slowly to be summed, if it converges at all")


def _fails_to_fall(sizes: list[Any]) -> bool:
    """Whether each doubling of the number of terms adds as much as the one before, as in the harmonic series."""
    n = len(sizes) // 4
    return bool(sum(sizes[2 * n : 4 * n]) >= (1 - 1 / n) * sum(sizes[n : 2 * n]) > 0)


def _keeps_growing(sizes: list[Any]) -> bool:
    """Whether each term is as many times the last as it was half-way here. For xⁿ/n! that ratio has halved."""
    half = len(sizes) // 2
    return (
        all([*sizes[half - 2 : half], sizes[-2]])
        and sizes[-1] / sizes[-2] >= 0.99 * sizes[half - 1] / sizes[half - 2] > 1
    )


def _divergent(node: Node, terms: int) -> Divergent:
    what = "its terms do not fall fast enough" if node.op == "sum" else "its factors do not approach 1 fast enough"
    return Divergent(f"the {node.op} {typeset(node)} diverges: after {terms:,} of them, {what}")


def _extrapolated(partial_sums: list[Any], sizes: list[Any]) -> Any:
    """Aitken's method, repeated, on the sums of 16, 32, 64, ... terms; None unless two estimates agree."""
    n = len(sizes)
    if not max(sizes[n // 2 :]) < 0.95 * max(sizes[n // 4 : n // 2]):
        return None
    row = partial_sums
    while len(row) >= 4:
        steps = [later - earlier for earlier, later in pairwise(row)]
        if row is partial_sums and not abs(steps[-1]) < 0.99 * abs(steps[-2]):
            return None
        if any(one == other for one, other in pairwise(steps)):
            return None
        row = [each - other**2 / (other - one) for each, (one, other) in zip(row[2:], pairwise(steps), strict=True)]
        if abs(row[-1] - row[-2]) <= 1e-10 * abs(row[-1]):
            return row[-1]
    return None
