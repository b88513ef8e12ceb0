"""The elementary functions and every sampler."""

import numba
import numpy as np
import pytest
from scipy import stats

import wearout as w
from wearout.sim import _elementary as elementary
from wearout.sim import _samplers, sample_paths
from wearout.sim._batch import new_block
from wearout.sim._jit import inlined
from wearout.sim._layout import BLOCK, LANES, PERIOD
from wearout.sim._memory import load, row, store
from wearout.sim._xoshiro import streams

COSTS = w.Costs(replacement=1)
DRAWS = 400_000

SAMPLERS = [
    (w.Exponential(7), stats.expon(scale=7)),
    (w.Uniform(2, 5), stats.uniform(2, 3)),
    (w.Uniform(0, 1e-6), stats.uniform(0, 1e-6)),
    *[(w.Gamma(shape, scale=3), stats.gamma(shape, scale=3)) for shape in (0.05, 0.7, 1.01, 2, 37.5, 1e6)],
    *[(w.Weibull(shape, scale=3), stats.weibull_min(shape, scale=3)) for shape in (0.2, 0.5, 3, 50)],
    *[(w.Lognormal(sigma, scale=0.2), stats.lognorm(sigma, scale=0.2)) for sigma in (0.01, 0.8, 4)],
    (stats.lomax(3, scale=2), stats.lomax(3, scale=2)),
    (w.Gamma(8, scale=3), stats.gamma(8, scale=3)),
    (w.Gamma(1e20, scale=1), stats.norm(1e20, 1e10)),
]


def mapped(function, values):
    @numba.njit
    def loop(table):
        for at in range(0, table.shape[1] - LANES, LANES):
            store(row(table, 0), at, function(load(row(table, 0), at)))

    loop(table := np.append(values, np.ones(2 * LANES))[None])
    return table[0, : len(values)]


def assert_follows(values, reference):
    assert stats.kstest(values, reference.cdf).pvalue > 1e-4
    # The Kolmogorov–Smirnov distance is blind to the tails.
    for chance in (1e-2, 1e-3, 1e-4):
        expected = chance * len(values)
        for count in (np.sum(values < reference.ppf(chance)), np.sum(values > reference.isf(chance))):
            assert abs(count - expected) < 4.5 * expected**0.5


def test_log_is_within_two_ulp():
    near_one = np.geomspace(2.0**-53, 0.5, 50_000)
    x = np.concatenate(
        [np.geomspace(2.3e-308, 1e308, 200_000), 1 - near_one, 1 + near_one, np.linspace(0.25, 4, 2_000_001)]
    )
    np.testing.assert_array_max_ulp(mapped(elementary.log, x), np.log(x), 2)


def test_exp_is_within_two_ulp_and_saturates():
    x = np.concatenate([np.linspace(-708, 709, 300_001), np.linspace(-1, 1, 100_001), [-800, -np.inf, 710, np.inf]])
    values = mapped(elementary.exp, x)
    np.testing.assert_array_max_ulp(values[:-4], np.exp(x[:-4]), 2)
    assert list(values[-4:]) == [values[0], values[0], np.inf, np.inf]


def test_sine_and_cosine_are_within_two_ulp():
    x = np.concatenate([np.linspace(-np.pi / 4, np.pi / 4, 200_001), np.geomspace(1e-17, 0.1, 10_000)])
    np.testing.assert_array_max_ulp(mapped(inlined(lambda x: elementary.sine_and_cosine(x)[0]), x), np.sin(x), 2)
    np.testing.assert_array_max_ulp(mapped(inlined(lambda x: elementary.sine_and_cosine(x)[1]), x), np.cos(x), 2)


def test_floor_is_exact():
    x = np.concatenate([np.arange(0, 50, 0.25), np.geomspace(1e-300, 1e300, 50_000), 2.0**52 + np.arange(-3, 3, 0.5)])
    assert np.array_equal(mapped(elementary.floor, x), np.floor(x))


@pytest.mark.parametrize(("distribution", "reference"), SAMPLERS)
def test_each_sampler_follows_its_distribution(distribution, reference):
    paths = sample_paths(w.Model(distribution, costs=COSTS), 4, DRAWS // 4, seed=1)
    assert_follows(paths.operating.ravel(), reference)


@pytest.mark.parametrize(
    "distribution", [w.Exponential(1), w.Gamma(0.5, mean=1), w.Lognormal(0.5, mean=1), stats.expon()]
)
def test_roles_stages_and_neighbouring_cycles_are_uncorrelated(distribution):
    paths = sample_paths(w.Model(distribution, distribution, distribution, costs=COSTS), 2, 100_000, seed=2)
    columns = np.column_stack([paths.operating, paths.repair, paths.replacement])
    columns = np.hstack([np.roll(columns, lag, axis=0) for lag in (0, 1, 8, LANES, 1024)])
    correlations = np.corrcoef(columns, rowvar=False) - np.eye(columns.shape[1])
    assert abs(correlations).max() < 4.5 / len(columns) ** 0.5


@pytest.mark.parametrize(("damage", "reference"), [SAMPLERS[index] for index in (0, 1, 4, 10, 14, 16)])
def test_shock_counts_are_geometric_and_their_intervals_independent_of_damage(damage, reference):
    model = w.Model(w.ExtremeShocks(w.Gamma(0.7, scale=2), damage, reference.isf(0.2)), costs=COSTS)
    paths = sample_paths(model, 1, DRAWS, seed=3)
    shocks = paths.shocks.ravel()
    observed = np.bincount(np.minimum(shocks, 25))[1:]
    expected = np.append(stats.geom.pmf(range(1, 25), 0.2), stats.geom.sf(24, 0.2)) * len(shocks)
    assert stats.chisquare(observed, expected).pvalue > 1e-4
    assert stats.kstest(stats.gamma.cdf(paths.operating.ravel(), 0.7 * shocks, scale=2), "uniform").pvalue > 1e-4


def test_states_follow_their_probabilities_and_repairs_step_from_the_first():
    chances, ratios = [0.2, 0, 0.5, 0.3], [1, 3, 2, 4]
    periods = w.Times(w.Constant(8), w.Multistate(chances, ratios))
    paths = sample_paths(w.Model(periods, periods, costs=COSTS), 3, 50_000, seed=4)
    assert (paths.operating[:, 0] == 8).all()
    for steps in (8 / paths.repair[:, 0], paths.operating[:, 1] / paths.operating[:, 2]):
        observed = [np.sum(steps == ratio) for ratio in (1, 2, 4)]
        assert stats.chisquare(observed, np.array([0.2, 0.5, 0.3]) * 50_000).pvalue > 1e-4


def test_a_cycles_stages_are_independent_whatever_order_they_finish_in():
    paths = sample_paths(w.Model(w.ExtremeShocks(w.Exponential(1), w.Exponential(1), 2), costs=COSTS), 2, DRAWS, seed=5)
    columns = np.column_stack([paths.operating, np.roll(paths.operating[:, 0], 1), np.arange(DRAWS) % BLOCK])
    assert abs(np.corrcoef(columns, rowvar=False) - np.eye(4)).max() < 4.5 / DRAWS**0.5
    assert_follows(paths.operating.ravel(), stats.expon(scale=np.exp(2)))


def test_cycles_that_are_finished_one_by_one_follow_the_same_law():
    model = w.Model(w.ExtremeShocks(w.Exponential(1), w.Exponential(1), 4), costs=COSTS)
    assert_follows(sample_paths(model, 10_000, 6, seed=6).operating.ravel(), stats.expon(scale=np.exp(4)))


def test_exponentials_are_the_same_for_wide_and_narrow_registers():
    def outcomes(sampler):
        fill = numba.njit(lambda block, count: sampler(block, row(block.rows, PERIOD), count, 3.0))
        block = new_block()
        block["random"] = next(streams(5))
        for count in (0, 1, LANES, LANES + 1, BLOCK):
            fill(block, count)
            yield block["rows"][PERIOD].tolist(), block["random"].tolist()

    assert list(outcomes(_samplers._exponentials_in_passes)) == list(outcomes(_samplers._exponentials_in_registers))
