"""Calling a cycle's formula, and checking what it returns."""

import inspect
import math
import numbers
import os
import traceback
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.analytic.formulas._accuracy import FormulaError, NoFormula, recording_errors
from wearout.analytic.formulas._trend import Trend
from wearout.analytic.formulas.distributions._families import for_formula
from wearout.common._errors import quoted, suggestion
from wearout.model import Distribution, FixedTrend, WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleModel, CyclePolicy

_KEYS = ("cost_rate", "error", "cycle_length", "uptime", "downtime", "failures", "availability")
_UNUSED = {"discount": 0.0, "horizon": math.inf}


def formula_values(model: CycleModel, policy: CyclePolicy, criteria: Criteria) -> dict[str, Any]:
    """A value for each of the keys, or None where the formula does not give it."""
    formula, name = model._cycle._formula, model._cycle.__name__
    if formula is None:
        raise NoFormula(f"{name} has no formula: simulate it, or give it one with @{name}.formula")
    given = {key: _handed(each) for key, each in model.parameters.items()} | dict(policy)
    wanted, takes_all = _arguments(formula)
    for key, unused in _UNUSED.items():
        value = getattr(criteria, key)
        if value and (key not in wanted or key in given):
            raise NoFormula(f"the formula of {name} does not take a {key}; simulate instead")
        if key in wanted and key not in given and (value or wanted[key].default is not None):
            given[key] = value or unused
    for key, argument in wanted.items():
        if key not in given and argument.default is argument.empty:
            raise _fault(formula, f"takes {key}, which {name} does not have: {suggestion(key, given)}")
    try:
        with recording_errors():
            result = formula(**{key: each for key, each in given.items() if takes_all or key in wanted})
    except NotImplementedError as error:
        raise NoFormula(f"{error or f'{name} has no formula for {policy}'}; simulate instead") from None
    except NoFormula:
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, WearoutError) and str(getattr(formula, "__module__", "")).startswith("wearout.catalogue"):
            raise
        raise _fault(formula, f"raised {type(error).__name__} at {policy}: {error}", error) from None
    values = _checked(formula, policy, result)
    if criteria.objective == "availability" and values["availability"] is None:
        raise NoFormula(f"the formula of {name} does not give the availability; simulate instead")
    return values


def _handed(parameter: Any) -> Any:
    if isinstance(parameter, tuple):
        return tuple(map(_handed, parameter))
    if isinstance(parameter, FixedTrend):
        return Trend(parameter)
    return for_formula(parameter) if isinstance(parameter, Distribution) else parameter


@lru_cache(maxsize=64)
def _arguments(formula: Callable[..., Any]) -> tuple[dict[str, inspect.Parameter], bool]:
    arguments = inspect.signature(formula).parameters.values()
    named = {each.name: each for each in arguments if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)}
    return named, any(each.kind is each.VAR_KEYWORD for each in arguments)


def _checked(formula: Callable[..., Any], policy: CyclePolicy, result: Any) -> dict[str, Any]:
    values: dict[str, Any] = dict.fromkeys(_KEYS)
    for key, given in (result if isinstance(result, Mapping) else {"cost_rate": result}).items():
        if key not in values:
            raise _fault(formula, f"returns the unknown key {quoted(key)}: {suggestion(key, _KEYS)}")
        value = given.item() if isinstance(given, np.ndarray | np.generic) and not given.ndim else given
        if value is None and key != "cost_rate":
            continue
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool) and not math.isnan(value)
        if not is_number or (
            key != "cost_rate" and not 0 <= value <= (1 + 1e-9 if key == "availability" else math.inf)
        ):
            raise _fault(formula, f"gives {quoted(value)} for the {key.replace('_', ' ')} at {policy}")
        values[key] = float(value)
    if values["cost_rate"] is None:
        raise _fault(formula, "returns a dictionary with no 'cost_rate'")
    up, down, length = values["uptime"], values["downtime"], values["cycle_length"]
    if length is None and None not in (up, down):
        length = values["cycle_length"] = up + down
    if values["availability"] is None and up is not None and length and up < math.inf:
        values["availability"] = up / length
    return values


def _fault(formula: Callable[..., Any], problem: str, error: BaseException | None = None) -> FormulaError:
    """With the deepest line of the formula's own file that the error passed, or else with its first."""
    code = getattr(inspect.unwrap(formula), "__code__", None)
    if code is None:
        return FormulaError(f"the formula {problem}")
    frames = traceback.extract_tb(error.__traceback__) if error else ()
    own = [each for each in frames if each.filename == code.co_filename]
    place = f"{os.path.basename(code.co_filename)}, line {own[-1].lineno if own else code.co_firstlineno}"
    return FormulaError(f"the formula {problem} ({place}{f': {own[-1].line}' if own and own[-1].line else ''})")
