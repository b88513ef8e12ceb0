"""A Numba loop for each workload, written for that model alone, that draws from ``numpy.random.Generator``."""

import math

import numpy as np
from numba import njit
from numpy.random import Generator

from benchmarks._workloads import Outcome

DAMAGE_SCALE = 10 / math.gamma(1 + 1 / 1.5)
LOG_MEDIAN_REPAIR = math.log(6) - 0.8**2 / 2


@njit(cache=True)
def _alpha_series_shock(rng: Generator, cycles: int) -> tuple[float, float, int]:
    thresholds, repairs = 20 * 0.95 ** np.arange(14), 10 * np.arange(1, 14) ** 0.98
    up, down, shocks = 0.0, 0.0, 0
    for _ in range(cycles):
        for stage in range(14):
            while True:
                up += rng.exponential(10.0)
                shocks += 1
                if rng.exponential(10.0) > thresholds[stage]:
                    break
            if stage < 13:
                down += rng.exponential(repairs[stage])
    return 6 * down - 10 * up + 6000 * cycles, up + down + 10 * cycles, shocks + 14 * cycles


@njit(cache=True)
def _quasi_renewal_shock(rng: Generator, cycles: int) -> tuple[float, float, int]:
    total_up, down, replacing, events = 0.0, 0.0, 0.0, cycles
    for _ in range(cycles):
        up, threshold, repair, failures = 0.0, 20.0, 12.0, 0
        while True:
            up += rng.gamma(2.0, 5.0)
            if up > 300:
                break
            events += 1
            if DAMAGE_SCALE * rng.weibull(1.5) > threshold:
                failures += 1
                if failures == 7:
                    break
                down += rng.exponential(repair)
                threshold, repair, events = threshold * 0.9, repair * 1.15, events + 1
        total_up += min(up, 300.0)
        replacing += rng.exponential(10.0)
    return 15 * down - 20 * total_up + 3000 * cycles + 5 * replacing, total_up + down + replacing, events


@njit(cache=True)
def _weibull_geometric(rng: Generator, cycles: int) -> tuple[float, float, int]:
    lives, growths = 100 / 1.15 ** np.arange(4), 1 / 0.9 ** np.arange(3)
    up, total_down, failures = 0.0, 0.0, 0
    for _ in range(cycles):
        down = 0.0
        for stage in range(4):
            up += lives[stage] * rng.weibull(3.0)
            failures += 1
            if stage == 3:
                break
            repair = growths[stage] * rng.lognormal(LOG_MEDIAN_REPAIR, 0.8)
            if down + repair > 20:
                break
            down += repair
        total_down += down
    return 30 * total_down - 10 * up + 1500 * cycles + 900 * failures, up + total_down + 4 * cycles, 2 * failures


@njit(cache=True)
def _multistate(rng: Generator, cycles: int) -> tuple[float, float, int]:
    total_up, down, events = 0.0, 0.0, cycles
    for _ in range(cycles):
        up, life, repair = 0.0, 90.0, 32.0
        for stage in range(15):
            up += rng.exponential(life)
            if up > 220:
                break
            events += 1
            if stage == 14:
                break
            repair /= 0.94 if rng.random() < 0.48 else 0.91
            down += rng.exponential(repair)
            events += 1
            chance = rng.random()
            life /= 1.016 if chance < 0.312 else 1.021 if chance < 0.641 else 1.026
        total_up += min(up, 220.0)
    return 50 * down - 6 * total_up + (6000 + 4 * 13) * cycles, total_up + down + 13 * cycles, events


_LOOPS = {
    "alpha-series-shock": _alpha_series_shock,
    "quasi-renewal-shock": _quasi_renewal_shock,
    "weibull-geometric": _weibull_geometric,
    "multistate": _multistate,
}


def simulate(workload: str, cycles: int, seed: int) -> Outcome:
    return Outcome(*_LOOPS[workload](np.random.default_rng(seed), cycles))
