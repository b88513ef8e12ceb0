"""A model and a policy, turned into the arrays that the kernel reads."""

import math
from dataclasses import dataclass

import numpy as np

from wearout import model as m
from wearout.sim import _layout as layout
from wearout.sim._mechanisms import MECHANISMS, Mechanism
from wearout.sim._philox import key_for
from wearout.sim._rules import RULES

MOST_SHOCKS = 200_000_000
"""In one batch of cycles. Batches of costly cycles shrink, down to a single cycle."""

MOST_POOLED_SHOCKS = 30_000_000
"""The same where SciPy draws the shocks, which is slower."""


@dataclass(frozen=True)
class Problem:
    model: m.Model
    policy: m.Policy
    seed: int
    distributions: tuple[m.Distribution, ...]  # by role
    plan: layout.Plan

    @property
    def mechanism(self) -> Mechanism:
        assert isinstance(self.model.operating, m.Shocks)
        return MECHANISMS[type(self.model.operating)](self.model.operating)


def prepare(model: m.Model, policy: m.Policy, seed: int, *, repair_last: bool = False) -> Problem:
    """With ``repair_last``, the N-th failure is repaired too, before the cycle ends."""
    if policy.n == policy.limit == math.inf:
        raise m.WearoutError(f"{policy} never replaces, so there is no cycle to simulate: give a finite N or limit")
    stages = int(min(policy.n, m.MAX_FAILURES))
    repairs = stages if repair_last or policy.n == math.inf else stages - 1
    operating, repair = model.operating, model.repair
    if isinstance(repair.trend, m.Explicit) and len(repair.trend.factors) < repairs:
        raise m.WearoutError(f"repair.trend.factors must list {repairs} stages, not {len(repair.trend.factors)}")
    if isinstance(operating, m.Times):
        base, mechanism, threshold = operating.distribution, layout.DRAWN, 1.0
    else:
        base, mechanism, threshold = operating.interval, MECHANISMS[type(operating)].code, operating.threshold
    delay = model.delay if model.delay and model.delay.probability else m.Delay(m.Constant(0), probability=0)
    distributions = (
        base,
        repair.distribution,
        model.replacement,
        delay.distribution,
        getattr(operating, "damage", m.Constant(0)),
    )
    families, *parameters = zip(*map(_sampler, distributions), strict=True)
    pooled = layout.POOLED in (families[layout.OPERATING], families[layout.DAMAGE])
    plan = layout.Plan(
        key=key_for(seed),
        families=np.array(families, np.int64),
        parameters=np.column_stack(parameters),
        mechanism=mechanism,
        threshold=threshold,
        # Zero stays zero under any trend, even where the factor overflows.
        operating_trend=_trend(operating.trend if threshold else m.NoTrend(), stages),
        repair_trend=_trend(repair.trend if repair.distribution.mean else m.NoTrend(), repairs),
        mean_repair=repair.distribution.mean,
        delay_chance=delay.probability,
        rule=RULES[policy.kind],
        limit=policy.limit,
        cap=0 if policy.n == math.inf else stages,
        tie=1 + m.TIE_SLACK,
        most_shocks=MOST_POOLED_SHOCKS if pooled else MOST_SHOCKS,
    )
    return Problem(model, policy, seed, distributions, plan)


def _sampler(distribution: m.Distribution) -> tuple[int, float, float]:
    """Family, scale and shape."""
    match distribution:
        case m.Constant():
            return layout.CONSTANT, distribution.mean, 0.0
        case m.Exponential():
            return layout.EXPONENTIAL, distribution.mean, 0.0
        case m.Uniform():
            return layout.UNIFORM, distribution.high, distribution.low / distribution.high
        case m.Gamma():
            return layout.GAMMA, distribution.scale, distribution.shape
        case m.Weibull():
            return layout.WEIBULL, distribution.scale, distribution.shape
        case m.Lognormal():
            return layout.LOGNORMAL, distribution.scale, distribution.sigma
        case m.SciPyDistribution():
            return layout.POOLED, 0.0, 0.0


def _trend(trend: m.Trend, stages: int) -> layout.Trend:
    if isinstance(trend, m.Multistate):
        chances, ratios = trend._states()
        return layout.Trend(np.ones(stages), np.cumsum(chances), ratios)
    with np.errstate(over="ignore", under="ignore"):
        return layout.Trend(np.exp(trend._log_factors(stages)), np.empty(0), np.empty(0))
