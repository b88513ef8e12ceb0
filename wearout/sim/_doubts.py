"""Reasons not to trust an interval, and not to start a run at all.

A sample cannot show what it has missed, so the model is consulted as well. None of this enters an estimate.
"""

import math
from dataclasses import replace

import numpy as np

from wearout.model import Policy, WearoutError
from wearout.sim import _stages as stages
from wearout.sim._batch import SHOCK_ADVICE
from wearout.sim._estimate import Estimate
from wearout.sim._layout import DELAY, FAILURES, LUCK, OPERATING, REPAIR, REPLACEMENT, TOTALS, Floats
from wearout.sim._ledger import Tally
from wearout.sim._plan import Job
from wearout.sim._problem import Problem
from wearout.sim._rules import Last, kind_of

FEW_CYCLES = 200

_NAMES = {OPERATING: "operating time", REPAIR: "repair time", REPLACEMENT: "replacement time", DELAY: "delay"}
_UNSEEN = 3
"""An event that no cycle had may yet be expected this many times in a run, at 95% confidence."""
_DISTRUST = "do not trust the interval"


def refuse_endless_stage(job: Job) -> None:
    """Refuse at once if every cycle must sit through too many shocks. The kernel finds the other cases."""
    if job.system.shocks:
        # Of each kind, the policy with the largest limit and, for that, the largest cap.
        for policy in {kind_of(policy): policy for policy in job.cells.policies}.values():
            _refuse_endless_stage(job, policy)


@np.errstate(all="ignore")
def _refuse_endless_stage(job: Job, policy: Policy) -> None:
    problem, most = Problem.under(job.system.model, policy, job.fast), int(job.plan["most_shocks"])
    assert problem.shocks
    trend, shortened = problem.trends[OPERATING], job.fast and problem.knows_stage_means
    counts = stages.log_shocks(
        problem, trend.factors[: None if policy.limit == math.inf and not len(trend.ratios) else 1]
    )
    horizon = policy.limit if shortened else problem.longest(OPERATING)
    drawn = np.minimum(counts, np.log(horizon) - np.log(min(problem.distributions[OPERATING].mean, 1e300)))
    skipped = problem.is_averaged(OPERATING) or (shortened and problem.shocks.can_skip)
    endless = (counts > 700) & (problem.longest(OPERATING) == math.inf)
    for stage in np.flatnonzero(endless | ((drawn > math.log(most)) & (not skipped)))[:1]:
        if endless[stage]:
            advice = f"lower N to {stage}, " * bool(stage) + "change the threshold, or end the cycle with a T limit"
            reason = f"never ends, as {problem.shocks.endless}; {advice}"
        else:
            can_hurry = (
                not job.fast and problem.knows_stage_means and (policy.limit == math.inf or problem.shocks.can_skip)
            )
            advice = "use the fast method, " * can_hurry + SHOCK_ADVICE
            reason = (
                f"needs about {math.exp(min(drawn[stage], 709)):.0e} shocks, and at most {most:,} are drawn; {advice}"
            )
        raise WearoutError(f"cannot simulate {policy}: stage {stage + 1} {reason}")


@np.errstate(all="ignore")
def doubts(problem: Problem, tally: Tally, found: Estimate) -> list[str]:
    if found.stderr == 0 or found.is_exact:
        return []
    if found.stderr == math.inf:
        if tally.cycles == 1:
            return ["one cycle is too few to estimate an error"]
        return [f"all {tally.cycles:,} cycles were alike, though others may differ, so the error is unknown"]
    reach, sizes = _outline(problem, tally)
    reasons = [
        *_rarities(problem, tally, found, reach, sizes),
        _rare_delay(problem, tally, found, reach, sizes)
        or _heavy_tail(problem, tally, found, reach, sizes)
        or _dominant_cycle(tally, found),
    ]
    if tally.cycles < FEW_CYCLES:
        reasons = [f"{tally.cycles} cycles are too few to trust the interval", *reasons[:-1]]
    return [reason for reason in reasons if reason]


@np.errstate(all="ignore")
def paired_doubts(problem: Problem, tally: Tally, found: Estimate, stderr: float) -> list[str]:
    """What is too rare to move a policy's own estimate may still outweigh the smaller ``stderr`` of a difference."""
    if found.stderr == 0 or found.is_exact or not 0 < stderr < found.stderr:
        return []
    return list(filter(None, _rarities(problem, tally, replace(found, stderr=stderr), *_outline(problem, tally))))


def _outline(problem: Problem, tally: Tally) -> tuple[dict[int, Floats], dict[int, Floats]]:
    return stages.log_reach(problem, tally), {role: stages.log_sizes(problem, role) for role in _NAMES}


def _rarities(
    problem: Problem, tally: Tally, found: Estimate, reach: dict[int, Floats], sizes: dict[int, Floats]
) -> list[str | None]:
    return [
        _rare_stage(problem, tally, found, reach, sizes),
        _rare_states(problem, tally, found, reach) or _rare_failure(problem, tally, found),
        _rare_early_end(problem, tally, found, sizes) or _rare_later_failure(problem, tally, found, sizes),
    ]


def _rare_stage(
    problem: Problem, tally: Tally, found: Estimate, reach: dict[int, Floats], sizes: dict[int, Floats]
) -> str | None:
    """Periods that the run met seldom or never, and that would yet move the cost rate by a standard error."""
    for role in (OPERATING, REPAIR):
        visits = tally.reached[role]
        shifts = reach[role] + sizes[role][0] + np.log(abs(found.weights[role]))
        common = visits >= min(stages.FEW_VISITS, tally.cycles)
        if found.slopes.any() and common.any():
            # Luck accounts for a few more periods of an ordinary size, as it does for the common ones.
            common |= sizes[role][0] <= sizes[role][0][common].max() + math.log(2)
        shifts[common] = -np.inf
        if np.logaddexp.reduce(shifts, initial=-np.inf) > math.log(found.stderr):
            stage = int(np.argmax(shifts >= min(shifts.max(), math.log(found.stderr))))
            return (
                f"rare stages weigh more than the standard error: {visits[stage]} of {tally.cycles:,} cycles reached "
                f"the {_NAMES[role]} of stage {stage + 1}; the estimate may be far off, so {_DISTRUST}"
            )
    return None


def _rare_states(problem: Problem, tally: Tally, found: Estimate, reach: dict[int, Floats]) -> str | None:
    """A rare run of the state that lengthens a stage most, so that it may outweigh all the others."""
    trend = problem.trends[OPERATING]
    if not problem.shocks or not len(trend.ratios):
        return None
    steps = trend.steps(OPERATING)
    state = int(stages.log_shocks(problem, trend.ratios ** -steps[-1]).argmax())
    run = steps * np.log(trend.chances[state])
    chances = reach[OPERATING] + run
    means = stages.log_sizes(problem, OPERATING, trend.ratios[state] ** -steps)[0]
    rare = (run < 0) & (chances + math.log(tally.cycles) < math.log(stages.FEW_VISITS))
    if (rare & (chances + means + np.log(abs(found.weights[OPERATING])) > math.log(found.stderr))).any():
        return f"rare runs of states move the threshold so far that they may outweigh the cycles seen: {_DISTRUST}"
    return None


def _rare_failure(problem: Problem, tally: Tally, found: Estimate) -> str | None:
    if found.means[FAILURES] > 0:
        return None
    if stages.log_fits(problem, OPERATING)[0] + np.log(abs(found.weights[FAILURES])) > math.log(found.stderr):
        return f"no cycle had a failure, but the charge for one weighs more than the standard error: {_DISTRUST}"
    return None


def _rare_later_failure(problem: Problem, tally: Tally, found: Estimate, sizes: dict[int, Floats]) -> str | None:
    """Under T, the first stage that cycles began but none finished. Its failure is charged, and may end the cycle."""
    if kind_of(problem.policy) != "T":
        return None
    failed = np.append(tally.reached[OPERATING][1:], tally.cycles - tally.ended_by_limit)
    stage = int(np.count_nonzero(failed))
    if not 0 < stage < len(failed):
        return None
    chance = math.log(failed[stage - 1] / tally.cycles) + stages.log_fits(problem, OPERATING)[stage]
    lost = np.exp(sizes[OPERATING][0, stage]) / 2 if stage + 1 == problem.policy.n else 0.0
    shift = np.log(abs(found.weights[FAILURES] - lost * found.weights[OPERATING]))
    if min(chance, math.log(_UNSEEN / tally.cycles)) + shift > math.log(found.stderr):
        return f"no cycle had a failure in stage {stage + 1}, but one may outweigh the standard error: {_DISTRUST}"
    return None


def _rare_early_end(problem: Problem, tally: Tally, found: Estimate, sizes: dict[int, Floats]) -> str | None:
    """Where nearly all cycles end in one stage and hardly vary, one that the limit ends sooner weighs much."""
    rule, visits = problem.rule, tally.reached[OPERATING]
    last = int(np.count_nonzero(visits == tally.cycles)) - 1
    if problem.policy.limit == math.inf or (visits[last + 1 :] >= stages.FEW_VISITS).any():
        return None
    may_cut_last = rule.clock == OPERATING and rule.last is Last.CUT and not tally.ended_by_limit
    fits = stages.log_fits(problem, rule.clock)[: last + may_cut_last]
    chance = min(-np.expm1(fits.sum()), _UNSEEN / tally.cycles)
    lost = {OPERATING: sizes[OPERATING][0, : last + 1], REPAIR: sizes[REPAIR][0, :last], DELAY: sizes[DELAY][0]}
    shifts = np.concatenate([each[-1:] + np.log(abs(found.weights[role])) for role, each in lost.items()])
    shift = np.logaddexp.reduce(shifts, initial=np.log(abs(found.weights[FAILURES])))
    if np.log(chance) + shift > math.log(found.stderr):
        return f"no cycle reached the limit early, but one that does may outweigh the standard error: {_DISTRUST}"
    return None


def _rare_delay(
    problem: Problem, tally: Tally, found: Estimate, reach: dict[int, Floats], sizes: dict[int, Floats]
) -> str | None:
    seldom = not problem.fast and np.exp(reach[DELAY][0]) * problem.delay_chance * tally.cycles < stages.FEW_VISITS
    if seldom and reach[DELAY][0] + sizes[DELAY][0, 0] + np.log(abs(found.weights[DELAY])) > math.log(found.stderr):
        return f"delays are too rare for {tally.cycles:,} cycles, but weigh more than the standard error: {_DISTRUST}"
    return None


def _heavy_tail(
    problem: Problem, tally: Tally, found: Estimate, reach: dict[int, Floats], sizes: dict[int, Floats]
) -> str | None:
    """The mean of n cycles is near normal only when n is well above their squared skewness."""
    log_cycles = math.log(tally.cycles)
    seen_variance = 2 * math.log(found.stderr) + log_cycles
    for role, name in _NAMES.items():
        first, second, third = sizes[role]
        common = reach[role] + log_cycles >= math.log(stages.FEW_VISITS)
        heavy = common & (second - 2 * first > math.log(2.5))
        if problem.is_averaged(role) or found.weights[role] == 0 or not heavy.any():
            continue
        weight = math.log(abs(found.weights[role]))
        variance = max(np.logaddexp.reduce((reach[role] + second)[heavy]) + 2 * weight, seen_variance)
        skewness = np.logaddexp.reduce((reach[role] + third)[heavy]) + 3 * weight - 1.5 * variance
        if 2 * skewness + math.log(10) > log_cycles:
            return f"the {name}s have too heavy a tail for {tally.cycles:,} cycles: {_DISTRUST}"
    return None


def _dominant_cycle(tally: Tally, found: Estimate) -> str | None:
    """One cycle that accounts for much of the variance shows that the variance itself is not known."""
    pull = float((tally.farthest[:TOTALS] * abs(found.weights)).max())
    # The extremes are of the totals as they were played, so they are held against the spread before any control.
    explained = (
        abs(float(found.weights @ found.slopes)) * math.sqrt(tally.products[LUCK, LUCK]) if found.slopes.any() else 0
    )
    share = (pull / math.hypot(found.stderr * tally.cycles, explained)) ** 2
    if share > max(0.05, FEW_CYCLES / tally.cycles):
        return f"a single cycle makes up much of the variance, a sign of a heavy tail or a rare event: {_DISTRUST}"
    return None
