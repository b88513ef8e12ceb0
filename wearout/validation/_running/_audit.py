"""An audit: open the papers, measure everything, adjust for the whole run, then judge."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

import numpy as np

from wearout.common._errors import quoted, suggestion
from wearout.model import WearoutError
from wearout.model.cycles import CycleModel
from wearout.papers._files import NAMES, name_of
from wearout.validation import _corrections, _cycle_models
from wearout.validation._built_in import built_in
from wearout.validation._claims._comparison import Measurements
from wearout.validation._claims._paper import Paper, Reading
from wearout.validation._evidence._findings import Finding, Outcome
from wearout.validation._evidence._statistics import FALSE_ALARM_RATE, holm
from wearout.validation._judging._verdicts import (
    judge_claim,
    judge_comparison,
    judge_reading,
    p_against_agreement,
    p_against_claim,
)
from wearout.validation._latex_claims._cross_check import cross_checked
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._paper_files import is_file, papers_in
from wearout.validation._reports._report import Report
from wearout.validation._running._measure import MeasuredPaper
from wearout.validation._running._sharing import measure
from wearout.validation._running._workers import Workers

_Measured = list[tuple[Reading, list[Measurements]]]


def audit(
    papers: Sequence[object], workers: Workers, seed: int, threads: int, progress: Callable[[int, int], object] | None
) -> Report:
    with opened_papers(papers) as chosen:
        total = sum(len(paper.claims) for paper in chosen)
        if not total:
            raise WearoutError("there is nothing to validate: give the paper at least one claim")
        measured = measure(chosen, workers, seed, lambda done: progress and progress(done, total))
        workers.stop()
        return _judged(chosen, measured, seed, threads)


@contextmanager
def opened_papers(papers: Sequence[object]) -> Iterator[list[Paper]]:
    """By name, from files or as they are. A Python file's neighbours can be imported until the block ends."""
    with ExitStack() as files:
        yield _chosen(_given(papers, files))


def _given(papers: Sequence[object], files: ExitStack) -> list[object]:
    given: list[object] = []
    for each in dict.fromkeys(papers) if all(isinstance(each, Hashable) for each in papers) else papers:
        given += files.enter_context(papers_in(each)) if is_file(each) else [each]
    return given


def _judged(papers: list[Paper], measured: list[MeasuredPaper], seed: int, threads: int) -> Report:
    claims = [claim for paper in measured for claim in paper.claims]
    checks = [check for paper in measured for check in paper.self_check]
    comparisons = [each for claim in claims for parts in claim.readings for part in parts for each in part.comparisons]
    p_claims = holm([p_against_claim(each) for each in comparisons])
    p_agreement = holm([*map(p_against_agreement, comparisons), *(check.p_value for check in checks)])
    evidence = map(judge_comparison, comparisons, p_claims, p_agreement)

    def outcome(reading: Reading, parts: list[Measurements]) -> Outcome:
        return judge_reading(reading, parts, [next(evidence) for part in parts for _ in part.comparisons])

    findings: list[Finding] = []
    remaining = iter(claims)
    for paper in papers:
        earlier: dict[str, Finding] = {}
        for claim in paper.claims:
            found = next(remaining)
            readings = list(zip((*claim._readings, *claim._corrections), found.readings, strict=True))
            finding = judge_claim(paper.name, claim, [outcome(*each) for each in readings], found.follows, earlier)
            if finding.verdict in ("fails", "ill-posed") and not claim._corrections and paper._suggests:
                finding = _diagnosed(finding, readings, Simulations(seed, threads))
            earlier[claim.id] = cross_checked(finding, claim, readings)
        findings += earlier.values()
    adjusted = zip(checks, p_agreement[len(comparisons) :], strict=True)
    self_check = tuple(replace(check, p_value=p, agree=p > FALSE_ALARM_RATE) for check, p in adjusted)
    return Report(papers=tuple(papers), claims=tuple(findings), seed=seed, _self_check=self_check)


def _diagnosed(finding: Finding, readings: _Measured, simulations: Simulations) -> Finding:
    reading, parts = readings[[each.verdict for each in finding.outcomes].index(finding.verdict)]
    found = []
    for check, part in zip(reading._checks, parts, strict=True):
        with suppress(WearoutError), np.errstate(all="ignore"):
            found.append(_corrections.diagnose(check, part, simulations))
    suggestions = tuple(each for diagnosis in found for each in diagnosis.suggestions)
    return replace(finding, suggestions=suggestions, diagnosis=tuple(each for part in found for each in part.narrowing))


def _chosen(papers: list[object]) -> list[Paper]:
    chosen: dict[str, Paper] = {}
    for each in papers or NAMES:
        paper = built_in(name) if (name := name_of(each)) else each
        if isinstance(each, CycleModel):
            paper = _cycle_models.paper_of_model(each._cycle.__name__, each)
        if not isinstance(paper, Paper):
            raise WearoutError(
                f"unknown paper {quoted(each)}: {suggestion(each, NAMES)}. "
                "A paper of your own is a file that ends in .toml or .py; for a table, use check"
            )
        if chosen.setdefault(paper.name, paper) is not paper:
            raise WearoutError(f"two papers are named {quoted(paper.name)}: rename one")
    return list(chosen.values())
