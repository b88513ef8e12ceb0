"""Lists the public surface of whichever wearout is imported, as one line for each thing that a program may rely on.

To record a release, put a checkout of it first on PYTHONPATH and run ``python surface.py FOLDER``.
"""

import csv
import dataclasses
import inspect
import io
import json
import shutil
import sys
import tempfile
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path

import pandas as pd
import typer
from typer.testing import CliRunner

import wearout
from wearout import plot, validation
from wearout.cli import app

COMMANDS = {
    "evaluate": "evaluate scenario.toml --policy T=200,N=4",
    "simulate": "simulate scenario.toml --policy T=200,N=4 --cycles 1000 --seed 1",
    "optimize": "optimize scenario.toml --policy T,N=3 --verify --cycles 1000 --seed 1",
    "rank": "optimize geometric.toml",
    "sweep exact": "sweep scenario.toml --vary N=2,3 --workers 1",
    "sweep best": "sweep scenario.toml --vary costs.failure=0,9 --policy N --policy T,N=1 --workers 1",
    "sweep events": "sweep scenario.toml --vary N=2,3 --method events --cycles 300 --seed 1 --workers 1",
    "check": "check scenario.toml table.csv --policy N --out check",
    "validate": "validate paper.py --out validate",
    "fit": "fit log.csv --replacement-cost 9000 --failure-cost 1200 --resamples 20 --seed 1",
}


def names_and_arguments():
    for module in (wearout, validation, plot):
        for name in module.__all__:
            yield from _definition(f"{module.__name__}.{name}", getattr(module, name))


def _definition(name, thing):
    yield name
    if inspect.isclass(thing):
        yield from (f"{name} is a {base.__name__}" for base in (ValueError, Mapping) if issubclass(thing, base))
        for member in _public(thing):
            if not any(hasattr(base, member) for base in (ValueError, Mapping, tuple) if issubclass(thing, base)):
                yield from _definition(f"{name}.{member}", getattr(thing, member, None))
    if inspect.isfunction(thing) or inspect.ismethod(thing) or _is_built_by_users(name, thing):
        yield from _arguments(name, thing)


def _is_built_by_users(name, thing):
    results = "Evaluation Fit Optimum Ranking SimulatedGrid Simulation WearoutError"
    findings = "Evidence Finding Outcome Paths Regret Report Symbols"
    module, _, short = name.rpartition(".")
    return inspect.isclass(thing) and short not in (results if module == "wearout" else findings).split()


def _arguments(name, function):
    required = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name}({'*' if parameter.kind is parameter.VAR_POSITIONAL else '**'})"
            continue
        yield f"{name}({parameter.name})"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name}({parameter.name}) at {place}"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            yield f"{name}({parameter.name}) is optional"
    yield from (f"{name} requires {each}" for each in required)


def _public(thing):
    fields = [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    return sorted({name for name in (*dir(thing), *fields) if not name.startswith("_")})


def flags():
    for name, command in [("", root := typer.main.get_command(app)), *root.commands.items()]:
        name = f"wearout {name}".strip()
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield from (f"{name} takes argument {place}" for place in range(len(arguments)))
        for each in command.params:
            if each not in arguments:
                kind = "alone" if each.is_flag else "with a value"
                yield from (f"{name} {flag} {kind}" for flag in each.opts)
            if each.required:
                yield f"{name} requires {f'argument {arguments.index(each)}' if each in arguments else each.opts[0]}"


def result_attributes():
    """Of real results, as an attribute need not be declared. Run it in a folder of stored files."""
    model, seeded = wearout.load("scenario.toml"), {"cycles": 300, "seed": 1}
    grid = wearout.simulate_grid(model, ["N=2", "N=3"], **seeded)
    costs = wearout.Costs(replacement=9000, failure=1200)
    results = {
        "load": model,
        "evaluate": wearout.evaluate(model, "T=200,N=4"),
        "evaluate_grid": wearout.evaluate_grid(model, ["N=2", "N=3"]),
        "simulate": wearout.simulate(model, "T=200,N=4", **seeded),
        "simulate_grid": grid,
        "simulate_grid.to_frame": grid.to_frame(),
        "simulate_grid.difference": grid.difference("N=2", "N=3"),
        "trace": wearout.trace(model, "N=2", seed=1),
        "optimize": wearout.optimize(model, "T,N=3"),
        "rank": wearout.rank(wearout.load("geometric.toml")),
        "sweep": wearout.sweep(model, "N", {"costs.failure": [0, 9]}, workers=1),
        "fit": wearout.fit("log.csv", costs=costs, resamples=20, seed=1),
        "validate": validation.validate("paper.py"),
    }
    for name, result in results.items():
        yield from _attributes(f"{name}()", result)


def _attributes(path, value, depth=0):
    if isinstance(value, pd.DataFrame):
        yield from (f"{path}[{column!r}]" for column in value.columns)
        yield from (f"{path}.attrs[{key!r}]" for key in value.attrs)
    elif type(value).__module__.startswith("wearout") and depth < 4:
        for name in _public(value):
            if not (isinstance(value, tuple) and hasattr(tuple, name)):
                yield f"{path}.{name}"
                yield from _attributes(f"{path}.{name}", getattr(value, name), depth + 1)
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _attributes(f"{path}[]", each, depth)


def output_keys():
    """The keys of each command's JSON, and the columns of its CSV. Run it in a folder of stored files."""
    for name, command in COMMANDS.items():
        yield from _keys(f"{name} --json ", json.loads(_run(f"{command} --json")))
        if name.startswith("sweep"):
            yield from _columns(f"{name} CSV", _run(command))
        if "--out" in command:
            yield from _keys(f"{name} report.json ", json.loads(Path(name, "report.json").read_bytes()))
            yield from _columns(f"{name} report.csv", Path(name, "report.csv").read_text("utf-8-sig"))


def _run(command):
    result = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def _keys(path, value):
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", each)
    elif isinstance(value, list):
        for each in value:
            yield from _keys(f"{path}[]", each)


def _columns(name, text):
    return (f"{name} column {column}" for column in next(csv.reader(io.StringIO(text))))


PARTS = (names_and_arguments, flags, result_attributes, output_keys)


def listed(part, stored):
    with tempfile.TemporaryDirectory() as scratch, chdir(shutil.copytree(stored, Path(scratch, "files"))):
        return set(part())


def broken(released, present):
    """What the release had and is gone, and what its callers would now have to supply."""
    known = {line.partition("(")[0] for line in released} | {" ".join(line.split()[:2]) for line in released}
    gone = [line for line in released - present if " requires " not in line]
    demands = [line for line in present - released if line.partition(" requires ")[0] in known and " requires " in line]
    return sorted(gone + demands)


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    for part in PARTS:
        (folder / f"{part.__name__}.txt").write_text("".join(f"{line}\n" for line in sorted(listed(part, folder))))
