"""The sums of a user's cycles as results: one policy's ``Simulation``, or the ``Difference`` between two."""

import math
from collections.abc import Sequence

import numpy as np

from wearout.sim._simulation import Simulation
from wearout.sim.cycles._errors import NoCycleError
from wearout.sim.cycles._loop import CycleLoop
from wearout.sim.cycles._sums import CycleSums
from wearout.sim.cycles._watch import NO_TIME
from wearout.sim.cycles.kernel._records import COST, DOWN, SPAN, TALLIES, UP
from wearout.sim.estimation._difference import Difference, paired_difference
from wearout.sim.estimation._ratio import Estimate, ratio_estimate
from wearout.sim.variates._tails import log_moments

_FEW_CYCLES = 200
_DISTRUST = "do not trust the interval"

# For each ratio: the first of its pair of totals, and the weights of its denominator.
_RATIOS = {"cost": (COST, np.array([0.0, 1.0])), "availability": (UP, np.array([1.0, 1.0]))}


def refuse_timeless(loop: CycleLoop, sums: CycleSums) -> None:
    for policy in np.flatnonzero(sums.highest[:, SPAN] == 0)[:1]:
        raise loop.refusal(NoCycleError, int(policy), f"{NO_TIME}\n{loop.program.line}")


def estimate(loop: CycleLoop, sums: CycleSums, policy: int, of: str = "cost") -> Estimate:
    refuse_timeless(loop, sums)
    first, denominator = _RATIOS[of]
    return ratio_estimate(sums.moments(policy, first), np.array([1.0, 0.0]), denominator, is_certain=not sums.is_random)


def summary(loop: CycleLoop, sums: CycleSums, policy: int, shortfall: str | None = None) -> Simulation:
    rate, share = estimate(loop, sums, policy), estimate(loop, sums, policy, "availability")
    means, cycles, program = sums.means[policy].tolist(), sums.cycles, loop.program
    # Where every cycle was alike, others may differ.
    stderrs = np.sqrt(sums.squares[policy] / max(cycles * (cycles - 1.0), 1)).tolist()
    if sums.is_random and rate.covariance is None:
        stderrs = [each or math.inf for each in stderrs]

    def named(values: Sequence[float], first: int, written: set[str]) -> dict[str, float]:
        totals = zip(program.words, range(first, len(means), 2), strict=True)
        return {word: values[at] for word, at in totals if word in written or means[at] or sums.squares[policy, at]}

    tallies, tallies_stderr = (named(each, TALLIES, program.tallies) for each in (means, stderrs))
    is_random_length = share.covariance is not None and not loop.criteria.horizon
    return Simulation(
        policy=loop.policies[policy],
        cost_rate=rate.cost_rate,
        stderr=rate.stderr,
        interval=(rate.cost_rate - rate.half_width, rate.cost_rate + rate.half_width),
        cycles=cycles,
        events=sums.work,
        seed=loop.seed,
        method="events",
        uptime=means[UP],
        downtime=means[DOWN],
        delay=0.0,
        failures=tallies.get("failures"),
        cycle_length=loop.criteria.horizon or share.cycle_length,
        availability=share.cost_rate,
        uptime_stderr=stderrs[UP],
        downtime_stderr=stderrs[DOWN],
        delay_stderr=0.0,
        failures_stderr=tallies_stderr.get("failures"),
        cycle_length_stderr=share.stderr_of(share.is_time) if is_random_length else stderrs[SPAN],
        availability_stderr=share.stderr if means[DOWN] or rate.covariance is None else 0.0,
        ended_by=named(means, TALLIES + 1, program.causes),
        ended_by_stderr=named(stderrs, TALLIES + 1, program.causes),
        tallies=tallies,
        tallies_stderr=tallies_stderr,
        discount=loop.criteria.discount,
        horizon=loop.criteria.horizon,
        warnings=tuple(filter(None, (shortfall, _warning(loop, sums, policy, rate)))),
    )


def difference(loop: CycleLoop, sums: CycleSums, policies: tuple[int, int], of: str, warnings: list[str]) -> Difference:
    estimates = [estimate(loop, sums, each, of) for each in policies]
    (sizes, first), (_, second) = (sums.by_group(each, _RATIOS[of][0]) for each in policies)
    return paired_difference(estimates, sizes, (first, second), warnings)


def _warning(loop: CycleLoop, sums: CycleSums, policy: int, rate: Estimate) -> str | None:
    cycles = sums.cycles
    if rate.is_exact:
        return None
    if rate.covariance is None:
        alike = f"all {cycles:,} cycles were alike, though others may differ, so the error is unknown"
        return "one cycle is too few to estimate an error" if cycles == 1 else alike
    if cycles < _FEW_CYCLES:
        return f"{cycles} cycles are too few to trust the interval"
    # How many standard deviations the farthest cycle lay out, of the cost or of the length.
    moments = sums.moments(policy, COST)
    spreads = np.sqrt(moments.products.diagonal() / cycles)
    scale = max(rate.stderr * math.sqrt(cycles), float((spreads * abs(rate.weights)).max()))
    reach = float((moments.farthest * abs(rate.weights)).max()) / scale if scale else 0.0
    if reach**2 > max(0.05 * cycles, _FEW_CYCLES):
        return f"a single cycle makes up much of the variance, a sign of a heavy tail or a rare event: {_DISTRUST}"
    # A sample understates a heavy tail, so the distributions are consulted too. The cycle may cut their tails off.
    if reach > 1.2 * math.log(cycles):
        for _, second, third in map(log_moments, loop.program.distributions):
            log_skewness = third - 1.5 * second if math.isfinite(second) else second
            if log_skewness > max(math.log(cycles / 100) / 2, math.log(3)):
                return f"a distribution has too heavy a tail for {cycles:,} cycles: {_DISTRUST}"
    return None
