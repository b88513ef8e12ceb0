"""From comparisons to verdicts: on a point, on a reading, and on a claim."""

import math
import re
from collections.abc import Mapping, Sequence

from wearout.common._copies import changed
from wearout.validation._claims._comparison import NO_EXACT, Comparison, Measurements
from wearout.validation._claims._paper import Claim, Reading
from wearout.validation._evidence._findings import Evidence, Finding, Outcome, Verdict
from wearout.validation._evidence._statistics import FALSE_ALARM_RATE, ROUNDING, TOLERANCE

_WORST_FIRST: tuple[Verdict, ...] = ("fails", "undecided", "ill-posed", "holds")
_BEST_FIRST: tuple[Verdict, ...] = ("holds", "undecided", "fails", "ill-posed")
_POINTS = re.compile(r"\d+(?= test points)")
CONSISTENCY_CHECKS = ("units", "limit", "bound")


def p_against_claim(each: Comparison) -> float:
    """Simulation counts against a claim only on the side where the exact engine does."""
    exact, simulated = each.claimed.distance(each.exact.value), each.claimed.distance(each.simulated.value)
    counts = each.exact is NO_EXACT or exact * simulated > 0
    return each.simulated.p_value(abs(simulated) - each.claimed.noise) if counts else 1.0


def p_against_agreement(each: Comparison) -> float:
    if each.exact is NO_EXACT:
        return 1.0
    slack = each.claimed.noise if each.about.kind != "cell" else 0
    return each.simulated.p_value(abs(each.simulated.value - each.exact.value) - each.exact.error - slack)


def judge_comparison(each: Comparison, p_claim: float, p_agreement: float) -> Evidence:
    claimed, exact, simulated = each.claimed, each.exact, each.simulated
    agree = p_agreement > FALSE_ALARM_RATE
    verdict: Verdict = "undecided"
    noise, note = False, ""
    if exact is NO_EXACT and simulated.warning:
        note = f"there is no exact value, and simulation cannot be trusted: {simulated.warning}"
    elif exact is NO_EXACT:
        verdict, note = "fails" if p_claim <= FALSE_ALARM_RATE else "holds", "simulation alone"
    elif not agree:
        note = "the two engines disagree"
    elif each.gap > 0 and p_claim <= FALSE_ALARM_RATE:
        verdict = "fails"
    elif each.gap > 0 and each.exact_decides:
        verdict = "fails"
        note = f"exact only: {simulated.warning}" if simulated.warning else "exact only: too small a gap to simulate"
    elif each.gap > 0:
        note = "the exact value differs, but " + (
            f"simulation cannot confirm it: {simulated.warning}" if simulated.warning else "by too little to simulate"
        )
    elif each.about.kind == "cell" and exact.error > max(claimed.high - claimed.low, TOLERANCE * abs(exact.value)):
        note = "the exact value is coarser than the printed one"
    else:
        verdict = "holds"
        noise = each.about.kind == "cell" and abs(claimed.distance(exact.value)) > exact.error + ROUNDING
        note = "noise in the last digits" if noise else simulated.warning and f"exact only: {simulated.warning}"
    seen = simulated.cycles > 0
    return changed(
        each.about,
        verdict=verdict,
        printed=claimed.text,
        low=claimed.low,
        high=claimed.high,
        exact=None if exact is NO_EXACT else exact.value,
        error=None if exact is NO_EXACT else exact.error,
        simulated=simulated.value if seen else None,
        stderr=simulated.stderr if seen else None,
        cycles=simulated.cycles,
        p_value=p_claim if seen else None,
        noise=noise,
        engines_agree=agree,
        note="; ".join(filter(None, [each.about.note, note or simulated.method])),
    )


def judge_reading(reading: Reading, measured: Sequence[Measurements], judged: Sequence[Evidence]) -> Outcome:
    evidence = (*judged, *(each for part in measured for each in part.already_judged))
    verdict = min((each.verdict for each in evidence), key=_WORST_FIRST.index, default=_WORST_FIRST[-1])
    if verdict == "holds":
        noisy = sum(each.noise for each in evidence)
        summary = _joined(measured)
        summary += f" ({noisy} with noise in the last digits)" if noisy else ""
    else:
        summary = _failure_summary([each for each in evidence if each.verdict == verdict], evidence)
    tie = all(part.tie for part in measured)
    if tie and verdict != "holds":
        summary = measured[0].summary_if_holds
    return Outcome(
        reading=reading.name,
        verdict=verdict,
        summary=summary,
        extraction_slip=reading.extraction_slip,
        regret=next((part.regret for part in measured if part.regret), None),
        notes=tuple(note for part in measured for note in part.notes),
        evidence=evidence,
        formulas=tuple(dict.fromkeys(each for part in measured for each in part.formulas)),
        tried_on=tuple(dict.fromkeys(each for part in measured for each in part.tried_on)),
        tie=tie,
        precision=max((part.precision for part in measured if part.precision), default=None),
    )


def _joined(measured: Sequence[Measurements]) -> str:
    """Checks that say the same at different points say it once, with all their points and the weakest precision."""
    alike: dict[str, list[Measurements]] = {}
    for part in measured:
        words = re.sub(r"[\d.]+%", "", part.summary_if_holds) if part.precision else part.summary_if_holds
        key = _POINTS.sub("", words) if len(_POINTS.findall(words)) == 1 else words
        alike.setdefault(key, []).append(part)
    said = []
    for parts in alike.values():
        text = max(parts, key=lambda part: part.precision or 0).summary_if_holds
        total = sum(int(count) for part in parts for count in _POINTS.findall(part.summary_if_holds))
        said.append(_POINTS.sub(str(total), text) if len(_POINTS.findall(text)) == 1 else text)
    return "; ".join(said)


def _failure_summary(against: Sequence[Evidence], evidence: Sequence[Evidence]) -> str:
    if against[0].kind == "row":
        return _rows_summary(against, evidence)
    measured = [each for each in against if each.exact is not None or each.simulated is not None]
    cells = [each for each in evidence if each.kind == "cell"]
    if not measured and against[0].kind == "cell":
        rest = "; the others hold" if len(against) < len(cells) else ""
        count = f"{len(against)} of {len(cells)} values cannot be evaluated{rest}"
        return f"{count}. At {against[0].label}: {against[0].note}"
    if not measured:
        return against[0].note
    worst = max(measured, key=lambda each: (each.kind == "worst", _relative_gap(each)))
    place = f"{worst.label} is" if worst.kind == "optimum" else f"at {worst.label}"
    if worst.kind != "cell" and len({each.system for each in evidence}) > 1:
        place = f"on {worst.system}, {place}"
    said = f"claimed {worst.printed}" if worst.kind == "optimum" else f"printed {worst.printed}"
    text = f"{place} {said}" + ("" if worst.exact is None else f", exact {worst.exact:.7g}")
    if worst.simulated is not None:
        text += f", simulated {worst.simulated:.6g} ± {worst.stderr:.2g}"
    if worst.kind == "cell":
        differing = sum(each.verdict in ("fails", "undecided") for each in cells)
        text = f"{differing} of {len(cells)} values differ; {text}"
    return f"{text} ({worst.note})" if worst.verdict != "fails" or worst.exact is None else text


def _rows_summary(against: Sequence[Evidence], evidence: Sequence[Evidence]) -> str:
    worst = max(against, key=lambda each: each.relative_regret or 0)
    if not worst.best:
        return f"{len(against)} of {len(evidence)} optima cannot be judged. At {worst.label}: {worst.note}"
    text = f"at {worst.label} printed {worst.printed}, but the best is {worst.best}"
    differing = sum(bool(each.best) and each.verdict != "holds" for each in evidence)
    return f"{differing} of {len(evidence)} optima differ; {text}" + f" ({worst.note})" * (worst.verdict != "fails")


def _relative_gap(each: Evidence) -> float:
    true = each.simulated if each.exact is None else each.exact
    assert true is not None and each.low is not None and each.high is not None
    gap = max(each.low - true, true - each.high)
    return gap if each.kind != "point" else gap / (abs(true) + gap) if 0 < gap < math.inf else 0


def judge_claim(
    paper: str,
    claim: Claim,
    judged: Sequence[Outcome],
    follows: bool,
    earlier: Mapping[str, Finding],
) -> Finding:
    """``judged`` has the readings and then the corrections."""
    outcomes, corrections = judged[: len(claim._readings)], judged[len(claim._readings) :]
    deciding = next(each for verdict in _BEST_FIRST for each in outcomes if each.verdict == verdict)
    fails = deciding.verdict == "fails"
    inherits = tuple(each for each in claim._rests_on if fails and earlier[each].verdict == "fails")
    return Finding(
        paper=paper,
        id=claim.id,
        verdict=deciding.verdict,
        statement=claim.statement,
        also=claim._also,
        reading=deciding.reading,
        extraction_slip=deciding.extraction_slip and not fails,
        summary=deciding.summary,
        regret=deciding.regret,
        notes=(*deciding.notes, *filter(None, [claim._note])),
        rests_on=claim._rests_on,
        inherits=inherits,
        root=fails and not (inherits and follows),
        why=claim._why if any(each.verdict == "fails" for each in outcomes) else "",
        printed=("" if outcomes[0].formulas else claim._printed) or _latex(deciding),
        corrected=claim._corrected or (_latex(corrections[0]) if corrections else ""),
        outcomes=tuple(outcomes),
        mended=corrections[0] if corrections else None,
        corrections=tuple(corrections),
        tried_on=deciding.tried_on,
        tie=deciding.tie,
        in_words=claim._in_words,
    )


def _latex(outcome: Outcome) -> str:
    formulas = r",\quad ".join(dict.fromkeys(each.latex for each in outcome.formulas))
    definitions = r",\quad ".join(dict.fromkeys(line for each in outcome.formulas for line in each.definitions))
    return formulas + (rf"\quad\text{{where }}{definitions}" if definitions else "")
