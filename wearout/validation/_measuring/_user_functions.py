"""Calling a function that a user wrote: what goes wrong in it is reported, with its line, and stops nothing else."""

import math
import numbers
import os
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.validation._measuring._symbols import NotApplicable, Symbols

Function = Callable[[Symbols], float]

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


class FormulaError(WearoutError):
    """The function raised, or gave no number."""


class Endless(FormulaError):
    """A sum or an integral has no end. To find that out is slow, so it is not asked again on that system."""


def require_function(given: Any) -> Any:
    if not callable(given):
        raise WearoutError(f"expected a function, such as lambda s: s.lam(s.N), not {quoted(given)}")
    return given


@contextmanager
def as_formula_error() -> Iterator[None]:
    try:
        yield
    except (NotApplicable, FormulaError):
        raise
    except (Exception, SystemExit) as error:
        raise _formula_error(error) from None


def evaluate(function: Function, s: Symbols) -> float:
    try:
        value = function(s)
    except (NotApplicable, FormulaError):
        raise
    except (Exception, SystemExit) as error:
        raise _formula_error(error) from None
    if type(value) is float and math.isfinite(value):
        return value
    if type(value) is bool:
        return float(value)
    with as_formula_error():
        if isinstance(value, np.ndarray) and value.ndim == 0:  # As np.where gives.
            value = value.item()
        if isinstance(value, numbers.Real | np.bool_) and math.isfinite(value):
            return float(value)
    code = getattr(function, "__code__", None)
    place = _place(code.co_filename, code.co_firstlineno) if code else ""
    raise FormulaError(f"the formula returns {quoted(float(value) if isinstance(value, float) else value)}{place}")


def _formula_error(error: BaseException) -> FormulaError:
    """Name the deepest line in the file where the user's code was entered, not a library's."""
    frames = [
        each
        for each in traceback.extract_tb(error.__traceback__)
        if not each.filename.startswith(_PACKAGE_FOLDER) and not each.filename.endswith("contextlib.py")
    ]
    own = [each for each in frames if each.filename == frames[0].filename]
    kind = "" if isinstance(error, WearoutError) else f"{type(error).__name__}: "
    return FormulaError(f"{kind}{error}{_place(own[-1].filename, own[-1].lineno) if own else ''}")


def _place(file: str, line: int | None) -> str:
    return f" ({os.path.basename(file)}, line {line})"
