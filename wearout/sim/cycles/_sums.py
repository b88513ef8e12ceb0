"""The totals of cycles, added up batch by batch for each policy."""

from typing import NamedTuple

import numpy as np

from wearout.common._errors import WearoutError
from wearout.sim._arrays import Floats
from wearout.sim.cycles.kernel._records import CROSS, FIRST, HIGHEST, LOWEST, SQUARE, SUM, TALLIES
from wearout.sim.estimation._ratio import Moments

_ROUNDING = 1e-12


class BatchSums(NamedTuple):
    cycles: int
    events: int
    is_random: bool
    statistics: Floats  # by policy, total and statistic
    first_group: int
    groups: Floats  # by group, policy and total


class CycleSums:
    def __init__(self, name: str, policies: int, width: int, cycles: int, group_size: int) -> None:
        self.name, self.group_size = name, group_size
        self.cycles, self.work, self.is_random = 0, 0, False
        self.means, self.squares, self.crosses = np.zeros((3, policies, width))
        self.lowest, self.highest = np.full((policies, width), np.inf), np.full((policies, width), -np.inf)
        self.groups = np.zeros((-(-cycles // group_size), policies, TALLIES))

    @np.errstate(all="ignore")
    def add(self, batch: BatchSums) -> None:
        """By the formulas of Chan, Golub and LeVeque, which subtract no large numbers."""
        statistics, cycles = np.moveaxis(batch.statistics, 2, 0), self.cycles + batch.cycles
        shift, partner = statistics[SUM] / batch.cycles, np.arange(self.means.shape[1]) ^ 1
        gap, weight = statistics[FIRST] + shift - self.means, self.cycles * batch.cycles / cycles
        self.squares += np.maximum(statistics[SQUARE] - statistics[SUM] * shift, 0) + weight * gap * gap
        self.crosses += statistics[CROSS] - statistics[SUM] * shift[:, partner] + weight * gap * gap[:, partner]
        self.means += gap * (batch.cycles / cycles)
        self.lowest, self.highest = (
            np.minimum(self.lowest, statistics[LOWEST]),
            np.maximum(self.highest, statistics[HIGHEST]),
        )
        self.groups[batch.first_group : batch.first_group + len(batch.groups)] += batch.groups
        self.cycles, self.work, self.is_random = cycles, self.work + batch.events, self.is_random or batch.is_random

    def refuse_overflow(self) -> None:
        if not np.isfinite(self.squares).all():
            raise WearoutError(
                f"cannot simulate {self.name}: its times, costs or tallies are so large that their variance overflows"
            )

    def moments(self, policy: int, first: int) -> Moments:
        """Of a pair of totals. One that varied only by rounding did not vary."""
        pair = policy, slice(first, first + 2)
        means, cross = self.means[pair], self.crosses[policy, first]
        farthest = np.maximum(self.highest[pair] - means, means - self.lowest[pair])
        varies = farthest > _ROUNDING * abs(means)
        products = np.diag(self.squares[pair]) + cross * (1 - np.eye(2))
        return Moments(self.cycles, means, products * np.outer(varies, varies), farthest * varies)

    def by_group(self, policy: int, first: int) -> tuple[Floats, Floats]:
        sizes = np.minimum(self.cycles - self.group_size * np.arange(len(self.groups)), self.group_size)
        return sizes.astype(float), self.groups[:, policy, first : first + 2]
