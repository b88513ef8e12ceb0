"""The cost rate of age replacement, ``T,N=1``, for a drawn lifetime. It needs no inversion, even beside a kink."""

import numpy as np

from wearout.analytic.numerics._log_terms import EPS, Floats
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.policies._cycle_costs import replacement_cost
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import Model, Times


def age_curve(model: Model, life: Times, limits: Floats) -> Curve:
    stage, costs, replacement_time = stage_of(life, "operating"), model.costs, model.replacement.mean
    law, u = stage.law, stage.factors.log_mean_factors(1)[0]
    y = np.log(limits) - u
    failures, uptime = law.cdf(y), np.exp(u) * law.partial_mean(y) + limits * np.exp(law.log_sf(y))
    charges, length = replacement_cost(model) + costs.failure * failures, uptime + replacement_time
    shift = law.cdf_rounding(y)
    relative_error = np.full_like(y, 256 * EPS + law.defect)
    error = (relative_error * (charges + costs._first_reward * uptime) + costs.failure * shift) / length
    return Curve(
        cost_rate=((charges - costs._first_reward * uptime) / length)[:, None],
        error=error[:, None],
        uptime=uptime[:, None],
        downtime=np.zeros((len(y), 1)),
        delay=np.zeros((len(y), 1)),
        failures=failures[:, None],
        availability=(uptime / length)[:, None],
        relative_error=relative_error[:, None],
        endless=np.zeros((len(y), 1), bool),
    )
