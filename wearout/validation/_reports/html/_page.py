"""A report as one self-contained HTML page: no script, and nothing fetched."""

from collections import Counter
from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined

from wearout.common._formats import printable
from wearout.validation._built_in import is_built_in
from wearout.validation._claims._paper import Paper
from wearout.validation._evidence._findings import Finding
from wearout.validation._evidence._statistics import FALSE_ALARM_RATE, TOLERANCE
from wearout.validation._judging._verdicts import CONSISTENCY_CHECKS
from wearout.validation._reports import _summaries
from wearout.validation._reports.html._dependency_graph import dependency_graph
from wearout.validation._reports.html._math import typeset
from wearout.validation._reports.html._plots import picture

STATUSES = {
    "holds": ("✓", "holds"),
    "qualified": ("✓", "holds under some readings"),
    "root": ("✗", "fails: root error"),
    "inherited": ("✗", "fails: inherited"),
    "tie": ("=", "a tie"),
    "mismatch": ("!", "the function holds, but its LaTeX differs"),
    "undecided": ("?", "undecided"),
    "ill-posed": ("∅", "ill-posed"),
}


def page(
    papers: Sequence[tuple[Paper, list[Finding]]],
    disagreements: list[str],
    seed: int,
    versions: dict[str, str],
    *,
    own_formula: bool = False,
) -> str:
    claims = [claim for _, findings in papers for claim in findings]
    templates = Environment(
        loader=FunctionLoader(lambda name: files(__package__).joinpath(name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    templates.globals.update(
        summaries=_summaries,
        dependency_graph=dependency_graph,
        typeset=typeset,
        picture=picture,
        STATUSES=STATUSES,
        CONSISTENCY_CHECKS=CONSISTENCY_CHECKS,
    )
    return templates.get_template("report.html").render(
        claims=claims,
        seed=seed,
        own_formula=own_formula,
        is_built_in=is_built_in,
        papers=papers,
        counts=Counter(map(_summaries.status, claims)),
        disagreements=disagreements,
        versions=versions,
        tolerance=TOLERANCE,
        false_alarm_rate=FALSE_ALARM_RATE,
    )
