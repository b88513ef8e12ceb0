"""Reasons not to trust an interval.

A sample cannot show what it has missed, so the model is consulted as well. None of this enters an estimate.
"""

import math
from dataclasses import replace

import numpy as np

from wearout.sim._arrays import Floats
from wearout.sim.builtin._sums import PolicySample
from wearout.sim.builtin.kernel._records import CONTROL, DELAY, FAILURES, OPERATING, REPAIR, REPLACEMENT, TOTALS
from wearout.sim.builtin.planning._rules import Last, kind_of
from wearout.sim.builtin.planning._system import SystemUnderPolicy
from wearout.sim.builtin.results import _stage_moments as stages
from wearout.sim.estimation._ratio import Estimate

FEW_CYCLES = 200

_NAMES = {OPERATING: "operating time", REPAIR: "repair time", REPLACEMENT: "replacement time", DELAY: "delay"}
_UNSEEN = 3
"""An event that no cycle had may yet be expected this many times in a run, at 95% confidence."""
_DISTRUST = "do not trust the interval"


@np.errstate(all="ignore")
def interval_warnings(system: SystemUnderPolicy, sample: PolicySample, estimate: Estimate) -> list[str]:
    if estimate.stderr == 0 or estimate.is_exact:
        return []
    if estimate.stderr == math.inf:
        if sample.cycles == 1:
            return ["one cycle is too few to estimate an error"]
        return [f"all {sample.cycles:,} cycles were alike, though others may differ, so the error is unknown"]
    reach, sizes = _reach_and_sizes(system, sample)
    reasons = [
        *_rare_events(system, sample, estimate, reach, sizes),
        _rare_delay(system, sample, estimate, reach, sizes)
        or _heavy_tail(system, sample, estimate, reach, sizes)
        or _dominant_cycle(sample, estimate),
    ]
    if sample.cycles < FEW_CYCLES:
        reasons = [f"{sample.cycles} cycles are too few to trust the interval", *reasons[:-1]]
    return [reason for reason in reasons if reason]


@np.errstate(all="ignore")
def paired_warnings(system: SystemUnderPolicy, sample: PolicySample, estimate: Estimate, stderr: float) -> list[str]:
    """What is too rare to move a policy's own estimate may still outweigh the smaller ``stderr`` of a difference."""
    if estimate.stderr == 0 or estimate.is_exact or not 0 < stderr < estimate.stderr:
        return []
    return list(
        filter(None, _rare_events(system, sample, replace(estimate, stderr=stderr), *_reach_and_sizes(system, sample)))
    )


def _reach_and_sizes(system: SystemUnderPolicy, sample: PolicySample) -> tuple[dict[int, Floats], dict[int, Floats]]:
    return stages.log_reach(system, sample), {role: stages.log_sizes(system, role) for role in _NAMES}


def _rare_events(
    system: SystemUnderPolicy,
    sample: PolicySample,
    estimate: Estimate,
    reach: dict[int, Floats],
    sizes: dict[int, Floats],
) -> list[str | None]:
    return [
        _rare_stage(system, sample, estimate, reach, sizes),
        _rare_states(system, sample, estimate, reach) or _rare_failure(system, sample, estimate),
        _rare_early_end(system, sample, estimate, sizes) or _rare_later_failure(system, sample, estimate, sizes),
    ]


def _rare_stage(
    system: SystemUnderPolicy,
    sample: PolicySample,
    estimate: Estimate,
    reach: dict[int, Floats],
    sizes: dict[int, Floats],
) -> str | None:
    """Periods that the run met seldom or never, and that would yet move the cost rate by a standard error."""
    for role in (OPERATING, REPAIR):
        visits = sample.reached[role]
        common = visits >= min(stages.FEW_VISITS, sample.cycles)
        if common.all():
            continue
        shifts = reach[role] + sizes[role][0] + np.log(abs(estimate.weights[role]))
        if estimate.slopes.any() and common.any():
            # The control variate accounts for a few more periods of an ordinary size, as for the common ones.
            common |= sizes[role][0] <= sizes[role][0][common].max() + math.log(2)
        shifts[common] = -np.inf
        if np.logaddexp.reduce(shifts, initial=-np.inf) > math.log(estimate.stderr):
            stage = int(np.argmax(shifts >= min(shifts.max(), math.log(estimate.stderr))))
            return (
                f"rare stages weigh more than the standard error: {visits[stage]} of {sample.cycles:,} cycles reached "
                f"the {_NAMES[role]} of stage {stage + 1}; the estimate may be far off, so {_DISTRUST}"
            )
    return None


def _rare_states(
    system: SystemUnderPolicy, sample: PolicySample, estimate: Estimate, reach: dict[int, Floats]
) -> str | None:
    """A rare run of the state that lengthens a stage most, so that it may outweigh all the others."""
    trend = system.trends[OPERATING]
    if not system.shocks or not len(trend.ratios):
        return None
    steps = trend.steps(OPERATING)
    state = int(system.log_shocks(trend.ratios ** -steps[-1]).argmax())
    run = steps * np.log(trend.chances[state])
    chances = reach[OPERATING] + run
    means = stages.log_sizes(system, OPERATING, trend.ratios[state] ** -steps)[0]
    rare = (run < 0) & (chances + math.log(sample.cycles) < math.log(stages.FEW_VISITS))
    if (rare & (chances + means + np.log(abs(estimate.weights[OPERATING])) > math.log(estimate.stderr))).any():
        return f"rare runs of states move the threshold so far that they may outweigh the cycles seen: {_DISTRUST}"
    return None


def _rare_failure(system: SystemUnderPolicy, sample: PolicySample, estimate: Estimate) -> str | None:
    if estimate.means[FAILURES] > 0:
        return None
    if stages.log_fits(system, OPERATING)[0] + np.log(abs(estimate.weights[FAILURES])) > math.log(estimate.stderr):
        return f"no cycle had a failure, but the charge for one weighs more than the standard error: {_DISTRUST}"
    return None


def _rare_later_failure(
    system: SystemUnderPolicy, sample: PolicySample, estimate: Estimate, sizes: dict[int, Floats]
) -> str | None:
    """Under T, the first stage that cycles began but none finished. Its failure is charged, and may end the cycle."""
    if kind_of(system.policy) != "T":
        return None
    failed = np.append(sample.reached[OPERATING][1:], sample.cycles - sample.ended_by_limit)
    stage = int(np.count_nonzero(failed))
    if not 0 < stage < len(failed):
        return None
    chance = math.log(failed[stage - 1] / sample.cycles) + stages.log_fits(system, OPERATING)[stage]
    lost = np.exp(sizes[OPERATING][0, stage]) / 2 if stage + 1 == system.policy.n else 0.0
    shift = np.log(abs(estimate.weights[FAILURES] - lost * estimate.weights[OPERATING]))
    if min(chance, math.log(_UNSEEN / sample.cycles)) + shift > math.log(estimate.stderr):
        return f"no cycle had a failure in stage {stage + 1}, but one may outweigh the standard error: {_DISTRUST}"
    return None


def _rare_early_end(
    system: SystemUnderPolicy, sample: PolicySample, estimate: Estimate, sizes: dict[int, Floats]
) -> str | None:
    """Where nearly all cycles end in one stage and hardly vary, one that the limit ends sooner weighs much."""
    rule, visits = system.rule, sample.reached[OPERATING]
    last = int(np.count_nonzero(visits == sample.cycles)) - 1
    if system.policy.limit == math.inf or (visits[last + 1 :] >= stages.FEW_VISITS).any():
        return None
    may_cut_last = rule.clock == OPERATING and rule.last is Last.CUT and not sample.ended_by_limit
    fits = stages.log_fits(system, rule.clock)[: last + may_cut_last]
    chance = min(-np.expm1(fits.sum()), _UNSEEN / sample.cycles)
    lost = {OPERATING: sizes[OPERATING][0, : last + 1], REPAIR: sizes[REPAIR][0, :last], DELAY: sizes[DELAY][0]}
    shifts = np.concatenate([each[-1:] + np.log(abs(estimate.weights[role])) for role, each in lost.items()])
    shift = np.logaddexp.reduce(shifts, initial=np.log(abs(estimate.weights[FAILURES])))
    if np.log(chance) + shift > math.log(estimate.stderr):
        return f"no cycle reached the limit early, but one that does may outweigh the standard error: {_DISTRUST}"
    return None


def _rare_delay(
    system: SystemUnderPolicy,
    sample: PolicySample,
    estimate: Estimate,
    reach: dict[int, Floats],
    sizes: dict[int, Floats],
) -> str | None:
    seldom = not system.fast and np.exp(reach[DELAY][0]) * system.delay_chance * sample.cycles < stages.FEW_VISITS
    if seldom and reach[DELAY][0] + sizes[DELAY][0, 0] + np.log(abs(estimate.weights[DELAY])) > math.log(
        estimate.stderr
    ):
        return f"delays are too rare for {sample.cycles:,} cycles, but weigh more than the standard error: {_DISTRUST}"
    return None


def _heavy_tail(
    system: SystemUnderPolicy,
    sample: PolicySample,
    estimate: Estimate,
    reach: dict[int, Floats],
    sizes: dict[int, Floats],
) -> str | None:
    """The mean of n cycles is near normal only when n is well above their squared skewness."""
    log_cycles = math.log(sample.cycles)
    seen_variance = 2 * math.log(estimate.stderr) + log_cycles
    for role, name in _NAMES.items():
        first, second, third = sizes[role]
        heavy = second - 2 * first > math.log(2.5)
        if not heavy.any() or system.is_averaged(role) or estimate.weights[role] == 0:
            continue
        heavy &= reach[role] + log_cycles >= math.log(stages.FEW_VISITS)
        if not heavy.any():
            continue
        weight = math.log(abs(estimate.weights[role]))
        variance = max(np.logaddexp.reduce((reach[role] + second)[heavy]) + 2 * weight, seen_variance)
        skewness = np.logaddexp.reduce((reach[role] + third)[heavy]) + 3 * weight - 1.5 * variance
        if 2 * skewness + math.log(10) > log_cycles:
            return f"the {name}s have too heavy a tail for {sample.cycles:,} cycles: {_DISTRUST}"
    return None


def _dominant_cycle(sample: PolicySample, estimate: Estimate) -> str | None:
    """One cycle that accounts for much of the variance shows that the variance itself is not known."""
    influence = float((sample.farthest[:TOTALS] * abs(estimate.weights)).max())
    # The extremes are of the totals as they were played, so they are held against the spread before any control.
    explained = (
        abs(float(estimate.weights @ estimate.slopes)) * math.sqrt(sample.products[CONTROL, CONTROL])
        if estimate.slopes.any()
        else 0
    )
    share = (influence / math.hypot(estimate.stderr * sample.cycles, explained)) ** 2
    if share > max(0.05, FEW_CYCLES / sample.cycles):
        return f"a single cycle makes up much of the variance, a sign of a heavy tail or a rare event: {_DISTRUST}"
    return None
