"""An audit from start to finish: measure everything, adjust for the whole run, then judge."""

import numbers
from collections.abc import Callable
from dataclasses import replace

from wearout.model import WearoutError
from wearout.model._errors import quoted, suggestion
from wearout.validation import _judge
from wearout.validation._claims import Examination, Paper, Reading
from wearout.validation._findings import Finding
from wearout.validation._lab import Lab
from wearout.validation._papers import CASES, PAPERS
from wearout.validation._report import Report
from wearout.validation._selfcheck import EngineCheck, check_engines
from wearout.validation._statistics import FALSE_ALARM_RATE, holm

DEFAULT_SEED = 1


def validate(
    *papers: str | Paper,
    seed: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Report:
    """Judge the claims of ``papers``: built-in ones by name, or your own. With none, all five built-in papers.

    ``seed`` is 1 unless given. ``progress`` is called with the steps done and their total.
    """
    chosen = _chosen(papers)
    lab = Lab(
        DEFAULT_SEED if seed is None else _whole("seed", seed, least=0),
        None if threads is None else _whole("threads", threads, least=1),
    )
    readings = [(paper, claim, reading) for paper in chosen for claim in paper.claims for reading in claim.readings]
    cases = [(paper.name, case) for paper in chosen if PAPERS.get(paper.name) is paper for case in CASES[paper.name]]
    if not readings and not cases:
        raise WearoutError("there is nothing to validate: give the paper at least one claim")
    report_progress = progress or (lambda done, total: None)
    steps = len(readings) + len(cases)

    examinations: list[Examination | str] = []
    for paper, claim, reading in readings:
        report_progress(len(examinations), steps)
        examinations.append(_examine(reading, lab.within(paper.name, claim.id, reading._name)))
    checks: list[EngineCheck] = []
    for done, (name, case) in enumerate(cases, len(readings)):
        report_progress(done, steps)
        checks += check_engines(lab.within(name, case.name), name, case)
    report_progress(steps, steps)
    return _judged(chosen, examinations, checks, lab.seed)


def _judged(papers: list[Paper], examinations: list[Examination | str], checks: list[EngineCheck], seed: int) -> Report:
    groups = [[] if isinstance(each, str) else each.comparisons for each in examinations]
    comparisons = [comparison for group in groups for comparison in group]
    p_claims = holm([_judge.p_against_claim(each) for each in comparisons])
    p_agreement = holm([*map(_judge.p_against_agreement, comparisons), *(check.p_value for check in checks)])
    evidence = map(_judge.weigh, comparisons, p_claims, p_agreement)
    weighed = zip(examinations, [[next(evidence) for _ in group] for group in groups], strict=True)

    findings: list[Finding] = []
    for paper in papers:
        for claim in paper.claims:
            outcomes = [_judge.outcome(reading, *next(weighed)) for reading in claim.readings]
            findings.append(_judge.finding(paper.name, claim, outcomes, findings))
    adjusted = zip(checks, p_agreement[len(comparisons) :], strict=True)
    self_check = tuple(replace(check, p_value=p, agree=p > FALSE_ALARM_RATE) for check, p in adjusted)
    return Report(papers=tuple(papers), claims=tuple(findings), seed=seed, _self_check=self_check)


def _examine(reading: Reading, lab: Lab) -> Examination | str:
    try:
        return reading._examine(lab)
    except WearoutError as error:
        return f"cannot be evaluated: {error}"


def _chosen(papers: tuple[str | Paper, ...]) -> list[Paper]:
    chosen: dict[str, Paper] = {}
    for each in papers or PAPERS:
        paper = PAPERS.get(each.strip().lower()) if isinstance(each, str) else each
        if not isinstance(paper, Paper):
            raise WearoutError(f"unknown paper {quoted(each)}: {suggestion(each, PAPERS)}")
        if chosen.setdefault(paper.name, paper) is not paper:
            raise WearoutError(f"two papers are named {quoted(paper.name)}: rename one")
    return list(chosen.values())


def _whole(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise WearoutError(f"{name} must be a whole number, {least} or more, not {quoted(value)}")
    return int(value)
