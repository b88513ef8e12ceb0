"""The example cycles, each against a formula that is derived here."""

import runpy

import numpy as np
import pytest
from cases import EXAMPLES
from scipy import integrate, linalg, stats

import wearout as w


def run_shocks():
    """The length of the run is a Markov chain, which is independent of the life."""
    life, generator = stats.weibull_min(3, scale=100), (0.3 * np.eye(3, k=1) + 0.7 * np.eye(3)[0] - np.eye(3)) / 5

    def survival(t):
        return life.sf(t) * linalg.expm(generator * t)[0].sum()

    return (600 - 500 * survival(60)) / integrate.quad(survival, 0, 60)[0]


def spare_ordering():
    life = stats.weibull_min(3, scale=100)
    # The unit works at a time t past 40 if it has survived, and the spare has not yet come.
    after = integrate.quad(lambda t: life.sf(t) * stats.uniform(45, 10).sf(t), 40, 55, points=[45])[0]
    return (100 + 150 * life.cdf(40) + 30 * (10 - after)) / (integrate.quad(life.sf, 0, 40)[0] + 10)


def gamma_wear():
    """By the renewal density of the wear at inspections."""
    step, wears = stats.gamma(2.5, scale=2), stats.gamma(2.5 * np.arange(1, 60), scale=2)
    inspections = 1 + wears.cdf(28).sum()
    fails = step.sf(40) + integrate.quad(lambda x: wears.pdf(x).sum() * step.sf(40 - x), 0, 28)[0]
    return (5 * inspections + 100 + 400 * fails) / (5 * inspections)


def two_out_of_three():
    def failed(t):
        return stats.binom(3, stats.weibull_min(2, scale=100).cdf(t))

    cost = 100 + 20 * failed(50).pmf(1) + (500 + 40) * failed(50).sf(1)
    return cost / integrate.quad(lambda t: failed(t).cdf(1), 0, 50)[0]


@pytest.mark.parametrize(
    ("formula", "policy"),
    [(run_shocks, "T=60"), (spare_ordering, "T=40"), (gamma_wear, "T=5,Z=28"), (two_out_of_three, "T=50")],
)
def test_an_example_is_short_and_right(formula, policy):
    path = EXAMPLES / f"{formula.__name__}.py"
    run = w.simulate(runpy.run_path(str(path))["MODEL"], policy, precision=0.002, seed=1)
    assert abs(run.cost_rate - formula()) < 4 * run.stderr and not run.warnings
    assert len(path.read_text(encoding="utf-8").splitlines()) < 30
