"""Vectorised NumPy for each workload: chunks of cycles advance together, and those that are finished drop out."""

import math

import numpy as np
from numpy.random import Generator

from benchmarks._workloads import Outcome

CHUNK = 2**15


def _alpha_series_shock(rng: Generator, cycles: int) -> Outcome:
    up, down, shocks = np.zeros(cycles), np.zeros(cycles), 0
    for stage in range(14):
        waiting = np.arange(cycles)
        while count := len(waiting):
            up[waiting] += rng.exponential(10, count)
            waiting, shocks = waiting[rng.exponential(10, count) <= 20 * 0.95**stage], shocks + count
        if stage < 13:
            down += rng.exponential(10 * (stage + 1) ** 0.98, cycles)
    return Outcome((6 * down - 10 * up + 6000).sum(), (up + down + 10).sum(), shocks + 14 * cycles)


def _quasi_renewal_shock(rng: Generator, cycles: int) -> Outcome:
    up, down, live, events = np.zeros(cycles), np.zeros(cycles), np.arange(cycles), cycles
    for stage in range(7):
        waiting, threshold = live, 20 * 0.9**stage * math.gamma(1 + 1 / 1.5) / 10
        while len(waiting):
            up[waiting] = later = up[waiting] + rng.gamma(2, 5, len(waiting))
            waiting = waiting[later <= 300]
            events += len(waiting)
            waiting = waiting[rng.weibull(1.5, len(waiting)) <= threshold]
        live = live[up[live] <= 300]
        if stage < 6:
            down[live] += rng.exponential(12 * 1.15**stage, len(live))
            events += len(live)
    up, replacing = np.minimum(up, 300), rng.exponential(10, cycles)
    return Outcome((15 * down - 20 * up + 3000 + 5 * replacing).sum(), (up + down + replacing).sum(), events)


def _weibull_geometric(rng: Generator, cycles: int) -> Outcome:
    up, total_down, down, failures = 0.0, 0.0, np.zeros(cycles), 0
    for stage in range(4):
        up += 100 / 1.15**stage * rng.weibull(3, len(down)).sum()
        failures += len(down)
        if stage < 3:
            repairs = rng.lognormal(math.log(6 / 0.9**stage) - 0.8**2 / 2, 0.8, len(down))
            down += repairs
            fits = down <= 20
            down, total_down = down[fits], total_down + repairs @ fits
    cost = 30 * total_down - 10 * up + 1500 * cycles + 900 * failures
    return Outcome(cost, up + total_down + 4 * cycles, 2 * failures)


def _multistate(rng: Generator, cycles: int) -> Outcome:
    up, life, repair, down, events = np.zeros(cycles), np.full(cycles, 90.0), np.full(cycles, 32.0), 0.0, cycles
    for stage in range(15):
        up += life * rng.standard_exponential(len(up))
        failed = np.flatnonzero(up <= 220)
        up, life, repair = up[failed], life[failed], repair[failed]
        events += len(up)
        if stage < 14:
            repair /= np.where(rng.random(len(up)) < 0.48, 0.94, 0.91)
            down += repair @ rng.standard_exponential(len(up))
            chances = rng.random(len(up))
            life /= np.where(chances < 0.312, 1.016, np.where(chances < 0.641, 1.021, 1.026))
            events += len(up)
    total_up = 220 * (cycles - len(up)) + up.sum()
    return Outcome(50 * down - 6 * total_up + (6000 + 4 * 13) * cycles, total_up + down + 13 * cycles, events)


_CHUNKS = {
    "alpha-series-shock": _alpha_series_shock,
    "quasi-renewal-shock": _quasi_renewal_shock,
    "weibull-geometric": _weibull_geometric,
    "multistate": _multistate,
}


def simulate(workload: str, cycles: int, seed: int) -> Outcome:
    rng = np.random.default_rng(seed)
    chunks = [_CHUNKS[workload](rng, min(CHUNK, cycles - done)) for done in range(0, cycles, CHUNK)]
    return Outcome(*map(sum, zip(*chunks, strict=True)))
