"""A run's sums as results: one policy's ``Simulation``, or the ``Difference`` between two."""

import math
from dataclasses import replace

from wearout.sim._simulation import Simulation
from wearout.sim.builtin._sums import PolicySample, RunSums
from wearout.sim.builtin.kernel._records import DOWNTIME, FAILURES, UPTIME, WAITING
from wearout.sim.builtin.planning._system import SystemUnderPolicy
from wearout.sim.builtin.results._estimate import IS_TIME, estimate_cost_rate, total_stderrs
from wearout.sim.builtin.results._warnings import interval_warnings, paired_warnings
from wearout.sim.estimation._difference import Difference, paired_difference
from wearout.sim.estimation._ratio import share_of_time


def summary(system: SystemUnderPolicy, sample: PolicySample, seed: int, shortfall: str | None = None) -> Simulation:
    estimate = estimate_cost_rate(system, sample)
    stderrs = total_stderrs(system, sample, estimate)
    ended_by = {"N": (sample.cycles - sample.ended_by_limit) / sample.cycles}
    if system.policy.kind != "N":
        ended_by[system.policy.kind] = sample.ended_by_limit / sample.cycles
    return Simulation(
        policy=system.policy,
        cost_rate=estimate.cost_rate,
        stderr=estimate.stderr,
        interval=(estimate.cost_rate - estimate.half_width, estimate.cost_rate + estimate.half_width),
        cycles=sample.cycles,
        events=sample.events,
        seed=seed,
        method="fast" if system.fast else "events",
        uptime=float(estimate.means[UPTIME]),
        downtime=float(estimate.means[DOWNTIME]),
        delay=float(estimate.means[WAITING]),
        failures=float(estimate.means[FAILURES]),
        cycle_length=estimate.cycle_length,
        availability=float(estimate.means[UPTIME]) / estimate.cycle_length,
        uptime_stderr=stderrs[UPTIME],
        downtime_stderr=stderrs[DOWNTIME],
        delay_stderr=stderrs[WAITING],
        failures_stderr=stderrs[FAILURES],
        cycle_length_stderr=estimate.stderr_of(IS_TIME),
        availability_stderr=share_of_time(estimate, UPTIME).stderr,
        ended_by=ended_by,
        ended_by_stderr={name: math.sqrt(p * (1 - p) / max(sample.cycles - 1, 1)) for name, p in ended_by.items()},
        warnings=tuple(filter(None, (shortfall, *interval_warnings(system, sample, estimate)))),
        notes=system.model._remarks,
    )


def difference(sums: RunSums, runs: tuple[Simulation, Simulation]) -> Difference:
    if sums.table[runs[0].policy] == sums.table[runs[1].policy]:
        return Difference(value=0.0, stderr=0.0, interval=(0.0, 0.0), warnings=())
    systems = [SystemUnderPolicy.under(sums.system.model, run.policy, sums.fast) for run in runs]
    samples = [sums.sample(run.policy) for run in runs]
    estimates = list(map(estimate_cost_rate, systems, samples))
    (sizes, first), (_, second) = (sums.by_group(run.policy) for run in runs)
    inherited = [f"{run.policy}: {warning}" for run in runs for warning in run.warnings]
    paired = paired_difference(estimates, sizes, (first, second), inherited)
    warnings = paired.warnings or tuple(
        f"{system.policy}: {warning}"
        for system, sample, estimate in zip(systems, samples, estimates, strict=True)
        for warning in paired_warnings(system, sample, estimate, paired.stderr)
    )
    return replace(paired, warnings=warnings)
