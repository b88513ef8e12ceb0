"""Findings in words and rounded numbers, for the terminal and the HTML report alike."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from wearout.validation._evidence._findings import VERDICTS, Evidence, Finding, ReadFormula

_MOST_OTHERS = 3
_RESULTS = ("lemma", "theorem", "table", "optimum")


def tally(claims: Sequence[Finding]) -> str:
    counts = Counter("is a tie" if claim.tie else claim.verdict for claim in claims)
    words, kinds = {"holds": "hold", "is a tie": "are ties", "fails": "fail"}, (VERDICTS[0], "is a tie", *VERDICTS[1:])
    parts = ", ".join(f"{counts[v]} {words.get(v, v) if counts[v] > 1 else v}" for v in kinds if counts[v])
    return f"{len(claims)} claim{'s' * (len(claims) != 1)}" + (f": {parts}" if parts else "")


def status(claim: Finding) -> str:
    """The verdict, with failures told apart as "root" or "inherited", and "qualified" for one that holds with a but."""
    if claim.tie:
        return "tie"
    if claim.verdict == "holds" and claim.latex_agrees is False:
        return "mismatch"
    if claim.verdict == "fails":
        return "root" if claim.root else "inherited"
    return "qualified" if claim._qualified else claim.verdict


def results(claims: Sequence[Finding], verdict: str) -> list[str]:
    """What a paper is cited for, as against the steps on the way: the ids of those with this verdict."""
    return [
        claim.id + " (under some readings)" * claim._qualified
        for claim in claims
        if claim.id.startswith(_RESULTS) and claim.verdict == verdict
    ]


def costliest(claims: Sequence[Finding]) -> Finding | None:
    """The failed claim with the greatest regret; a stated optimum, if there is one, as readers would follow that."""
    costly = {
        claim.id: (claim.id.startswith("optimum"), claim.regret.extra_cost)
        for claim in claims
        if claim.verdict == "fails" and claim.regret and claim.regret.extra_cost > 0
    }
    return max((claim for claim in claims if claim.id in costly), key=lambda claim: costly[claim.id], default=None)


def remarks(claim: Finding) -> list[str]:
    """What would mend a claim, and what narrows its fault down."""
    first, *others = [each.change for each in claim.suggestions] or [""]
    mends = [f"suggestion: {first}"] * bool(first) + [f"or: {each}" for each in others[:_MOST_OTHERS]]
    return [*mends, *claim.diagnosis]


def tried_on(claim: Finding) -> str:
    """A system that is a variation of the first is named by its change alone."""
    first, *others = claim.tried_on
    name = first.rpartition(" (")[0]
    changes = (
        each.removeprefix(f"{name} ").rpartition(" (")[0] if each.startswith(f"{name} with ") else each
        for each in others
    )
    return "; ".join([first, *changes])


def grouped(formulas: Sequence[ReadFormula]) -> list[ReadFormula]:
    """Each formula once, with the definitions and meanings that it has on any system."""
    groups: dict[tuple[str, str, str], list[ReadFormula]] = {}
    for each in formulas:
        groups.setdefault((each.latex, each.against, each.exact), []).append(each)
    return [
        replace(
            group[0],
            **{
                name: tuple(dict.fromkeys(entry for each in group for entry in getattr(each, name)))  # type: ignore[arg-type]
                for name in ("conditions", "definitions", "symbols", "notes")
            },
        )
        for group in groups.values()
    ]


def has_evidence(claims: Sequence[Finding], kind: str) -> bool:
    return any(each.kind == kind for claim in claims for each in claim.evidence)


def rests_on_simulation(claims: Sequence[Finding]) -> bool:
    return any(each.exact is None and each.cycles for claim in claims for each in claim.evidence)


def held_against(claims: Sequence[Finding], own_formula: bool) -> str:
    if all(each.exact is None for claim in claims for each in claim.evidence) and rests_on_simulation(claims):
        return "Each is held against simulation alone."
    if own_formula:
        return "Each is compared with the model's own formula and a simulation of its loop."
    return "Each is compared with an exact engine and an independent simulator."


def regret_text(row: Evidence) -> str:
    if row.regret is None:
        return "-"
    share = f" ({100 * row.relative_regret:.2g}%)" if row.relative_regret and row.relative_regret < 0.995 else ""
    return f"{row.regret:.3g}{share}"


def exact_text(cell: Evidence) -> str:
    """Two digits more than were printed, so that rounding can be told from truncation; none beyond the error."""
    if cell.exact is None:
        return "-"
    if cell.kind != "cell" or cell.high is None or cell.low is None:
        return f"{cell.exact:.7g}"
    decimals = _decimals(cell.high - cell.low) + 2
    return f"{cell.exact:.{min(decimals, _decimals(cell.error or 0))}f}"


def simulated_text(cell: Evidence) -> str:
    if cell.simulated is None or cell.stderr is None:
        return "-"
    if not 1e-12 < cell.stderr < 1e6:
        return f"{cell.simulated:.10g} ± {cell.stderr:.2g}"
    decimals = min(_decimals(cell.stderr) + 1, 10)
    stderr = f"{cell.stderr:.{decimals}f}" if decimals < 7 else f"{cell.stderr:.1e}"
    return f"{cell.simulated:.{decimals}f} ± {stderr}"


def _decimals(size: float) -> int:
    """The decimal place of the first digit of ``size``."""
    return max(0, -math.floor(math.log10(size))) if 1e-15 < size < math.inf else 15
