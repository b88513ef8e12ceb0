"""One policy's share of a run, as a ``Simulation``."""

from wearout.sim._doubts import doubts
from wearout.sim._estimate import IS_TIME, estimate, total_stderrs
from wearout.sim._layout import DOWNTIME, FAILURES, UPTIME, WAITING
from wearout.sim._ledger import Tally
from wearout.sim._problem import Problem
from wearout.sim._result import Simulation


def summary(problem: Problem, tally: Tally, seed: int, shortfall: str | None = None) -> Simulation:
    found = estimate(problem, tally)
    stderrs = total_stderrs(problem, tally, found)
    ended_by = {"N": (tally.cycles - tally.ended_by_limit) / tally.cycles}
    if problem.policy.kind != "N":
        ended_by[problem.policy.kind] = tally.ended_by_limit / tally.cycles
    return Simulation(
        policy=problem.policy,
        cost_rate=found.cost_rate,
        stderr=found.stderr,
        interval=(found.cost_rate - found.half_width, found.cost_rate + found.half_width),
        cycles=tally.cycles,
        events=tally.events,
        seed=seed,
        method="fast" if problem.fast else "events",
        uptime=float(found.means[UPTIME]),
        downtime=float(found.means[DOWNTIME]),
        delay=float(found.means[WAITING]),
        failures=float(found.means[FAILURES]),
        cycle_length=found.cycle_length,
        availability=float(found.means[UPTIME]) / found.cycle_length,
        uptime_stderr=stderrs[UPTIME],
        downtime_stderr=stderrs[DOWNTIME],
        delay_stderr=stderrs[WAITING],
        failures_stderr=stderrs[FAILURES],
        cycle_length_stderr=found.stderr_of(IS_TIME),
        ended_by=ended_by,
        warnings=tuple(filter(None, (shortfall, *doubts(problem, tally, found)))),
        notes=problem.model._remarks,
    )
