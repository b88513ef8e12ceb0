"""All that is measured of a claim. It depends on the seed, and on nothing that was measured before."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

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


Part = MeasuredClaim | list[EngineCheck]


@dataclass(frozen=True)
class MeasuredPaper:
    claims: list[MeasuredClaim]
    self_check: list[EngineCheck]

    @classmethod
    def of(cls, parts: list[Any]) -> "MeasuredPaper":
        return cls(parts[:-1], parts[-1])


def measure_part(paper: Paper, index: int, simulations: Simulations) -> Part:
    """The claim at this index or, after the last, the self-check."""
    if index == len(paper.claims):
        return [each for system in paper._self_check for each in check_engines(simulations, paper.name, system)]
    claim = paper.claims[index]
    readings = [
        [_measure_check(check, simulations, each is claim._readings[0]) for check in each._checks]
        for each in (*claim._readings, *claim._corrections)
    ]
    return MeasuredClaim(readings, _follows(claim, readings[: len(claim._readings)]))


def _measure_check(check: Check, simulations: Simulations, primary: bool) -> Measurements:
    try:
        with np.errstate(all="ignore"):
            found = check._measure(simulations, primary=primary)
    except WearoutError as error:
        note = f"cannot be evaluated: {error}"
        found = Measurements(
            already_judged=[Evidence(kind="point", system="", label="", verdict="ill-posed", note=note)]
        )
    found.formulas = check._formulas()
    return found


def _follows(claim: Claim, readings: list[list[Measurements]]) -> bool:
    if claim._derived is None:
        return True
    for part in (part for reading in readings for part in reading):
        with suppress(WearoutError), np.errstate(all="ignore"):
            if part.difference_from(claim._derived) is None:
                return True
    return False
