"""Every sampler."""

from types import SimpleNamespace

import numba
import numpy as np
import pytest
from scipy import stats

import wearout as w
from wearout.sim.builtin._loop import BuiltInLoop, Recording
from wearout.sim.builtin.kernel._records import BLOCK, CYCLE
from wearout.sim.builtin.planning._plan import prepare
from wearout.sim.compiling._memory import aligned_record, row
from wearout.sim.compiling._vectors import LANES
from wearout.sim.running._threads import play_all
from wearout.sim.variates import _samplers
from wearout.sim.variates._scratch import ROW_LENGTH, SCRATCH, start_stream
from wearout.sim.variates._xoshiro import streams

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


def sample_paths(model, stages, cycles, seed, most_shocks=0):
    """As the event loop draws them under policy N."""
    job, recording = prepare(model, [w.Policy(n=stages)], seed), Recording.of(cycles, stages, most_shocks)
    job.plan["carried"][CYCLE] = True
    play_all(BuiltInLoop(job, recording), cycles, np.inf)
    operating, repair, *_ = recording.paths
    shocks = np.bincount(recording.shock_log[: recording.logged, 0].astype(int))
    return SimpleNamespace(
        operating=operating, repair=repair[:, :-1], replacement=recording.replacements(job), shocks=shocks
    )


def assert_follows(values, reference):
    assert stats.kstest(values, reference.cdf).pvalue > 1e-4
    # The Kolmogorov–Smirnov distance is blind to the tails.
    for chance in (1e-2, 1e-3, 1e-4):
        expected = chance * len(values)
        for count in (np.sum(values < reference.ppf(chance)), np.sum(values > reference.isf(chance))):
            assert abs(count - expected) < 4.5 * expected**0.5


@pytest.mark.parametrize(("distribution", "reference"), SAMPLERS)
def test_each_sampler_follows_its_distribution(distribution, reference):
    paths = sample_paths(w.Model(distribution, costs=COSTS), 4, DRAWS // 4, seed=1)
    assert_follows(paths.operating.ravel(), reference)


@pytest.mark.parametrize(
    "distribution", [w.Exponential(1), w.Gamma(0.5, mean=1), w.Lognormal(0.5, mean=1), stats.expon()]
)
def test_roles_stages_and_neighbouring_cycles_are_uncorrelated(distribution):
    paths = sample_paths(w.Model(distribution, distribution, distribution, costs=COSTS), 3, 100_000, seed=2)
    columns = np.column_stack([paths.operating[:, :2], paths.repair, paths.replacement])
    columns = np.hstack([np.roll(columns, lag, axis=0) for lag in (0, 1, 8, LANES, 1024)])
    correlations = np.corrcoef(columns, rowvar=False) - np.eye(columns.shape[1])
    assert abs(correlations).max() < 4.5 / len(columns) ** 0.5


@pytest.mark.parametrize(("damage", "reference"), [SAMPLERS[index] for index in (0, 1, 4, 10, 14, 16)])
def test_shock_counts_are_geometric_and_their_intervals_independent_of_damage(damage, reference):
    model = w.Model(w.ExtremeShocks(w.Gamma(0.7, scale=2), damage, reference.isf(0.2)), costs=COSTS)
    paths = sample_paths(model, 1, DRAWS, seed=3, most_shocks=6 * DRAWS)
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
        fill = numba.njit(lambda scratch, out, count: sampler(scratch, row(out, 0), count, 3.0))
        scratch, out = start_stream(aligned_record(SCRATCH), next(streams(5))), np.zeros((1, ROW_LENGTH))
        for count in (0, 1, LANES, LANES + 1, BLOCK):
            fill(scratch, out, count)
            yield out.tolist(), scratch["random"].tolist()

    assert list(outcomes(_samplers._exponentials_in_passes)) == list(outcomes(_samplers._exponentials_in_registers))
