"""A model as the text of a scenario file."""

import json
from collections.abc import Mapping
from typing import Any

from wearout.common._errors import WearoutError
from wearout.loading._scenario_file import to_tables
from wearout.model.scenarios._tables import FORMAT


def scenario_text(model: Any) -> str:
    tables = {"format": FORMAT} | to_tables(model)
    sections = {name: table for name, table in tables.items() if isinstance(table, Mapping)}
    lines = [f"{key} = {toml_value(value)}" for key, value in tables.items() if key not in sections]
    for name, table in sections.items():
        lines += ["", f"[{name}]", *(f"{key} = {toml_value(value)}" for key, value in table.items())]
    return "\n".join(lines) + "\n"


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0")
    raise WearoutError("a SciPy object has no written form, so this model cannot be a scenario file")
