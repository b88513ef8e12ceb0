"""Constants, relations, powers and the named functions, on floats, on arrays and on mpmath's numbers."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

from wearout.latex._errors import EvaluationError
from wearout.latex._tree import ONE, Node, number

CONSTANTS = {"e": math.e, r"\pi": math.pi, r"\infty": math.inf}
RELATIONS = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
}
CONNECTIVES = {"and": np.logical_and, "or": np.logical_or, "iff": np.equal, "implies": np.less_equal}
# mpmath would work for ever on a tower of powers, so past this logarithm a number counts as infinite or as zero.
_LARGEST_LOGARITHM = 1e15
_TRIGONOMETRIC = {
    "sin": "sin",
    "cos": "cos",
    "tan": "tan",
    "arctan": "atan",
    "sinh": "sinh",
    "cosh": "cosh",
    "tanh": "tanh",
}


def as_call(node: Node) -> tuple[str, tuple[Node, ...]]:
    """The function and the arguments of a power, a root, a binomial coefficient or a call."""
    args = node.args
    if node.op == "power" and args[0].op == "constant" and args[0].name == "e":
        return "exp", args[1:]
    if node.op == "root":
        return "power", (args[-1], Node("fraction", [ONE, args[0] if args[1:] else number(2)]))
    return node.name or node.op, args


def _gamma(a: Any, x: Any = None) -> Any:
    return special.gamma(a) if x is None else special.gamma(a) * special.gammaincc(a, x)


def _snapped(x: Any) -> Any:
    """0.3 / 0.1 is 3, though floating point makes it a little less."""
    return np.where(abs(x - np.round(x)) <= 1e-12 * abs(x), np.round(x), x)


ON_ARRAYS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in (*_TRIGONOMETRIC, "exp", "abs")},
    "power": np.float_power,
    "ln": np.log,
    "floor": lambda x: np.floor(_snapped(x)),
    "ceil": lambda x: np.ceil(_snapped(x)),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "Gamma": _gamma,
    "gamma": lambda a, x: special.gamma(a) * special.gammainc(a, x),
    "factorial": lambda n: special.gamma(n + 1.0),
    "binomial": special.binom,
}


def _by_arrays(name: str) -> Callable[..., float]:
    def function(*values: float) -> float:
        with np.errstate(all="ignore"):
            value = float(ON_ARRAYS[name](*map(float, values)))
        if not math.isfinite(value):
            raise OverflowError
        return value

    return function


ON_FLOATS: dict[str, Callable[..., Any]] = {
    **{name: _by_arrays(name) for name in ON_ARRAYS},
    **{name: getattr(math, other) for name, other in _TRIGONOMETRIC.items()},
    **{"power": math.pow, "exp": math.exp, "ln": math.log, "abs": abs, "min": min, "max": max},
    "factorial": lambda n: math.gamma(n + 1),
}


def precisely(context: Any, name: str, values: list[Any]) -> Any:
    """Raises ValueError outside the function's domain, as ``math`` does."""
    if name in ("abs", "min", "max", "floor", "ceil"):
        return ON_FLOATS[name](*values)
    x, *others = (context.mpf(each) for each in values)
    if name in ("exp", "power"):
        logarithm = x if name == "exp" else others[0] * context.log(abs(x)) if x and others[0] else 0
        if abs(logarithm) > _LARGEST_LOGARITHM:
            return context.inf if logarithm > 0 else context.zero
    if name not in ("ln", "exp") and any(1e15 < abs(each) < math.inf for each in others + [x] * (name != "power")):
        raise OverflowError
    if name in ("Gamma", "gamma") and others:
        # mpmath's own incomplete gamma function can take very long.
        share = (special.gammaincc if name == "Gamma" else special.gammainc)(float(x), float(others[0]))
        value = context.gamma(x) * float(share)
    else:
        value = getattr(context, {"Gamma": "gamma", **_TRIGONOMETRIC}.get(name, name))(x, *others)
    if not isinstance(value, context.mpf) or (name == "ln" and not x):
        raise ValueError
    return value


def outside_domain(name: str, values: list[Any]) -> EvaluationError:
    shown = [f"{float(each):g}" for each in values]
    if name == "power":
        return EvaluationError(f"{shown[0]} to the power {shown[1]} has no real value")
    return EvaluationError(f"{name}({', '.join(shown)}) has no real value")
