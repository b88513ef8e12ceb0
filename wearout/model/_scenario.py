"""Scenario files: a model as TOML tables."""

import difflib
import inspect
import re
import tomllib
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from wearout.common._errors import ParameterError, WearoutError, quoted, suggestion
from wearout.common._files import PathLike, decode_source, read_bytes
from wearout.model import _scipy
from wearout.model._distributions import FAMILIES, Distribution, _Family
from wearout.model._periods import MECHANISMS, Shocks, Times
from wearout.model._scipy import SciPyDistribution, SciPyFamily
from wearout.model._system import Costs, Delay, Model
from wearout.model._trends import TRENDS, NoTrend, Trend

FORMAT = 1
_MOST_BYTES = 2**20


def read(path: PathLike, build: Callable[[Mapping[str, Any]], Any]) -> Any:
    """What ``build`` makes of the tables of a TOML file. Every message names the file."""
    text = decode_source(read_bytes(path, _MOST_BYTES), path)
    # Pasting from a page or a paper brings in spaces and minus signs that only look like TOML's.
    text = re.sub("[\u00a0\u2009\u202f]", " ", text).replace("\u200b", "").replace("\u2212", "-")
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise WearoutError(f"{path}: is not valid TOML: {error}{_syntax_advice(text, error)}") from None
    try:
        return build(tables)
    except WearoutError as error:
        raise WearoutError(f"{path}: {error}") from None


def from_tables(tables: Mapping[str, Any]) -> Model:
    """The built-in model that the tables of a scenario file describe."""
    tables = without_format(tables)
    if not tables:
        raise WearoutError("is empty: a scenario needs at least the sections [operating] and [costs]")
    return _build("", Model, tables, _SECTIONS)


def without_format(tables: Mapping[str, Any]) -> dict[str, Any]:
    tables = dict(tables)
    version = tables.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise WearoutError(f"format cannot be {quoted(version)}: write 'format = {FORMAT}', or leave it out")
    if version > FORMAT:
        raise WearoutError(f"format {version} is newer than format {FORMAT}, which this wearout reads; upgrade it")
    return tables


def to_tables(model: Model) -> dict[str, Any]:
    """The inverse of ``from_tables``. A SciPy object has no written form and stays as it is."""
    tables = {each.name: _written(getattr(model, each.name)) for each in fields(model) if getattr(model, each.name)}
    return tables | {"replacement": {"distribution": tables["replacement"]}}


def _written(part: Any) -> Any:
    if isinstance(part, _Family | SciPyFamily):
        return {"family": part.family} | _with_lists(part._parameters())
    if part is None or isinstance(part, SciPyDistribution | float):
        return part
    if isinstance(part, tuple):
        return list(part)
    if isinstance(part, Trend):
        return {"kind": part.kind} | _with_lists(vars(part))
    values = {each.name: getattr(part, each.name) for each in fields(part)}
    table = {name: _written(value) for name, value in values.items() if not isinstance(value, NoTrend)}
    return {"shocks": part.shocks} | table if isinstance(part, Shocks) else table


def _with_lists(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in values.items()}


_Reader = Callable[[str, Any], Any]


def _build(where: str, make: Callable[..., Any], table: Any, readers: Mapping[str, _Reader]) -> Any:
    """Call ``make`` with a table's entries; its signature says which keys there are."""
    prefix = f"{where}." if where else ""
    parameters = inspect.signature(make).parameters
    _require_known_keys(where, _table(where, table), parameters)
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in table:
            mend = f"a line '{name} = ...' to {where}" if where else f"a section [{name}]"
            raise WearoutError(f"{prefix}{name} is missing: add {mend}")
    values = {key: readers[key](prefix + key, value) if key in readers else value for key, value in table.items()}
    try:
        return make(**values)
    except ParameterError as error:
        raise ParameterError(prefix + error.key, error.problem) from None


def _table(where: str, value: Any) -> Mapping[str, Any]:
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
    if tag not in _table(where, table):
        keys = [key for make in choices.values() for key in inspect.signature(make).parameters]
        _require_known_keys(where, table, dict.fromkeys([tag, *keys]))
        raise WearoutError(f"{where}.{tag} is missing: add one of {', '.join(map(repr, choices))}")
    choice = _word(table[tag])
    if choice not in choices:
        raise WearoutError(f"{where}.{tag} cannot be {quoted(table[tag])}: {suggestion(choice, choices)}")
    return _build(where, choices[choice], {key: table[key] for key in table if key != tag}, _PARTS)


def _word(value: Any) -> str:
    return unicodedata.normalize("NFKC", str(value)).strip().lower()


def _distribution(where: str, table: Any) -> Distribution:
    if isinstance(table, SciPyDistribution):
        return table
    if "family" not in _table(where, table) or (word := _word(table["family"])) in FAMILIES:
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


def _operating(where: str, table: Any) -> Any:
    if "distribution" in _table(where, table) and "shocks" in table:
        raise WearoutError(f"{where} has both distribution and shocks: keep one, as each decides the failures")
    if "distribution" not in table and table.keys() & {"shocks", "interval", "damage", "threshold"}:
        return _tagged(where, table, "shocks", MECHANISMS)
    return _build(where, Times, table, _PARTS)


def _syntax_advice(text: str, error: Exception) -> str:
    at = re.search(r"at line (\d+)", str(error))
    if at is None:
        return ""
    line = text.split("\n")[int(at[1]) - 1].strip()
    code = line.partition("#")[0].strip()
    mend = next((f"; {advice}" for sign, advice in _SYNTAX_SLIPS.items() if re.search(sign, code)), "")
    return f" in {quoted(line)}{mend}"


_SYNTAX_SLIPS = {
    "^```": "remove the lines of backticks",
    "[“”‘’]": 'use straight quotes (")',
    r"\{[^}]*$": "keep a { ... } table on one line, and close it",
    r"=\s*-?\d+,\d": "write numbers with a decimal point and no thousands separator",
    r"(?<![\w\"])\.\d|\d\.(?!\d)": "put a digit on each side of a decimal point, as in 0.5",
    r"\d\s*/\s*\d": "write a fraction as a decimal",
    r"=\s*[A-Za-z]": "put words in quotes",
    r"^[^=]*:": "write = between a key and its value",
}

_PARTS: dict[str, _Reader] = {
    "distribution": _distribution,
    "interval": _distribution,
    "damage": _distribution,
    "trend": lambda where, table: _tagged(where, table, "kind", TRENDS),
}
_SECTIONS: dict[str, _Reader] = {
    "operating": _operating,
    "repair": lambda where, table: _build(where, Times, table, _PARTS),
    "replacement": lambda where, table: _build(where, lambda distribution: distribution, table, _PARTS),
    "delay": lambda where, table: _build(where, Delay, table, _PARTS),
    "costs": lambda where, table: _build(where, Costs, table, {}),
}
_EXAMPLES = dict.fromkeys(_PARTS, '{ family = "exponential", mean = 10 }') | {
    "trend": '{ kind = "geometric", ratio = 1.1 }'
}
_OF_FAMILIES = ("family", "mean", "scale", "shape")
_HOMES = {
    **{each.name: "in [costs]" for each in fields(Costs) if each.name not in _SECTIONS},
    **dict.fromkeys(_OF_FAMILIES, f"in a distribution, such as {_EXAMPLES['distribution']}"),
    **dict.fromkeys(("interval", "threshold"), "in [operating], with shocks in place of distribution"),
    "damage": "in [operating], with shocks that are extreme or cumulative",
    "delay_rate": "in [delay], as cost_rate",
}
