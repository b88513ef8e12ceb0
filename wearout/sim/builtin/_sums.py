"""The kernel's sums over a whole run, and what they come to for one policy."""

from dataclasses import dataclass

import numpy as np

from wearout.model import MAX_FAILURES, Policy, WearoutError
from wearout.sim._arrays import Floats, Integers
from wearout.sim.builtin.kernel import _records as records
from wearout.sim.builtin.kernel._records import (
    BY_CAP,
    BY_LIMIT,
    COLUMNS,
    CONTROL,
    COUNT,
    FAILURES,
    OPERATING,
    REPAIR,
    REPLACEMENT,
    REPLACING,
)
from wearout.sim.builtin.planning._policy_table import PolicyTable, columns
from wearout.sim.builtin.planning._rules import RULES, Last, kind_of
from wearout.sim.builtin.planning._system import System, averaged_roles
from wearout.sim.estimation._ratio import LONGEST, Moments

_ORIGINS, _SUMS, _HIGHEST = (slice(at, at + COLUMNS) for at in (records.ORIGINS, records.SUMS, records.HIGHEST))
_PRODUCTS = slice(records.PRODUCTS, records.FIELDS)
_WIDTH = CONTROL + 1
_UPPER = np.triu(np.ones((COLUMNS, COLUMNS), bool))  # the products that the kernel fills in


@dataclass(frozen=True)
class BatchSums:
    """What the kernel made of some cycles."""

    cycles: int
    endings: Floats  # a row for each way that a cycle can end
    first_group: int
    groups: Floats
    shocks: int
    periods: int
    deepest: int


@dataclass(frozen=True)
class PolicySample(Moments):
    """One policy's cycles. The control variate comes after the totals."""

    reached: tuple[Integers, Integers]  # by clock and stage: how many cycles came to that period
    ended_by_limit: int
    events: int


class RunSums:
    """Its size depends on the policies, and on the most stages that a cycle has had, but not on the cycles."""

    def __init__(self, system: System, table: PolicyTable, fast: bool, groups: int) -> None:
        self.system, self.table, self.fast = system, table, fast
        self.endings = np.zeros((len(table) + 1, records.FIELDS))
        self.groups = np.zeros((groups, 2 * len(table) + 1, records.GROUP_FIELDS))
        self.cycles = self.shocks = self.deepest = 0
        self.work = 0
        """Shocks, periods and replacements played: about the events of the busiest policy."""

    @np.errstate(all="ignore")
    def add(self, batch: BatchSums) -> None:
        self.cycles += batch.cycles
        self.shocks += batch.shocks
        self.work += batch.shocks + batch.periods + batch.cycles
        self.deepest = max(self.deepest, batch.deepest)
        self.groups[batch.first_group :][: len(batch.groups)] += batch.groups
        if len(batch.endings) > len(self.endings):
            self.endings = np.vstack([self.endings, np.zeros_like(batch.endings[len(self.endings) :])])
        used = np.flatnonzero(batch.endings[:, COUNT])
        old, new = self.endings[used], batch.endings[used]
        count = new[:, :1]
        old[:, _ORIGINS] = np.where(old[:, :1] > 0, old[:, _ORIGINS], new[:, _ORIGINS])
        shift = new[:, _ORIGINS] - old[:, _ORIGINS]
        moved = new[:, _SUMS] + count * shift
        products = shift[:, :, None] * moved[:, None, :] + new[:, _SUMS, None] * shift[:, None, :]
        old[:, :1] += count
        old[:, _SUMS] += moved
        old[:, _HIGHEST] = np.maximum(old[:, _HIGHEST], new[:, _HIGHEST] + shift)
        old[:, _PRODUCTS] += new[:, _PRODUCTS] + products.reshape(-1, COLUMNS**2)
        self.endings[used] = old

    @np.errstate(all="ignore")
    def sample(self, policy: Policy) -> PolicySample:
        position, kind, rule = self.table[policy], kind_of(policy), RULES[kind_of(policy)]
        stages, repairs = int(min(policy.n, MAX_FAILURES)), int(min(policy.n - 1, MAX_FAILURES))
        limited = self.endings[:0]
        if kind != "N":
            limited = self.endings[len(self.table) + 1 + position.limit :: self.table.finite_limits]
            limited = limited[: stages if rule.clock == OPERATING else repairs]
        rows = np.concatenate([limited, self.endings[position.index, None]])
        (used,) = rows[:, COUNT].nonzero()
        rows, capped = rows[used], used == len(limited)
        split = len(used) - np.count_nonzero(capped)

        # Each row is a kind of ending, with a mean and a spread of its own.
        counts, means = rows[:, COUNT].copy(), self._fixed(policy, np.where(capped, stages - 1, used), capped)
        highest, products = means.copy(), np.zeros((_WIDTH, _WIDTH))
        for ending, which in ((BY_LIMIT, slice(split)), (BY_CAP, slice(split, None))):
            if len(rows[which]):
                totals = np.array(list(columns(self.system, self.fast, kind, ending)))
                means[which, totals], highest[which, totals], own_products = _moments(rows[which], len(totals))
                products[totals[:, None], totals] += own_products
        if counts.sum() != self.cycles or not (np.maximum(highest, means)[:, :CONTROL] <= LONGEST).all():
            raise self._overflow(policy)
        origin = means[counts.argmax()]
        mean = origin + counts @ (means - origin) / self.cycles
        deviations = means - mean
        products += np.einsum("r,ri,rj->ij", counts, deviations, deviations)
        farthest = np.maximum(highest.max(axis=0) - mean, mean - means.min(axis=0))

        # The replacement is independent of the rest of its cycle, so its spread is measured alone.
        mean[REPLACING] = self.system.distributions[REPLACEMENT].mean
        if self.endings[len(self.table), COUNT]:
            row = self.endings[len(self.table)].tolist()
            first, total, above = row[records.ORIGINS], row[records.SUMS], row[records.HIGHEST]
            offset = total / row[COUNT]
            middle, top, squares = first + offset, first + above, row[records.PRODUCTS] - total * offset
            if not top <= LONGEST:
                raise self._overflow(policy)
            mean[REPLACING], farthest[REPLACING], products[REPLACING, REPLACING] = middle, top - middle, squares

        ended = np.zeros(stages, np.int64)
        ended[: len(limited)] = limited[:, COUNT]
        going_on = self.cycles - ended.cumsum()
        reached = going_on + ended, (going_on + ended * (rule.clock == REPAIR))[:repairs]
        all_ended = self.cycles - int(going_on[-1])
        failures = int(reached[OPERATING].sum()) - all_ended * _cuts_operation(kind)
        started = int(reached[REPAIR].sum()) - all_ended * (rule.last is Last.DECLINED)
        # An N-th failure that also passes T+ counts as the cap's doing.
        by_limit = ended[:repairs].sum() if rule.last is Last.FINISHED else all_ended
        events = (self.shocks if self._plays_shocks(kind) else failures) + started + self.cycles
        return PolicySample(self.cycles, mean, products, farthest, reached, int(by_limit), events)

    @np.errstate(all="ignore")
    def refuse_overflow(self) -> None:
        """Raise what ``sample`` would for any policy, without the cost of asking it about each."""
        if not (self.endings[:, _ORIGINS] + self.endings[:, _HIGHEST] <= LONGEST).all():
            for policy in self.table.policies:
                self.sample(policy)

    @np.errstate(all="ignore")
    def by_group(self, policy: Policy) -> tuple[Floats, Floats]:
        """The number of cycles in each group, and the sums of their totals."""
        position, kind = self.table[policy], kind_of(policy)
        limited = self.groups[:, 2 * position.first + BY_LIMIT : 2 * position.index + 2 : 2].sum(axis=1)
        sizes, totals = np.zeros(len(self.groups)), np.zeros((len(self.groups), _WIDTH))
        for ending, rows in ((BY_LIMIT, limited), (BY_CAP, self.groups[:, 2 * position.index + BY_CAP])):
            varying = list(columns(self.system, self.fast, kind, ending))
            sizes += rows[:, COUNT]
            totals += rows[:, :1] * self._fixed(policy, np.zeros(1), np.array([ending == BY_CAP]))
            totals[:, FAILURES] += rows[:, records.STAGE_SUM]
            totals[:, varying] += rows[:, records.GROUP_SUMS :][:, : len(varying)]
        drawn = self.endings[len(self.table), COUNT]
        fixed = sizes * self.system.distributions[REPLACEMENT].mean
        totals[:, REPLACING] = self.groups[:, -1, records.GROUP_SUMS] if drawn else fixed
        return sizes, totals

    def _fixed(self, policy: Policy, last_stages: Floats, capped: np.ndarray) -> Floats:
        """The totals that the way of ending settles: the failures, and a time that is cut at the limit."""
        kind, totals = kind_of(policy), np.zeros((len(capped), _WIDTH))
        totals[:, FAILURES] = last_stages + 1 - ~capped * _cuts_operation(kind)
        if RULES[kind].last is Last.CUT:
            totals[~capped, RULES[kind].clock] = policy.limit
        return totals

    def _plays_shocks(self, kind: str) -> bool:
        shocks = self.system.shocks
        if not (shocks and self.fast and shocks.count_is_exact):
            return bool(shocks)
        return kind != "N" and RULES[kind].clock == OPERATING and not shocks.can_skip

    def _overflow(self, policy: Policy) -> WearoutError:
        averaged = averaged_roles(self.system, kind_of(policy)) if self.fast else set()
        if any(self.system.distributions[role].mean == np.inf for role in averaged):
            return WearoutError(
                f"cannot simulate {policy} by the fast method: a period's mean is infinite, so it cannot stand in "
                "for the period; use the method 'events', or a limit that cuts that period short"
            )
        return WearoutError(
            f"cannot simulate {policy}: times{' or their means' * self.fast} pass {LONGEST:g}, where their variance "
            "overflows a double: lower N, or evaluate the policy exactly"
        )


def _cuts_operation(kind: str) -> bool:
    return RULES[kind].clock == OPERATING and RULES[kind].last is Last.CUT


def _moments(rows: Floats, width: int) -> tuple[Floats, Floats, Floats]:
    """Each row's means and highest values, and the sum over the rows of the products of deviations."""
    origins, sums = rows[:, _ORIGINS][:, :width], rows[:, _SUMS][:, :width]
    offsets = sums / rows[:, :1]
    raw = rows[:, _PRODUCTS].reshape(-1, COLUMNS, COLUMNS)[:, :width, :width]
    upper = (raw - sums[:, :, None] * offsets[:, None, :]).sum(axis=0)
    return origins + offsets, origins + rows[:, _HIGHEST][:, :width], np.where(_UPPER[:width, :width], upper, upper.T)
