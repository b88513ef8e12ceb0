"""A paper file: its claims, their readings and their corrections."""

import itertools
import math
import os
import re
import tomllib
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from wearout.common._errors import quoted, suggestion
from wearout.common._files import PathLike
from wearout.loading import load
from wearout.model import WearoutError
from wearout.model.scenarios._tables import require_format
from wearout.model.scenarios._toml import read_text, syntax_advice
from wearout.validation import _cycle_models
from wearout.validation._claims._paper import AS_PRINTED, Claim, Paper, Reading, ReadingOnUse
from wearout.validation._latex_claims._meanings import default_meanings
from wearout.validation._latex_claims._source import Scope, Side
from wearout.validation._paper_files._checks import Checks, merged
from wearout.validation._paper_files._entries import (
    CLAIM_KEYS,
    CORRECTION_KEYS,
    PAPER_KEYS,
    READING_KEYS,
    TEST_KEYS,
    Entries,
    at,
    checked,
    listed,
)
from wearout.validation._paper_files._systems import Systems

FORMAT = 1
_MOST_CLAIMS = 500
_MOST_READINGS = 100
_EXAMPLE = "[[claims]] with an id, a policy and its latex"


def read_paper(path: PathLike, *, on_use: bool = False) -> Paper:
    """``on_use`` is for a file that is known to be sound: a claim's LaTeX is then read only if it is measured here."""
    text = read_text(path)
    with at(path):
        tables = _tables(text)
    if "model" in tables and "claims" not in tables:
        return _cycle_models.paper_of_model(Path(path).name, load(path))
    with at(path):
        if "operating" in tables and "claims" not in tables:
            raise WearoutError(
                f'is a scenario, not a paper: write a file with scenario = "{Path(path).name}", and {_EXAMPLE}'
            )
        return _Reader(checked(tables, PAPER_KEYS), text, os.fspath(path), on_use).paper()


def _tables(text: str) -> Entries:
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        advice = syntax_advice(text, error)
        if "\\" in advice:
            advice = (
                advice.partition("; ")[0] + "; put LaTeX in single quotes, or in ''' if it has a ' or several lines"
            )
        raise WearoutError(f"is not valid TOML: {error}{advice}") from None
    require_format(tables.get("format", FORMAT), FORMAT)
    return tables


class _Reader:
    def __init__(self, tables: Entries, text: str, path: str, on_use: bool) -> None:
        self._tables, self._path, self._on_use = tables, path, on_use
        self._claims: list[Entries] = tables.get("claims", [])
        if not 0 < len(self._claims) <= _MOST_CLAIMS:
            raise WearoutError(f"must have between 1 and {_MOST_CLAIMS} claims: each is a section {_EXAMPLE}")
        self._lines = [n for n, line in enumerate(text.split("\n"), 1) if re.match(r"\s*\[\[\s*claims\s*\]\]", line)]
        self._systems = Systems(tables, os.path.dirname(os.path.expanduser(path)))
        scope = Scope(default_meanings(self._systems.models[0])) + self._systems.scope(tables)
        self._checks = Checks(self._systems, scope, self._claims)
        self._defaults = {key: value for key, value in tables.items() if key in TEST_KEYS.keys() - {"symbols", "where"}}
        self._choices: dict[str, list[Entries]] = {}
        for name, options in tables.get("choices", {}).items():
            with at(f"choice {quoted(name)}"):
                self._choices[name] = _readings(options)

    def paper(self) -> Paper:
        claims = []
        for index, table in enumerate(self._claims):
            line = f", line {self._lines[index]}" if len(self._lines) == len(self._claims) else ""
            with at(f"claim {quoted(table['id']) if 'id' in table else index + 1}{line}"):
                claims += self._claim(checked(table, CLAIM_KEYS))
        about = {key: self._tables[key] for key in ("title", "authors", "left_out") if key in self._tables}
        paper = Paper(self._tables.get("name", Path(self._path).stem), claims, **about)
        with at("self_check"):
            paper._self_check = tuple(self._checks.built_in(self._systems.named(self._tables.get("self_check", []))))
        paper._suggests = self._tables.get("suggest", True)
        return paper

    def _claim(self, table: Entries) -> list[Claim]:
        if "id" not in table:
            raise WearoutError('id is missing: add a line such as id = "theorem-1"')
        own = merged(self._defaults, table)
        about = {key: table[key] for key in ("rests_on", "also", "why", "note", "in_words") if key in table}
        if "optima" in table:
            with at("optima"):
                found = self._checks.of_file(own, "optima")
            # The policies and their cost rates are judged apart.
            ids = [table["id"], f"{table['id']}-values"]
            return [Claim(id, each.statement, *each._readings, **about) for id, each in zip(ids, found, strict=False)]
        axes = [_readings(table["readings"])] if "readings" in table else []
        axes += [self._choice(name) for name in listed(table.get("choices", []))]
        if math.prod(map(len, axes)) > _MOST_READINGS:
            raise WearoutError(f"it has more than the limit of {_MOST_READINGS} readings")
        readings = [self._reading(own, options) for options in itertools.product(*axes)]
        first = merged(own, *(options[0] for options in axes))
        with at("derived"):
            side = self._when_due(lambda: self._checks.side(table["derived"], first)) if "derived" in table else None
        claim = Claim(
            table["id"],
            table.get("statement") or self._checks.statement(first),
            *readings,
            derived=side and (lambda s: side()(s)),
            printed=self._checks.text(table.get("latex", "")),
            **about,
        )
        with at("corrected"):
            claim._corrections = tuple(self._correction(own, each) for each in listed(table.get("corrected", [])))
        return [claim]

    def _choice(self, name: str) -> list[Entries]:
        if name not in self._choices:
            advice = suggestion(name, self._choices) if self._choices else f"add sections [[choices.{name}]]"
            raise WearoutError(f"there is no choice {quoted(name)}: {advice}")
        return self._choices[name]

    def _reading(self, own: Entries, options: Sequence[Entries]) -> Reading:
        name = "; ".join(filter(None, (each["name"] for each in options))) or AS_PRINTED
        slip = any(each.get("extraction_slip") for each in options)
        if not options:
            return self._of_test(name, own)
        with at(f"reading {quoted(name)}"):
            return self._of_test(name, merged(own, *options), slip)

    def _correction(self, own: Entries, given: str | Entries) -> Reading:
        table = checked({"latex": given} if isinstance(given, str) else given, CORRECTION_KEYS)
        picked: Any = table.get("reading", {})
        options = []
        for name, number in (picked if isinstance(picked, dict) else dict.fromkeys(listed(picked), 1)).items():
            if not 1 <= number <= len(self._choice(name)):
                raise WearoutError(f"the choice {quoted(name)} has no reading {number}")
            options.append(self._choice(name)[number - 1])
        inherited = {key: value for key, value in own.items() if key != "checks"}
        name = table.get("name") or "; ".join(["corrected", *(each["name"] for each in options)])
        return self._of_test(name, merged(inherited, *options, table))

    def _of_test(self, name: str, test: Entries, slip: bool = False) -> Reading:
        if self._on_use:
            return ReadingOnUse(name, partial(self._checks.of, test), slip)
        return Reading(name, *self._checks.of(test), extraction_slip=slip)

    def _when_due(self, make: Callable[[], Side]) -> Callable[[], Side]:
        make = cache(make)
        if not self._on_use:
            make()
        return make


def _readings(tables: list[Entries]) -> list[Entries]:
    if not tables:
        raise WearoutError("it lists no reading")
    for number, table in enumerate(tables, 1):
        with at(f"reading {number}"):
            if "name" not in checked(table, READING_KEYS):
                raise WearoutError("name is missing: say in a few words what this reading assumes")
    return tables
