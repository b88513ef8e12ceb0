"""A report as a terminal summary."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from wearout.common._formats import printable
from wearout.validation._built_in import is_built_in
from wearout.validation._evidence._findings import VERDICTS, Evidence, Finding
from wearout.validation._judging._verdicts import CONSISTENCY_CHECKS
from wearout.validation._reports._report import Report
from wearout.validation._reports._summaries import (
    costliest,
    exact_text,
    regret_text,
    remarks,
    results,
    simulated_text,
    tally,
    tried_on,
)

_MOST_CELLS = 100
_TABULATED = ("cell", "row")
_IS = {"holds": "holds", "fails": "fails", "undecided": "is undecided", "ill-posed": "is ill-posed"}
_STYLES = {"holds": "green", "fails": "bold red", "undecided": "yellow", "ill-posed": "magenta"}


def summary(report: Report, *, cells: bool) -> Iterator[RenderableType]:
    """A few lines for each paper; with ``cells``, a line for each claim and for each cell of its tables."""
    for paper in report.papers:
        claims = report._of(paper)
        yield Text.assemble(_text(paper.name, "bold"), "  ", _text(tally(claims)))
        if cells or not is_built_in(paper):
            yield from (_text(line, "italic") for line in (paper.title, paper.authors) if line)
            yield from _each_claim(claims, own=not is_built_in(paper))
        else:
            yield _indented(_in_brief(claims))
        yield ""
    yield from _closing(report)
    if not cells and any(map(is_built_in, report.papers)):
        yield _text("For each claim, name one paper. For the full report, add --out DIR.", "dim")


def _in_brief(claims: Sequence[Finding]) -> Table:
    rows: dict[tuple[str, str], list[str]] = {
        ("root errors", "bold red"): [each.id for each in claims if each.root and not each.tie],
        ("inherit them", "red"): [
            each.id for each in claims if each.verdict == "fails" and not (each.root or each.tie)
        ],
        ("ties", "yellow"): [each.id for each in claims if each.tie],
        **{(str(name), _STYLES[name]): [each.id for each in claims if each.verdict == name] for name in VERDICTS[2:]},
        ("results that hold", "green"): results(claims, "holds"),
    }
    grid = Table.grid(Column(width=17), Column(overflow="fold"), padding=(0, 1))
    for (label, style), ids in rows.items():
        if ids:
            grid.add_row(_text(label, style), _text(", ".join(ids)))
    if costly := costliest(claims):
        grid.add_row(_text("regret"), _text(f"{costly.id}: {costly.regret}"))
    return grid


def _each_claim(claims: Sequence[Finding], *, own: bool) -> Iterator[RenderableType]:
    width = min(max((len(claim.id) for claim in claims), default=0), 24)
    first_tried: dict[tuple[str, ...], Finding] = {}
    for claim in claims:
        row = Table.grid(Column(width=width, overflow="fold"), Column(width=9), Column(overflow="fold"), padding=(0, 1))
        lines = _in_full(claim, first_tried.setdefault(claim.tried_on, claim)) if own else _lines(claim)
        row.add_row(
            _text(claim.id), _text("a tie", "yellow") if claim.tie else _verdict(claim.verdict), _text("\n".join(lines))
        )
        yield _indented(row)
        if table := [each for each in claim.evidence if each.kind in _TABULATED]:
            shown = table if len(table) <= _MOST_CELLS else [c for c in table if c.verdict != "holds"][:_MOST_CELLS]
            yield from _cells(shown) if shown else ()
            if len(shown) < len(table):
                yield _indented(
                    _text(f"{len(table) - len(shown)} values are not shown; --out lists them all", "dim"), 4
                )


def _lines(claim: Finding) -> Iterator[str]:
    yield claim.statement
    if claim._qualified:
        yield f"reading: {claim.reading}"
    if claim.verdict == "holds":
        yield from [claim.summary] * (claim.tie or "simulation alone" in claim.summary)
        return
    yield claim.summary + (f" (none of {len(claim.outcomes)} readings holds)" if len(claim.outcomes) > 1 else "")
    if claim.inherits:
        yield f"inherits from {', '.join(claim.inherits)}" + (", and adds an error of its own" if claim.root else "")
    if claim.regret and claim.regret.extra_cost:
        yield str(claim.regret)


def _in_full(claim: Finding, first_on_its_systems: Finding) -> Iterator[str]:
    """A user's own paper has few claims, and its author wants all that was found."""
    lines = [line for line in _lines(claim) if line != str(claim.regret)]
    lines += [claim.summary] if claim.verdict == "holds" else []
    # A formula that raises does so on every system, and once is enough to read.
    causes = {claim.summary.partition(": ")[2]} - {""}
    for each in claim.evidence:
        if each.verdict == "ill-posed" and each.note.partition(": ")[2] in causes:
            continue
        is_remark = each.exact is None and each.simulated is None and each.kind not in _TABULATED
        if each.verdict != "holds" and is_remark and each.note != claim.summary:
            lines.append(f"{each.label if each.kind in CONSISTENCY_CHECKS else each.system}: {each.note}")
    lines += [*claim.notes, *remarks(claim)]
    lines += [f"{each.reading}: it {_IS[each.verdict]}; {each.summary}" for each in claim.corrections]
    lines += [f"how it was read: {note}" for each in claim.formulas for note in each.notes]
    if claim.tried_on:
        is_first = first_on_its_systems is claim
        lines.append(f"tried on {tried_on(claim) if is_first else f'the same systems as {first_on_its_systems.id}'}")
    yield from dict.fromkeys(filter(None, [*lines, claim.latex_note]))
    if claim.regret and claim.regret.extra_cost and (claim.verdict != "holds" or claim.id == "optimum"):
        yield f"regret on {claim.regret.system}: {claim.regret}"


def _cells(evidence: Sequence[Evidence]) -> Iterator[RenderableType]:
    notes = Counter(cell.note for cell in evidence if cell.note)
    marks = {note: f" [{number}]" for number, note in enumerate(notes, 1)}
    of_optima = evidence[0].kind == "row"
    names = ("printed", "best", "regret") if of_optima else ("printed", "exact", "simulated ± s.e.")
    numbers = (Column(name, justify="right", overflow="fold") for name in names)
    table = Table(Column(overflow="fold"), *numbers, "verdict", box=None, pad_edge=False, header_style="dim")
    for cell in evidence:
        verdict = _verdict(cell.verdict) + marks.get(cell.note, "")
        found = (cell.best, regret_text(cell)) if of_optima else (exact_text(cell), simulated_text(cell))
        table.add_row(*map(_text, (cell.label, cell.printed, *found)), verdict)
    yield _indented(table, 4)
    for note, count in notes.items():
        yield _indented(_text(f"{marks[note].strip()} {note} ({count} of {len(evidence)})", "dim"), 4)


def _closing(report: Report) -> Iterator[RenderableType]:
    if disagreements := report._disagreements():
        if report._own_formula:
            yield _text("The model's formula and its loop disagree. Run wearout validate on its file.", "bold red")
        else:
            yield _text("SELF-CHECK FAILED: the two engines disagree. This is a fault in wearout.", "bold red")
        yield from (_indented(_text(line)) for line in disagreements[:10])
        if len(disagreements) > 10:
            yield _indented(_text(f"and {len(disagreements) - 10} more, which --json lists"))
    elif checks := report._self_check:
        models = len({(each.paper, each.model) for each in checks})
        policies = len({each.policy.kind for each in checks})
        yield _text(f"Self-check: the engines agree on {models} model{'s' * (models > 1)} under {policies} policies.")
    yield _text(f"In all: {tally(report.claims)}. Seed {report.seed}.")


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def _verdict(verdict: str) -> Text:
    return Text.assemble((verdict, _STYLES[verdict]))


def _indented(part: RenderableType, spaces: int = 2) -> Padding:
    return Padding(part, (0, 0, 0, spaces), expand=False)
