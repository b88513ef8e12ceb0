"""Writes findings.md and findings.png from a run of the audit: ``python docs/background/findings.py``.

The page holds only what is the same on every machine and for every seed: verdicts, and exact values to a few digits.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from wearout.common._files import write_atomically
from wearout.validation import Finding, Paper, Report, validate
from wearout.validation._reports._summaries import results, status
from wearout.validation._reports.html._plots import draw, lines_of

WORDS = {
    "root": "**fails**, root error",
    "inherited": "fails, inherited",
    "qualified": "holds, with a reading",
    "tie": "a tie",
}
COLOURS = {"holds": "#0b7a5f", "qualified": "#8fd3bd", "tie": "#b8bec6", "inherited": "#f5b48e", "root": "#b3261e"}

INTRODUCTION = """\
# Findings

What the audit finds in five papers. `python docs/background/findings.py` writes this page from a run, and a test
fails if it is out of date. `wearout validate --out DIR` gives the evidence, with the formulas typeset and corrected;
[How the five papers are read](reading-the-papers.md) and [How claims are judged](judging.md) give the rules.

A **root error** has a fault of its own, whatever it also inherits from earlier claims; a fault that a paper repeats
counts each time. A claim that **holds with a reading** is true under the reading named, and not under every other.
A **tie** is a claim that one family of policies is better than another, where their optima are equal on our systems.

A formula that holds agrees with an exact value to 10⁻⁵ at every test point, unless its remarks say that simulation
alone stands behind it. That is evidence on finitely many systems, not a proof.

A language model transcribed the formulas from machine-extracted text. They were not checked against the typeset
papers, so look at the printed page before you cite a fault.

![Verdicts on each paper, and two printed tables against both engines](findings.png)
"""


def page(report: Report) -> str:
    lines = [
        INTRODUCTION,
        "| paper | claims | hold | ties | root errors | inherited | results that fail |",
        "|---" * 7 + "|",
    ]
    for paper in report.papers:
        claims = report._of(paper)
        counts = Counter(map(status, claims))
        failed = ", ".join(f"`{each}`" for each in results(claims, "fails"))
        held = counts["holds"] + counts["qualified"]
        lines.append(
            f"| [{paper.name}](#{paper.name}) | {len(claims)} | {held} | {counts['tie']} | {counts['root']} "
            f"| {counts['inherited']} | {failed} |"
        )
    for paper in report.papers:
        lines += section(paper, report._of(paper))
    return "\n".join(lines) + "\n"


def section(paper: Paper, claims: list[Finding]) -> Iterator[str]:
    yield f"\n## {paper.name}\n\n{paper.authors}, *{paper.title}*.\n"
    yield "| id | claim | verdict | remarks |\n|---|---|---|---|"
    for claim in claims:
        name = f"`{claim.id}`" + "".join(f" ({each})" for each in claim.also)
        cells = name, claim.statement, WORDS.get(status(claim), claim.verdict), " ".join(remarks(claim))
        yield "| " + " | ".join(cells).replace(")*", r")\*").replace("N*", r"N\*") + " |"
    yield "\nLeft out:\n"
    for what, reason in paper.left_out.items():
        yield f"- {what}: {reason}".replace("*", r"\*")


def remarks(claim: Finding) -> Iterator[str]:
    if status(claim) == "qualified":
        yield f"Reading: {claim.reading}{' (a possible extraction slip)' if claim.extraction_slip else ''}."
    if claim.inherits:
        yield f"Inherits from {', '.join(f'`{each}`' for each in claim.inherits)}."
    if claim.why:
        yield claim.why
    yield from (note for note in claim.notes if note.endswith("."))
    if claim.verdict == "holds":
        if any(each.precision for each in claim.outcomes if each.verdict == "holds"):
            yield "Simulation alone stands behind it; the report gives the precision."
        if claim.corrections:
            yield "The corrected cycle needs another form of it, which holds too."
        return
    if cells := [each for each in claim.evidence if each.kind == "cell"]:
        yield f"{sum(each.verdict != 'holds' for each in cells)} of {len(cells)} values differ."
        yield from (f"{each.note}." for each in claim.evidence if each.kind == "bound" and each.verdict == "fails")
        yield from (f"{note[0].upper()}{note[1:]}." for note in claim.notes if not note.endswith("."))
    # A formula's own minimum over a limit can be too flat to be the same on every machine.
    if (regret := claim.regret) and (claim.id.startswith("optimum") or (regret.stated.kind == "N" and claim.root)):
        under = f"Under the first reading ({claim.reading}) it" if claim.id.startswith("optimum-") else "It"
        yield f"{under} leads to {regret.stated}, which truly costs {regret.stated_cost_rate:.5g};"
        yield f"the best is {regret.best}, at {regret.best_cost_rate:.5g}."
    if verdicts := sorted({each.verdict for each in claim.corrections}):
        yield f"{'The' if len(claim.corrections) == 1 else 'Each'} correction {' or '.join(verdicts)}."


def picture(report: Report) -> Figure:
    figure = Figure(figsize=(11, 3.5), layout="constrained")
    bars, *tables = figure.subplots(1, 3, width_ratios=(1, 1, 1))
    names, left = [paper.name for paper in report.papers], [0] * len(report.papers)
    labels = {
        "holds": "holds",
        "qualified": "holds with a reading",
        "tie": "a tie",
        "inherited": "inherited error",
        "root": "root error",
    }
    for kind, colour in COLOURS.items():
        counts = [sum(status(claim) == kind for claim in report._of(paper)) for paper in report.papers]
        bars.barh(names, counts, left=left, color=colour, label=labels[kind], height=0.65)
        left = [a + b for a, b in zip(left, counts, strict=True)]
    bars.invert_yaxis()
    bars.set(title=f"{len(report.claims)} claims in five papers", xlabel="claims", xlim=(0, 1.25 * max(left)))
    bars.legend(frameon=False, fontsize=8, loc="upper right", handlelength=1, borderaxespad=0)
    bars.spines[["top", "right"]].set_visible(False)
    claims = {(claim.paper, claim.id): claim for claim in report.claims}
    draw(tables[0], lines_of(claims["partial-product", "table-5.1"]))
    draw(tables[1], [line for line in lines_of(claims["multistate", "table-1"]) if line[0].n == 15])
    tables[0].set_title("partial-product, Table 5.1")
    tables[1].set_title("multistate, Table 1, N = 15")
    tables[0].legend(frameon=False, fontsize=8)
    return figure


if __name__ == "__main__":
    audit, here = validate(), Path(__file__).parent
    write_atomically(here / "findings.md", page(audit))
    picture(audit).savefig(here / "findings.png", dpi=90, metadata={"Software": None})
