"""No policy on a dense grid may beat the optimum, for random models of the catalogue in random units."""

import itertools
import math
import os
from contextlib import suppress

import numpy as np
import pytest

import wearout
from wearout import WearoutError, catalogue

CASES = 60 if os.environ.get("WEAROUT_STUDIES") else 3


def random_life(rng, unit):
    makers = (
        lambda: wearout.Weibull(rng.uniform(0.7, 6), mean=unit),
        lambda: wearout.Gamma(10 ** rng.uniform(0, 2), mean=unit),
        lambda: wearout.Lognormal(rng.uniform(0.1, 1), mean=unit),
        lambda: wearout.Discrete(
            unit * np.sort(rng.choice(np.arange(1, 20), 4, replace=False)) / 8, rng.dirichlet([1] * 4)
        ),
    )
    return makers[rng.integers(4)]()


@pytest.mark.parametrize("seed", range(CASES))
def test_no_grid_point_is_better(seed):
    rng = np.random.default_rng(seed)
    unit, money, ratio = 10 ** rng.uniform(-6, 6), 10 ** rng.uniform(-3, 6), 10 ** rng.uniform(0.1, 2)
    life, ages, counts = random_life(rng, unit), unit * np.geomspace(0.02, 8, 150), [None]
    if seed % 4 == 0:
        model = catalogue.age(life, money, money * ratio, unit * rng.uniform(0, 0.1), unit * rng.uniform(0, 0.2))
    elif seed % 4 == 1:
        model = catalogue.block(life, money, money * ratio)
    else:
        ages, counts = ages[::4], [1, 2, 3, 4, 5, 7, 10, 14, 20, 30, math.inf]
        if seed % 4 == 2:
            model = catalogue.inspection(
                life, money * 10 ** rng.uniform(-2, 0), money * ratio * 9 / unit, money, money * ratio
            )
        else:
            life = wearout.Weibull(rng.uniform(1, 4), mean=unit)
            model = catalogue.minimal_repair(life, money, money * ratio, rng.uniform(0, 0.3), money * ratio * 3)
    rates = []
    for T, N in itertools.product([*ages, math.inf], counts):
        with suppress(WearoutError):
            rates.append(wearout.evaluate(model, {"T": T} | ({"N": N} if N else {})).cost_rate)
    best = wearout.optimize(model)
    assert best.cost_rate <= min(rates) * (1 + 1e-6), best
    assert best.cost_rate == pytest.approx(wearout.evaluate(model, best.policy).cost_rate, rel=1e-9)
