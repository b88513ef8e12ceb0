"""A model and its policies, turned into the record that the kernel reads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout import model as m
from wearout.common._errors import quoted, suggestion
from wearout.sim._arrays import Floats
from wearout.sim.builtin.kernel import _records as records
from wearout.sim.builtin.kernel._records import BY_CAP, BY_LIMIT, DAMAGE, DRAWN, OPERATING, REPAIR, REPLACEMENT, Plan
from wearout.sim.builtin.planning._policy_table import PolicyTable, columns
from wearout.sim.builtin.planning._rules import RULES, Last, kind_of
from wearout.sim.builtin.planning._system import TIE, System, averaged_roles, require_cycles
from wearout.sim.variates._families import CONSTANT, POOLED, sampler_of

METHODS = ("events", "fast")

MOST_SHOCKS = 500_000_000
"""In one batch of cycles. Batches of costly cycles shrink, down to a single cycle."""

MOST_POOLED_SHOCKS = 30_000_000
"""The same where the shocks are drawn outside the kernel, which is slower."""

_ONE_GROUP = 2**61


@dataclass(frozen=True)
class Job:
    system: System
    table: PolicyTable
    seed: int
    fast: bool
    plan: Plan

    @property
    def name(self) -> str:
        return str(self.table.policies[0]) if len(self.table) == 1 else f"these {len(self.table):,} policies"


def is_fast(method: Any) -> bool:
    if not isinstance(method, str) or method not in METHODS:
        raise m.WearoutError(f"unknown method {quoted(method)}: {suggestion(method, METHODS)}")
    return method == "fast"


def prepare(model: m.Model, policies: Sequence[m.Policy], seed: int, *, fast: bool = False) -> Job:
    for policy in policies:
        require_cycles(policy)
    if fast:
        model.costs._require_one_rate("the method 'fast'")
    table, cap = PolicyTable(policies), max(policy.n for policy in policies)
    stages = int(min(cap, m.MAX_FAILURES))
    system = System.of(model, stages, stages if cap == math.inf else stages - 1)
    plan = np.zeros(1, records.PLAN)[0]
    _describe_model(plan, system)
    _describe_policies(plan, table)
    _describe_columns(plan, system, table, fast)
    if fast:
        _describe_fast_method(plan, system, table)
    for clock in (OPERATING, REPAIR):
        plan["carried"][records.UP + 2 * clock] |= plan["plays"][clock]
        plan["carried"][records.FACTOR + clock] = plan["states"][clock]
    return Job(system, table, seed, fast, plan)


def keep_cycles_whole(job: Job) -> None:
    """Play each cycle to the highest cap, so that no policy has a say in what is drawn."""
    job.plan["plays_whole"] = True
    job.plan["bounds"][: job.plan["stages"] + 1] = math.inf


def most_shocks(system: System) -> int:
    is_pooled = any(sampler_of(system.distributions[role])[0] == POOLED for role in (OPERATING, DAMAGE))
    return MOST_POOLED_SHOCKS if is_pooled else MOST_SHOCKS


def _describe_model(plan: Plan, system: System) -> None:
    plan["families"], plan["scales"], plan["shapes"] = zip(*map(sampler_of, system.distributions), strict=True)
    plan["mechanism"], plan["wears"] = (system.shocks.code, system.shocks.wears) if system.shocks else (DRAWN, False)
    plan["threshold"], plan["tie"] = system.threshold, TIE
    plan["mean_repair"], plan["delay_chance"] = system.distributions[REPAIR].mean, system.delay_chance
    for clock, (factors, chances, ratios, surcharges) in enumerate(system.trends):
        plan["factors"][clock, : len(factors)] = factors
        plan["states"][clock] = len(ratios)
        plan["cumulative_chances"][clock, : len(ratios)] = np.cumsum(chances)
        plan["steps"][clock, : len(ratios)] = 1 / ratios
        plan["surcharges"][clock, : len(ratios)] = surcharges
    plan["first_surcharge"] = system.model.costs._highest_reward - system.model.costs._first_reward
    plan["stages"], plan["repairs"] = (len(trend.factors) for trend in system.trends)
    plan["plays"], plan["group_size"], plan["most_shocks"] = True, _ONE_GROUP, most_shocks(system)


def _describe_policies(plan: Plan, table: PolicyTable) -> None:
    caps = [int(min(policy.n, m.MAX_FAILURES + 1)) for policy in table.policies]
    plan["policies"], plan["kinds"], plan["finite_limits"] = len(table), len(table.kinds), table.finite_limits
    plan["uncapped"] = any(policy.n == math.inf for policy in table.policies)
    plan["caps"][: len(table)] = caps
    plan["limits"][: len(table.limits)] = [limit * TIE for _, limit in table.limits]
    plan["first_policy"][: len(table.limits) + 1] = [*table.first_policies, len(table)]
    kinds = [kind for kind, _ in table.limits]
    for index, kind in enumerate(table.kinds):
        rule, first = RULES[kind], kinds.index(kind)
        need = records.UP_TO_LIMIT if (rule.clock, rule.last) == (OPERATING, Last.CUT) else records.WHOLE
        plan["by_kind"][index] = rule.clock, rule.gauge, need, first, first + kinds.count(kind)
        plan["carried"][rule.gauge] = True
    plan["bounds"][: plan["stages"] + 1] = -1
    for policy, cap in zip(table.policies, caps, strict=True):
        # Limits come in rising order.
        plan["bounds"][:cap, table.kinds.index(kind_of(policy))] = policy.limit * TIE


def _describe_columns(plan: Plan, system: System, table: PolicyTable, fast: bool) -> None:
    plan["columns"] = records.ZEROS
    plan["columns"][records.REPLACEMENT_COLUMNS, :2] = 1, records.PERIOD
    for width in range(1, records.COLUMNS + 1):
        plan["columns"][records.SIFTED_COLUMNS + width - 1, : 1 + width] = width, *records.SIFTED + 2 + np.arange(width)
    for index, kind in enumerate(table.kinds):
        for ending in (BY_LIMIT, BY_CAP):
            rows = list(columns(system, fast, kind, ending).values())
            plan["columns"][2 * index + ending, : 1 + len(rows)] = len(rows), *rows
        plan["carried"][list(columns(system, fast, kind, BY_CAP).values())] = True


@np.errstate(all="ignore")
def _describe_fast_method(plan: Plan, system: System, table: PolicyTable) -> None:
    plan["families"][REPLACEMENT], plan["scales"][REPLACEMENT] = CONSTANT, system.distributions[REPLACEMENT].mean
    plan["mean_wait"] = system.delay_chance * system.distributions[records.DELAY].mean
    plan["averages"] = system.knows_stage_means, True
    for clock, trend in enumerate(system.trends):
        limiting = [(kind, limit) for kind, limit in table.limits if clock not in averaged_roles(system, kind)]
        plan["plays"][clock] = bool(limiting)
        # The excess of a period far longer than the limit says little, unless that period is played out.
        scales = [math.inf if RULES[kind].last is Last.FINISHED else limit for kind, limit in limiting]
        plan["control_scales"][clock] = max(scales, default=0.0)
        if clock == REPAIR or not system.shocks:
            growth = (trend.chances @ (1 / trend.ratios)) ** trend.steps(clock) if len(trend.ratios) else 1.0
            plan["base_means"][clock] = system.distributions[clock].mean
            plan["means"][clock, : len(trend.factors)] = plan["base_means"][clock] * trend.factors * growth
            plan["states"][clock] *= bool(limiting)
    if system.shocks and system.knows_stage_means:
        stages = plan["stages"]
        plan["means"][OPERATING, :stages], plan["hazards"][:stages] = stage_means(system, system.trends[0].factors)
        plan["asks_means"], plan["skips_shocks"] = plan["states"][OPERATING] > 0, system.shocks.can_skip
        plan["wear_worth"] = system.shocks.wear_worth
        for index, kind in enumerate(table.kinds):
            averaged = OPERATING in averaged_roles(system, kind)
            plan["by_kind"][index, records.NEED] = records.NOTHING if averaged else records.UP_TO_LIMIT


@np.errstate(all="ignore")
def stage_means(system: System, factors: Floats) -> tuple[Floats, Floats]:
    """The mean length of a stage of shocks, by Wald's identity, and the hazard of each of its shocks."""
    counts = np.exp(system.log_shocks(factors))
    return system.distributions[OPERATING].mean * counts, -np.log1p(-1 / counts)
