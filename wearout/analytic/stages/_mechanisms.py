"""The stage law for each way in which a period can come about."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from wearout import model
from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.stages._cumulative_shocks import CumulativeStage
from wearout.analytic.stages._independent_shocks import DeltaStage, ExtremeStage

_STAGES: dict[type, Callable[[Any, str], Stage]] = {
    model.Times: DrawnStage,
    model.ExtremeShocks: ExtremeStage,
    model.CumulativeShocks: CumulativeStage,
    model.DeltaShocks: DeltaStage,
}


def stage_of(periods: model.Periods, clock: str, weights: tuple[float, ...] = ()) -> Stage:
    """With ``weights``, each period counts in means and measures by the weight of its state."""
    # A stage of cumulative damage counts its own work and errors, so each use needs a new one.
    return (_new_stage if isinstance(periods, model.CumulativeShocks) else _kept_stage)(periods, clock, weights)


def _new_stage(periods: model.Periods, clock: str, weights: tuple[float, ...]) -> Stage:
    stage = _STAGES[type(periods)](periods, clock)
    if weights:
        stage.factors.weigh_states(weights)
    return stage


_kept_stage = lru_cache(maxsize=256)(_new_stage)
