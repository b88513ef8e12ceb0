"""The systems of a paper file, and those on which one claim is tried."""

import os
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from wearout import loading
from wearout.common._arguments import whole
from wearout.common._errors import quoted, suggestion
from wearout.model import Model, Policy, WearoutError
from wearout.model.scenarios._parameters import parameter_name, with_parameters
from wearout.model.scenarios._tables import read_part
from wearout.validation import _latex_claims
from wearout.validation._latex_claims._meanings import meaning_of
from wearout.validation._latex_claims._source import Scope
from wearout.validation._measuring._systems import GENERAL_SYSTEMS, System
from wearout.validation._measuring._variations import Variation, families_of, in_families
from wearout.validation._paper_files._entries import SYSTEM_KEYS, Entries, at, checked, listed

MOST_N = 200
_MOST_DEPTH = 20


class Systems:
    """A catalogue model's systems are ``CycleSystem``, and one paper has only one kind."""

    def __init__(self, paper: Entries, folder: str) -> None:
        self.folder, self._groups = folder, paper.get("groups", {})
        tables: dict[str, Entries] = {}
        if "scenario" in paper:
            name = os.path.basename(paper["scenario"]) if isinstance(paper["scenario"], str) else "the scenario"
            with at("scenario"):
                tables["scenario"] = {"name": name, "model": self._model(paper["scenario"])}
        for key, table in paper.get("systems", {}).items():
            with at(f"system {quoted(key)}"):
                tables[key] = self._completed(key, checked(table, SYSTEM_KEYS), tables)
        self.are_general = not tables
        self.models = [each["model"] for each in tables.values()] or [each.model for each in GENERAL_SYSTEMS]
        if len({getattr(each, "_cycle", None) for each in self.models}) > 1:
            raise WearoutError("the systems of one paper must all be of the built-in model, or of one in the catalogue")
        self._named: dict[str, Any] = {}
        for key, table in tables.items():
            with at(f"system {quoted(key)}"):
                self._named[key] = self._system(table)

    def _model(self, scenario: str | Entries) -> Any:
        if isinstance(scenario, dict):
            return loading.from_tables(scenario)
        if scenario.lower().endswith(".py"):
            raise WearoutError("a paper file is data and runs no code, so its scenario must be a TOML file")
        return loading.load(self.beside(scenario))

    def beside(self, name: str) -> str:
        return os.path.join(self.folder, os.path.expanduser(name))

    def _completed(self, key: str, table: Entries, earlier: Mapping[str, Entries]) -> Entries:
        like: Entries = {}
        if "like" in table:
            if table["like"] not in earlier:
                raise WearoutError(f"like names no earlier system: {suggestion(table['like'], earlier)}")
            like = earlier[table["like"]]
        elif "scenario" not in table:
            raise WearoutError('give it a scenario, or like = "another system"')
        model = self._model(table["scenario"]) if "scenario" in table else like["model"]
        with at("set"):
            changes = {parameter_name(name, model): _part(name, value) for name, value in _dotted(table.get("set", {}))}
            model = with_parameters(model, changes) if changes else model
        symbols, where = like.get("symbols", {}) | table.get("symbols", {}), like.get("where", [])
        merged = {"model": model, "symbols": symbols, "where": where + listed(table.get("where", []))}
        return like | {"name": key, "points": []} | table | merged

    def _system(self, table: Entries) -> Any:
        points, most_n = listed(table.get("points", [])), table.get("most_n")
        kind = System if isinstance(table["model"], Model) else _latex_claims.CycleSystem
        system = kind(table["name"], table["model"], points=points, most_n=most_n and whole("most_n", most_n, MOST_N))
        system._notation = self.scope(table, table["model"]) if table.get("symbols") or table.get("where") else None
        return system

    def scope(self, table: Entries, *models: Any) -> Scope:
        meanings = []
        for spelling, target in table.get("symbols", {}).items():
            with at(f"symbol {spelling}"):
                if spelling in ("scenario", "format", "claims"):
                    raise WearoutError("this key belongs at the top of the file, before any [section]")
                meanings.append(meaning_of(spelling, target, models or self.models))
        return Scope(tuple(meanings), tuple(listed(table.get("where", []))))

    def named(self, names: str | list[str], depth: int = 0) -> list[Any]:
        found = []
        for name in listed(names):
            if name in self._named:
                found.append(self._named[name])
            elif name not in self._groups:
                known = [*self._named, *self._groups]
                advice = suggestion(name, known) if known else "add a section [systems.NAME]"
                raise WearoutError(f"there is no system {quoted(name)}: {advice}")
            elif depth > _MOST_DEPTH:
                raise WearoutError(f"the group {quoted(name)} contains itself")
            else:
                found += self.named(list(dict.fromkeys(self._groups[name])), depth + 1)
        return list(dict.fromkeys(found))

    def for_test(self, test: Entries) -> tuple[list[Any], Variation | None]:
        """The systems, and how they may be varied."""
        default = ["scenario"] if "scenario" in self._named else list(self._named)
        systems = self.named(test["on"]) if "on" in test else self.named(default) or list(GENERAL_SYSTEMS)
        if not systems:
            raise WearoutError("on names no system")
        if "most_n" in test:
            systems = [_up_to(each, whole("most_n", test["most_n"], MOST_N)) for each in systems]
        family, vary = test.get("family", {}), test.get("vary", True)
        if family:
            with at("family"):
                wanted = family.lower() if isinstance(family, str) else tuple((k, v.lower()) for k, v in family.items())
                systems = [_restricted(each, wanted, self.are_general) for each in systems]
        if vary is False:
            return systems, None
        keys = None if vary is True else tuple(vary)
        families = not isinstance(family, str) and (vary is True or "families" in vary)
        return systems, Variation(keys, families, tuple(family) if isinstance(family, dict) else ())


@lru_cache(maxsize=256)
def _up_to(system: Any, most_n: int) -> Any:
    other = system._like(system.name, system.model)
    other._given_most_n = most_n
    other._points = [each for each in system._points if not isinstance(each, Policy) or each.n <= most_n]
    return other


@lru_cache(maxsize=256)
def _restricted(system: Any, wanted: str | tuple[tuple[str, str], ...], is_general: bool) -> Any:
    """A paper's own system stays as it is, if it has the family at all."""
    families = families_of(system.model)
    if isinstance(wanted, str) and not is_general:
        if wanted not in families.values():
            raise WearoutError(f"{system.name} has no distribution of the family {quoted(wanted)}")
        return system
    changes = dict.fromkeys(families, wanted) if isinstance(wanted, str) else dict(wanted)
    model = in_families(system.model, changes)
    return system if model == system.model else system._like(system.name, model)


def _dotted(table: Entries, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML makes nested tables of a dotted key that has no quotes."""
    for key, value in table.items():
        if isinstance(value, dict) and not value.keys() & {"family", "kind"}:
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _part(name: str, value: Any) -> Any:
    return read_part(name, value) if isinstance(value, dict) else value
