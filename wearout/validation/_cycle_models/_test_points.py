"""Where to try the formula of a cycle: at policies spread over the times that matter, and at other parameters."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from wearout.model import Distribution, WearoutError
from wearout.model.cycles import CycleFamily, CycleModel, CyclePolicy
from wearout.model.scenarios._parameters import parameters_of, with_parameters
from wearout.optimizer import exact_optimum

_MULTIPLES = (0.3, 0.5, 0.75, 1.0, 1.5, 2.5, 4.0)
_COUNTS = (1, 2, 3, 4, 6, 9, 13)
_USUAL_COUNT = 4
_MOST_COUNT = 200
_FACTORS = (0.7, 1.3, 0.85, 1.55, 0.6, 1.15, 1.4)
_INSTEAD_OF_ZERO = 0.2


def policies_to_try(model: CycleModel, family: CycleFamily | None = None) -> list[CyclePolicy]:
    """Each variable in turn runs through its values; then all change together; then some are left infinite."""
    family = family or whole_family(model)
    centre = _centre(model, family)
    counts = {each.name for each in family.variables if each.is_count}
    values = {name: _values(centre[name], name in counts, bounds) for name, bounds in family.searched.items()}
    points = [centre | {name: value} for name in values for value in values[name]]
    for step in range(len(_MULTIPLES)) if len(values) > 1 else ():
        points.append(
            {name: each[(step * (2 * k + 1) + 3 * k) % len(each)] for k, (name, each) in enumerate(values.items())}
        )
    defaults = {each.name: math.inf for each in family.variables if each.default == math.inf and each.name in values}
    defaults = {name: value for name, value in defaults.items() if not family.searched[name]}
    points += [centre | {name: math.inf} for name in defaults]
    points += [centre | defaults | {name: value} for name in values for value in values[name][1::2] if len(values) > 1]
    policies = []
    for point in points or [{}]:
        with suppress(WearoutError):
            policies.append(model._policy(family.at(point)))
    return list(dict.fromkeys(policies))


def whole_family(model: CycleModel) -> CycleFamily:
    return model._family(",".join(each.name for each in model._cycle._variables))


def _centre(model: CycleModel, family: CycleFamily) -> dict[str, float]:
    """The best value of each variable where the formula has one, as the policies near it are those that get used."""
    means = [each.mean for each in model.parameters.values() if isinstance(each, Distribution)]
    life = next((mean for mean in means if 0 < mean < math.inf), 1.0)
    centre: dict[str, float] = {}
    for name, is_count, default in (each for each in family.variables if each.name in family.searched):
        # With the others at their defaults, as one variable often makes the rest needless.
        others = {e.name: e.default for e in family.variables if e.name != name and e.default is not None}
        best = math.inf
        with suppress(WearoutError):
            searched = {other: bounds for other, bounds in family.searched.items() if other not in others}
            best = exact_optimum(model, str(CycleFamily(family.variables, others | family.fixed, searched)))[0][name]
        usual = default if default is not None and 0 < default < math.inf else _USUAL_COUNT if is_count else life
        value = best if (1 < best <= _MOST_COUNT if is_count else 0 < best < math.inf) else usual
        low, high = family.searched[name] or (-math.inf, math.inf)
        centre[name] = min(max(value if is_count else float(f"{value:.2g}"), low), high)
    return centre


def _values(centre: float, is_count: bool, bounds: tuple[float, float] | None) -> list[float]:
    values = {*_COUNTS, centre} if is_count else {float(f"{each * centre:.3g}") for each in _MULTIPLES}
    low, high = bounds or (-math.inf, math.inf)
    return sorted({min(max(each, low), high) for each in values})


def varied_models(model: CycleModel, count: int = 4) -> list[tuple[CycleModel, dict[str, Any]]]:
    """Models with every number changed, each by its own factor, and the changes. Those that it refuses are not made."""
    found = []
    flags = {name: not value for name, value in model.parameters.items() if isinstance(value, bool)}
    for number in range(count):
        wanted: dict[str, float | bool] = {
            name: _varied(value, _FACTORS[(number * (k % 3 + 1) + 3 * k) % len(_FACTORS)], number)
            for k, (name, value) in enumerate(parameters_of(model).items())
            if not _is_one_of_chances(model, name)
        }
        varied, changes, before = model, [], parameters_of(model)
        for name, value in (wanted | (flags if number % 2 else {})).items():
            with suppress(WearoutError):
                if name in flags or value != before[name]:
                    varied = with_parameters(varied, {name: value})
                    changes.append(name)
        found += [(varied, _as_they_stand(varied, changes))] if changes else []
    return found


def _as_they_stand(model: CycleModel, changed: list[str]) -> dict[str, Any]:
    """Setting one probability rescales the others, so the values are read back. A list is written whole."""
    numbers, stated = parameters_of(model), dict[str, Any]()
    for name in changed:
        parent, _, last = name.rpartition(".")
        if last.isdigit():
            entries = (f"{value:.7g}" for key, value in numbers.items() if key.rpartition(".")[0] == parent)
            stated[parent] = f"[{', '.join(entries)}]"
        else:
            stated[name] = (model.parameters | numbers)[name]
    return stated


def _varied(value: float, factor: float, number: int) -> float:
    """A whole number stays whole, and a chance or a ratio stays on its side of 1."""
    if value == 0:
        return _INSTEAD_OF_ZERO * factor * (number % 2)
    if isinstance(value, int):
        return value + int(math.copysign(max(round(abs(value * (factor - 1))), 1), factor - 1)) or value
    if 0 < value < 1:
        changed = value * factor / (value * factor + 1 - value)
    else:
        changed = (
            1 + (value - 1) * factor if 1 < value < 2 else value * (min(factor, 1 / factor) if value == 1 else factor)
        )
    return float(f"{changed:.4g}")


def _is_one_of_chances(model: CycleModel, name: str) -> bool:
    """Chances that sum to 1 cannot change one by one."""
    whole = model.parameters[name.partition(".")[0]]
    return isinstance(whole, np.ndarray) and bool(np.allclose(whole.sum(axis=-1), 1))
