"""The numbers behind the explorer's two pictures."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wearout.common._warnings import silenced
from wearout.model import Model, PolicyFamily, WearoutError
from wearout.optimizer import Optimum
from wearout.plot._curves._exact import CostCurve, along_limit, along_n
from wearout.plot._curves._slices import Slices
from wearout.plot._frame import Floats
from wearout.sweeping import sweep
from wearout.sweeping._notices import BadPoints

_CYCLES = 4000


class RegimeMap(NamedTuple):
    variable: str
    xs: Floats
    ys: Floats
    best: Floats
    """A row for each y: the best value of the variable, or NaN where there is none."""


def cost_curve(model: Any, best: Optimum) -> CostCurve:
    """Around an optimum, which for the built-in model may be that of the sliders' last position."""
    if not isinstance(model, Model):
        slices = Slices(model, None, best, 1, seed=1)
        places, axis = slices.places(0, None, None), slices.axes[0]
        points = [(place,) for place in places.tolist()]
        values = slices.exact(points) if slices.is_exact else slices.simulated(points, _CYCLES)[0]
        policies = [slices.question.policy(point) for point in slices.completed(points)]
        return CostCurve(slices.label(0), axis.is_count, places, policies, values, slices.point[0])
    if PolicyFamily.parse(best.family).limit is not None:
        return along_n(model, best.policy)
    curve = along_limit(model, best.policy)
    return curve._replace(label=curve.label + f", at N = {best.policy.n}" * (best.policy.n < math.inf))


def printed_rates(formula: Callable[[Any, Any], float], model: Any, policies: list[Any]) -> Floats:
    """Raises what the formula does, if it has a value nowhere."""
    values, refusal = np.full(len(policies), np.nan), None
    for place, policy in enumerate(policies):
        try:
            values[place] = formula(model, policy)
        except WearoutError as error:
            refusal = error
    if refusal and np.isnan(values).all():
        raise refusal
    return values


def regime_map(model: Any, family: str, axes: dict[str, Floats], on_progress: Callable[[], object]) -> RegimeMap:
    xs, ys = axes.values()
    with silenced(category=BadPoints):
        table = sweep(model, family, axes, method="exact", workers=1, progress=lambda done, total: on_progress())
    columns = [name for name in table.columns if name.startswith("best_")]
    variable = columns[0].removeprefix("best_")
    if isinstance(model, Model):
        stated = PolicyFamily.parse(family)
        columns, variable = (["best_limit"], stated.kind) if stated.limit is None else (["best_n"], "N")
    return RegimeMap(variable, xs, ys, table[columns[0]].to_numpy(float).reshape(len(xs), len(ys)).T)
