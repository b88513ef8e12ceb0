"""An audit from start to finish: measure everything, adjust for the whole run, then judge."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace

import numpy as np

from wearout.common._arguments import checked_seed, checked_threads
from wearout.common._errors import quoted, suggestion
from wearout.common._files import PathLike
from wearout.common._garbage import collecting_seldom
from wearout.model import WearoutError
from wearout.model.cycles import CycleModel
from wearout.validation import _corrections, _cycle_models
from wearout.validation._built_in import NAMES, built_in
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
from wearout.validation._measure import MeasuredPaper
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._paper_files import is_file, papers_in
from wearout.validation._processes import SharedPapers
from wearout.validation._reports._report import Report

DEFAULT_SEED = 1

_Measured = list[tuple[Reading, list[Measurements]]]


def validate(
    *papers: Paper | PathLike | CycleModel,
    seed: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Report:
    """Judge the claims of papers against exact values and simulation.

    Parameters
    ----------
    *papers : Paper, str, path or model
        A paper of your own, the name of a built-in one, a ``.toml`` paper file, or a ``.py`` file that defines papers
        and is run as code. A cycle's model, or a file that gives one, has its formula held against its loop. With
        none, all five built-in papers are judged.
    seed : int, optional
        The seed of every simulation; 1 if left out.
    threads : int, optional
        The cores to use; all if left out. The claims of the built-in papers are shared among processes. It changes no
        result.
    progress : callable, optional
        Called with the number of claims done and their total.

    Returns
    -------
    Report
        A finding for each claim.

    Examples
    --------
    >>> from wearout.validation import validate
    >>> report = validate("examples/my_paper.py")
    >>> report.all_hold, report.engines_agree
    (True, True)
    """
    seed = DEFAULT_SEED if seed is None else checked_seed(seed)
    threads = checked_threads(threads)
    with collecting_seldom(), ExitStack() as files:
        given = _given(papers, files)
        shared = files.enter_context(closing(SharedPapers({*filter(None, map(_name, given or NAMES))}, seed, threads)))
        shared.start()
        chosen = _chosen(given)
        total = sum(len(paper.claims) for paper in chosen)
        if not total:
            raise WearoutError("there is nothing to validate: give the paper at least one claim")
        measured = shared.measure(chosen, lambda done: progress and progress(done, total))
        shared.close()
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


def _name(given: object) -> str | None:
    """Of the built-in paper that is meant, if any."""
    name = given.strip().lower() if isinstance(given, str) else None
    return name if name in NAMES else None


def _chosen(papers: list[object]) -> list[Paper]:
    chosen: dict[str, Paper] = {}
    for each in papers or NAMES:
        paper = built_in(name) if (name := _name(each)) else each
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
