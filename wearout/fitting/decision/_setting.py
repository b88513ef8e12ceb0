"""What a log does not tell: the costs, the replacement time and the delay."""

import os
from dataclasses import replace
from typing import Any

from wearout.common._errors import non_negative
from wearout.loading import load
from wearout.model import Constant, Costs, Model, WearoutError
from wearout.model.cycles import CycleModel

PLACEHOLDER = Model(Constant(1), costs=Costs(replacement=1))
"""A scenario must have costs. With these, a cost rate is a count of replacements per unit time."""


def setting_of(costs: Any, replacement_time: float | None) -> Model | None:
    """As a model whose operating times are yet to be replaced."""
    if costs is None:
        if replacement_time is not None:
            raise WearoutError("--replacement-time needs costs too: give --replacement-cost, or --costs SCENARIO")
        return None
    model = load(costs) if isinstance(costs, str | os.PathLike) else costs
    if isinstance(model, CycleModel):
        model = _costs_in(model)
    if not isinstance(model, Model):
        model = Model(Constant(1), costs=model)
    if replacement_time is None:
        return model
    return replace(model, replacement=Constant(non_negative("--replacement-time", replacement_time)))


def _costs_in(model: CycleModel) -> Costs:
    """Those of a scenario that ``fit`` wrote from the catalogue."""
    values = model.parameters
    if "last_failure" not in values:
        raise WearoutError("--costs takes a scenario of the built-in model, or of minimal-repair or virtual-age")
    return Costs(replacement=values["planned"], failure=values["repair"])
