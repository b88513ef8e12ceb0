"""Policy ``T,N=1`` for a drawn lifetime. The core would try inversions beside a kink, which cannot help here."""

import numpy as np

from wearout.analytic.numerics._log_terms import EPS, Floats
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import Model, Times


def age_curve(model: Model, life: Times, limits: Floats) -> Curve:
    stage, costs, pause = stage_of(life, "operating"), model.costs, model.replacement.mean
    law, u = stage.law, stage.factors.log_mean_factors(1)[0]
    y = np.log(limits) - u
    failures, uptime = law.cdf(y), np.exp(u) * law.partial_mean(y) + limits * np.exp(law.log_sf(y))
    charges, length = costs.replacement + costs.replacement_rate * pause + costs.failure * failures, uptime + pause
    # A sharp law magnifies the rounding of its argument.
    slack = 4 * EPS * (1 + np.abs(y))
    shift = law.cdf(y + slack) - law.cdf(y - slack)
    doubt = np.full_like(y, 256 * EPS + law.defect)
    error = (doubt * (charges + costs.reward_rate * uptime) + costs.failure * shift) / length
    return Curve(
        cost_rate=((charges - costs.reward_rate * uptime) / length)[:, None],
        error=error[:, None],
        uptime=uptime[:, None],
        downtime=np.zeros((len(y), 1)),
        delay=np.zeros((len(y), 1)),
        failures=failures[:, None],
        availability=(uptime / length)[:, None],
        doubt=doubt[:, None],
        endless=np.zeros((len(y), 1), bool),
    )
