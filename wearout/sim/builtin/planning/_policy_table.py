"""The policies of a run, in the order that the kernel takes them, and the rows that hold each one's totals."""

from collections.abc import Iterable
from typing import NamedTuple

from wearout.model import Policy
from wearout.sim.builtin.kernel import _records as records
from wearout.sim.builtin.kernel._records import (
    BEFORE,
    BY_CAP,
    BY_LIMIT,
    CONTROL,
    OPERATING,
    REPAIR,
    SURCHARGES,
    WAITING,
)
from wearout.sim.builtin.planning._rules import RULES, Last, kind_of
from wearout.sim.builtin.planning._system import System, averaged_roles

_KINDS = list(RULES)


class Position(NamedTuple):
    index: int  # type: ignore[assignment]
    limit: int  # the place of its kind and limit among those of the run
    first: int  # the index of the policy with that kind and limit, and the lowest cap


def _key(policy: Policy) -> tuple[int, float, float]:
    return _KINDS.index(kind_of(policy)), policy.limit, policy.n


class PolicyTable:
    """The policies that behave differently, in order of kind, limit and cap. Policy N comes last."""

    def __init__(self, policies: Iterable[Policy]) -> None:
        distinct = {_key(policy): policy for policy in policies}
        self.policies = [distinct[key] for key in sorted(distinct)]
        self.limits: list[tuple[str, float]] = []
        self.first_policies: list[int] = []
        self._positions = {}
        for index, policy in enumerate(self.policies):
            if self.limits[-1:] != [(kind_of(policy), policy.limit)]:
                self.limits.append((kind_of(policy), policy.limit))
                self.first_policies.append(index)
            self._positions[_key(policy)] = Position(index, len(self.limits) - 1, self.first_policies[-1])
        self.kinds = list(dict.fromkeys(kind for kind, _ in self.limits))
        self.finite_limits = len(self.limits) - ("N" in self.kinds)

    def __getitem__(self, policy: Policy) -> Position:
        return self._positions[_key(policy)]

    def __len__(self) -> int:
        return len(self.policies)


def columns(system: System, fast: bool, kind: str, ending: int) -> dict[int, int]:
    """The row of each total that varies among cycles that end alike. A total that is cut at the limit does not."""
    rule, averaged = RULES[kind], averaged_roles(system, kind) if fast else set()
    rows = {clock: (records.UP_MEAN if clock in averaged else records.UP) + 2 * clock for clock in (OPERATING, REPAIR)}
    if system.delay_chance:
        rows[WAITING] = records.WAIT
    if system.model.costs._by_state:
        rows[SURCHARGES] = records.SURCHARGE
    if fast and kind != "N" and (rule.clock == REPAIR or system.knows_stage_means):
        # A repair that is declined by its expected length has had no say, and would only add noise.
        unseen = ending == BY_LIMIT and rule.gauge == records.FORESEEN
        rows[CONTROL] = records.UP_CONTROL + 2 * rule.clock + BEFORE * unseen
    if ending == BY_CAP or rule.last is Last.FINISHED:
        return rows
    if rule.last is Last.CUT:
        del rows[rule.clock]
        return {total: records.CUT_SURCHARGE if total == SURCHARGES else index for total, index in rows.items()}
    return {total: index + BEFORE * (total in (rule.clock, WAITING, SURCHARGES)) for total, index in rows.items()}
