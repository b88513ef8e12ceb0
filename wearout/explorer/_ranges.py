"""How far each parameter's slider reaches."""

import math
from typing import Any, NamedTuple

from wearout.model import Model, WearoutError
from wearout.model.scenarios._parameters import parameters_of, with_parameters

_TREND_FACTORS = ("ratio", "factor", "beta0")
_SHARES = ("probability", "probabilities", "fatal", "q")


class Span(NamedTuple):
    low: float
    high: float
    step: float


def spans(model: Any) -> dict[str, Span]:
    """Leaves out a parameter that the model takes at no other value, and the factors of an explicit trend."""
    values = {name: value for name, value in parameters_of(model).items() if math.isfinite(value)}
    costs = [value for name, value in values.items() if name.startswith("costs.") or not isinstance(model, Model)]
    found = {
        name: _span(name, value, max(costs, default=1.0)) for name, value in values.items() if ".factors." not in name
    }
    return {name: span for name, span in found.items() if _can_move(model, name, values[name], span)}


def _span(name: str, value: float, largest_cost: float) -> Span:
    word = next(part for part in reversed(name.split(".")) if not part.isdigit())
    if word == "kijima":
        return Span(1, 2, 1)
    if word in _SHARES and 0 <= value <= 1:
        low, high = 0.0, 1.0
    elif word.removesuffix("s").endswith(_TREND_FACTORS) and value > 0:
        # Such a factor matters by its distance from 1, so its slider runs from there.
        low, high = sorted((1.0, value**3 if value != 1 else 1.3))
    elif word == "alpha":
        low, high = value - 1, value + 1
    elif value == 0:
        low, high = 0.0, (largest_cost if word in ("failure", "corrective", "last_failure") else largest_cost / 50) or 1
    else:
        is_cost = name.startswith(("costs.", "delay.cost"))
        low, high = sorted((0.0 if is_cost else value / 4, 3 * value))
    step = 10.0 ** math.floor(math.log10((high - low) / 60))
    return Span(math.floor(low / step) * step, math.ceil(high / step) * step, step)


def _can_move(model: Any, name: str, value: float, span: Span) -> bool:
    for other in {value - span.step, value + span.step}:
        try:
            with_parameters(model, {name: other})
        except WearoutError:
            continue
        return True
    return False


def default_axes(names: list[str]) -> tuple[str, str]:
    """Wear across, and the cost of a replacement up, as far as the model has them."""

    def first(endings: tuple[str, ...], among: list[str]) -> str:
        return next((name for ending in endings for name in among if name.endswith(ending)), among[0])

    y = first(("costs.replacement", "planned", "replacement"), names)
    return first((*_TREND_FACTORS, "alpha", "ratios.2", "shape"), [name for name in names if name != y] or names), y
