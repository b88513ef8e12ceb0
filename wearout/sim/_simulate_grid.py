"""``simulate_grid``: many policies on the same cycles."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from wearout.common._arguments import checked_seed, checked_threads
from wearout.common._display import html_table
from wearout.model import Model, Policy, WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleModel
from wearout.sim._experiments import Experiment, experiment
from wearout.sim._simulation import Simulation
from wearout.sim.estimation._difference import GROUPS, Difference
from wearout.sim.estimation._rounding import with_error
from wearout.sim.running._run import default_cycles, run_until
from wearout.sim.running._stopping import fixed_cycles

if TYPE_CHECKING:
    import pandas as pd

_MOST_SHOWN = 30


class NotInGrid(WearoutError, KeyError):
    def __str__(self) -> str:
        return self.args[0]


class SimulatedGrid(Mapping[Any, Simulation]):
    """Policies simulated on the same cycles: a mapping from each policy, or its written form, to a ``Simulation``.

    ``simulate_grid`` returns it.

    Attributes
    ----------
    policies : tuple of Policy
        In the order given, without repeats.
    cycles : int
        How many cycles were played.
    seed : int
        The seed that repeats the run.
    method : str
        ``"events"`` or ``"fast"``.

    Examples
    --------
    >>> model = wearout.load("examples/multistate.toml")
    >>> grid = wearout.simulate_grid(model, ["N=7", "N=8"], cycles=20_000, seed=1)
    >>> len(grid), grid["N=7"].failures
    (2, 7.0)
    """

    def __init__(self, setup: Experiment, sums: Any) -> None:
        setup.refuse_unusable(sums)
        self._runs: dict[Any, Simulation | None] = dict.fromkeys(setup.policies)
        self._setup, self._sums = setup, sums
        self.policies = tuple(self._runs)
        self.cycles = sums.cycles
        self.seed = setup.seed
        self.method = setup.method

    def __getitem__(self, policy: Any) -> Simulation:
        policy = self._member(policy)
        run = self._runs[policy]
        if run is None:
            run = self._runs[policy] = self._setup.summary(self._sums, policy)
        return run

    def __iter__(self) -> Iterator[Any]:
        return iter(self.policies)

    def __len__(self) -> int:
        return len(self.policies)

    def __repr__(self) -> str:
        return f"SimulatedGrid({len(self):,} policies, {self.cycles:,} cycles, seed {self.seed}, method {self.method})"

    def _repr_html_(self) -> str:
        shown = [self[policy] for policy in self.policies[:_MOST_SHOWN]]
        rows = [(str(run.policy), "; ".join([with_error(run.cost_rate, run.stderr), *run.warnings])) for run in shown]
        more = [("…", f"and {len(self) - len(shown):,} more: see to_frame()")] * (len(self) > len(shown))
        about = f"{self.cycles:,} cycles, seed {self.seed}, method {self.method}"
        return html_table([("policy", "cost rate ± standard error"), *rows, *more, ("run", about)])

    def difference(self, a: Any, b: Any, of: str = "cost") -> Difference:
        """The cost rate of ``a`` less that of ``b``, with an error that allows for the cycles they share.

        Parameters
        ----------
        a, b : str or Policy
            Two policies of this grid.
        of : {"cost", "availability"}
            What to compare.

        Returns
        -------
        Difference
            Its ``value``, ``stderr``, 95% ``interval`` and ``warnings``.

        Examples
        --------
        >>> model = wearout.load("examples/multistate.toml")
        >>> grid = wearout.simulate_grid(model, ["N=7", "N=8"], cycles=20_000, seed=1)
        >>> grid.difference("N=7", "N=8").value == grid["N=7"].cost_rate - grid["N=8"].cost_rate
        True
        """
        return self._setup.difference(self._sums, (self[a], self[b]), Criteria(objective=of).objective)

    def to_frame(self) -> "pd.DataFrame":
        """The results as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each policy, in the order given. ``attrs`` holds the cycles, the seed and the method.

        Examples
        --------
        >>> model = wearout.load("examples/multistate.toml")
        >>> grid = wearout.simulate_grid(model, ["N=7", "N=8"], cycles=20_000, seed=1)
        >>> grid.to_frame()["policy"].tolist()
        ['N=7', 'N=8']
        """
        import pandas as pd

        # A tally that is missing from a row was never added to.
        frame = pd.DataFrame(map(_row, self.values())).fillna(0.0)
        frame.attrs.update(cycles=self.cycles, seed=self.seed, method=self.method)
        return frame

    def _member(self, policy: Any) -> Any:
        try:
            policy = self._setup.parse(policy)
        except WearoutError as error:
            raise NotInGrid(str(error)) from None
        if policy not in self._runs:
            raise NotInGrid(f"{policy} is not in this grid: add it to the policies, and simulate again")
        return policy


def _row(run: Simulation) -> dict[str, Any]:
    policy, means = run.policy, ("uptime", "downtime", "delay", "failures", "cycle_length")
    is_built_in = isinstance(policy, Policy)
    means = means if is_built_in else ("uptime", "downtime", "cycle_length")  # type: ignore[assignment]
    results = {
        "cost_rate": run.cost_rate,
        "stderr": run.stderr,
        "low": run.interval[0],
        "high": run.interval[1],
        **{name: getattr(run, name) for name in (*means, "availability", *(f"{mean}_stderr" for mean in means))},
        "availability_stderr": run.availability_stderr,
        **({"ended_by_n": run.ended_by["N"]} if is_built_in else {}),
        "warnings": "; ".join(run.warnings),
    }
    if is_built_in:
        return {"policy": str(policy), "kind": policy.kind, "limit": policy.limit, "n": policy.n, **results}

    def unused(name: str, taken: Iterable[str]) -> str:
        return f"{name}_" if name in ("policy", *results, *taken) else name

    row = {"policy": str(policy)} | {unused(name, ()): value for name, value in policy.items()} | results
    for name, mean in run.tallies.items():
        row |= {unused(name, policy): mean, f"{unused(name, policy)}_stderr": run.tallies_stderr[name]}
    return row | {f"ended_by_{name}": share for name, share in run.ended_by.items()}


def simulate_grid(
    model: Model | CycleModel,
    policies: Iterable[str | Policy | Mapping[str, float]],
    *,
    cycles: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    method: str = "events",
    progress: Callable[[int, int], object] | bool | None = None,
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
) -> SimulatedGrid:
    """Estimate the cost rates of many policies in one pass, on common random numbers.

    Each cycle is played once and serves every policy, so that differences between policies are far less noisy than
    their cost rates.

    Parameters
    ----------
    model : Model or CycleModel
        The system and its costs.
    policies : iterable of str or Policy
        Any mix of kinds, limits and N.
    cycles : int, optional
        How many cycles to play. By default a million, or fewer if they are very long.
    seed, threads, method, progress, discount, horizon, objective
        As for ``simulate``.

    Returns
    -------
    SimulatedGrid
        A ``Simulation`` for each policy, and the difference between any two.

    Examples
    --------
    >>> model = wearout.load("examples/multistate.toml")
    >>> grid = wearout.simulate_grid(model, ["N=7", "N=8"], cycles=20_000, seed=1)
    >>> grid.difference("N=7", "N=8").stderr < grid["N=8"].stderr
    True
    """
    threads = checked_threads(threads)
    setup = experiment(model, policies, checked_seed(seed), method, Criteria(discount, horizon, objective))
    rule = fixed_cycles(setup.name, default_cycles(setup.loop()) if cycles is None else cycles)
    sums, _ = run_until(rule, setup.loop(math.ceil(rule.most_cycles / GROUPS)), threads, progress)
    return SimulatedGrid(setup, sums)
