"""A model and its policies, turned into the record that the kernel reads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearout import model as m
from wearout.sim import _layout as layout
from wearout.sim._cells import Cells, columns
from wearout.sim._layout import BY_CAP, BY_LIMIT, DAMAGE, OPERATING, REPAIR, REPLACEMENT, Floats, Plan
from wearout.sim._mechanisms import DRAWN
from wearout.sim._problem import TIE, System, averaged_roles, require_cycles
from wearout.sim._rules import RULES, Last, kind_of

MOST_SHOCKS = 500_000_000
"""In one batch of cycles. Batches of costly cycles shrink, down to a single cycle."""

MOST_POOLED_SHOCKS = 30_000_000
"""The same where the shocks are drawn outside the kernel, which is slower."""

_MOST_ERLANG_TERMS = 8
_ONE_GROUP = 2**61


@dataclass(frozen=True)
class Job:
    system: System
    cells: Cells
    seed: int
    fast: bool
    plan: Plan

    @property
    def name(self) -> str:
        return str(self.cells.policies[0]) if len(self.cells) == 1 else f"these {len(self.cells):,} policies"


def prepare(
    model: m.Model, policies: Sequence[m.Policy], seed: int, *, fast: bool = False, repair_last: bool = False
) -> Job:
    """With ``repair_last``, the N-th failure is repaired too, and no cycle is counted."""
    for policy in policies:
        require_cycles(policy)
    cells, cap = Cells(policies), max(policy.n for policy in policies)
    stages = int(min(cap, m.MAX_FAILURES))
    system = System.of(model, stages, stages if repair_last or cap == math.inf else stages - 1)
    plan = np.zeros(1, layout.PLAN)[0]
    _describe_model(plan, system)
    _describe_policies(plan, cells, repair_last)
    _describe_columns(plan, system, cells, fast)
    if fast:
        _describe_shortcuts(plan, system, cells)
    for clock in (OPERATING, REPAIR):
        plan["carried"][layout.UP + 2 * clock] |= plan["plays"][clock]
        plan["carried"][layout.FACTOR + clock] = plan["states"][clock]
    return Job(system, cells, seed, fast, plan)


def _describe_model(plan: Plan, system: System) -> None:
    plan["families"], plan["scales"], plan["shapes"] = zip(*map(_sampler, system.distributions), strict=True)
    plan["mechanism"], plan["wears"] = (system.shocks.code, system.shocks.wears) if system.shocks else (DRAWN, False)
    plan["threshold"], plan["tie"] = system.threshold, TIE
    plan["mean_repair"], plan["delay_chance"] = system.distributions[REPAIR].mean, system.delay_chance
    for clock, (factors, chances, ratios) in enumerate(system.trends):
        plan["factors"][clock, : len(factors)] = factors
        plan["states"][clock] = len(ratios)
        plan["cumulative_chances"][clock, : len(ratios)] = np.cumsum(chances)
        plan["steps"][clock, : len(ratios)] = 1 / ratios
    plan["stages"], plan["repairs"] = (len(trend.factors) for trend in system.trends)
    plan["plays"], plan["group_size"] = True, _ONE_GROUP
    pooled = layout.POOLED in plan["families"][[OPERATING, DAMAGE]]
    plan["most_shocks"] = MOST_POOLED_SHOCKS if pooled else MOST_SHOCKS


def _sampler(distribution: m.Distribution) -> tuple[int, float, float]:
    """Family, scale and shape."""
    match distribution:
        case m.Constant():
            return layout.CONSTANT, distribution.mean, 0.0
        case m.Exponential():
            return layout.ERLANG, distribution.mean, 1.0
        case m.Uniform():
            return layout.UNIFORM, distribution.high, distribution.low / distribution.high
        case m.Gamma():
            few_terms = distribution.shape.is_integer() and distribution.shape <= _MOST_ERLANG_TERMS
            return layout.ERLANG if few_terms else layout.GAMMA, distribution.scale, distribution.shape
        case m.Weibull():
            return layout.WEIBULL, distribution.scale, distribution.shape
        case m.Lognormal():
            return layout.LOGNORMAL, distribution.scale, distribution.sigma
        case _:
            return layout.POOLED, 0.0, 0.0


def _describe_policies(plan: Plan, cells: Cells, repair_last: bool) -> None:
    caps = [int(min(policy.n, m.MAX_FAILURES + 1)) + repair_last for policy in cells.policies]
    plan["cells"], plan["watches"], plan["finite_limits"] = len(cells), len(cells.kinds), cells.finite_limits
    plan["uncapped"] = any(policy.n == math.inf for policy in cells.policies)
    plan["caps"][: len(cells)] = caps
    plan["limits"][: len(cells.limits)] = [limit * TIE for _, limit in cells.limits]
    plan["first_cell"][: len(cells.limits) + 1] = [*cells.first_cells, len(cells)]
    kinds = [kind for kind, _ in cells.limits]
    for watch, kind in enumerate(cells.kinds):
        rule, first = RULES[kind], kinds.index(kind)
        need = layout.UP_TO_LIMIT if (rule.clock, rule.last) == (OPERATING, Last.CUT) else layout.WHOLE
        plan["watch"][watch] = rule.clock, rule.gauge, need, first, first + kinds.count(kind)
        plan["carried"][rule.gauge] = True
    plan["bounds"][: plan["stages"] + 1] = -1
    for policy, cap in zip(cells.policies, caps, strict=True):
        # Limits come in rising order.
        plan["bounds"][:cap, cells.kinds.index(kind_of(policy))] = policy.limit * TIE


def _describe_columns(plan: Plan, system: System, cells: Cells, fast: bool) -> None:
    plan["columns"] = layout.ZEROS
    plan["columns"][layout.REPLACEMENT_COLUMNS, :2] = 1, layout.PERIOD
    for width in range(1, layout.COLUMNS + 1):
        plan["columns"][layout.SIFTED_COLUMNS + width - 1, : 1 + width] = width, *layout.SIFTED + 2 + np.arange(width)
    for watch, kind in enumerate(cells.kinds):
        for ending in (BY_LIMIT, BY_CAP):
            rows = list(columns(system, fast, kind, ending).values())
            plan["columns"][2 * watch + ending, : 1 + len(rows)] = len(rows), *rows
        plan["carried"][list(columns(system, fast, kind, BY_CAP).values())] = True


@np.errstate(all="ignore")
def _describe_shortcuts(plan: Plan, system: System, cells: Cells) -> None:
    plan["families"][REPLACEMENT], plan["scales"][REPLACEMENT] = layout.CONSTANT, system.distributions[REPLACEMENT].mean
    plan["mean_wait"] = system.delay_chance * system.distributions[layout.DELAY].mean
    plan["averages"] = system.knows_stage_means, True
    for clock, trend in enumerate(system.trends):
        watching = [(kind, limit) for kind, limit in cells.limits if clock not in averaged_roles(system, kind)]
        plan["plays"][clock] = bool(watching)
        # The luck of a period far longer than the limit says little, unless that period is played out.
        scales = [math.inf if RULES[kind].last is Last.FINISHED else limit for kind, limit in watching]
        plan["luck_scales"][clock] = max(scales, default=0.0)
        if clock == REPAIR or not system.shocks:
            growth = (trend.chances @ (1 / trend.ratios)) ** trend.steps(clock) if len(trend.ratios) else 1.0
            plan["base_means"][clock] = system.distributions[clock].mean
            plan["means"][clock, : len(trend.factors)] = plan["base_means"][clock] * trend.factors * growth
            plan["states"][clock] *= bool(watching)
    if system.shocks and system.knows_stage_means:
        stages = plan["stages"]
        plan["means"][OPERATING, :stages], plan["hazards"][:stages] = stage_means(system, system.trends[0].factors)
        plan["asks_means"], plan["skips_shocks"] = plan["states"][OPERATING] > 0, system.shocks.can_skip
        plan["wear_worth"] = system.shocks.wear_worth
        for watch, kind in enumerate(cells.kinds):
            averaged = OPERATING in averaged_roles(system, kind)
            plan["watch"][watch, layout.NEED] = layout.NOTHING if averaged else layout.UP_TO_LIMIT


@np.errstate(all="ignore")
def stage_means(system: System, factors: Floats) -> tuple[Floats, Floats]:
    """The mean length of a stage of shocks, by Wald's identity, and the hazard of each of its shocks."""
    assert system.shocks
    counts = np.exp(system.shocks.log_count(system.threshold * factors))
    return system.distributions[OPERATING].mean * counts, -np.log1p(-1 / counts)
