"""What a cycle may be written with. The cycles have no chance in them, so plain arithmetic gives their answers."""

import math
from types import SimpleNamespace

import numba
import numpy as np
import pytest
from scipy import stats

import wearout as w

PRICES, SETTINGS, SHORT, HALVING = [1, 2.5, 4], SimpleNamespace(rate=3.0), w.Constant(0.25), w.Geometric(2)


@numba.njit
def doubled(x, times=2):
    return times * x


def stop(c, time, *, rate=1.0):
    c.down(time, cost_rate=rate)


@w.cycle
def everything(c, units, table, lives, trend, rule, is_on, *, N: int, T=1.5):
    ages = np.zeros(units)
    for n in range(1, N + 1):
        ages[n % units] += c.draw(lives[n % 2]) * trend.factor(n) * HALVING.factor(2)
        if (total := ages.sum()) > 100 or n == 4:
            break
    c.up(total + lives[0].mean)
    stop(c, c.draw(SHORT))
    stop(c, T, rate=SETTINGS.rate)
    c.pay(doubled(PRICES[1]) + table[1, 0] + (rule == "first") + 10 * is_on)
    c.tally("long" if c.time > 8 else "short", 2)


MODEL = everything(3, [[0, 0], [7, 0]], [w.Constant(2), w.Constant(4)], w.AlphaSeries(-1), "first", True)


def test_parameters_helpers_and_globals_of_every_kind():
    run = w.simulate(MODEL, "N=2", cycles=3)
    assert (run.uptime, run.downtime, run.tallies) == ((4 * 1 + 2 * 2) / 2 + 2, 1.75, {"long": 0, "short": 2})
    assert run.cost_rate * run.cycle_length == pytest.approx(0.25 + 4.5 + 5 + 7 + 1 + 10)
    run = w.simulate(MODEL.replace(rule="last", is_on=False, trend=w.Explicit([1, 1, 1, 10])), "N=inf,T=0", cycles=3)
    assert run.uptime == (4 + 2 + 4 + 20) / 2 + 2 and run.cost_rate * run.cycle_length == pytest.approx(0.25 + 5 + 7)


def test_a_number_that_is_a_size_must_be_whole():
    with pytest.raises(w.WearoutError, match="units is used as an index or a size"):
        w.simulate(MODEL.replace(units=2.5), "N=2")


def test_a_trend_may_run_out():
    with pytest.raises(w.WearoutError, match="lists no factor for this stage"):
        w.simulate(MODEL.replace(trend=w.Explicit([1])), "N=2")


LARGE = np.arange(200_000.0)


@w.cycle
def arithmetic(c, x):
    for n in range(3, 4):
        c.up(2**-n + 2 ** (n + 61) / 2.0**64 + LARGE[n**2])
    c.pay(int(x) + math.floor(x))


def test_whole_numbers_behave_as_in_python():
    for _ in range(2):
        run = w.simulate(arithmetic(2.5), "", cycles=2)
        assert (run.uptime, run.cost_rate) == (10.125, 4 / 10.125)
    with pytest.raises(w.WearoutError, match="cannot be made a whole number"):
        w.simulate(arithmetic(math.inf), "")


@w.cycle
def made(c, family, a, b):
    if family == 0:
        c.up(c.draw(w.Gamma(a, scale=b)))
    elif family == 1:
        c.up(c.draw(w.Weibull(a, mean=b)))
    elif family == 2:
        c.up(c.draw(w.Lognormal(a, mean=b)))
    elif family == 3:
        c.up(c.draw(w.Uniform(a, b)))
    elif family == 4:
        c.up(c.draw(w.Normal(a, b)))
    else:
        c.up(c.draw(w.Exponential(a)))


@pytest.mark.parametrize(
    ("arguments", "reference"),
    [
        ((0, 0.2, 3), stats.gamma(0.2, scale=3)),
        ((0, 1.5, 3), stats.gamma(1.5, scale=3)),
        ((0, 1e12, 3), stats.norm(3e12, 3e6)),
        ((1, 2, 3), stats.weibull_min(2, scale=3 / math.gamma(1.5))),
        ((2, 1, 3), stats.lognorm(1, scale=3 / math.exp(0.5))),
        ((3, 1, 3), stats.uniform(1, 2)),
        ((4, 1, 3), stats.truncnorm(-1 / 3, np.inf, 1, 3)),
        ((5, 2, 0), stats.expon(scale=2)),
    ],
)
def test_a_distribution_made_inside_the_cycle(arguments, reference):
    events = w.trace(made(*arguments), "", cycles=10_000, seed=1)
    assert stats.kstest(events["duration"][events["event"] == "up"], reference.cdf).pvalue > 1e-3
