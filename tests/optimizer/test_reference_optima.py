"""Optima found apart from the package: by 60-digit inversion, by quadrature, and by relife and RePyability."""

import math

import pytest
from cases import scenario

import wearout
from wearout import Costs, Gamma, Lognormal, Model, Weibull
from wearout.optimizer import _built_in

INF = math.inf


@pytest.mark.parametrize(
    ("name", "family", "limit", "n", "cost_rate", "digits"),
    [
        ("alpha-series-shock", "N", INF, 14, 3.2307535593, 10),
        ("alpha-series-shock", "T,N", INF, 14, 3.2307535593, 10),
        ("alpha-series-shock", "U,N", INF, 14, 3.2307535593, 10),
        ("partial-product", "N", INF, 6, -12.8805412699, 10),
        ("multistate", "N", INF, 8, 17.6913632170, 10),
        ("weibull-geometric", "N", INF, 4, 8.7321916875, 10),
        ("weibull-geometric", "T,N", 247.838, 5, 7.908851, 6),
        ("multistate-wide", "N", INF, 3, -18.4781020159, 9),
        ("multistate-wide", "U,N", 47.296, 4, -18.828011, 6),
    ],
)
def test_scenarios(name, family, limit, n, cost_rate, digits):
    best = wearout.optimize(scenario(name), family)
    assert (best.policy.limit, best.policy.n) == (pytest.approx(limit, abs=5e-4), n)
    assert best.cost_rate == pytest.approx(cost_rate, abs=0.5 * 10**-digits)
    assert best.warnings == ()


AGE_REPLACEMENT = [
    (Weibull(3, scale=10), 1, 9, 3.8245553114, 0.394935029915),
    (Weibull(2, scale=40), 100, 400, 20.4262089718, 10.2131044859),
    (Gamma(3, scale=2), 1, 9, 1.9663588993, 0.881793552125),
    (Lognormal(0.5, scale=math.e**2), 1, 9, 2.8959508, 0.442347301976),
    (Weibull(2.5, scale=1000), 1, 4, 493.046957597, 0.00346204273879),
    (Weibull(2.5, scale=0.1), 1, 4, 493.046957597e-4, 0.00346204273879e4),
    (Weibull(2.5, scale=1e6), 1, 4, 493.046957597e3, 0.00346204273879e-3),
    (Weibull(1, scale=10), 1, 4, INF, 0.5),
    (Weibull(0.8, scale=10), 1, 4, INF, 5 / (10 * math.gamma(2.25))),
    (Weibull(2, scale=10), 5, 0, INF, 5 / (10 * math.gamma(1.5))),
]


@pytest.mark.parametrize("route", ["direct", "general"])
@pytest.mark.parametrize(("life", "replacement", "failure", "age", "cost_rate"), AGE_REPLACEMENT)
def test_age_replacement(life, replacement, failure, age, cost_rate, route, monkeypatch):
    if route == "general":
        monkeypatch.setattr(_built_in, "search_age", lambda objective: None)
    best = wearout.optimize(Model(life, costs=Costs(replacement=replacement, failure=failure)), "T,N=1")
    assert (best.policy.limit, best.policy.n) == (pytest.approx(age, rel=1e-7), 1)
    assert best.cost_rate == pytest.approx(cost_rate, rel=1e-11)
    assert best.saving_by_limit == pytest.approx((replacement + failure) / life.mean - cost_rate, rel=1e-9, abs=1e-14)
