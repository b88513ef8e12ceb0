"""The values that the catalogue's parameters and policy variables may take. A name means the same in every model."""

import inspect
from collections.abc import Callable
from typing import Any

from wearout import formulas
from wearout.common._errors import ParameterError, non_negative, positive, quoted, suggestion
from wearout.model._distributions import Distribution, may_be_zero
from wearout.model.cycles import Cycle

_RULES = ("first", "last", "overtime")


def add_checks(cycle: Cycle) -> None:
    for name, parameter in cycle.__signature__.parameters.items():
        is_distribution = parameter.annotation is formulas.Distribution
        cycle.check(_of(name, _distribution if is_distribution else _BY_NAME.get(name, non_negative)))
    # Jobs can end a cycle that has no age limit, and an age limit one that has no jobs.
    if "rule" not in cycle.__signature__.parameters:
        for variable in cycle._variables:
            cycle.check(_of(variable.name, _level if variable.name == "Z" else _limit))


def _of(name: str, rule: Callable[[str, Any], Any]) -> Callable[..., None]:
    def check(**values: Any) -> None:
        rule(name, values[name])

    check.__signature__ = inspect.Signature([inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY)])  # type: ignore[attr-defined]
    return check


def _distribution(name: str, value: Any) -> None:
    if not isinstance(value, Distribution):
        raise ParameterError(name, f"must be a distribution, such as wearout.Exponential(10), not {quoted(value)}")
    if name in ("life", "interval", "job") and may_be_zero(value):
        raise ParameterError(name, "must have only positive values")
    if name == "damage" and value.mean == 0:
        raise ParameterError(name, "must have a positive mean")


def _fraction(name: str, value: Any) -> None:
    if non_negative(name, value) > 1:
        raise ParameterError(name, f"must be between 0 and 1, not {value:g}")


def _kijima(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or value not in (1, 2):
        raise ParameterError(name, f"must be 1 or 2, not {quoted(value)}")


def _rule(name: str, value: Any) -> None:
    if not isinstance(value, str) or value not in _RULES:
        raise ParameterError(name, f"cannot be {quoted(value)}: {suggestion(value, _RULES)}")


def _truth(name: str, value: Any) -> None:
    if not isinstance(value, bool):
        raise ParameterError(name, f"must be true or false, without quotes, not {quoted(value)}")


def _limit(name: str, value: float) -> None:
    if value <= 0:
        raise ParameterError(name, f"must be positive, or inf, not {value:g}")


def _level(name: str, value: float) -> None:
    if value < 0:
        raise ParameterError(name, f"must be zero or positive, or inf, not {value:g}")


_BY_NAME: dict[str, Callable[[str, Any], Any]] = {
    "fatal": _fraction,
    "q": _fraction,
    "kijima": _kijima,
    "rule": _rule,
    "repeated": _truth,
    "life_ratio": positive,
    "repair_ratio": positive,
}
