"""A report as a terminal summary."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from wearout.model._formats import printable
from wearout.validation._findings import Evidence, Finding
from wearout.validation._report import Report

_STYLES = {"holds": "green", "fails": "bold red", "undecided": "yellow", "ill-posed": "magenta"}


def summary(report: Report, *, cells: bool) -> Iterator[RenderableType]:
    """A line or two for each claim; with ``cells``, also every cell under the reading that decides it."""
    width = max((len(claim.id) for claim in report.claims), default=0)
    for paper in report.papers:
        yield Text.assemble(_text(paper.name, "bold"), "  ", _text(paper.authors, "dim"))
        if cells and paper.title:
            yield _text(paper.title, "italic")
        claims = [claim for claim in report.claims if claim.paper == paper.name]
        if not claims:
            yield _indented(_text("prints no numbers; its model is in the self-check"))
        for claim in claims:
            if cells:
                yield from _in_full(claim)
            else:
                row = Table.grid(Column(width=width), Column(width=9), Column(overflow="fold"), padding=(0, 1))
                row.add_row(_text(claim.id), _verdict(claim.verdict), _text(_one_line(claim)))
                yield _indented(row)
        yield ""
    yield from _closing(report)
    if not cells:
        yield _text("For every cell, name one paper or add --cells.", "dim")


def _one_line(claim: Finding) -> str:
    if len(claim.outcomes) == 1:
        return claim.summary
    if claim.verdict == "fails":
        every = "both" if len(claim.outcomes) == 2 else f"all {len(claim.outcomes)}"
        return f"{claim.summary} ({every} readings fail)"
    return f"{claim.summary} (reading: {claim.reading})"


def _in_full(claim: Finding) -> Iterator[RenderableType]:
    yield ""
    yield Text.assemble(_text(claim.id, "bold"), " ", _verdict(claim.verdict), ": ", _text(claim.statement))
    for each in claim.outcomes:
        slip = " (supposes an extraction slip)" if each.extraction_slip else ""
        if len(claim.outcomes) > 1:
            yield _indented(Text.assemble(_text(f"Reading '{each.reading}'{slip} "), _verdict(each.verdict)))
        yield _indented(_text(each.summary), 4)
        if each.reading == claim.reading and each.evidence:
            yield from _cells(each.evidence)
    if claim.regret and claim.verdict != "holds":
        yield _indented(_text(f"Searched {claim.regret.searched}."), 4)
    if claim.inherits:
        yield _indented(_text(f"Rests on {', '.join(claim.inherits)}, which fails."), 4)


def _cells(evidence: Sequence[Evidence]) -> Iterator[RenderableType]:
    notes = Counter(cell.note for cell in evidence if cell.note)
    marks = {note: f" [{number}]" for number, note in enumerate(notes, 1)}
    numbers = (Column(name, justify="right", overflow="fold") for name in ("printed", "exact", "simulated ± s.e."))
    table = Table(Column(overflow="fold"), *numbers, "verdict", box=None, pad_edge=False, header_style="dim")
    for cell in evidence:
        verdict = _verdict(cell.verdict) + marks.get(cell.note, "")
        table.add_row(_text(cell.label), _text(cell.printed), _exact(cell), _simulated(cell), verdict)
    yield _indented(table, 4)
    for note, count in notes.items():
        yield _indented(_text(f"{marks[note].strip()} {note} ({count} of {len(evidence)})", "dim"), 4)


def _exact(cell: Evidence) -> str:
    """Two digits more than were printed, so that rounding can be told from truncation; none beyond the error."""
    if cell.exact is None:
        return "-"
    decimals = _decimals(cell.high - cell.low) + 2 if math.isfinite(cell.high - cell.low) else 6
    return f"{cell.exact:.{min(decimals, _decimals(cell.error or 0))}f}"


def _simulated(cell: Evidence) -> str:
    if cell.simulated is None or cell.stderr is None:
        return "-"
    decimals = min(_decimals(cell.stderr) + 1, 10)
    stderr = f"{cell.stderr:.{decimals}f}" if decimals < 7 else f"{cell.stderr:.1e}"
    return f"{cell.simulated:.{decimals}f} ± {stderr}"


def _decimals(size: float) -> int:
    """The decimal place of the first digit of ``size``."""
    return max(0, -math.floor(math.log10(size))) if 1e-15 < size < math.inf else 15


def _closing(report: Report) -> Iterator[RenderableType]:
    if disagreements := report._disagreements():
        yield _text("SELF-CHECK FAILED: the two engines disagree. This is a fault in wearout.", "bold red")
        yield from (_indented(_text(line)) for line in disagreements[:10])
        if len(disagreements) > 10:
            yield _indented(_text(f"and {len(disagreements) - 10} more, which --json lists"))
    elif checks := report._self_check:
        models = len({(each.paper, each.model) for each in checks})
        policies = len({each.policy.kind for each in checks})
        yield _text(f"Self-check: the engines agree on {models} model{'s' * (models > 1)} under {policies} policies.")
    counts: Counter[str] = Counter(claim.verdict for claim in report.claims)
    words = {"holds": "hold", "fails": "fail"}
    tally = ", ".join(f"{counts[v]} {words.get(v, v) if counts[v] > 1 else v}" for v in _STYLES if counts[v])
    yield _text(f"Claims: {tally or 'none'}. Seed {report.seed}.")


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def _verdict(verdict: str) -> Text:
    return Text.assemble((verdict, _STYLES[verdict]))


def _indented(part: RenderableType, spaces: int = 2) -> Padding:
    return Padding(part, (0, 0, 0, spaces), expand=False)
