"""The samplers, batches, threads, stopping rules and estimators, driven by a scalar loop that is not the built-in one.

A unit fails at the first of several competing lives, and is replaced then or at an age limit.
"""

import math

import numba
import numpy as np
import pytest
from scipy import integrate, stats

import wearout as w
from wearout.sim.compiling._memory import aligned_record, row
from wearout.sim.estimation._difference import GROUPS, paired_difference
from wearout.sim.estimation._ratio import Moments, ratio_estimate
from wearout.sim.running._run import run_until
from wearout.sim.running._stopping import stopping_rule
from wearout.sim.variates._families import sampler_of
from wearout.sim.variates._pools import POOL, supplying
from wearout.sim.variates._samplers import draw
from wearout.sim.variates._scratch import MOST_DRAWN, ROW_LENGTH, SCRATCH, start_stream

PLANNED, UNPLANNED = 1.0, 6.0
AGES = np.array([30.0, 33.0])
# More lives than the built-in model has roles, from every kind of sampler.
LIVES = [
    (w.Weibull(3, scale=100), stats.weibull_min(3, scale=100)),
    (w.Gamma(2.5, scale=60), stats.gamma(2.5, scale=60)),
    (w.Exponential(900), stats.expon(scale=900)),
    (w.Lognormal(0.5, scale=90), stats.lognorm(0.5, scale=90)),
    (w.Uniform(10, 500), stats.uniform(10, 490)),
    (w.Gompertz(0.01, scale=20), stats.gompertz(0.01, scale=20)),
    (w.Times(stats.lomax(3, scale=2000)).distribution, stats.lomax(3, scale=2000)),
]
# A cycle's totals are its cost, its length, and whether it ended in a failure.
PRICES, IS_TIME, FAILED = np.eye(3)


@numba.njit(nogil=True)
def play(scratch, pools, samplers, buffers, totals):
    for start in range(0, len(totals), MOST_DRAWN):
        count = min(MOST_DRAWN, len(totals) - start)
        for index in range(len(pools)):
            family, scale, shape = samplers[index, 0], samplers[index, 1], samplers[index, 2]
            draw(scratch, pools[index], int(family), scale, shape, row(buffers, index), count)
        for at in range(count):
            life = math.inf
            for index in range(len(pools)):
                life = min(life, buffers[index, at])
            for policy in range(len(AGES)):
                failed = life <= AGES[policy]
                totals[start + at, policy, 0] = UNPLANNED if failed else PLANNED
                totals[start + at, policy, 1] = min(life, AGES[policy])
                totals[start + at, policy, 2] = failed


class AgeSums:
    def __init__(self, group_size):
        self.cycles, self.work, self.group_size = 0, 0, group_size
        self.products = np.zeros((len(AGES), 3, 3))
        self.lowest, self.highest = np.full((2, len(AGES), 3), [[[np.inf]], [[-np.inf]]])
        self.sizes, self.groups = np.zeros(GROUPS), np.zeros((GROUPS, len(AGES), 3))

    def add(self, totals):
        groups = (self.cycles + np.arange(len(totals))) // self.group_size
        np.add.at(self.sizes, groups, 1)
        np.add.at(self.groups, groups, totals)
        self.products += np.einsum("cpi,cpj->pij", totals, totals)
        self.lowest, self.highest = np.minimum(self.lowest, totals.min(0)), np.maximum(self.highest, totals.max(0))
        self.cycles += len(totals)
        self.work += len(totals) * 100  # overstated, so that a short run has many batches

    def refuse_overflow(self):
        pass

    def estimate(self, policy=0):
        means = self.groups[:, policy].sum(axis=0) / self.cycles
        products = self.products[policy] - self.cycles * np.outer(means, means)
        farthest = np.maximum(self.highest[policy] - means, means - self.lowest[policy])
        return ratio_estimate(Moments(self.cycles, means, products, farthest), PRICES, IS_TIME)


class AgeLoop:
    uses_pools = True

    def __init__(self, seed, lives=tuple(life for life, _ in LIVES)):
        self.seed, self.lives = seed, lives

    def empty_sums(self, cycles):
        return AgeSums(math.ceil(cycles / GROUPS))

    def play(self, batch):
        scratch, pools = start_stream(aligned_record(SCRATCH), batch.stream), np.zeros(len(self.lives), POOL)
        samplers = np.array([sampler_of(life) for life in self.lives])
        buffers, totals = np.empty((len(pools), ROW_LENGTH)), np.empty((batch.cycles, len(AGES), 3))
        with supplying(pools, self.lives, self.seed, batch.first):
            play(scratch, pools, samplers, buffers, totals)
        return totals


def run(loop, cycles=None, precision=None, threads=1):
    return run_until(stopping_rule("age replacement", cycles, precision, AgeSums.estimate), loop, threads, False)


def survival(age):
    return math.prod(reference.sf(age) for _, reference in LIVES)


def exact_rate(age):
    return (UNPLANNED + (PLANNED - UNPLANNED) * survival(age)) / integrate.quad(survival, 0, age, points=[10])[0]


def test_it_stops_at_a_precision_with_the_right_cost_rate_and_further_total():
    sums, shortfall = run(AgeLoop(seed=1), precision=0.005)
    estimate = sums.estimate()
    assert shortfall is None and 0.004 < estimate.half_width / estimate.cost_rate <= 0.005
    assert abs(estimate.cost_rate - exact_rate(AGES[0])) < 4 * estimate.stderr
    chance = 1 - survival(AGES[0])
    assert estimate.stderr_of(FAILED) == pytest.approx(math.sqrt(chance * (1 - chance) / sums.cycles), rel=0.02)
    assert abs(estimate.means @ FAILED - chance) < 4 * estimate.stderr_of(FAILED)


def test_a_seed_gives_the_same_bits_on_any_number_of_threads():
    one, three, other = (run(AgeLoop(seed), 50_000, threads=threads)[0] for seed, threads in ((2, 1), (2, 3), (3, 1)))
    assert one.cycles == 50_000 and one.groups.tolist() == three.groups.tolist() != other.groups.tolist()


def test_a_paired_difference_is_right_and_sharper_than_either_estimate():
    sums, _ = run(AgeLoop(seed=4), GROUPS * 400)
    estimates = sums.estimate(0), sums.estimate(1)
    paired = paired_difference(estimates, sums.sizes, sums.groups.swapaxes(0, 1))
    assert abs(paired.value - (exact_rate(AGES[0]) - exact_rate(AGES[1]))) < 4 * paired.stderr
    assert 0 < paired.stderr < 0.6 * estimates[0].stderr and not paired.warnings


def test_an_error_in_a_pooled_distribution_reaches_the_caller(monkeypatch):
    life = w.Times(stats.lomax(3)).distribution
    monkeypatch.setattr(life.frozen, "rvs", lambda size, random_state: np.full(size, np.nan))
    with pytest.raises(w.WearoutError, match="drew a negative value or NaN"):
        run(AgeLoop(5, [life]), 1000)
