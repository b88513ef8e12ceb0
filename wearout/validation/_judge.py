"""From measurements to verdicts."""

from collections.abc import Sequence

from wearout.validation._claims import Claim, Comparison, Examination, Reading
from wearout.validation._findings import Evidence, Finding, Outcome, Verdict
from wearout.validation._statistics import FALSE_ALARM_RATE

LOOSEST_ERROR = 1e-5
"""An exact value confirms a claim only if its own error is within this share of it, or within the claim's width."""

_KINDEST_FIRST: tuple[Verdict, ...] = ("holds", "undecided", "ill-posed", "fails")


def p_against_claim(comparison: Comparison) -> float:
    claimed, estimate = comparison.claimed, comparison.found.estimate
    return estimate.p_value(abs(claimed.distance(estimate.value)) - claimed.noise) if estimate else 1.0


def p_against_agreement(comparison: Comparison) -> float:
    exact, estimate = comparison.found.exact, comparison.found.estimate
    return estimate.p_value_of(exact) if exact and estimate else 1.0


def weigh(comparison: Comparison, p_claim: float, p_agreement: float) -> Evidence:
    """The verdict on one quantity, given its two p-values as adjusted for the whole run."""
    claimed, exact, estimate = comparison.claimed, comparison.found.exact, comparison.found.estimate
    agree = p_agreement > FALSE_ALARM_RATE
    verdict, noise, reason = _verdict(comparison, p_claim <= FALSE_ALARM_RATE, agree)
    notes = (comparison.note, reason, comparison.found.refusal, estimate.doubt if estimate else "")
    return Evidence(
        label=comparison.label,
        verdict=verdict,
        printed=claimed.text,
        low=claimed.low,
        high=claimed.high,
        exact=exact.value if exact else None,
        error=exact.error if exact else None,
        simulated=estimate.value if estimate else None,
        stderr=estimate.stderr if estimate else None,
        cycles=estimate.cycles if estimate else 0,
        p_value=p_claim,
        noise=noise,
        engines_agree=agree,
        note="; ".join(filter(None, notes)),
    )


def _verdict(comparison: Comparison, rejected: bool, agree: bool) -> tuple[Verdict, bool, str]:
    claimed, exact, estimate = comparison.claimed, comparison.found.exact, comparison.found.estimate
    if exact is None:
        return "ill-posed", False, ""
    if not agree:
        return "undecided", False, "the two engines disagree"
    distance = claimed.distance(exact.value)
    gap = abs(distance) - exact.error
    if gap <= claimed.noise:
        if exact.error > max(claimed.high - claimed.low, LOOSEST_ERROR * abs(exact.value)):
            return "undecided", False, "the exact value is too coarse to confirm this"
        return ("holds", True, "off by noise in the last digit") if gap > 0 else ("holds", False, "")
    if rejected and estimate and distance * claimed.distance(estimate.value) > 0:
        return "fails", False, ""
    return "undecided", False, "the exact engine is against it, but simulation cannot resolve the gap"


def outcome(reading: Reading, examination: Examination | str, evidence: Sequence[Evidence]) -> Outcome:
    """One failed cell fails a reading, and it holds only if all do. A string says why it could not be examined."""
    verdicts = [each.verdict for each in evidence]
    verdict: Verdict = "undecided"
    if "fails" in verdicts:
        verdict = "fails"
    elif len(set(verdicts)) <= 1:
        verdict = verdicts[0] if verdicts else "ill-posed"
    if isinstance(examination, str):
        summary, regret = examination, None
    else:
        summary, regret = reading._describe(verdicts.count("holds"), examination), examination.regret
    asides = {
        "off only by last-digit noise": sum(each.noise for each in evidence),
        "undecided": verdicts.count("undecided"),
        "not evaluated": verdicts.count("ill-posed"),
    }
    return Outcome(
        reading=reading._name,
        verdict=verdict,
        summary=summary + "".join(f"; {count} {aside}" for aside, count in asides.items() if count),
        extraction_slip=reading._extraction_slip,
        regret=regret,
        evidence=tuple(evidence),
    )


def finding(paper: str, claim: Claim, outcomes: Sequence[Outcome], earlier: Sequence[Finding]) -> Finding:
    """The reading kindest to the paper decides."""
    deciding = min(outcomes, key=lambda each: _KINDEST_FIRST.index(each.verdict))
    verdict = deciding.verdict
    if verdict == "ill-posed" and any(each.verdict == "fails" for each in outcomes):
        verdict = "undecided"
    failed = {each.id for each in earlier if each.paper == paper and each.verdict == "fails"}
    return Finding(
        paper=paper,
        id=claim.id,
        verdict=verdict,
        statement=claim.statement,
        reading=deciding.reading,
        summary=deciding.summary,
        regret=deciding.regret,
        rests_on=claim.rests_on,
        inherits=tuple(premise for premise in claim.rests_on if premise in failed and verdict == "fails"),
        outcomes=tuple(outcomes),
    )
