"""The values that one parameter takes, from a collection or from text such as ``1..20``."""

import math
import numbers
import re
from collections.abc import Collection, Iterable, Mapping, Set
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from wearout.common._errors import quoted
from wearout.model import Distribution, SciPyDistribution, Trend, WearoutError
from wearout.model._distributions import as_distribution
from wearout.model._scipy import RandomVariable, SciPyFamily

MOST_POINTS = 1_000_000

_NUMBER = r"[+-]?(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:e[+-]?\d{1,3})?"
_RANGE = re.compile(rf"({_NUMBER}) ?\.\. ?({_NUMBER})(?: by ({_NUMBER})| in (\d{{1,30}})( log)?)?")
_FORMS = "write values like '0,100,200', '1..20', '0..1 by 0.25', '0..900 in 10' or '1..1000 in 4 log'"


def read_values(given: Any) -> tuple[Any, ...]:
    """Floats, words, tuples of floats, distributions or trends; in the order given, with no repeats."""
    if isinstance(given, str):
        given = _parsed(given)
    elif isinstance(given, Mapping | bytes) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        given = [given]
    if isinstance(given, range):
        given = given[: MOST_POINTS + 1]
    listed = given if isinstance(given, Collection) else list(islice(given, MOST_POINTS + 1))
    _require_few(len(listed))
    if not len(listed):
        raise WearoutError("it has no values")
    values = map(_value, listed)
    # A set of words has another order in each process, which a checkpoint would take for another sweep.
    return tuple(dict.fromkeys(sorted(values, key=_order) if isinstance(listed, set | frozenset) else values))


def read_words(given: Any, kind: type) -> tuple[Any, ...]:
    """Words in the case given, or truth values."""
    if isinstance(given, str):
        given = [word.strip() for word in given.split(",")]
        if kind is bool:
            given = [{"true": True, "false": False}.get(word.lower(), word) for word in given]
    listed = list(islice(given, MOST_POINTS + 1)) if isinstance(given, Iterable) else [given]
    if not listed:
        raise WearoutError("it has no values")
    values = [each.item() if isinstance(each, np.generic) else each for each in listed]
    return tuple(
        {repr(each): each for each in (sorted(values, key=repr) if isinstance(given, Set) else values)}.values()
    )


def label(value: Any) -> float | str:
    """The value as a cell of the table."""
    if isinstance(value, float | str):
        return value
    if isinstance(value, tuple):
        return f"[{', '.join(repr(each).removesuffix('.0') for each in value)}]"
    if isinstance(value, SciPyDistribution) and not isinstance(value, SciPyFamily):
        frozen = value.frozen
        if isinstance(frozen, RandomVariable):
            return repr(frozen)
        arguments = [*map(str, frozen.args), *(f"{name}={each}" for name, each in frozen.kwds.items())]
        return f"{frozen.dist.name}({', '.join(arguments)})"
    return repr(value)


def _order(value: Any) -> tuple[bool, Any]:
    return isinstance(label(value), str), label(value)


def _value(value: Any) -> Any:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Distribution | Trend):
        return value
    if hasattr(value, "dist") or hasattr(value, "iccdf"):
        return as_distribution("each value", value)
    if isinstance(value, list | tuple | np.ndarray) and getattr(value, "shape", None) != ():
        return tuple(map(_number, value))
    return _number(value)


def _number(value: Any) -> float:
    try:
        if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool) and not math.isnan(value):
            return float(value) + 0.0
    except OverflowError:
        pass
    raise WearoutError(f"a value must be a number, a word, a list, a distribution or a trend, not {quoted(value)}")


def _parsed(text: str) -> list[Any]:
    plain = " ".join(text.lower().replace("−", "-").replace("∞", "inf").replace("…", "..").split())
    values: list[Any] = []
    for part in map(str.strip, re.split(r",(?![^\[\]]*\])", plain)):
        if found := _RANGE.fullmatch(part):
            values += _range(*found.groups())
        elif part.startswith("[") and part.endswith("]"):
            values.append([_single(each.strip()) for each in part[1:-1].split(",")])
        else:
            values.append(_single(part))
        _require_few(len(values))
    return values


def _single(text: str) -> float | str:
    if re.match(r"0\d", text):
        raise WearoutError(f"{quoted(text)} looks like part of a number; commas separate values, so write 1000 or 0.05")
    if text == "inf" or re.fullmatch(_NUMBER, text):
        return float(Decimal(text))
    if re.fullmatch(r"[a-z][a-z_-]*", text):
        return text
    raise WearoutError(f"cannot read {quoted(text)}: {_FORMS}")


def _range(start: str, stop: str, by: str | None, count: str | None, log: str | None) -> list[float]:
    # In decimal, so that steps of 0.1 reach 0.3 and not 0.30000000000000004.
    first, last = Decimal(start), Decimal(stop)
    if count is not None:
        return _spread(first, last, int(count), log is not None)
    if by is None and any(end != end.to_integral_value() for end in (first, last)):
        raise WearoutError(f"'{start}..{stop}' needs a step or a count: {_FORMS}")
    step = abs(Decimal(by or 1)).copy_sign(last - first)
    if step == 0:
        raise WearoutError("a step cannot be 0")
    size = int((last - first) / step) + 1
    _require_few(size)
    return [float(first + k * step) for k in range(size)]


def _spread(first: Decimal, last: Decimal, size: int, log: bool) -> list[float]:
    _require_few(size)
    if size < 2:
        raise WearoutError("a range has at least 2 values")
    if not log:
        return [float(first + (last - first) * k / (size - 1)) for k in range(size)]
    if min(first, last) <= 0:
        raise WearoutError("both ends of a log range must be positive")
    # Decimal arithmetic gives the same bits on every machine, which a checkpoint relies on.
    ratio = (last / first) ** (Decimal(1) / (size - 1))
    return [float(first * ratio**k) for k in range(size)]


def _require_few(size: int) -> None:
    if size > MOST_POINTS:
        raise WearoutError(f"it has more values than the limit of {MOST_POINTS:,} points in a sweep; use fewer")
