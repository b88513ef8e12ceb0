"""A report as one self-contained HTML page: no script, and nothing fetched."""

from collections import Counter
from importlib.resources import files
from typing import TYPE_CHECKING

from jinja2 import Environment, FunctionLoader, StrictUndefined

from wearout.common._formats import printable
from wearout.validation._built_in import is_built_in
from wearout.validation._evidence._statistics import FALSE_ALARM_RATE, TOLERANCE
from wearout.validation._judging._verdicts import ON_PAPER
from wearout.validation._reports import _summaries as _digest
from wearout.validation._reports.html._chain import chain
from wearout.validation._reports.html._math import typeset
from wearout.validation._reports.html._plots import picture

if TYPE_CHECKING:
    from wearout.validation._reports._report import Report

STATUSES = {
    "holds": ("✓", "holds"),
    "qualified": ("✓", "holds under some readings"),
    "root": ("✗", "fails: root error"),
    "inherited": ("✗", "fails: inherited"),
    "undecided": ("?", "undecided"),
    "ill-posed": ("∅", "ill-posed"),
}


def page(report: "Report", versions: dict[str, str]) -> str:
    templates = Environment(
        loader=FunctionLoader(lambda name: files(__name__).joinpath(name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    templates.globals.update(
        digest=_digest, chain=chain, typeset=typeset, picture=picture, STATUSES=STATUSES, ON_PAPER=ON_PAPER
    )
    return templates.get_template("report.html").render(
        report=report,
        is_built_in=is_built_in,
        papers=[(paper, report._of(paper)) for paper in report.papers],
        counts=Counter(map(_digest.status, report.claims)),
        disagreements=report._disagreements(),
        versions=versions,
        tolerance=TOLERANCE,
        false_alarm_rate=FALSE_ALARM_RATE,
    )
