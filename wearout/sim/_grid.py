"""``simulate_grid``: many policies on the same cycles."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any

from wearout.common._arguments import checked_seed, checked_threads, whole
from wearout.common._display import html_table
from wearout.model import Model, Policy, WearoutError
from wearout.model._policy_checks import checked_policies
from wearout.sim import _stopping as stopping
from wearout.sim._arguments import is_fast
from wearout.sim._difference import Difference, paired
from wearout.sim._doubts import refuse_endless_stage
from wearout.sim._ledger import Ledger
from wearout.sim._plan import Job, prepare
from wearout.sim._problem import Problem
from wearout.sim._result import Simulation, with_error
from wearout.sim._running import run
from wearout.sim._summary import summary
from wearout.sim._workers import ledgers

if TYPE_CHECKING:
    import pandas as pd

GROUPS = 256
"""Consecutive cycles are summed in this many groups, whose scatter gives the error of any difference."""

_PILOT_CYCLES = 1024
_PILOT_EVENTS = 1_000_000
_MOST_SHOWN = 30


class NotInGrid(WearoutError, KeyError):
    def __str__(self) -> str:
        return self.args[0]


class SimulatedGrid(Mapping[Policy, Simulation]):
    """Policies simulated on the same cycles: a mapping from each policy, or its written form, to a ``Simulation``."""

    def __init__(self, policies: Iterable[Policy], ledger: Ledger, seed: int) -> None:
        self._runs: dict[Policy, Simulation | None] = dict.fromkeys(policies)
        self._ledger = ledger
        self.policies = tuple(self._runs)
        self.cycles = ledger.cycles
        self.seed = seed
        self.method = "fast" if ledger.fast else "events"

    def __getitem__(self, policy: str | Policy) -> Simulation:
        policy = self._member(policy)
        found = self._runs[policy] or summary(self._problem(policy), self._ledger.tally(policy), self.seed)
        self._runs[policy] = found
        return found

    def __iter__(self) -> Iterator[Policy]:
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

    def difference(self, a: str | Policy, b: str | Policy) -> Difference:
        """The cost rate of ``a`` less that of ``b``, with an error that allows for the cycles they share."""
        a, b = self._member(a), self._member(b)
        return paired(self._ledger, (self._problem(a), self._problem(b)), (self[a], self[b]))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each policy, in the order given."""
        import pandas as pd

        frame = pd.DataFrame(map(_row, self.values()))
        frame.attrs.update(cycles=self.cycles, seed=self.seed, method=self.method)
        return frame

    def _member(self, policy: str | Policy) -> Policy:
        try:
            policy = Policy.parse(policy)
        except WearoutError as error:
            raise NotInGrid(str(error)) from None
        if policy not in self._runs:
            raise NotInGrid(f"{policy} is not in this grid: add it to the policies, and simulate again")
        return policy

    def _problem(self, policy: Policy) -> Problem:
        return Problem.under(self._ledger.system.model, policy, self._ledger.fast)


def _row(run: Simulation) -> dict[str, Any]:
    policy, means = run.policy, ("uptime", "downtime", "delay", "failures", "cycle_length")
    return {
        "policy": str(policy),
        "kind": policy.kind,
        "limit": policy.limit,
        "n": policy.n,
        "cost_rate": run.cost_rate,
        "stderr": run.stderr,
        "low": run.interval[0],
        "high": run.interval[1],
        **{name: getattr(run, name) for name in (*means, "availability", *(f"{mean}_stderr" for mean in means))},
        "ended_by_n": run.ended_by["N"],
        "warnings": "; ".join(run.warnings),
    }


def simulate_grid(
    model: Model,
    policies: Iterable[str | Policy],
    *,
    cycles: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    method: str = "events",
    progress: Callable[[int, int], object] | bool | None = None,
) -> SimulatedGrid:
    """Estimate the cost rates of many policies, of any mix of kinds, limits and N, in one pass.

    Each cycle is played once and serves every policy, so that differences between policies are far less noisy than
    their cost rates. The other arguments are those of ``simulate``.
    """
    checked = checked_policies(model, policies)
    threads = checked_threads(threads)
    job = prepare(model, checked, checked_seed(seed), fast=is_fast(method))
    cycles = _default_cycles(job) if cycles is None else whole("cycles", cycles, stopping.MOST_EVENTS)
    job.plan["group_size"] = math.ceil(cycles / GROUPS)
    ledger, _ = run(job, cycles, partial(stopping.for_cycles, job, cycles=cycles), cycles, threads, progress)
    return SimulatedGrid(checked, ledger, job.seed)


def _default_cycles(job: Job) -> int:
    """Settled by a trial run, as the groups must be laid out beforehand."""
    refuse_endless_stage(job)
    with closing(ledgers(job, _PILOT_CYCLES, 1)) as running:
        for ledger in running:
            if ledger.work > _PILOT_EVENTS:
                break
    return stopping.by_default(ledger).total
