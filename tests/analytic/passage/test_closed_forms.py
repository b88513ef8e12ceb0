"""The engine against third methods: each gives Fₙ, E min(Lₙ, t) or a partial mean without any transform."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

import wearout as w
from wearout.analytic.passage import _inversion
from wearout.analytic.stages import _means
from wearout.analytic.stages._means import stage_means

COSTS = w.Costs(replacement=300, reward_rate=2, repair_rate=7, failure=11)
REPAIR = 3.0


def assert_matches(operating, limit, chances, uptime, accuracy, repairs=None, trend=None):
    """Policy (T, N) has the cost rate that F₁ … F_N and the uptime imply, within its own error estimate."""
    chances = np.array(chances, float)
    repairs = np.full(len(chances) - 1, REPAIR) if repairs is None else repairs
    model = w.Model(operating, w.Times(w.Exponential(REPAIR), trend), w.Constant(1), costs=COSTS)
    exact = w.evaluate(model, w.Policy("T", limit, len(chances)))
    uptime, downtime, failures = float(uptime), repairs @ chances[:-1], chances.sum()
    truth = (300 + 7 * downtime - 2 * uptime + 11 * failures) / (uptime + downtime + 1)
    assert abs(exact.cost_rate - truth) <= exact.error + 1e-13 * abs(truth)
    assert exact.error <= accuracy * abs(truth)
    assert [exact.uptime, exact.downtime, exact.failures] == pytest.approx([uptime, downtime, failures], rel=accuracy)


def gamma_sums(shape, scale, limit, n):
    chances = special.gammainc(shape * np.arange(1, n + 1), limit / scale)
    return chances, n * shape * scale * special.gammainc(n * shape + 1, limit / scale) + limit * (1 - chances[-1])


@pytest.mark.parametrize("shape", [0.05, 1, 2.5, 400])
@pytest.mark.parametrize(("limit", "n"), [(0.01, 3), (25, 4), (1990, 200), (1e7, 30)])
def test_sums_of_gammas(shape, limit, n):
    assert_matches(w.Gamma(shape, mean=10), limit, *gamma_sums(shape, 10 / shape, limit, n), 1e-9)


@pytest.mark.parametrize("shape", [0.3, 6])
def test_sums_of_gammas_by_quadrature(shape):
    assert_matches(stats.gamma(shape, scale=10 / shape), 1990, *gamma_sums(shape, 10 / shape, 1990, 200), 1e-6)


def test_tiny_chances_with_vast_weights():
    # The repairs that matter most are reached with a chance near 1e-25.
    chances, uptime = gamma_sums(1, 10, 30, 90)
    assert_matches(w.Exponential(10), 30, chances, uptime, 1e-9, REPAIR * 12.0 ** np.arange(89), w.QuasiRenewal(12))


@pytest.mark.parametrize("limit", [0.5, 1, 2, 3.3])
@pytest.mark.parametrize("uniform", [w.Uniform(0, 1), stats.uniform()], ids=["own", "scipy"])
def test_sums_of_uniforms_at_their_kinks(uniform, limit):
    def irwin_hall(n, integrals=0):
        power = n + integrals
        terms = ((-1) ** k * math.comb(n, k) * (limit - k) ** power for k in range(min(int(limit), n) + 1))
        return math.fsum(terms) / math.factorial(power)

    assert_matches(uniform, limit, [irwin_hall(n) for n in range(1, 6)], limit - irwin_hall(5, 1), 1e-6)


def test_a_law_with_no_mean():
    # A sum of n Lévy times is n² times one of them.
    chances = stats.levy.cdf(40 / np.arange(1, 9) ** 2)
    assert_matches(stats.levy(), 40, chances, integrate.quad(stats.levy(scale=64).sf, 0, 40, epsrel=1e-13)[0], 1e-6)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (w.Weibull(0.5, scale=10), stats.weibull_min(0.5, scale=10)),
        (w.Weibull(12, scale=10), stats.weibull_min(12, scale=10)),
        (w.Lognormal(1.5, scale=0.2), stats.lognorm(1.5, scale=0.2)),
    ],
)
def test_two_periods_by_direct_integration(ours, theirs):
    limit = 1.4 * theirs.median()

    def over_first(function):
        top = theirs.cdf(limit)
        return integrate.tanhsinh(lambda q: function(limit - theirs.ppf(q)), 0, top, rtol=1e-14).integral

    def capped(law, at):
        return integrate.tanhsinh(law.sf, 0, at, rtol=1e-14).integral

    second = theirs.dist(*theirs.args, scale=theirs.kwds["scale"] / 2)
    chances = [theirs.cdf(limit), over_first(second.cdf)]
    uptime = capped(theirs, limit) + over_first(lambda left: capped(second, np.maximum(left, 0)))
    assert_matches(w.Times(ours, w.Geometric(2)), limit, chances, uptime, 1e-6)


def test_close_rates_against_partial_fractions_in_high_precision():
    with mpmath.workdps(500):
        rates = [mpmath.mpf(1.0001) ** i / 50 for i in range(80)]
        shares, chances = [], []
        for n, rate in enumerate(rates):
            shares = [share * rate / (rate - earlier) for share, earlier in zip(shares, rates, strict=False)]
            shares.append(mpmath.fprod(earlier / (earlier - rate) for earlier in rates[:n]))
            ended = [share * -mpmath.expm1(-r * 3900) for share, r in zip(shares, rates, strict=False)]
            chances.append(sum(ended))
        uptime = sum(part / rate for part, rate in zip(ended, rates, strict=True))
    assert_matches(w.Times(w.Exponential(50), w.Geometric(1.0001)), 3900, chances, uptime, 1e-9)


@pytest.mark.parametrize(("limit", "deadly"), [(1.5, 0.3), (6, 0.3), (41.3, 0.3), (40, 0.99), (50_001, 1e-4)])
def test_shocks_at_constant_intervals(limit, deadly):
    shocks = w.ExtremeShocks(w.Constant(2), w.Uniform(0, 1), 1 - deadly)
    deadly, count = 1 - shocks.threshold, int(limit // 2)
    alive = stats.binom.cdf(4, np.arange(count + 1), deadly)
    uptime = 2 * alive[:-1].sum() + (limit - 2 * count) * alive[-1]
    assert_matches(shocks, limit, stats.binom.sf(np.arange(5), count, deadly), uptime, 1e-6)


@pytest.mark.parametrize(("shape", "limit"), [(0.4, 150), (3, 150), (1e4, 1503)])
def test_shocks_at_gamma_intervals(shape, limit):
    # The last case has a ripple with the period of the shocks, which a narrow band would miss.
    counts, deadly = np.arange(1, 3000), math.exp(-3)
    arrived = special.gammainc(shape * counts, limit * shape / 10)
    chances = [stats.nbinom.pmf(counts - n, n, deadly) @ arrived for n in range(1, 7)]
    capped = 10 * counts * special.gammainc(shape * counts + 1, limit * shape / 10) + limit * (1 - arrived)
    shocks = w.ExtremeShocks(w.Gamma(shape, mean=10), w.Exponential(1), 3)
    assert_matches(shocks, limit, chances, stats.nbinom.pmf(counts - 6, 6, deadly) @ capped, 1e-9)


def test_constant_multistate_times_by_listing_every_path():
    chances, uptime = np.zeros(7), 0.0
    for path in itertools.product([(0.7, 1.0), (0.3, 2.0)], repeat=6):
        chance, ratios = math.prod(p for p, _ in path), [1, *(ratio for _, ratio in path)]
        ends = np.cumsum(8 / np.cumprod(ratios))
        chances, uptime = chances + chance * (ends <= 24), uptime + chance * min(ends[-1], 24)
    assert_matches(w.Times(w.Constant(8), w.Multistate([0.7, 0.3], [1, 2])), 24, chances, uptime, 1e-9)


STATES = w.Multistate([0.2, 0.5, 0.3], [1.0, 1.037, 1.11])


@pytest.mark.parametrize("policy", ["T=130,N=25", "T+=130,N=25"])
@pytest.mark.parametrize(
    "operating", [w.Times(w.Gamma(2, mean=10), STATES), w.ExtremeShocks(w.Exponential(3), w.Exponential(1), 2, STATES)]
)
def test_the_grid_of_factors_equals_the_listed_states(operating, policy, monkeypatch):
    model = w.Model(operating, w.Exponential(3), costs=COSTS)
    listed = w.evaluate(model, policy)
    monkeypatch.setattr(_inversion, "WORK", 0)
    gridded = w.evaluate(model, policy)
    assert gridded.error != listed.error
    assert abs(gridded.cost_rate - listed.cost_rate) <= gridded.error + listed.error < 1e-9 * listed.cost_rate


@pytest.mark.parametrize("most_states", [0, 1e6])
def test_means_of_multistate_thresholds(most_states, monkeypatch):
    monkeypatch.setattr(_means, "_MOST_EXACT_STATES", most_states)
    _means.mean_terms.cache_clear()
    shocks = w.ExtremeShocks(w.Exponential(3), w.Exponential(1), 2, w.Multistate([0.6, 0.4], [0.99, 1.02]))
    worse = np.arange(150)
    truth = stats.binom.pmf(worse, 149, 0.4) @ (3 * np.exp(2 / 0.99 ** (149 - worse) / 1.02**worse))
    assert stage_means(w.Model(shocks, costs=COSTS), "operating", 150)[-1] == pytest.approx(truth, rel=1e-11)


@pytest.mark.parametrize("repair", [w.Gamma(0.7, scale=4), stats.gamma(0.7, scale=4)], ids=["own", "scipy"])
def test_repairs_that_finish_within_the_limit(repair):
    # By symmetry, E[Yₙ; Mₙ ≤ U] is E[Mₙ; Mₙ ≤ U] / n.
    exact = w.evaluate(w.Model(w.Constant(5), repair, costs=COSTS), "U-=20,N=12")
    assert exact.downtime == pytest.approx(2.8 * special.gammainc(0.7 * np.arange(1, 12) + 1, 5).sum(), rel=1e-9)


def test_no_cap_gives_the_renewal_function():
    exact = w.evaluate(w.Model(w.Gamma(2, mean=2), w.Exponential(1), costs=COSTS), "T=700")
    assert (exact.uptime, exact.failures) == pytest.approx((700, 350 - 0.25), rel=1e-10)
