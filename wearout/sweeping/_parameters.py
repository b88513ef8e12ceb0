"""Scenario parameters by their dotted keys."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wearout.common._errors import quoted, suggestion
from wearout.model import Distribution, Model, NoTrend, SciPyDistribution, Trend, WearoutError, from_tables
from wearout.model._policy import KINDS
from wearout.model._scenario import _written

Tables = dict[str, Any]

POLICY_PARTS = (*KINDS, "limit")
_TWINS = {"mean": "scale", "scale": "mean"}
_WHAT = {float: "numbers", str: "words", tuple: "lists such as [1, 2]"}


def parameter_name(written: Any, tables: Tables) -> str:
    """The name in its standard spelling, if the scenario or a policy has such a parameter."""
    known = {name.lower(): name for name in (*POLICY_PARTS, *_kinds(tables))}
    plain = str(written).strip().lower().replace("⁺", "+").replace("⁻", "-")
    if plain in known:
        return known[plain]
    longer = [name for name in known.values() if _abbreviates(plain, name)]
    if longer:
        advice = f"did you mean {' or '.join(map(repr, longer))}?"
    else:
        advice = suggestion(plain, (name for name in known.values() if not name[-1].isdigit()))
    raise WearoutError(f"cannot vary {quoted(written)}, as this scenario has no such parameter: {advice}")


def require_fitting(name: str, values: Sequence[Any], tables: Tables) -> None:
    """Refuse values of the wrong sort. One that is merely out of range is a bad point, not a bad sweep."""
    kind = float if name in POLICY_PARTS else _kinds(tables)[name]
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


def changed(tables: Tables, changes: Mapping[str, Any]) -> Model:
    """The model of the tables with some parameters replaced."""
    tables = _copy(tables)
    fixed_chances: dict[str, set[int]] = {}
    for name, value in changes.items():
        place, _, key = name.rpartition(".")
        home = _at(tables, place)
        if isinstance(home, list):
            home[int(key) - 1] = value
            if place.endswith("probabilities"):
                fixed_chances.setdefault(place, set()).add(int(key) - 1)
        else:
            home.pop(_TWINS.get(key), None)
            home[key] = value if isinstance(value, float | str | tuple) else _written(value)
            if isinstance(value, NoTrend):
                del home[key]
    for place, fixed in fixed_chances.items():
        _rescale_other_probabilities(_at(tables, place), fixed)
    return from_tables(tables)


def _rescale_other_probabilities(chances: list[float], fixed: set[int]) -> None:
    """Scale the probabilities that were not set, so that all still sum to 1."""
    free = [k for k in range(len(chances)) if k not in fixed]
    rest, total = max(1 - sum(chances[k] for k in fixed), 0), sum(chances[k] for k in free)
    for k in free:
        chances[k] = rest * (chances[k] / total if total else 1 / len(free))


def _at(tables: Any, place: str) -> Any:
    for key in place.split("."):
        tables = tables[key]
    return tables


def _copy(part: Any) -> Any:
    if isinstance(part, dict):
        return {key: _copy(value) for key, value in part.items()}
    return list(part) if isinstance(part, list) else part


def _kinds(tables: Tables) -> dict[str, Any]:
    """Each key that can be varied, and the type of its values."""
    found = {name: kind for section, table in tables.items() for name, kind in _walk(section, table)}
    return found | {"operating.trend": Trend, "repair.trend": Trend}


def _walk(place: str, table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        name = f"{place}.{key}"
        if isinstance(value, dict | SciPyDistribution):
            yield name, Distribution
            yield from _walk(name, value if isinstance(value, dict) else {})
        elif isinstance(value, list):
            yield name, tuple
            yield from ((f"{name}.{k}", float) for k in range(1, len(value) + 1))
        else:
            yield name, type(value)
            if key in _TWINS and table.keys() & {"shape", "sigma"}:
                yield f"{place}.{_TWINS[key]}", float


def _abbreviates(short: str, name: str) -> bool:
    """Whether the name is the short one with some leading or middle parts put back."""
    parts = iter(name.split("."))
    return name.endswith("." + short.rpartition(".")[2]) and all(part in parts for part in short.split("."))
