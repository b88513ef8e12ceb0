"""``simulate``: check the arguments, run batches until the stopping rule is met, and report."""

from collections.abc import Callable
from contextlib import closing
from functools import partial

from wearout.model import Model, Policy, WearoutError, checked_policy
from wearout.model._errors import quoted, real, suggestion
from wearout.sim import _stopping as stopping
from wearout.sim._arguments import checked_seed, checked_threads, whole
from wearout.sim._batch import Tally
from wearout.sim._doubts import doubts, refuse_endless_stage
from wearout.sim._estimate import IS_TIME, estimate, total_stderrs
from wearout.sim._layout import DOWNTIME, FAILURES, UPTIME, WAITING
from wearout.sim._plan import Problem, prepare
from wearout.sim._progress import reporter
from wearout.sim._result import Simulation
from wearout.sim._workers import tallies

METHODS = ("events",)


def simulate(
    model: Model,
    policy: str | Policy,
    *,
    cycles: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    method: str = "events",
    progress: Callable[[int, int], object] | bool | None = None,
) -> Simulation:
    """Estimate a policy's long-run cost rate by playing independent cycles, event by event.

    Give either ``cycles``, or a ``precision``: the half-width of the 95% interval as a fraction of the cost rate.
    With neither, the run is a million cycles, or fewer if they are very long. One ``seed`` gives the same bits on
    any number of ``threads`` (by default, every core). ``progress`` is a function of (cycles done, cycles in all),
    True for a bar or False for none; by default a bar appears on a terminal after a second.
    """
    policy = checked_policy(model, policy)
    if not isinstance(method, str) or method not in METHODS:
        raise WearoutError(f"unknown method {quoted(method)}: {suggestion(method, METHODS)}")
    threads = checked_threads(threads)
    problem = prepare(model, policy, checked_seed(seed))
    most, judge = _stopping_rule(problem, cycles, precision)
    refuse_endless_stage(problem)

    done, outlook = 0, stopping.Outlook(most if precision is None else stopping.LEAST_PRECISION_CYCLES)
    with reporter(progress) as report:
        running = tallies(problem, most, threads, while_waiting=lambda: report(done, outlook.total))
        with closing(running):
            for tally in running:
                done, outlook = tally.cycles, judge(tally)
                report(done, outlook.total)
                if done >= outlook.total:
                    break
    return _summary(problem, tally, method, outlook.shortfall)


def _stopping_rule(
    problem: Problem, cycles: int | None, precision: float | None
) -> tuple[int, Callable[[Tally], stopping.Outlook]]:
    """The most cycles that the run can need, and the judge of each running tally."""
    if cycles is not None and precision is not None:
        raise WearoutError("give either cycles or precision, not both")
    if cycles is not None:
        cycles = whole("cycles", cycles, stopping.MOST_EVENTS)
        return cycles, partial(stopping.for_cycles, problem, cycles=cycles)
    if precision is None:
        return stopping.DEFAULT_CYCLES, stopping.by_default
    precision = real("precision", precision)
    if not 0 < precision < 1:
        raise WearoutError(f"precision must be a fraction between 0 and 1, such as 0.001 for 0.1%, not {precision:g}")
    return stopping.MOST_EVENTS, partial(stopping.for_precision, problem, precision=precision)


def _summary(problem: Problem, tally: Tally, method: str, shortfall: str | None) -> Simulation:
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
        seed=problem.seed,
        method=method,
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
    )
