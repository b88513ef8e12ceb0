"""All that is measured of one paper. It depends on the seed and on no other paper."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from wearout.model import WearoutError
from wearout.validation._claims._comparison import Check, Measurements
from wearout.validation._claims._paper import Claim, Paper
from wearout.validation._evidence._findings import Evidence
from wearout.validation._judging._engine_agreement import EngineCheck, check_engines
from wearout.validation._measuring._simulations import Simulations


@dataclass(frozen=True)
class MeasuredClaim:
    readings: list[list[Measurements]]
    """For each reading and then each correction, what each of its checks found."""
    follows: bool
    """Whether some reading is what the claim's premises give."""


@dataclass(frozen=True)
class MeasuredPaper:
    claims: list[MeasuredClaim]
    self_check: list[EngineCheck]


def measure_paper(paper: Paper, seed: int, threads: int, after_claim: Callable[[], object] = tuple) -> MeasuredPaper:
    simulations, claims = Simulations(seed, threads), []
    for claim in paper.claims:
        readings = [
            [_measure_check(check, simulations, each is claim._readings[0]) for check in each._checks]
            for each in (*claim._readings, *claim._corrections)
        ]
        claims.append(MeasuredClaim(readings, _follows(claim, readings[: len(claim._readings)])))
        after_claim()
    checks = [each for system in paper._self_check for each in check_engines(simulations, paper.name, system)]
    return MeasuredPaper(claims, checks)


def _measure_check(check: Check, simulations: Simulations, primary: bool) -> Measurements:
    try:
        with np.errstate(all="ignore"):
            return check._measure(simulations, primary=primary)
    except WearoutError as error:
        note = f"cannot be evaluated: {error}"
        return Measurements(
            already_judged=[Evidence(kind="point", system="", label="", verdict="ill-posed", note=note)]
        )


def _follows(claim: Claim, readings: list[list[Measurements]]) -> bool:
    if claim._derived is None:
        return True
    for part in (part for reading in readings for part in reading):
        with suppress(WearoutError), np.errstate(all="ignore"):
            if part.difference_from(claim._derived) is None:
                return True
    return False
