"""The cost of never replacing, against closed forms and against policy N far out."""

import math

import pytest
from scipy import stats
from scipy.special import zeta

import wearout
from wearout import (
    AlphaSeries,
    Constant,
    Costs,
    CumulativeShocks,
    Delay,
    DeltaShocks,
    Explicit,
    Exponential,
    ExtremeShocks,
    Gamma,
    Geometric,
    Lognormal,
    Model,
    Multistate,
    PartialProduct,
    PartialSum,
    QuasiRenewal,
    Times,
    Uniform,
    WearoutError,
    Weibull,
)
from wearout.analytic import curve
from wearout.analytic.policies._never_replacing import never_replacing

GAP = Exponential(4)
WAIT = Delay(Exponential(6), probability=0.5, cost_rate=7)


def system(operating=None, repair=None, *, failure=12, delay=None):
    """A trend stands for exponential times of mean 20 in operation, or 5 in repair."""
    if not hasattr(operating, "threshold"):
        operating = Times(Exponential(20), operating)
    costs = Costs(replacement=100, reward_rate=10, repair_rate=30, replacement_rate=2, failure=failure)
    return Model(operating, Times(Exponential(5), repair), Constant(3), costs=costs, delay=delay)


def mix(up, down, failures=0, wait=0):
    length = up + down + wait
    return (12 * failures + 30 * down + 7 * wait - 10 * up) / length, up / length


def whole(up, down):
    return (106 + 30 * down - 10 * up) / (up + down + 3), up / (up + down + 3)


UP, DOWN = mix(1, 0), mix(0, 1)
MARTINGALE = Multistate([0.5, 0.5], [2, 2 / 3])

CLOSED_FORMS = {
    "no trend": (system(), mix(20, 5, 1)),
    "delay": (system(delay=WAIT), mix(20, 5, 1, 3)),
    "improving": (system(Geometric(0.999999)), UP),
    "repairs lengthen": (system(None, AlphaSeries(-1e-6)), DOWN),
    "uptime fades": (system(AlphaSeries(0.01)), mix(0, 5, 1)),
    "repairs fade": (system(None, PartialSum(0.1)), mix(20, 0, 1)),
    "both fade, slowly": (system(AlphaSeries(1), AlphaSeries(0.9), failure=0), DOWN),
    "both fade alike": (system(AlphaSeries(1), AlphaSeries(1), failure=0), mix(20, 5)),
    "failures crowd": (system(AlphaSeries(0.5), Geometric(2)), (math.inf, 1)),
    "only waits last": (system(Geometric(2), Geometric(2), delay=WAIT), mix(0, 0, 1, 3)),
    "finite totals": (system(Geometric(2), PartialSum(4), failure=0), whole(40, 7.5)),
    "zeta": (system(AlphaSeries(2), Multistate([1], [2]), failure=0), whole(20 * math.pi**2 / 6, 5)),
    "one rate written two ways": (system(Geometric(1 / 1.1), QuasiRenewal(1.1)), mix(20, 5 / 1.1)),
    "random repairs step first": (system(QuasiRenewal(1.5), Multistate([0.5, 0.5], [1, 0.5])), mix(20, 5)),
    "geometric outruns a power": (system(AlphaSeries(-50), Geometric(0.9999)), DOWN),
    "a partial product outruns it": (system(PartialProduct(0.9999), Geometric(1e-3)), UP),
    "martingale": (system(MARTINGALE), mix(20, 5, 1)),
    "extreme, steady": (system(ExtremeShocks(GAP, Exponential(1), 2)), mix(4 * math.e**2, 5, 1)),
    "extreme, no threshold": (system(ExtremeShocks(GAP, Exponential(1), 0, Geometric(0.5))), mix(4, 5, 1)),
    "extreme, falling": (system(ExtremeShocks(GAP, Exponential(1), 9, AlphaSeries(0.001))), mix(4, 5, 1)),
    "extreme, rising": (system(ExtremeShocks(GAP, Weibull(0.1, mean=1), 1, Geometric(0.99)), Geometric(0.1)), UP),
    "extreme, outrun": (system(ExtremeShocks(GAP, Exponential(1), 1, AlphaSeries(-0.9)), Geometric(0.99)), DOWN),
    "lognormal damage": (
        system(ExtremeShocks(GAP, Lognormal(1, mean=1), 1, Geometric(0.5)), PartialProduct(0.99)),
        DOWN,
    ),
    "bounded damage": (system(ExtremeShocks(GAP, Uniform(0, 9), 1, AlphaSeries(-0.01)), PartialProduct(0.5)), UP),
    "second stage endless": (system(ExtremeShocks(GAP, Uniform(0, 9), 5, PartialSum(0.5))), UP),
    "a rare rising state": (system(ExtremeShocks(GAP, Exponential(1), 1, Multistate([0.99, 0.01], [2, 0.99]))), UP),
    "cumulative martingale": (system(CumulativeShocks(GAP, Gamma(2, mean=3), 6, MARTINGALE)), mix(12, 5, 1)),
    "delta, rising": (system(DeltaShocks(GAP, 1, Geometric(0.9))), mix(4, 5, 1)),
    "delta, below every gap": (system(DeltaShocks(Uniform(1, 3), 2, Geometric(1.01)), PartialProduct(0.5)), UP),
    "any finite-mean damage": (system(ExtremeShocks(GAP, stats.lomax(3), 1, Geometric(0.8)), Geometric(0.9)), UP),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(name):
    model, expected = CLOSED_FORMS[name]
    never = never_replacing(model)
    assert (never.cost_rate, never.availability) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("model", "n", "rel"),
    [
        (system(Geometric(0.5), Geometric(0.5)), 200, 1e-9),
        (system(QuasiRenewal(1.5), Multistate([0.5, 0.5], [1, 0.5])), 200, 1e-9),
        (system(AlphaSeries(-1), AlphaSeries(-1)), 10_000, 1e-3),
        (system(PartialProduct(0.9), PartialProduct(0.81)), 14, 1e-9),
        (system(PartialProduct(1.2), PartialSum(3), failure=0), 100, 1e-9),
        (system(ExtremeShocks(GAP, Exponential(2), 1, AlphaSeries(-1)), QuasiRenewal(math.exp(0.5))), 200, 1e-9),
        (
            system(ExtremeShocks(GAP, Weibull(2, scale=2), 1, AlphaSeries(-0.5)), QuasiRenewal(math.exp(0.25))),
            400,
            1e-9,
        ),
        (system(ExtremeShocks(GAP, Exponential(1), 1, QuasiRenewal(2)), PartialProduct(math.exp(-4))), 9, 1e-9),
        (system(CumulativeShocks(GAP, Exponential(3), 6, Geometric(0.8)), Geometric(0.8)), 200, 1e-9),
        (system(DeltaShocks(Gamma(2, mean=4), 1, Geometric(2)), QuasiRenewal(4)), 60, 1e-9),
        (system(DeltaShocks(Weibull(0.5, mean=4), 1, Geometric(4)), QuasiRenewal(2)), 60, 1e-9),
        (system(DeltaShocks(Uniform(0, 3), 1, PartialSum(3)), QuasiRenewal(2)), 60, 1e-9),
        (system(DeltaShocks(GAP, 1, Multistate([0.5, 0.5], [1, 3])), QuasiRenewal(2)), 60, 1e-9),
    ],
)
def test_series_that_tie_share_the_limit_as_policy_n_does_far_out(model, n, rel):
    never, far = never_replacing(model), curve(model, "N", math.inf, n)
    assert 0.01 < never.availability < 0.999
    assert (never.cost_rate, never.availability) == pytest.approx((far.cost_rate[-1], far.availability[-1]), rel=rel)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (system(ExtremeShocks(GAP, stats.lomax(3), 1, Geometric(0.9)), Geometric(0.5)), "cannot be established"),
        (system(Explicit([1, 2])), "lists 2 stages"),
        (Model(stats.lomax(0.5), stats.lomax(0.5), costs=Costs(replacement=1)), "both have infinite means"),
    ],
)
def test_a_limit_that_is_not_known_is_refused(model, reason):
    with pytest.raises(WearoutError, match=reason):
        never_replacing(model)


@pytest.mark.parametrize("family", ["N", "T,N", "T+,N", "U,N", "U-,N", "T"])
def test_an_improving_system_is_never_replaced(family):
    best = wearout.optimize(system(Geometric(0.95)), family)
    assert (best.policy.limit, best.policy.n, best.cost_rate, best.availability) == (math.inf, math.inf, -10, 1)
    assert "never replace" in str(best)


@pytest.mark.parametrize("trend", [Multistate([0.5, 0.5], [1 / 0.7, 1 / 1.3]), Geometric(1 + 2e-16), MARTINGALE])
def test_rounding_is_not_wear(trend):
    costs = Costs(replacement=3000, reward_rate=10, repair_rate=30)
    best = wearout.optimize(Model(Times(Exponential(20), trend), Exponential(5), costs=costs))
    assert (best.policy.n, best.cost_rate) == (math.inf, pytest.approx(mix(20, 5)[0]))


@pytest.mark.parametrize("alpha", [1.05, 1.5, 3])
def test_a_slowly_converging_total_gives_its_true_limit(alpha):
    best = wearout.optimize(Model(Times(Exponential(20), AlphaSeries(alpha)), costs=Costs(replacement=100)))
    assert (best.policy.n, best.cost_rate) == (math.inf, pytest.approx(5 / zeta(alpha), rel=1e-12))
