"""A system with other values of its parameters, and with other families of distribution."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from wearout.common._errors import quoted, suggestion
from wearout.model import Distribution, Exponential, Gamma, Lognormal, Model, Trend, WearoutError, Weibull
from wearout.model.scenarios._parameters import (
    parameter_kinds,
    parameter_name,
    parameters_of,
    require_separate,
    tables_of,
    value_at,
    with_parameters,
)

FAMILIES = {
    "exponential": Exponential,
    "gamma": lambda mean: Gamma(3, mean=mean),
    "weibull": lambda mean: Weibull(1.5, mean=mean),
    "lognormal": lambda mean: Lognormal(0.5, mean=mean),
}
KEYS_OF_SYMBOLS = {
    "r": "costs.reward_rate",
    "c": "costs.repair_rate",
    "cp": "costs.replacement_rate",
    "R": "costs.replacement",
    "cf": "costs.failure",
    "tau": "replacement.distribution.mean",
    "interval": "operating.interval.mean",
    "damage": "operating.damage.mean",
    "wait": "delay.distribution.mean",
    "cw": "delay.cost_rate",
}

# Only read here, so that they can be kept.
_kinds_of, _tables_of = lru_cache(maxsize=512)(parameter_kinds), lru_cache(maxsize=512)(tables_of)


@dataclass(frozen=True)
class Variation:
    """What may be varied: the keys under ``keys`` (all if ``None``), and the families that are not ``held``."""

    keys: tuple[str, ...] | None = None
    families: bool = True
    held: tuple[str, ...] = ()


@lru_cache(maxsize=20_000)
def parameter(model: Any, key: str) -> Any:
    """A number, a list or a distribution of the model, by its dotted key. Any distribution has a ``mean``."""
    place, _, last = key.rpartition(".")
    if key not in _kinds_of(model) and last in ("mean", "count") and place in _kinds_of(model):
        whole = parameter(model, place)
        if last == "count" and isinstance(whole, tuple):
            return len(whole)
        if last == "mean" and isinstance(whole, Distribution):
            return whole.mean
    try:
        key = key if key in _kinds_of(model) else parameter_name(key, model)
        kind = _kinds_of(model)[key]
    except (WearoutError, KeyError) as error:
        advice = str(error).partition("no such parameter: ")[2] or "it is a variable of the policy"
        raise WearoutError(f"the scenario has no parameter {quoted(key)}: {advice}") from None
    if kind in (Distribution, Trend):
        first, *rest = key.replace("replacement.distribution", "replacement").split(".")
        found = getattr(model, first) if isinstance(model, Model) else model.parameters[first]
        return getattr(found, rest[0]) if rest else found
    try:
        value = value_at(_tables_of(model), key)
    except KeyError:  # The mean of a distribution that is stated by its scale, or the reverse.
        return getattr(parameter(model, key.rpartition(".")[0]), key.rpartition(".")[2])
    return tuple(value) if isinstance(value, list) else value


def families_of(model: Any) -> dict[str, str]:
    """The family of each distribution that takes any time, by its key."""
    found = {key: parameter(model, key) for key, kind in _kinds_of(model).items() if kind is Distribution}
    return {key: getattr(each, "family", "SciPy") for key, each in found.items() if 0 < each.mean < math.inf}


def in_families(model: Any, wanted: Mapping[str, str]) -> Any:
    """The model with these distributions moved to these families, each keeping its mean."""
    changes, families = {}, families_of(model)
    for key, family in wanted.items():
        if key not in families:
            raise WearoutError(f"the scenario has no distribution {quoted(key)}: {suggestion(key, families)}")
        if families[key] != family:
            if family not in FAMILIES:
                raise WearoutError(f"{key} cannot be made {quoted(family)}: {suggestion(family, FAMILIES)}")
            changes[key] = FAMILIES[family](parameter(model, key).mean)
    return with_parameters(model, changes) if changes else model


@lru_cache(maxsize=512)
def variations(model: Any, named: frozenset[str], allowed: Variation) -> dict[str, Any]:
    """Models like this one, by how they differ. Only ``named`` parameters move, as the rest may be written in."""
    keys = sorted(key for key in named if allowed.keys is None or _under(key, allowed.keys))
    # A formula that names a shape or a scale is about that family.
    held = [*allowed.held, *(key.rpartition(".")[0] for key in named if not key.endswith(".mean"))]
    free = {key: family for key, family in families_of(model).items() if allowed.families and key not in held}
    (first, moved), (second, _) = (_moved(model, keys, turn) for turn in (0, 1))
    found = {"other values of " + _listed(moved): first} if moved else {}
    if free:
        for start, usual, instead in ((model, "gamma", "exponential"), (second, "weibull", "lognormal")):
            wanted = {key: instead if family == usual else usual for key, family in free.items()}
            names = " and ".join(sorted({_titled(each) for each in wanted.values()}))
            with suppress(WearoutError):
                found[f"{names} distributions" + " and other values again" * (start != model)] = in_families(
                    start, wanted
                )
    elif moved:
        found["other values again"] = second
    return found


def _listed(keys: list[str]) -> str:
    names = dict.fromkeys("the costs" if key.startswith("costs.") else key for key in keys)
    return ", ".join(each.replace(".distribution", "").replace(".", " ") for each in names)


def _titled(family: str) -> str:
    return family.title() if family in ("weibull", "gompertz") else family


def _under(key: str, places: Collection[str]) -> bool:
    return any(f"{key}.".startswith(f"{place}.") for place in places)


def _moved(model: Any, keys: list[str], turn: int) -> tuple[Any, list[str]]:
    """Each parameter moves by a factor of its own, so that no two stay equal by chance."""
    values = {}
    for index, key in enumerate(keys):
        size = 1.15 + 0.3 * (0.618 * index % 1)
        with suppress(WearoutError, KeyError):
            if (value := _other_value(model, key, size if (index + turn) % 2 else 1 / size)) is not None:
                values[key] = value
    with suppress(WearoutError, KeyError):
        require_separate(list(values))
        return with_parameters(model, values) if values else model, list(values)
    # The model refuses some of the values, and takes the others.
    moved = []
    for key, value in values.items():
        with suppress(WearoutError, KeyError):
            model = with_parameters(model, {key: value})
            moved.append(key)
    return model, moved


def _other_value(model: Any, key: str, factor: float) -> Any:
    value = parameter(model, key)
    if key.endswith(".ratios"):
        return tuple(each**factor for each in value)
    if type(value) not in (int, float) or key not in _kinds_of(model):
        return None
    if key.endswith(("ratio", "factor", "beta0")):
        # Whether the system wears or improves is an assumption, so the ratio keeps its side of 1.
        return float(f"{value**factor:.6g}") if value != 1 else None
    # A term whose coefficient is 0 would go untested.
    if value == 0 and not isinstance(model, Model):
        value = 0.2
    elif value == 0:
        numbers = parameters_of(model)
        rates = [each for name, each in numbers.items() if name.endswith("_rate")]
        if key.startswith("costs."):
            value = 0.3 * max(rates) if key.endswith("_rate") else 0.1 * numbers["costs.replacement"]
        elif key == KEYS_OF_SYMBOLS["tau"]:
            value = 0.2 * parameter(model, next(iter(families_of(model)))).mean
    return float(f"{value * factor:.3g}") or None


def described(model: Any) -> str:
    """The families and trends of a model, in a few words."""
    parts = [f"{key.removesuffix('.distribution')} {_titled(family)}" for key, family in families_of(model).items()]
    trends = {
        key: parameter(model, key) for key, kind in _kinds_of(model).items() if kind is Trend and _has(model, key)
    }
    return ", ".join([*parts, *(f"{key.replace('.', ' ')} {each.kind}" for key, each in trends.items())])


def _has(model: Any, key: str) -> bool:
    try:
        return bool(value_at(_tables_of(model), key))
    except KeyError:
        return False
