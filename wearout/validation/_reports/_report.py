"""The result of an audit."""

import platform
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from wearout._version import __version__
from wearout.common._files import PathLike
from wearout.common._formats import plain, printable
from wearout.validation._claims._paper import Paper
from wearout.validation._evidence._findings import Finding
from wearout.validation._evidence._statistics import FALSE_ALARM_RATE, TOLERANCE
from wearout.validation._judging._engine_agreement import EngineCheck
from wearout.validation._reports._export import require_folder, write_files

SCHEMA = 1


@dataclass(frozen=True, kw_only=True, repr=False)
class Report:
    """The result of ``validate`` or ``check``.

    Attributes
    ----------
    papers : tuple of Paper
        The papers judged.
    claims : tuple of Finding
        The finding on each of their claims, in order.
    seed : int
        The seed that repeats the run.
    all_hold : bool
        Whether every claim holds.

    Examples
    --------
    >>> from wearout.validation import Claim, Paper, Table, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> paper = Paper("mine", [Claim("table-1", "Cost rates", Table(model, {4: "9.5"}))])
    >>> report = validate(paper)
    >>> report.all_hold, report.engines_agree, report.seed
    (False, True, 1)
    """

    papers: tuple[Paper, ...]
    claims: tuple[Finding, ...]
    seed: int
    _self_check: tuple[EngineCheck, ...]
    _table_path: Path | None = None
    _own_formula: bool = False
    """Whether the exact values are those of a user's formula."""

    @property
    def all_hold(self) -> bool:
        return all(claim.verdict == "holds" for claim in self.claims)

    @property
    def engines_agree(self) -> bool:
        """Whether simulation bore out the exact engine, in the self-check and at every point."""
        return not self._disagreements()

    def assert_holds(self) -> None:
        """For a test suite: raise ``AssertionError``, with the evidence, unless all holds and the engines agree."""
        __tracebackhide__ = True
        faults = [f"{c.paper} {c.id}: {c.verdict} ({c.summary})" for c in self.claims if c.verdict != "holds"]
        faults += [f"the engines disagree at {line}" for line in self._disagreements()]
        if faults:
            raise AssertionError(printable("\n".join(faults)))

    def _of(self, paper: Paper) -> list[Finding]:
        return [claim for claim in self.claims if claim.paper == paper.name]

    def _disagreements(self) -> list[str]:
        rows: list[tuple[str, Any]] = [
            (f"{each.paper}, {each.model}, {each.policy}, {each.quantity}", each)
            for each in self._self_check
            if not each.agree
        ]
        for claim in self.claims:
            outcomes = (*claim.outcomes, *claim.corrections)
            cells = [cell for outcome in outcomes for cell in outcome.evidence if not cell.engines_agree]
            rows += [(f"{claim.paper}, {claim.id}, {cell.label}", cell) for cell in cells]
        return [f"{at}: exact {row.exact:.9g}, simulated {row.simulated:.9g} ± {row.stderr:.2g}" for at, row in rows]

    def to_dict(self) -> dict[str, Any]:
        """Everything, in JSON's own types."""
        contents: dict[str, Any] = plain(self._contents())
        return contents

    def _contents(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "seed": self.seed,
            "versions": versions(),
            "false_alarm_rate": FALSE_ALARM_RATE,
            "tolerance": TOLERANCE,
            "engines_agree": self.engines_agree,
            "papers": [
                {"name": each.name, "title": each.title, "authors": each.authors, "left_out": dict(each.left_out)}
                for each in self.papers
            ],
            "claims": self.claims,
            "self_check": self._self_check,
        }

    def save(self, folder: PathLike) -> list[Path]:
        """Write report.html, report.json and report.csv.

        Parameters
        ----------
        folder : path
            Where to write them. It is made if need be.

        Returns
        -------
        list of Path
            The three files.
        """
        # Matplotlib loads only when a page is written.
        from wearout.validation._reports.html._page import page

        target, papers = require_folder(folder, self._table_path), [(each, self._of(each)) for each in self.papers]
        html = page(papers, self._disagreements(), self.seed, versions(), own_formula=self._own_formula)
        return write_files(target, self.to_dict(), html)

    def __str__(self) -> str:
        lines = [
            f"{each.paper} {each.id}: {each.verdict} ({each.summary})"
            + f"; {each.latex_note}" * (each.latex_agrees is False)
            for each in self.claims
        ]
        closing = f"the engines {'agree' if self.engines_agree else 'DISAGREE'}; seed {self.seed}"
        return printable("\n".join([*lines, closing]))

    __repr__ = __str__


def versions() -> dict[str, str]:
    libraries = {name: import_module(name).__version__ for name in ("numpy", "scipy", "numba")}
    return {"wearout": __version__, "python": platform.python_version(), **libraries}
