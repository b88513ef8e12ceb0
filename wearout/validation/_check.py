"""A user's table as a paper of two claims."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from wearout.common._errors import quoted
from wearout.common._files import PathLike, real_path
from wearout.loading import load
from wearout.loading._python_file import is_python_file, model_in
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleModel
from wearout.validation._claims._comparison import Measurements
from wearout.validation._claims._paper import Claim, Paper
from wearout.validation._claims._table import Table
from wearout.validation._claims._table_minimum import LeastValue
from wearout.validation._cycle_models._engines import has_own_formula
from wearout.validation._evidence._findings import Regret
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._systems import System
from wearout.validation._optima_tables._claims import claims_of_table, vocabulary_of
from wearout.validation._optima_tables.reading._rows import Hints, cleaned_grid, names_parameters
from wearout.validation._printed_tables._printed_table import read_printed
from wearout.validation._reports._report import Report
from wearout.validation._validate import validate


def check(
    scenario: Model | CycleModel | PathLike,
    table: Any,
    policy: str,
    *,
    optima: bool = False,
    mapping: str | Sequence[str] | Mapping[str, str] = (),
    skip: str | Sequence[str] = (),
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
    columns: str | Sequence[str] | None = None,
    across: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Report:
    """Judge a table of cost rates, or of optima, against exact values and simulation.

    Parameters
    ----------
    scenario : model or path
        The system that the table is about: any model, a scenario file, or a ``.py`` file that defines ``MODEL``,
        which is run as code.
    table : path or DataFrame
        CSV, pasted text or an xlsx workbook. A heading that names a parameter, as `sweep` spells it, gives that
        parameter row by row.
    policy : str
        What the table varies, such as ``"N"``, ``"T,N"`` or ``"T,N=15"``; with ``optima``, what was searched.
    optima : bool
        Whether each row claims the best policy of that family, and perhaps its cost rate.
    mapping : str, sequence of str or mapping
        What printed headings mean, as ``"costs.failure = cK/cT - 1"`` or ``{"cost": "[C×10³] / 1000"}``.
    skip : str or sequence of str
        Headings of columns that have no bearing on the values checked.
    discount, horizon : float, optional
        The continuous discount rate of the table's cost rates, or the time up to which they count.
    objective : {"cost", "availability"}
        Whether the best policy has the least cost rate or the greatest availability.
    columns : str or sequence of str, optional
        What each column holds, such as ``"N,cost,-"``, if the headings do not say.
    across : str, optional
        What runs across the top of a wide table: ``"N"``, ``"limit"``, a parameter or a heading.
    sheet : str or int, optional
        The sheet of a workbook.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the numbers leave it open.
    seed : int, optional
        The seed of every simulation; 1 if left out.
    threads : int, optional
        The threads to simulate on; all cores if left out. It changes no result.
    progress : callable, optional
        Called with the number of claims done and their total.

    Returns
    -------
    Report
        It has the claim "table" on the values and "optimum" on the policies, where the table makes them. The notes
        of the first say how the table was read.

    Examples
    --------
    >>> from wearout.validation import check
    >>> report = check("examples/weibull-geometric.toml", "examples/weibull-geometric-table.csv", "T,N")
    >>> [(claim.id, claim.verdict) for claim in report.claims]
    [('table', 'holds'), ('optimum', 'holds')]
    """
    criteria = Criteria(discount, horizon, objective)
    name, model = _named_model(scenario)
    equations = [f"{left} = {right}" for left, right in mapping.items()] if isinstance(mapping, Mapping) else mapping
    hints = Hints(_texts(equations), _texts(skip), columns, across, sheet, decimal)
    vocabulary = vocabulary_of(model, policy, bool(optima), criteria)
    is_plain = not (optima or hints.mapping or hints.skip or criteria.keywords)
    if isinstance(model, Model) and is_plain and not names_parameters(cleaned_grid(table, hints), hints, vocabulary):
        claims = _claims_on_one_system(System(name, model), table, PolicyFamily.parse(policy), hints)
    else:
        claims = claims_of_table(name, model, table, policy, optima=bool(optima), criteria=criteria, **vars(hints))
    is_file = isinstance(table, str | os.PathLike)
    paper = Paper(Path(table).name.strip() or "table" if is_file else "the data", claims)
    report = validate(paper, seed=seed, threads=threads, progress=progress)
    return replace(report, _table_path=real_path(table) if is_file else None, _own_formula=has_own_formula(model))


def _named_model(scenario: Any) -> tuple[str, Model | CycleModel]:
    if isinstance(scenario, Model | CycleModel):
        return "the model", scenario
    if not isinstance(scenario, str | os.PathLike):
        raise WearoutError(f"the scenario must be a model with its parameters, or a path, not {quoted(scenario)}")
    return Path(scenario).name, model_in(scenario) if is_python_file(scenario) else load(scenario)


def _texts(given: Any) -> list[str]:
    return list(map(str, given)) if isinstance(given, list | tuple | set) else [str(given)] if given else []


def _claims_on_one_system(system: System, table: Any, family: PolicyFamily, hints: Hints) -> list[Claim]:
    """Long-run cost rates of the built-in model, whose N and limit tell a layout even where no header does."""
    read = read_printed(
        table,
        family,
        columns=hints.columns,
        across=hints.across,
        sheet=hints.sheet,
        decimal=hints.decimal,
        cost_rate=lambda each: system._exact.cost_rate(each).value,
    )
    count = len(read.cells)
    statement = f"The {count} printed cost rates" if count > 1 else "The printed cost rate"
    claims = [Claim("table", f"{statement} of policy {family}", _TableAsRead(system, read.cells, read.notes))]
    if count > 1:
        least = LeastValue(system, read.cells, family)
        claims.append(Claim("optimum", "The least value marks the best policy in the table", least, rests_on="table"))
    return claims


class _TableAsRead(Table):
    def __init__(self, system: System, cells: Mapping[Policy, str], notes: Sequence[str]) -> None:
        super().__init__(system, cells)
        self._notes = notes

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found = super()._measure(simulations, primary=primary)
        found.notes += [f"read as {'; '.join(self._notes)}"]
        return found

    def _regret(self) -> Regret | None:
        """Left to the claim on the optimum, which knows the family."""
        return None
