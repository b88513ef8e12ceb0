"""``simulate``: check the arguments, run batches until the stopping rule is met, and report."""

from collections.abc import Callable, Mapping

from wearout.common._arguments import checked_seed, checked_threads
from wearout.model import Model, Policy
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleModel
from wearout.sim._experiments import experiment
from wearout.sim._simulation import Simulation
from wearout.sim.running._run import run_until
from wearout.sim.running._stopping import stopping_rule


def simulate(
    model: Model | CycleModel,
    policy: str | Policy | Mapping[str, float],
    *,
    cycles: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    method: str = "events",
    progress: Callable[[int, int], object] | bool | None = None,
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
) -> Simulation:
    """Estimate a policy's cost rate by playing independent cycles, event by event.

    Give ``cycles`` or ``precision``, not both. With neither, the run is a million cycles, or fewer if they are very
    long.

    Parameters
    ----------
    model : Model or CycleModel
        The system and its costs.
    policy : str, Policy or mapping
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
    discount : float, optional
        A continuous discount rate. The cost rate is then this times the expected present value of all costs.
    horizon : float, optional
        The cost rate is then the expected cost up to this time, divided by it, and ``cycles`` counts histories.
    objective : {"cost", "availability"}
        What a search would seek. It does not change the result, which has both.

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
    threads = checked_threads(threads)
    setup = experiment(model, [policy], checked_seed(seed), method, Criteria(discount, horizon, objective))
    checked = setup.policies[0]
    rule = stopping_rule(setup.name, cycles, precision, lambda sums: setup.estimate(sums, checked))
    sums, shortfall = run_until(rule, setup.loop(), threads, progress)
    return setup.summary(sums, checked, shortfall)
