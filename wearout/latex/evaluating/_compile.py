"""A tree turned once into nested closures. No text is ever run as code."""

import math
import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from wearout.latex._definitions import expanded
from wearout.latex._errors import EvaluationError
from wearout.latex._tree import ONE, Node
from wearout.latex._typeset import typeset
from wearout.latex.evaluating._elementary import (
    CONNECTIVES,
    CONSTANTS,
    ON_ARRAYS,
    ON_FLOATS,
    RELATIONS,
    as_call,
    outside_domain,
    precisely,
)
from wearout.latex.evaluating._expectations import compile_average
from wearout.latex.evaluating._integrals import compile_integral
from wearout.latex.evaluating._series import compile_series
from wearout.latex.evaluating._values import COSTLY, Bound, Compiled, Distribution, Values, whole

_MOST_TRIED = 10_000


def compiled(node: Node) -> Compiled:
    if node.compiled is None:
        function = _compile(node)
        node.compiled = _remembered(node, function) if node.op in COSTLY and not node.free else function
    return node.compiled


def _remembered(node: Node, function: Compiled) -> Compiled:
    def remembered(v: Values, b: Bound) -> Any:
        if (value := v.known.get(node)) is None:
            value = v.known[node] = function(v, b)
        return value

    return remembered


def _compile(node: Node) -> Compiled:
    name, args = node.name, node.args
    match node.op:
        case "number" | "constant":
            value = CONSTANTS.get(name) or (int(name) if name.isdigit() and len(name) < 10 else float(name))
            return lambda v, b: value
        case "variable":
            return lambda v, b: b[name]
        case "symbol":
            return _symbol(node)
        case "bar":
            return _bar(args[0])
        case "negate":
            inner = compiled(args[0])
            return lambda v, b: -inner(v, b)
        case "add":
            return _add(args)
        case "multiply":
            return _multiply([compiled(each) for each in args])
        case "fraction":
            return _fraction(node)
        case "power" | "root" | "binomial" | "call":
            return _call(*as_call(node))
        case "sum" | "product":
            return compile_series(node, compiled)
        case "integral":
            return compile_integral(node, compiled)
        case "mean" | "probability" | "variance":
            return compile_average(node, compiled)
        case "cases":
            return _cases(node)
        case "compare":
            return _compare(node)
        case "and" | "or" | "iff" | "implies":
            parts, connective, wrap = (
                [compiled(each) for each in args],
                CONNECTIVES[node.op],
                np.asarray if node.is_random else bool,
            )
            return lambda v, b: wrap(reduce(connective, [each(v, b) for each in parts]))
        case "indicator":
            event = compiled(args[0])
            as_number = partial(np.asarray, dtype=float) if node.is_random else float
            return lambda v, b: as_number(event(v, b))
        case "least":
            return _least(node)
        case "where":
            return compiled(expanded(node))
        case "marked":
            return compiled(args[0])
    raise EvaluationError(f"{typeset(node)} is only a name, and has no value")


def _symbol(node: Node) -> Compiled:
    key, count = node.name.key, node.name.indices
    if not node.args:
        return lambda v, b: v[key]
    parts, role = [compiled(each) for each in node.args], f"the index of {key}"
    if any(each.is_random for each in node.args):
        return lambda v, b: _at_random(v, v[key], [each(v, b) for each in parts], count, role)
    if len(parts) == count == 1:
        (index,) = parts
        return lambda v, b: v[key](n if type(n := index(v, b)) is int else whole(n, role))

    def call(v: Values, b: Bound) -> Any:
        values = [each(v, b) for each in parts]
        if v.precise:
            values = [float(each) for each in values]
        return v[key](*[whole(each, role) for each in values[:count]], *values[count:])

    return call


def _at_random(v: Values, function: Callable[..., Any], arguments: list[Any], count: int, role: str) -> Any:
    """Such as X_η: the function is called once for each distinct value of its arguments."""
    distinct, which = np.unique(np.column_stack(np.broadcast_arrays(*arguments)), axis=0, return_inverse=True)
    v.spend(len(distinct) * (10 + which.size / 100))
    result = np.empty(which.size)
    for place, row in enumerate(distinct.tolist()):
        value = function(*[whole(each, role) for each in row[:count]], *row[count:])
        np.copyto(result, value, where=which.ravel() == place)
    return result


def _bar(function: Node) -> Compiled:
    cdf = compiled(function)
    if function.op != "symbol" or not function.name.distribution or function.is_random:
        return lambda v, b: 1 - cdf(v, b)
    key, parts = function.name.key, [compiled(each) for each in function.args]

    def survival(v: Values, b: Bound) -> Any:
        law = v[key]
        if not isinstance(law, Distribution) or law.sf is None:
            return 1 - cdf(v, b)
        *indices, time = [each(v, b) for each in parts]
        return law.sf(*[whole(each, f"the index of {key}") for each in indices], float(time)) if time >= 0 else 1.0

    return survival


def _add(terms: tuple[Node, ...]) -> Compiled:
    first, second, *rest = [compiled(each) for each in terms]
    if not rest:
        if terms[1] == Node("negate", [ONE]):
            return lambda v, b: first(v, b) - 1
        return lambda v, b: first(v, b) + second(v, b)

    def add(v: Values, b: Bound) -> Any:
        total = first(v, b) + second(v, b)
        for each in rest:
            total = total + each(v, b)
        return total

    return add


def _multiply(factors: list[Compiled]) -> Compiled:
    first, second, *rest = factors
    if not rest:
        return lambda v, b: first(v, b) * second(v, b)

    def multiply(v: Values, b: Bound) -> Any:
        total = first(v, b) * second(v, b)
        for each in rest:
            total = total * each(v, b)
        return total

    return multiply


def _fraction(node: Node) -> Compiled:
    top, bottom = map(compiled, node.args)
    if node.is_random:
        return lambda v, b: np.divide(top(v, b), bottom(v, b))

    def divide(v: Values, b: Bound) -> Any:
        divisor = bottom(v, b)
        if divisor - divisor and not v.precise:  # Infinite, which may be an overflow.
            raise OverflowError
        return top(v, b) * v.one / divisor

    return divide


def _call(name: str, args: tuple[Node, ...]) -> Compiled:
    parts = [compiled(each) for each in args]
    if any(each.is_random for each in args):
        on_arrays = ON_ARRAYS[name]
        return lambda v, b: on_arrays(*[each(v, b) for each in parts])
    on_floats, first, second = ON_FLOATS[name], parts[0], parts[-1]
    count = len(parts)

    def call(v: Values, b: Bound) -> Any:
        values = (
            [first(v, b)]
            if count == 1
            else [first(v, b), second(v, b)]
            if count == 2
            else [each(v, b) for each in parts]
        )
        try:
            if not v.precise:
                return on_floats(*values)
            # Nested sums take the same powers many times, and each is slow with so many digits.
            if (key := (name, *values)) not in v.known:
                v.known[key] = precisely(v.precise, name, values)
            return v.known[key]
        except ValueError:
            if not v.precise and 0 in values:  # The zero may be an underflow.
                raise FloatingPointError from None
            raise outside_domain(name, values) from None

    return call


def _cases(node: Node) -> Compiled:
    parts = [compiled(each) for each in node.args]
    rows = list(zip(parts[::2], [*parts[1::2], lambda v, b: True], strict=False))
    if any(each.is_random for each in node.args[1::2]):
        return lambda v, b: np.select([row[1](v, b) for row in rows], [row[0](v, b) for row in rows], math.nan)

    def choose(v: Values, b: Bound) -> Any:
        for value, applies in rows:
            if applies(v, b):
                return value(v, b)
        raise EvaluationError("none of the formula's cases applies")

    return choose


def _compare(node: Node) -> Compiled:
    parts, relations = [compiled(each) for each in node.args], [RELATIONS[each] for each in node.name]
    random = node.is_random

    def compare(v: Values, b: Bound) -> Any:
        sides = [each(v, b) for each in parts]
        for each in sides:
            if (each.dtype.kind == "f" and math.isnan(each.min())) if type(each) is np.ndarray else each != each:
                raise FloatingPointError
        met = map(operator.call, relations, sides, sides[1:])
        return reduce(np.logical_and, met) if random else all(met)

    return compare


def _least(node: Node) -> Compiled:
    condition = compiled(node.args[0])

    def least(v: Values, b: Bound) -> Any:
        found: Any = 0
        for n in range(1, _MOST_TRIED + 1):
            met = condition(v, {**b, node.name: n})
            v.spend(node.size * (1 + np.size(met) / 500))
            found = np.where((found == 0) & met, n, found)
            if found.all():
                return found if node.is_random else int(found)
        raise EvaluationError(f"no {node.name} up to {_MOST_TRIED:,} meets {typeset(node.args[0])}")

    return least
