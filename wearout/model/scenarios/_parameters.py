"""The parameters of any model by their dotted keys, such as ``costs.failure`` or ``life.shape``."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from wearout.common._errors import quoted, suggestion
from wearout.model import Distribution, Model, NoTrend, SciPyDistribution, Trend, WearoutError, from_tables, to_tables
from wearout.model._policy import KINDS
from wearout.model.cycles import CycleModel
from wearout.model.scenarios._tables import as_table, read_part

Tables = dict[str, Any]

POLICY_PARTS = (*KINDS, "limit")
_TWINS = {"mean": "scale", "scale": "mean"}
_WHAT = {float: "numbers", str: "words", bool: "true and false", tuple: "lists such as [1, 2]"}


def policy_parts(model: Model | CycleModel) -> tuple[str, ...]:
    """The names that belong to a policy, and not to the system."""
    return tuple(each.name for each in model._cycle._variables) if isinstance(model, CycleModel) else POLICY_PARTS


def parameter_name(written: Any, model: Model | CycleModel) -> str:
    """The name in its standard spelling, if the model or its policies have such a parameter."""
    known = (*policy_parts(model), *parameter_kinds(model))
    exact = str(written).strip().removeprefix("parameters.")
    plain = exact.lower().replace("⁺", "+").replace("⁻", "-")
    alike = [exact] if exact in known else [name for name in known if name.lower() == plain]
    if len(alike) == 1:
        return alike[0]
    if longer := alike or [name for name in known if _abbreviates(plain, name.lower())]:
        advice = f"did you mean {' or '.join(map(repr, longer))}?"
    else:
        advice = suggestion(plain, (name for name in known if not name.rpartition(".")[2].isdigit()))
    raise WearoutError(f"cannot vary {quoted(written)}, as this scenario has no such parameter: {advice}")


def parameters_of(model: Model | CycleModel) -> dict[str, float]:
    """Every number that the model was given, by name."""
    return {name: value for name, value in _walk("", tables_of(model)) if type(value) in (int, float)}


def kind_of(name: str, model: Model | CycleModel) -> Any:
    """The type of a parameter's values."""
    return float if name in policy_parts(model) else parameter_kinds(model)[name]


def require_fitting(kind: Any, values: Sequence[Any]) -> None:
    """Refuse values of the wrong sort. One that is merely out of range is a bad point, not a bad sweep."""
    for value in values:
        if not isinstance(value, kind):
            example = "Geometric(1.1)" if kind is Trend else "Exponential(10)"
            what = _WHAT.get(kind, f"Python objects such as wearout.{example}")
            raise WearoutError(f"it takes {what}, not {quoted(value)}")


def require_separate(names: Sequence[str]) -> None:
    for name in names:
        parent, _, last = name.rpartition(".")
        for other in names:
            if other.startswith(f"{name}.") or other == f"{parent}.{_TWINS.get(last)}":
                raise WearoutError(f"{name} and {other} set the same thing: vary only one of them")


def tables_of(model: Model | CycleModel) -> Tables:
    """The parameters as a scenario file would state them."""
    if not isinstance(model, CycleModel):
        return to_tables(model)
    return {name: _stated(value) for name, value in model.parameters.items()}


def with_parameters(model: Model | CycleModel, changes: Mapping[str, Any]) -> Any:
    """The model with some parameters replaced. Their names must be in the standard spelling."""
    tables = _changed(tables_of(model), changes)
    if not isinstance(model, CycleModel):
        return from_tables(tables)
    values = model.parameters
    for name in {each.partition(".")[0] for each in changes}:
        new = _restored(name, tables[name])
        # A count must stay fit for range().
        is_count = type(values[name]) is int and isinstance(new, float) and new.is_integer() and abs(new) < 2**53
        values[name] = int(new) if is_count else new
    return model.replace(**values)


def _stated(value: Any) -> Any:
    if isinstance(value, tuple | np.ndarray):
        return value.tolist() if isinstance(value, np.ndarray) else list(map(_stated, value))
    return as_table(value) if isinstance(value, Distribution | Trend) else value


def _restored(name: str, stated: Any) -> Any:
    if isinstance(stated, dict):
        is_plain = stated.get("kind") == NoTrend.kind
        return NoTrend() if is_plain else read_part(name, stated)
    return [_restored(name, each) for each in stated] if isinstance(stated, list) else stated


def _changed(tables: Tables, changes: Mapping[str, Any]) -> Tables:
    fixed_chances: dict[str, set[int]] = {}
    for name, value in changes.items():
        place, _, key = name.rpartition(".")
        home = value_at(tables, place)
        if isinstance(home, list):
            home[int(key) - 1] = value
            if place.endswith("probabilities"):
                fixed_chances.setdefault(place, set()).add(int(key) - 1)
        else:
            if place:
                home.pop(_TWINS.get(key), None)
            home[key] = _stated(value)
            if place and isinstance(value, NoTrend):
                del home[key]
    for place, fixed in fixed_chances.items():
        _rescale_other_probabilities(value_at(tables, place), fixed)
    return tables


def _rescale_other_probabilities(chances: list[float], fixed: set[int]) -> None:
    """Scale the probabilities that were not set, so that all still sum to 1."""
    free = [k for k in range(len(chances)) if k not in fixed]
    rest, total = max(1 - sum(chances[k] for k in fixed), 0), sum(chances[k] for k in free)
    for k in free:
        chances[k] = rest * (chances[k] / total if total else 1 / len(free))


def value_at(tables: Any, place: str) -> Any:
    for key in filter(None, place.split(".")):
        tables = tables[int(key) - 1 if isinstance(tables, list) else key]
    return tables


def parameter_kinds(model: Model | CycleModel) -> dict[str, Any]:
    """Each key that can be varied, and the type of its values."""
    found: dict[str, Any] = {}
    for name, value in _walk("", tables_of(model)):
        if isinstance(value, SciPyDistribution) or (isinstance(value, dict) and "family" in value):
            found[name] = Distribution
            if isinstance(value, dict) and value.keys() & {"shape", "sigma"}:
                found |= {f"{name}.{twin}": float for key, twin in _TWINS.items() if key in value}
        elif isinstance(value, dict):
            found |= {name: Trend} if "kind" in value else {}
        else:
            found[name] = {int: float, list: tuple}.get(type(value), type(value))
    return found if isinstance(model, CycleModel) else found | {"operating.trend": Trend, "repair.trend": Trend}


def _walk(prefix: str, part: Any) -> Iterator[tuple[str, Any]]:
    entries = part.items() if isinstance(part, dict) else enumerate(part, 1) if isinstance(part, list) else ()
    for key, value in entries:
        yield f"{prefix}{key}", value
        yield from _walk(f"{prefix}{key}.", value)


def _abbreviates(short: str, name: str) -> bool:
    """Whether the name is the short one with some leading or middle parts put back."""
    parts = iter(name.split("."))
    return name.endswith("." + short.rpartition(".")[2]) and all(part in parts for part in short.split("."))
