"""A user's cycle as a ``Loop``: its compiled code, and the memory of a batch."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wearout.model import Distribution, FixedTrend
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleModel, CyclePolicy
from wearout.sim._arrays import Floats
from wearout.sim.compiling._callback import callback
from wearout.sim.compiling._memory import aligned_record
from wearout.sim.cycles._errors import CycleError
from wearout.sim.cycles._sums import BatchSums, CycleSums
from wearout.sim.cycles._watch import Watch
from wearout.sim.cycles.kernel import _records as r
from wearout.sim.cycles.kernel._accounts import account, advance
from wearout.sim.cycles.kernel._draw_after import draw_after
from wearout.sim.cycles.kernel._streams import refill
from wearout.sim.cycles.translation._compile import player
from wearout.sim.cycles.translation._guards import watched_by
from wearout.sim.cycles.translation._program import Program
from wearout.sim.cycles.translation._values import tabulated
from wearout.sim.running._loop import Batch
from wearout.sim.running._stopping import MOST_EVENTS
from wearout.sim.variates._families import ERLANG, POOLED, UNIFORM, sampler_of
from wearout.sim.variates._hazards import hazard_of, hazard_table
from wearout.sim.variates._pools import POOL, supplying
from wearout.sim.variates._scratch import start_stream


class CycleLoop:
    def __init__(self, model: CycleModel, policies: Sequence[CyclePolicy], criteria: Criteria, seed: int) -> None:
        self.program, self.policies, self.criteria, self.seed = (
            Program(model._cycle._function),
            policies,
            criteria,
            seed,
        )
        self.name = self.describe(0 if len(policies) == 1 else None)
        self.group_size = MOST_EVENTS
        self.log: Floats | None = None
        """Room for a trace, of which ``logged`` rows are used. Its batches must be played one by one."""
        self.logged = 0
        parameters = {name: self._argument(value) for name, value in model.parameters.items()}
        self._player, self._arguments = player(self.program, parameters, policies[0]), tuple(parameters.values())
        self._variables = np.array([list(each.values()) for each in policies], float)
        self._width = r.TALLIES + 2 * len(self.program.words)
        self.uses_pools = any(sampler_of(each)[0] == POOLED for each in self.program.distributions)
        self._functions = _addresses()

    def describe(self, policy: int | None) -> str:
        under = "these policies" if policy is None else str(self.policies[policy])
        return f"{self.program.name} under {under}" if under else self.program.name

    def empty_sums(self, cycles: int) -> CycleSums:
        return CycleSums(self.name, len(self.policies), self._width, cycles, self.group_size)

    def play(self, batch: Batch) -> BatchSums:
        distributions, policies = self.program.distributions, len(self.policies)
        first_group, place = divmod(batch.first, self.group_size)
        pools = np.zeros(len(distributions), POOL)
        arrays: dict[str, Any] = {
            "streams": _streams(distributions, pools),
            "totals": np.zeros(self._width),
            "sums": np.zeros((policies, self._width, r.STATISTICS)),
            "groups": np.zeros((math.ceil((place + batch.cycles) / self.group_size), policies, r.TALLIES)),
            "variables": self._variables,
            "log": np.zeros((0, r.COLUMNS)) if self.log is None else self.log[self.logged :],
            "stop": batch.stop,
        }
        run = self._run(batch, arrays)
        run["group_left"] = self.group_size - place
        watch, error, tables = Watch(run, batch.stop), None, []

        def give_up() -> None:
            run["has_failed"] = True

        def tabulate(stream: int, _: int) -> None:
            arrays["streams"]["panels"][stream], table = hazard_table(distributions[stream // 2 - 1])
            arrays["streams"]["table"][stream] = table.ctypes.data
            tables.append(table)

        with (
            supplying(pools, distributions, self.seed, batch.first, give_up),
            callback(tabulate, give_up) as run["python"],
            watched_by(watch),
        ):
            try:
                self._player(run, self._arguments)
            except Exception as raised:
                error = raised
        if error or run["status"]:
            raise self._mistake(int(run["policy"]), watch, error)
        if self.log is not None:
            arrays["log"][: run["logged"], r.CYCLE] += batch.first
            self.logged += int(run["logged"])
        events, is_random = int(run["events"]), bool(run["is_random"])
        return BatchSums(batch.cycles, events, is_random, arrays["sums"], first_group, arrays["groups"])

    def _argument(self, value: Any) -> Any:
        if isinstance(value, Distribution):
            return self.program.drawn(value)
        if isinstance(value, FixedTrend):
            return tabulated(value)
        if isinstance(value, tuple):
            return tuple(map(self._argument, value))
        return float(value) if type(value) is int else value

    def _run(self, batch: Batch, arrays: dict[str, Any]) -> r.Run:
        run = aligned_record(r.RUN)
        start_stream(run["scratch"], batch.stream)
        for name, array in arrays.items():
            run[name] = array.ctypes.data
        run["functions"], run["stream_count"], run["width"] = self._functions, len(arrays["streams"]), self._width
        run["policies"], run["cycles"], run["group_size"] = len(self.policies), batch.cycles, self.group_size
        run["discount"], run["horizon"] = self.criteria.discount or 0.0, self.criteria.horizon or math.inf
        run["plain_below"] = math.inf if self.criteria.is_long_run and self.log is None else -1.0
        run["log_size"] = len(arrays["log"])
        return run

    def _mistake(self, policy: int, watch: Watch, error: Exception | None) -> CycleError:
        kind, reason = watch.diagnosis(error)
        lines = [*map(self.program.line_of, reversed(watch.sites))] or [self.program.line]
        return self.refusal(kind, policy, "\n".join([reason, *map(str, lines)]))

    def refusal(self, kind: type[CycleError], policy: int, reason: str) -> CycleError:
        error = kind(f"cannot simulate {self.describe(policy)}: {reason}")
        error.policy = self.policies[policy]
        return error


def _streams(distributions: Sequence[Distribution], pools: np.ndarray) -> np.ndarray:
    streams = np.zeros(1 + 2 * len(distributions), r.STREAM)
    samplers, hazards = streams[["family", "scale", "shape"]], streams[["hazard", "first", "second"]]
    samplers[0], samplers[2::2] = (UNIFORM, 1.0, 0.0), (ERLANG, 1.0, 1.0)
    for at, each in enumerate(distributions):
        samplers[2 * at + 1], hazards[2 * at + 2] = sampler_of(each), hazard_of(each)
        streams["pool"][2 * at + 1] = pools[at:].ctypes.data
    return streams


@functools.cache
def _addresses() -> list[int]:
    kernels: dict[int, Any] = {r.ADVANCE: advance, r.ACCOUNT: account, r.REFILL: refill, r.DRAW_AFTER: draw_after}
    addresses = []
    for _, kernel in sorted(kernels.items()):
        kernel.compile(r.SERVICE.args)
        compiled = kernel.overloads[r.SERVICE.args]
        addresses.append(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))
    return addresses
