"""A user's table as a paper of two claims."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from wearout.common._files import PathLike, real_path
from wearout.model import Model, Policy, PolicyFamily, load
from wearout.validation._claims._comparison import Measurements
from wearout.validation._claims._paper import Claim, Paper
from wearout.validation._claims._table import Table
from wearout.validation._claims._table_minimum import LeastValue
from wearout.validation._evidence._findings import Regret
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._systems import System
from wearout.validation._printed_tables._printed_table import read_printed
from wearout.validation._reports._report import Report
from wearout.validation._validate import validate


def check(
    scenario: Model | PathLike,
    table: Any,
    policy: str,
    *,
    columns: str | Sequence[str] | None = None,
    across: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Report:
    """Judge a table of cost rates, and its least value, against exact values and simulation.

    Parameters
    ----------
    scenario : Model or path
        The system that the table is about.
    table : path or DataFrame
        The printed cost rates: CSV, pasted text or an xlsx workbook.
    policy : str
        What the table varies, such as ``"N"``, ``"T,N"`` or ``"T,N=15"``.
    columns : str or sequence of str, optional
        What each column holds, such as ``"N,cost,-"``, if the headings do not say.
    across : {"N", "limit"}, optional
        What runs across the top of a wide table.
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
        It has the claim "table", whose notes say how the table was read, and "optimum" if there are several values.

    Examples
    --------
    >>> from wearout.validation import check
    >>> report = check("examples/weibull-geometric.toml", "examples/weibull-geometric-table.csv", "T,N")
    >>> [(claim.id, claim.verdict) for claim in report.claims]
    [('table', 'holds'), ('optimum', 'holds')]
    """
    if isinstance(scenario, Model):
        system = System("the model", scenario)
    else:
        model = load(scenario)
        system = System(Path(scenario).name, model)
    family = PolicyFamily.parse(policy)
    read = read_printed(
        table,
        family,
        columns=columns,
        across=across,
        sheet=sheet,
        decimal=decimal,
        cost_rate=lambda each: system._exact.cost_rate(each).value,
    )
    count = len(read.cells)
    statement = f"The {count} printed cost rates" if count > 1 else "The printed cost rate"
    claims = [Claim("table", f"{statement} of policy {family}", _TableAsRead(system, read.cells, read.notes))]
    if count > 1:
        least = LeastValue(system, read.cells, family)
        claims.append(Claim("optimum", "The least value marks the best policy in the table", least, rests_on="table"))
    paper = Paper(Path(read.name).name.strip() or "table", claims)
    report = validate(paper, seed=seed, threads=threads, progress=progress)
    return replace(report, _table_path=real_path(table)) if isinstance(table, str | os.PathLike) else report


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
