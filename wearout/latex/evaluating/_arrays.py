"""A formula at many points at once.

It gives NaN wherever anything is amiss: an overflow, a cancellation, a missing value, or a construct that it does not
take. The caller then evaluates that point by itself, with more digits or with the reason. So no NaN or infinity may
turn back into a number, which is what the terms ``0 * x`` below are for. Truth is 1 or 0.

The points run along the last axis, and each Σ or Π puts its index on a new first one.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from wearout.common._errors import WearoutError
from wearout.latex._definitions import expanded
from wearout.latex._errors import MOST_STEPS, EvaluationError
from wearout.latex._tree import Node
from wearout.latex.evaluating._elementary import CONNECTIVES, CONSTANTS, ON_ARRAYS, RELATIONS, as_call
from wearout.latex.evaluating._expectations import in_plain_means
from wearout.latex.evaluating._known_integrals import known_terms
from wearout.latex.evaluating._values import COSTLY, WORST_CANCELLATION, Bound, Distribution, Mean, Values

_MOST_ENTRIES = 1_000_000
_ENTRIES_PER_STEP = 50
_LARGEST_INDEX = 1e9
_REMEMBERED = (*COSTLY, "mean", "symbol", "indicator")


class ArrayValues(Values):
    """Each number may be an array over the ``points``. ``mean`` is handed an ``ArrayVariable``."""

    def __init__(self, lookup: Callable[[str], Any], points: int, mean: Mean | None = None) -> None:
        super().__init__(lookup, mean)
        self.points = points
        self.otherwise: Callable[[Node], Any] | None = None
        """Gives an infinite sum or an integral with no free variable by other means, or None."""


@dataclass(frozen=True)
class ArrayVariable:
    """What is inside E[...]. Given values whose points are paths, it has a value for each."""

    node: Node
    _indices: Bound
    _values: ArrayValues

    def __call__(self, on_paths: ArrayValues) -> Any:
        on_paths.steps_left = self._values.steps_left
        found = _value(self.node, on_paths, self._indices)
        self._values.steps_left = on_paths.steps_left
        return found


class _NotTaken(EvaluationError):
    """Only one point at a time can be evaluated."""


@np.errstate(all="ignore")
def evaluate_on_arrays(node: Node, values: ArrayValues, bound: Bound | None = None, steps: int = MOST_STEPS) -> Any:
    values.steps_left = steps
    try:
        found = _value(node, values, bound or {})
    except (WearoutError, ArithmeticError):
        found = math.nan
    return found + 0 * found + np.zeros(values.points)


def _value(node: Node, v: ArrayValues, b: Bound) -> Any:
    if node.free or node.op not in _REMEMBERED:
        return _OPERATIONS.get(node.op, _refuse)(node, v, b)
    if (value := v.known.get(node)) is None:
        try:
            value = _OPERATIONS[node.op](node, v, {})
        except _NotTaken:
            if node.op not in COSTLY or not v.otherwise or (value := v.otherwise(node)) is None:
                raise
        v.known[node] = value
    return value


def _refuse(*_: Any) -> Any:
    raise _NotTaken


def _operands(nodes: tuple[Node, ...], v: ArrayValues, b: Bound) -> list[Any]:
    return [_value(each, v, b) for each in nodes]


def _unless_amiss(value: Any, operands: list[Any]) -> Any:
    return value + 0 * reduce(np.add, operands)


def _fraction(node: Node, v: ArrayValues, b: Bound) -> Any:
    top, bottom = _operands(node.args, v, b)
    return np.divide(top, bottom + 0 * bottom)


def _call(node: Node, v: ArrayValues, b: Bound) -> Any:
    name, args = as_call(node)
    operands = _operands(args, v, b)
    return _unless_amiss(ON_ARRAYS[name](*operands), operands)


def _compare(node: Node, v: ArrayValues, b: Bound) -> Any:
    sides = _operands(node.args, v, b)
    met = [RELATIONS[name](*pair) for name, pair in zip(node.name, pairwise(sides), strict=True)]
    return _unless_amiss(reduce(np.logical_and, met), sides)


def _connective(node: Node, v: ArrayValues, b: Bound) -> Any:
    parts = _operands(node.args, v, b)
    return _unless_amiss(reduce(CONNECTIVES[node.op], parts), parts)


def _cases(node: Node, v: ArrayValues, b: Bound) -> Any:
    parts = _operands(node.args, v, b)
    found = parts.pop() if len(parts) % 2 else math.nan
    for value, applies in reversed(list(zip(parts[::2], parts[1::2], strict=True))):
        found = np.where(applies, value, found) + 0 * applies
    return found


def _whole(value: Any) -> Any:
    """NaN where it is not a whole number."""
    nearest = np.rint(value)
    return np.where((abs(value - nearest) <= 1e-9) & (abs(nearest) < _LARGEST_INDEX), nearest, math.nan)


def _symbol(node: Node, v: ArrayValues, b: Bound, barred: bool = False) -> Any:
    symbol, value = node.name, v[node.name.key]
    if not node.args:
        return value * 1.0
    if isinstance(value, Distribution):
        law = _on_arrays(value, v)
        function = law.cdf if not barred else law.sf or (lambda *arguments: 1 - law.cdf(*arguments))
    else:
        function = _checked(value if symbol.random else partial(_one_by_one, value, v), symbol.indices)
    found = function(*_operands(node.args, v, b))
    return 1 - found if barred and not isinstance(value, Distribution) else found


def _bar(node: Node, v: ArrayValues, b: Bound) -> Any:
    (inner,) = node.args
    return _symbol(inner, v, b, barred=True) if inner.op == "symbol" and inner.args else 1 - _value(inner, v, b)


def _checked(function: Callable[..., Any], indices: int) -> Callable[..., Any]:
    """The function is handed only finite arguments, with its indices as integers."""

    def checked(*arguments: Any) -> Any:
        given = [_whole(each) if place < indices else np.asarray(each) for place, each in enumerate(arguments)]
        if all(np.isfinite(each).all() for each in given):
            return function(*[each.astype(np.intp) for each in given[:indices]], *given[indices:])
        return _unless_amiss(checked(*[np.where(np.isfinite(each), each, 1.0) for each in given]), given)

    return checked


def _on_arrays(law: Distribution, v: ArrayValues) -> Distribution:
    def lifted(name: str, below_zero: float) -> Any:
        if (single := getattr(law, name)) is None:
            return None
        many = getattr(law.on_arrays, name, None) or partial(_one_by_one, single, v)

        def function(*arguments: Any) -> Any:
            *indices, t = arguments
            return many(*arguments) if t.min() >= 0 else np.where(t < 0, below_zero, many(*indices, t.clip(0)))

        return lambda *arguments: _checked(function, len(arguments) - 1)(*arguments)

    return Distribution(lifted("cdf", 0.0), lifted("capped", math.nan), lifted("sf", 1.0))


def _one_by_one(function: Callable[..., Any], v: ArrayValues, *arguments: Any) -> Any:
    """The function is called once for each distinct value of its arguments."""
    arrays = np.broadcast_arrays(*arguments)
    v.spend(arrays[0].size)
    rows, found = list(zip(*[each.ravel().tolist() for each in arrays], strict=True)), {}
    for row in dict.fromkeys(rows):
        try:
            found[row] = function(*row)
        except (WearoutError, ArithmeticError):
            found[row] = math.nan
    return np.reshape([found[row] for row in rows], arrays[0].shape) * 1.0


def _series(node: Node, v: ArrayValues, b: Bound) -> Any:
    first, last = map(_whole, _operands(node.args[:2], v, b))
    start, stop = np.fmin.reduce(first, axis=None), np.fmax.reduce(last, axis=None) + 1
    outer = np.broadcast_shapes((v.points,), *map(np.shape, b.values()))
    entries = (stop - start) * math.prod(outer)
    if not entries <= _MOST_ENTRIES:
        raise _NotTaken
    is_sum = node.op == "sum"
    neutral = 0.0 if is_sum else 1.0
    if stop <= start:
        return _unless_amiss(neutral, [first, last])
    v.spend(node.args[2].size * (1 + entries / _ENTRIES_PER_STEP))
    index = np.arange(start, stop).reshape(-1, *[1] * len(outer))
    terms, *conditions = _operands(node.args[2:], v, {**b, node.name: index})
    for kept in conditions:
        terms = np.where(kept, terms, neutral) + 0 * kept
    terms = np.where((first <= index) & (index <= last), terms, neutral)
    total = terms.sum(axis=0) if is_sum else terms.prod(axis=0)
    if is_sum and not node.is_random:
        total[abs(total) < WORST_CANCELLATION * abs(terms).max(axis=0)] = math.nan
    return _unless_amiss(total, [first, last])


def _integral(node: Node, v: ArrayValues, b: Bound) -> Any:
    terms = known_terms(*node.args[2:], node.name)
    if not terms or node.is_random:
        raise _NotTaken
    start, stop = _operands(node.args[:2], v, b)
    total = np.where((start >= 0) & (start <= stop), 0 * stop, math.nan)
    for term in terms:
        law, indices = None, []
        if term.law:
            if not isinstance(law := v[term.law.name.key], Distribution):
                raise _NotTaken
            law, indices = _on_arrays(law, v), _operands(term.law.args[:-1], v, b)
        value = term.up_to(law, indices, stop)
        if np.any(start):
            value = value - np.where(start, term.up_to(law, indices, start), 0.0)
        total = total + _value(term.scale, v, b) * value
    return total


def _average(node: Node, v: ArrayValues, b: Bound) -> Any:
    if (plain := in_plain_means(node)) is not node:
        return _value(plain, v, b)
    return (v.mean or _refuse)(ArrayVariable(node.args[0], b, v))


_OPERATIONS: dict[str, Callable[[Node, ArrayValues, Bound], Any]] = {
    "number": lambda node, v, b: float(node.name),
    "constant": lambda node, v, b: CONSTANTS[node.name],
    "variable": lambda node, v, b: b[node.name],
    "symbol": _symbol,
    "bar": _bar,
    "negate": lambda node, v, b: -_value(node.args[0], v, b),
    "add": lambda node, v, b: reduce(operator.add, _operands(node.args, v, b)),
    "multiply": lambda node, v, b: reduce(operator.mul, _operands(node.args, v, b)),
    "fraction": _fraction,
    **dict.fromkeys(("power", "root", "binomial", "call"), _call),
    **dict.fromkeys(("sum", "product"), _series),
    "integral": _integral,
    **dict.fromkeys(("mean", "probability", "variance"), _average),
    "cases": _cases,
    "compare": _compare,
    **dict.fromkeys(CONNECTIVES, _connective),
    **dict.fromkeys(("indicator", "marked"), lambda node, v, b: _value(node.args[0], v, b)),
    "where": lambda node, v, b: _value(expanded(node), v, b),
}
