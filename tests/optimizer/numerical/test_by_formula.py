"""Searches by a formula, held against optima that are known by algebra or by dense grids."""

import math

import numpy as np
import pytest
from scipy import integrate, special

import wearout
from wearout import WearoutError, Weibull
from wearout.optimizer import exact_optimum


def of_one(formula, size=1.0):
    @wearout.cycle
    def one(c, life, *, T: float = math.inf):
        raise AssertionError

    one.formula(lambda *, T: formula(T))
    return one(wearout.Exponential(size))


def of_count(formula):
    @wearout.cycle
    def count(c, *, N: int):
        raise AssertionError

    count.formula(lambda *, N: formula(N))
    return count()


def of_three(formula):
    @wearout.cycle
    def three(c, life, *, T: float = math.inf, k: int = math.inf, Z: float = math.inf):
        raise AssertionError

    three.formula(lambda *, T, k, Z: formula(T, k, Z))
    return three(wearout.Exponential(10))


@wearout.cycle
def periodic(c, life, repair, planned, *, T: float):
    raise AssertionError


@periodic.formula
def cost_rate(life, repair, planned, *, T):
    return (planned - repair * math.log(life.sf(T))) / T


@pytest.mark.parametrize(("time", "money"), [(1, 1), (1e-9, 1e12), (1e12, 1e-9)])
def test_any_units(time, money):
    best = wearout.optimize(periodic(Weibull(3, scale=100 * time), 60 * money, 400 * money))
    age = 100 * time * (400 / 120) ** (1 / 3)
    assert pytest.approx(age, rel=1e-7) == best.policy.T
    assert best.cost_rate == pytest.approx(600 * money / age, rel=1e-12)
    assert (best.method, best.warnings, best.error) == ("exact", (), None)
    for end in best.ranges["T"]:
        assert 1.009 < (400 + 60 * (end / time / 100) ** 3) * money / end / best.cost_rate <= 1.01


@pytest.mark.parametrize("place", [1e-14, 1e-4, 1e5, 1e17])
def test_an_optimum_far_from_every_parameter(place):
    assert pytest.approx(place, rel=1e-6) == wearout.optimize(of_one(lambda T: T / place + place / T)).policy.T


def test_the_deeper_of_many_dips():
    rng = np.random.default_rng(1)
    for _ in range(20):
        places, depths = rng.uniform(-2, 2, 5), rng.uniform(0.2, 1, 5)

        def curve(T, places=places, depths=depths):
            return 5 - (depths * np.exp(-(((np.log(T)[..., None] - places) / 0.2) ** 2))).sum(-1)

        assert exact_optimum(of_one(curve))[1] <= curve(np.geomspace(0.1, 10, 20_001)).min() + 1e-9


def test_a_kink_and_a_step():
    assert wearout.optimize(of_one(lambda T: 1 + max(3.7 - T, 2 * (T - 3.7)))).policy.T == 3.7
    best = wearout.optimize(of_one(lambda T: (1 + 5 * (T >= 2.3)) / T + 0.01 * T))
    assert 2.3 * (1 - 1e-8) < best.policy.T < 2.3
    assert "jumps" in best.warnings[0]


def test_never_is_extrapolated_where_the_formula_has_no_limit():
    best = wearout.optimize(periodic(wearout.Exponential(100), 60, 400))
    assert math.inf == best.policy.T
    assert best.cost_rate == pytest.approx(0.6, abs=best.error) and best.error < 1e-4
    assert "extrapolated" in best.warnings[0]
    best = wearout.optimize(of_count(lambda N: 2 + 7 / sum(1 for _ in range(N))))
    assert (best.policy.N, best.cost_rate) == (math.inf, pytest.approx(2))


def test_a_level_curve_is_never_and_a_shallow_dip_is_not():
    assert math.inf == wearout.optimize(of_one(lambda T: (2 + math.exp(-T)) * (T / T))).policy.T
    dip = wearout.optimize(of_one(lambda T: 1 + math.exp(-T) - 1e-6 * math.exp(-((math.log(T / 25) / 0.3) ** 2))))
    assert pytest.approx(25, rel=1e-2) == dip.policy.T


def test_a_quadrature_that_fails_at_infinity_makes_no_optimum():
    def age(T):
        failed = integrate.quad(lambda t: 3e-18 * t**2 * math.exp(-((t / 1e6) ** 3)), 0, T)[0]
        return (1 + 9 * failed) / (1e6 * special.gamma(4 / 3) * special.gammainc(1 / 3, (T / 1e6) ** 3))

    assert age(math.inf) < age(3.8e5)
    best = wearout.optimize(of_one(age, 1e6))
    assert pytest.approx(3.82e5, rel=1e-2) == best.policy.T
    assert best.saving is None


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (periodic(Weibull(3, scale=100), 60, 0), "all the way to T=0"),
        (of_count(lambda N: N / 1e6 + 1e6 / N + 1e3 * (1 - math.log(N) / 20)), "still gets better at N=10000"),
        (of_one(lambda T: undefined), "NameError"),  # noqa: F821
    ],
)
def test_no_optimum_is_made_up(model, message):
    with pytest.raises(WearoutError, match=message):
        wearout.optimize(model)


def test_bounds():
    model = periodic(Weibull(3, scale=100), 60, 400)
    best = wearout.optimize(model, "T=10..120")
    assert best.policy.T == 120 and "bound" in best.warnings[0]
    assert pytest.approx(149.380158) == wearout.optimize(model, "T=10..1e6").policy.T
    assert pytest.approx(-3) == wearout.optimize(of_one(lambda T: 1 + (T + 3) ** 2), "T=-inf..inf").policy.T
    assert pytest.approx(1e6, rel=1e-4) == wearout.optimize(of_count(lambda N: N / 1e6 + 1e6 / N), "N=1..1e7").policy.N
    assert "N=0" in wearout.optimize(of_count(lambda N: 1 + N)).warnings[0]
    assert wearout.optimize(of_count(lambda N: 1 + N), "N=0..9").policy.N == 0


def test_a_valley_across_a_count_and_two_reals():
    def valley(T, k, Z):
        return 1 + math.log(T * k / 200) ** 2 + 0.01 * math.log(k / 37) ** 2 + math.log(Z / T / 2) ** 2

    best = wearout.optimize(of_three(valley))
    assert dict(best.policy) == pytest.approx({"T": 200 / 37, "k": 37, "Z": 400 / 37}, rel=1e-4)


def test_variables_that_do_not_pay_are_infinite():
    best = wearout.optimize(of_three(lambda T, k, Z: 1 + 0.5**k + math.exp(-T) + math.log(Z / 7) ** 2))
    assert dict(best.policy) == pytest.approx({"T": math.inf, "k": math.inf, "Z": 7})
    assert "no finite T or k pays" in str(best)


def test_a_floor_that_is_met_only_in_a_narrow_window():
    model = of_one(lambda T: {"cost_rate": 1 + 1 / T, "availability": 0.9 - 0.1 * math.tanh(math.log(T / 3) ** 2)})
    assert pytest.approx(3 * math.exp(0.01), rel=1e-7) == wearout.optimize(model, min_availability=0.9 - 1e-5).policy.T
    assert pytest.approx(3, rel=1e-6) == wearout.optimize(model, objective="availability").policy.T
    with pytest.raises(WearoutError, match=r"highest found is 0\.9:"):
        wearout.optimize(model, min_availability=0.95)


def test_a_floor_across_two_reals():
    model = of_three(lambda T, k, Z: {"cost_rate": 1 / T + 4 / Z, "availability": 1 / (1 + (T + Z) / 30)})
    best = wearout.optimize(model, "T,Z", min_availability=0.5)
    assert best.cost_rate == pytest.approx(0.3, rel=1e-6)
