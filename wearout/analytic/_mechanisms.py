"""The stage law for each way in which a period can come about."""

from collections.abc import Callable
from typing import Any

from wearout import model
from wearout.analytic._cumulative import CumulativeStage
from wearout.analytic._shock_stages import DeltaStage, ExtremeStage
from wearout.analytic._stages import DrawnStage, Stage

_STAGES: dict[type, Callable[[Any, str], Stage]] = {
    model.Times: DrawnStage,
    model.ExtremeShocks: ExtremeStage,
    model.CumulativeShocks: CumulativeStage,
    model.DeltaShocks: DeltaStage,
}


def stage_of(periods: model.Periods, clock: str) -> Stage:
    return _STAGES[type(periods)](periods, clock)
