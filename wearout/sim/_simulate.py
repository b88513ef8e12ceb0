"""``simulate``: check the arguments, run batches until the stopping rule is met, and report."""

from collections.abc import Callable
from functools import partial

from wearout.common._arguments import checked_seed, checked_threads, whole
from wearout.common._errors import real
from wearout.model import Model, Policy, WearoutError, checked_policy
from wearout.sim import _stopping as stopping
from wearout.sim._arguments import is_fast
from wearout.sim._ledger import Ledger
from wearout.sim._plan import Job, prepare
from wearout.sim._problem import Problem
from wearout.sim._result import Simulation
from wearout.sim._running import run
from wearout.sim._summary import summary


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

    ``method="events"`` draws every shock and period. ``"fast"`` reaches a given error sooner, by using what is known
    of their means.
    """
    policy = checked_policy(model, policy)
    threads = checked_threads(threads)
    job = prepare(model, [policy], checked_seed(seed), fast=is_fast(method))
    problem = Problem(**vars(job.system), policy=policy, fast=job.fast)
    most, judge = _stopping_rule(job, problem, cycles, precision)
    expected = most if precision is None else stopping.LEAST_PRECISION_CYCLES
    ledger, outlook = run(job, most, judge, expected, threads, progress)
    return summary(problem, ledger.tally(policy), job.seed, outlook.shortfall)


def _stopping_rule(
    job: Job, problem: Problem, cycles: int | None, precision: float | None
) -> tuple[int, Callable[[Ledger], stopping.Outlook]]:
    """The most cycles that the run can need, and the judge of the running ledger."""
    if cycles is not None and precision is not None:
        raise WearoutError("give either cycles or precision, not both")
    if cycles is not None:
        cycles = whole("cycles", cycles, stopping.MOST_EVENTS)
        return cycles, partial(stopping.for_cycles, job, cycles=cycles)
    if precision is None:
        return stopping.DEFAULT_CYCLES, stopping.by_default
    precision = real("precision", precision)
    if not 0 < precision < 1:
        raise WearoutError(f"precision must be a fraction between 0 and 1, such as 0.001 for 0.1%, not {precision:g}")
    return stopping.MOST_EVENTS, partial(stopping.for_precision, problem, precision=precision)
