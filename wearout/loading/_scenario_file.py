"""Scenario files of either kind: the built-in model's sections, or a model of the catalogue with its parameters."""

import re
from collections.abc import Mapping
from typing import Any

from wearout.common._errors import WearoutError, quoted, suggestion
from wearout.common._files import PathLike
from wearout.loading._python_file import is_python_file
from wearout.model import Distribution, Model
from wearout.model.cycles import Cycle, CycleModel
from wearout.model.scenarios import _tables, _toml


def load(path: PathLike) -> Any:
    """Read a scenario file. It is data, and never runs code.

    Parameters
    ----------
    path : str or path
        A TOML file that describes a system and its costs, or names a model of the catalogue and gives its parameters.

    Returns
    -------
    Model, or a model of the catalogue
        The system and its costs.

    Raises
    ------
    WearoutError
        If the file has a fault. The message names the file and the key, and says what to change.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> model.costs.failure
    900.0
    >>> wearout.load("examples/minimal-repair.toml").parameters["life"]
    Weibull(shape=3.0, scale=100.0)
    """
    if is_python_file(path):
        raise WearoutError(f"{path}: is Python, and a scenario file is read as TOML; import MODEL from it instead")
    return _toml.read(path, from_tables)


def from_tables(tables: Mapping[str, Any]) -> Model | CycleModel:
    """The model that the tables of a scenario file describe."""
    if not tables.keys() & {"model", "parameters"}:
        return _tables.from_tables(tables)
    from wearout import formulas

    tables = _tables.without_format(tables)
    cycle = _named_cycle(tables)
    known = cycle.__signature__.parameters
    for key, value in tables.items():
        if key in known:
            raise WearoutError(f"unknown key {quoted(key)} in no section: put it under a line '[parameters]'")
        if key not in ("model", "parameters"):
            _refuse_policy(key, cycle)
            advice = "remove it, or the line 'model = ...'" if key in _tables.SECTIONS else None
            kind = "section" if isinstance(value, Mapping) else "key"
            raise WearoutError(f"unknown {kind} {quoted(key)}: {advice or suggestion(key, ('model', 'parameters'))}")
    if "parameters" not in tables:
        raise WearoutError(f"parameters is missing: add a section [parameters], with {', '.join(known)}")
    for key in _tables.checked_table("parameters", tables["parameters"]).keys() - known.keys():
        _refuse_policy(key, cycle)
    readers: dict[str, _tables.Reader] = {"rule": lambda _, value: _tables.plain_word(value)} | {
        name: _tables.read_distribution for name, each in known.items() if each.annotation is formulas.Distribution
    }
    return _tables.build("parameters", cycle, tables["parameters"], readers)


def to_tables(model: Model | CycleModel) -> dict[str, Any]:
    """The inverse of ``from_tables``. A SciPy object has no written form, and stays as it is."""
    if isinstance(model, Model):
        return _tables.to_tables(model)
    name = next((name for name, cycle in _catalogue().items() if cycle is model._cycle), None)
    if name is None:
        raise WearoutError(f"{model._cycle.__name__} is not in the catalogue, so no scenario file can describe it")
    values = model.parameters.items()
    written = {key: _tables.as_table(each) if isinstance(each, Distribution) else each for key, each in values}
    return {"model": name, "parameters": written}


def _catalogue() -> dict[str, Cycle]:
    from wearout.catalogue import _MODELS

    return _MODELS


def _named_cycle(tables: Mapping[str, Any]) -> Cycle:
    models = _catalogue()
    if "model" not in tables:
        raise WearoutError(
            f"model is missing: above [parameters], add a line 'model = ...' with one of: {', '.join(models)}"
        )
    if not isinstance(tables["model"], str):
        raise WearoutError(f"model must be a name in quotes, as in 'model = \"age\"', not {quoted(tables['model'])}")
    name = re.sub("[ _‐–]", "-", _tables.plain_word(tables["model"]))
    if name not in models:
        advice = "a scenario never runs code, so name the .py file in its place" if name.endswith(".py") else None
        raise WearoutError(f"model cannot be {quoted(tables['model'])}: {advice or suggestion(name, models)}")
    return models[name]


def _refuse_policy(key: str, cycle: Cycle) -> None:
    if key == "policy" or any(key == each.name for each in cycle._variables):
        raise WearoutError(f"unknown key {quoted(key)}: the policy is no part of a scenario; give it with --policy")
