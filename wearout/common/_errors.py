"""The error that bad input raises, and the checks that word it."""

import difflib
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any


class WearoutError(ValueError):
    """Bad input, or a question that has no trustworthy answer. The message says what to change."""


class ParameterError(WearoutError):
    """A fault in one named parameter, so that a file reader can give the key's full path."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key} {self.problem}"


def quoted(value: object) -> str:
    """A user's value, short and with control characters escaped."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: object, choices: Iterable[str]) -> str:
    """Advice for a word that is none of the choices."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(str(word).strip().lower()[:100], by_lower_case, n=1)
    listing = f"choose from: {', '.join(by_lower_case.values())}"
    return f"did you mean {by_lower_case[close[0]]!r}? ({listing})" if close else listing


def real(key: str, value: Any) -> float:
    if type(value) not in (float, int) and (isinstance(value, bool) or not isinstance(value, numbers.Real)):
        mend = " (write it without quotes)" if isinstance(value, str) else ""
        raise ParameterError(key, f"must be a number{mend}, not {quoted(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ParameterError(key, f"must be a finite number, not {number}")
    return number


def non_negative(key: str, value: Any) -> float:
    number = real(key, value)
    if number < 0:
        raise ParameterError(key, f"must be zero or positive, not {number:g}")
    return number


def positive(key: str, value: Any) -> float:
    number = real(key, value)
    if number <= 0:
        raise ParameterError(key, f"must be positive, not {number:g}")
    return number


def listed(key: str, values: Any, most: int) -> list[Any]:
    try:
        entries = None if isinstance(values, str | bytes | Mapping) else len(values)
    except TypeError:
        entries = None
    if entries is None:
        raise ParameterError(key, f"must be a list of numbers such as [1, 0.5], not {quoted(values)}")
    if not 1 <= entries <= most:
        raise ParameterError(key, f"must have between 1 and {most:,} entries, not {entries:,}")
    return list(values)


def settle(frozen: object, **values: object) -> None:
    """Store checked values on a frozen dataclass while it is being built."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)
