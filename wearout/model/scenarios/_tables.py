"""The built-in model as the tables of a scenario file, and back."""

import difflib
import inspect
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields
from functools import lru_cache, partial
from typing import Any

from wearout.common._errors import ParameterError, WearoutError, quoted, suggestion
from wearout.model import _scipy
from wearout.model._distributions import FAMILIES, Distribution, _Family
from wearout.model._periods import MECHANISMS, Shocks, Times
from wearout.model._scipy import SciPyDistribution, SciPyFamily
from wearout.model._system import Costs, Delay, Model
from wearout.model._trends import TRENDS, NoTrend, Trend

FORMAT = 1


def from_tables(tables: Mapping[str, Any]) -> Model:
    """The built-in model that the tables of a scenario file describe."""
    tables = without_format(tables)
    if not tables:
        raise WearoutError("is empty: a scenario needs at least the sections [operating] and [costs]")
    return build("", Model, tables, SECTIONS)


def without_format(tables: Mapping[str, Any]) -> dict[str, Any]:
    tables = dict(tables)
    require_format(tables.pop("format", FORMAT), FORMAT)
    return tables


def require_format(version: object, newest: int) -> None:
    if type(version) is not int or version < 1:
        raise WearoutError(f"format cannot be {quoted(version)}: write 'format = {newest}', or leave it out")
    if version > newest:
        raise WearoutError(f"format {version} is newer than format {newest}, which this wearout reads; upgrade it")


def to_tables(model: Model) -> dict[str, Any]:
    """The inverse of ``from_tables``. A SciPy object has no written form and stays as it is."""
    tables = {each.name: as_table(getattr(model, each.name)) for each in fields(model) if getattr(model, each.name)}
    return tables | {"replacement": {"distribution": tables["replacement"]}}


def as_table(part: Any) -> Any:
    if isinstance(part, _Family | SciPyFamily):
        return {"family": part.family} | _with_lists(part._parameters())
    if part is None or isinstance(part, SciPyDistribution | float):
        return part
    if isinstance(part, tuple):
        return list(part)
    if isinstance(part, Trend):
        return {"kind": part.kind} | _with_lists(vars(part))
    values = {each.name: getattr(part, each.name) for each in fields(part)}
    table = {name: as_table(value) for name, value in values.items() if not isinstance(value, NoTrend)}
    return {"shocks": part.shocks} | table if isinstance(part, Shocks) else table


def _with_lists(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in values.items()}


Reader = Callable[[str, Any], Any]
# A sweep builds a model at every point, and finding a signature takes longer than the rest of that.
_signature = lru_cache(inspect.signature)


def build(where: str, make: Callable[..., Any], table: Any, readers: Mapping[str, Reader]) -> Any:
    """Call ``make`` with a table's entries; its signature says which keys there are."""
    prefix = f"{where}." if where else ""
    parameters = _signature(make).parameters
    _require_known_keys(where, checked_table(where, table), parameters)
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in table:
            mend = f"a line '{name} = ...' to {where}" if where else f"a section [{name}]"
            raise WearoutError(f"{prefix}{name} is missing: add {mend}")
    values = {key: readers[key](prefix + key, value) if key in readers else value for key, value in table.items()}
    try:
        return make(**values)
    except ParameterError as error:
        raise ParameterError(prefix + error.key, error.problem) from None


def checked_table(where: str, value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        part = "distribution" if where.startswith("parameters.") else where.rpartition(".")[2]
        example = _EXAMPLES.get(part, f"a section [{where}]")
        raise WearoutError(f"{where} must be a table, such as {example}, not {quoted(value)}")
    return value


def _require_known_keys(where: str, table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            is_section = not where and isinstance(table[key], Mapping)
            place = f"section {quoted(key)}" if is_section else f"key {quoted(key)} in {where or 'no section'}"
            home = None if is_section or (where == "parameters" and key not in _OF_FAMILIES) else _HOMES.get(key)
            # The right place for one family's or trend's parameter is no news to someone using another's.
            misplaced = home and where.rpartition(".")[2] not in _PARTS and not where.startswith("parameters.")
            raise WearoutError(f"unknown {place}: {f'it belongs {home}' if misplaced else suggestion(key, known)}")


def _tagged(where: str, table: Any, tag: str, choices: Mapping[str, Callable[..., Any]]) -> Any:
    """Build the one of several things that the table's ``tag`` names."""
    if tag not in checked_table(where, table):
        keys = [key for make in choices.values() for key in _signature(make).parameters]
        _require_known_keys(where, table, dict.fromkeys([tag, *keys]))
        raise WearoutError(f"{where}.{tag} is missing: add one of {', '.join(map(repr, choices))}")
    choice = plain_word(table[tag])
    if choice not in choices:
        raise WearoutError(f"{where}.{tag} cannot be {quoted(table[tag])}: {suggestion(choice, choices)}")
    return build(where, choices[choice], {key: table[key] for key in table if key != tag}, _PARTS)


def plain_word(value: Any) -> str:
    return unicodedata.normalize("NFKC", str(value)).strip().lower()


def read_distribution(where: str, table: Any) -> Distribution:
    if isinstance(table, SciPyDistribution):
        return table
    if "family" not in checked_table(where, table) or (word := plain_word(table["family"])) in FAMILIES:
        return _tagged(where, table, "family", FAMILIES)
    name, known = re.sub(r"^scipy\.(stats\.)?", "", word), _scipy.families()
    if name not in known:
        if _scipy.is_discrete_family(name):
            advice = 'of the discrete families only "discrete" is known, which lists values and probabilities'
        else:
            close = difflib.get_close_matches(name[:100], known, n=1, cutoff=0.8)
            own = difflib.get_close_matches(name[:100], FAMILIES, n=1, cutoff=0.7)
            advice = suggestion(name, [*FAMILIES, *([] if own else close)]) + ", or a continuous family of scipy.stats"
        raise WearoutError(f"{where}.family cannot be {quoted(table['family'])}: {advice}")
    make: Any = partial(_scipy.named, f"scipy.{name}" if name in FAMILIES else name)
    keys = dict.fromkeys(_scipy.shape_names(name), inspect.Parameter.empty) | {"loc": 0, "scale": 1}
    make.__signature__ = inspect.Signature(
        [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=value) for key, value in keys.items()]
    )
    return _tagged(where, table, "family", {word: make})


def read_part(where: str, table: Mapping[str, Any]) -> Distribution | Trend:
    """A trend if the table has a kind, and otherwise a distribution."""
    return _PARTS["trend" if "kind" in table else "distribution"](where, table)


def _operating(where: str, table: Any) -> Any:
    if "distribution" in checked_table(where, table) and "shocks" in table:
        raise WearoutError(f"{where} has both distribution and shocks: keep one, as each decides the failures")
    if "distribution" not in table and table.keys() & {"shocks", "interval", "damage", "threshold"}:
        return _tagged(where, table, "shocks", MECHANISMS)
    return build(where, Times, table, _PARTS)


_PARTS: dict[str, Reader] = {
    "distribution": read_distribution,
    "interval": read_distribution,
    "damage": read_distribution,
    "trend": lambda where, table: _tagged(where, table, "kind", TRENDS),
}
SECTIONS: dict[str, Reader] = {
    "operating": _operating,
    "repair": lambda where, table: build(where, Times, table, _PARTS),
    "replacement": lambda where, table: build(where, lambda distribution: distribution, table, _PARTS),
    "delay": lambda where, table: build(where, Delay, table, _PARTS),
    "costs": lambda where, table: build(where, Costs, table, {}),
}
_EXAMPLES = dict.fromkeys(_PARTS, '{ family = "exponential", mean = 10 }') | {
    "trend": '{ kind = "geometric", ratio = 1.1 }'
}
_OF_FAMILIES = ("family", "mean", "scale", "shape")
_HOMES = {
    **{each.name: "in [costs]" for each in fields(Costs) if each.name not in SECTIONS},
    **dict.fromkeys(_OF_FAMILIES, f"in a distribution, such as {_EXAMPLES['distribution']}"),
    **dict.fromkeys(("interval", "threshold"), "in [operating], with shocks in place of distribution"),
    "damage": "in [operating], with shocks that are extreme or cumulative",
    "delay_rate": "in [delay], as cost_rate",
}
