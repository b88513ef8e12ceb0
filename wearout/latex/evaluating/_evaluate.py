"""Evaluation in floating point, and again with more digits where that overflows or cancels."""

import math
import threading
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.common._errors import WearoutError
from wearout.latex._errors import MOST_STEPS, EvaluationError
from wearout.latex._tree import INFINITY, Node
from wearout.latex.evaluating._compile import compiled
from wearout.latex.evaluating._values import Distribution, Values

_DIGITS = (40, 80, 160, 320, 640)
_COST_OF_PRECISION = 20


def evaluate(node: Node, values: Values) -> Any:
    """A number, a truth value, or an array of either with one entry for each path."""
    values.steps_left = MOST_STEPS
    function = compiled(node)
    if node.is_random:
        return _on_paths(node, values)
    try:
        value = function(values, {})
        if math.isfinite(value):
            return value if isinstance(value, bool) else float(value)
    except ArithmeticError:
        pass
    return _precisely(node, values)


def evaluate_quickly(node: Node, values: Values, most_steps: int) -> float:
    """For a search through many formulas: in floating point alone, and NaN where that gives no value."""
    values.steps_left = most_steps
    try:
        return float(compiled(node)(values, {}))
    except (ArithmeticError, WearoutError):
        return math.nan


def _on_paths(node: Node, values: Values) -> Any:
    try:
        with np.errstate(all="ignore"):
            value = compiled(node)(values, {})
    except ArithmeticError:
        value = math.nan
    if np.asarray(value).dtype.kind == "f" and not np.isfinite(value).all():
        raise EvaluationError("the formula has no finite value on some of the simulated paths")
    return value


@lru_cache(maxsize=64)
def _context(digits: int, thread: int) -> Any:
    """To make one takes longer than most formulas do. Each thread has its own, as mpmath changes it while it works."""
    import mpmath  # Slow to import, and seldom needed.

    context = mpmath.mp.clone()
    context.dps = digits
    return context


def _widened(values: Values, context: Any) -> Values:
    def widened(value: Any) -> Any:
        if callable(value) and not isinstance(value, Distribution):
            return lambda *arguments: widened(
                value(*(each if type(each) is int else float(each) for each in arguments))
            )
        return context.mpf(value) if isinstance(value, float) else value

    precise = Values(lambda key: widened(values[key]), values.mean)
    precise.precise, precise.one, precise.widens = context, context.mpf(1), values
    return precise


def _precisely(node: Node, values: Values) -> Any:
    steps_left, earlier = MOST_STEPS // _COST_OF_PRECISION, None
    for digits in _DIGITS:
        precise = _widened(values, _context(digits, threading.get_ident()))
        precise.steps_left = steps_left
        try:
            value = compiled(node)(precise, {})
        except ZeroDivisionError:
            raise EvaluationError("the formula divides by zero") from None
        except ArithmeticError:
            break
        steps_left = precise.steps_left
        if isinstance(value, bool):
            return value
        value = float(value)
        if math.isnan(value):
            raise EvaluationError("the formula has an undefined part, such as ∞ − ∞ or 0 × ∞")
        if math.isinf(value) and all(part != INFINITY for _, part in node.walk()):
            break
        # Cancellation can leave an exact zero at two precisions in a row.
        if earlier is not None and math.isclose(value, earlier, rel_tol=1e-12) and (value or digits == _DIGITS[-1]):
            return value
        earlier = value
    else:
        if earlier is not None and abs(earlier) < 1e-290:
            return 0.0
        raise EvaluationError(f"the formula's terms cancel beyond {_DIGITS[-1]} digits")
    raise EvaluationError("the formula's value is infinite, or too large for floating point")
