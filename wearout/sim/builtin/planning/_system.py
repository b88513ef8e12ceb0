"""A model laid out by role and stage, alone or under one policy."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wearout import model as m
from wearout.sim._arrays import Floats
from wearout.sim.builtin.kernel._records import DELAY, OPERATING, REPAIR, REPLACEMENT
from wearout.sim.builtin.planning._rules import RULES, Rule, kind_of
from wearout.sim.builtin.planning._shock_counts import MECHANISMS, Mechanism

TIE = 1 + m.TIE_SLACK

_NOTHING = m.Constant(0)


class Trend(NamedTuple):
    factors: Floats  # for each stage that may have this period, from 0; all ones for a multistate trend
    chances: Floats = np.empty(0)  # by state; empty for a fixed trend
    ratios: Floats = np.empty(0)
    surcharges: Floats = np.empty(0)

    def steps(self, clock: int) -> Floats:
        """How many changes of state come before each period."""
        return np.arange(len(self.factors), dtype=float) + (clock == REPAIR)


@dataclass(frozen=True)
class System:
    """A model, laid out by role for some number of stages."""

    model: m.Model
    distributions: tuple[m.Distribution, ...]  # by role
    shocks: Mechanism | None
    threshold: float
    trends: tuple[Trend, Trend]  # by clock
    delay_chance: float

    @classmethod
    def of(cls, model: m.Model, stages: int, repairs: int) -> "System":
        operating, repair = model.operating, model.repair
        if isinstance(repair.trend, m.Explicit) and len(repair.trend.factors) < repairs:
            raise m.WearoutError(f"repair.trend.factors must list {repairs} stages, not {len(repair.trend.factors)}")
        if isinstance(operating, m.Times):
            base, shocks, threshold = operating.distribution, None, 1.0
        else:
            base, shocks, threshold = operating.interval, MECHANISMS[type(operating)](operating), operating.threshold
        delay = model.delay
        wait, chance = (delay.distribution, delay.probability) if delay and delay.probability else (_NOTHING, 0.0)
        trends = (
            _trend(operating.trend, stages, model.costs._surcharges("operating"), scales_zero=not threshold),
            _trend(repair.trend, repairs, model.costs._surcharges("repair"), scales_zero=not repair.distribution.mean),
        )
        distributions = base, repair.distribution, model.replacement, wait, getattr(operating, "damage", _NOTHING)
        return cls(model, distributions, shocks, threshold, trends, chance)

    @property
    def knows_stage_means(self) -> bool:
        return self.shocks is None or self.shocks.count_is_exact

    def log_shocks(self, factors: Floats) -> Floats:
        """The mean number of shocks in a stage with each of these factors."""
        assert self.shocks
        return self.shocks.log_count(self.threshold * factors)


@dataclass(frozen=True)
class SystemUnderPolicy(System):
    policy: m.Policy
    fast: bool

    @classmethod
    def under(cls, model: m.Model, policy: m.Policy, fast: bool) -> "SystemUnderPolicy":
        system = System.of(model, int(min(policy.n, m.MAX_FAILURES)), int(min(policy.n - 1, m.MAX_FAILURES)))
        return cls(**vars(system), policy=policy, fast=fast)

    @property
    def rule(self) -> Rule:
        return RULES[kind_of(self.policy)]

    def longest(self, clock: int) -> float:
        return self.rule.longest(clock, self.policy.limit)

    def is_averaged(self, role: int) -> bool:
        return self.fast and role in averaged_roles(self, kind_of(self.policy))


def averaged_roles(system: System, kind: str) -> set[int]:
    """The periods that the fast method replaces by their means: those that have no say in when a cycle ends."""
    roles = {REPAIR, REPLACEMENT, DELAY} | ({OPERATING} if system.knows_stage_means else set())
    return roles if kind == "N" else roles - {RULES[kind].clock}


def require_cycles(policy: m.Policy) -> None:
    if policy.n == policy.limit == math.inf:
        raise m.WearoutError(f"{policy} never replaces, so there is no cycle to simulate: give a finite N or limit")


@lru_cache(maxsize=256)
def _trend(trend: m.Trend, stages: int, surcharges: tuple[float, ...], *, scales_zero: bool) -> Trend:
    # Zero stays zero under any trend, even where the factor overflows.
    if scales_zero and not surcharges:
        trend = m.NoTrend()
    if isinstance(trend, m.Multistate):
        (chances, ratios), possible = trend._states(), np.array(trend.probabilities) > 0
        rates = np.array(surcharges)[possible] if surcharges else np.zeros_like(chances)
        return Trend(np.ones(stages), chances, np.ones_like(ratios) if scales_zero else ratios, rates)
    with np.errstate(over="ignore", under="ignore"):
        return Trend(np.exp(trend._log_factors(stages)))
