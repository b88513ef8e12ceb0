"""``simulate``: check the arguments, run batches until the stopping rule is met, and report."""

from collections.abc import Callable

from wearout.common._arguments import checked_seed, checked_threads
from wearout.model import Model, Policy, checked_policy
from wearout.sim._simulation import Simulation
from wearout.sim.builtin._loop import BuiltInLoop
from wearout.sim.builtin.planning._plan import is_fast, prepare
from wearout.sim.builtin.planning._system import SystemUnderPolicy
from wearout.sim.builtin.results._estimate import estimate_cost_rate
from wearout.sim.builtin.results._summary import summary
from wearout.sim.running._run import run_until
from wearout.sim.running._stopping import stopping_rule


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

    Give ``cycles`` or ``precision``, not both. With neither, the run is a million cycles, or fewer if they are very
    long.

    Parameters
    ----------
    model : Model
        The system and its costs.
    policy : str or Policy
        When to replace, such as ``"N=8"`` or ``"T=220,N=15"``.
    cycles : int, optional
        How many replacement cycles to play.
    precision : float, optional
        Run until the half-width of the 95% interval is at most this fraction of the cost rate.
    seed : int, optional
        One seed gives the same bits on any number of threads. By default a new one is chosen, and reported.
    threads : int, optional
        How many threads to use. By default, one for each core.
    method : {"events", "fast"}
        ``"events"`` draws every shock and period. ``"fast"`` reaches a given error sooner, by using what is known of
        their means.
    progress : callable or bool, optional
        A function of (cycles done, cycles in all), True for a bar, or False for none. By default a bar appears on a
        terminal after a second.

    Returns
    -------
    Simulation
        The cost rate with its error, the means per cycle, and any warnings.

    Examples
    --------
    >>> model = wearout.load("examples/multistate.toml")
    >>> run = wearout.simulate(model, "N=8", cycles=100_000, seed=1)
    >>> abs(run.cost_rate - wearout.evaluate(model, "N=8").cost_rate) < 4 * run.stderr
    True
    >>> run = wearout.simulate(model, "T=220,N=15", precision=0.01, seed=1)
    >>> run.interval[1] - run.cost_rate <= 0.01 * abs(run.cost_rate)
    True
    """
    policy = checked_policy(model, policy)
    threads = checked_threads(threads)
    job = prepare(model, [policy], checked_seed(seed), fast=is_fast(method))
    system = SystemUnderPolicy(**vars(job.system), policy=policy, fast=job.fast)
    rule = stopping_rule(job.name, cycles, precision, lambda sums: estimate_cost_rate(system, sums.sample(policy)))
    sums, shortfall = run_until(rule, BuiltInLoop(job), threads, progress)
    return summary(system, sums.sample(policy), job.seed, shortfall)
