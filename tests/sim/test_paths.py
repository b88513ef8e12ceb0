"""Sample paths, drawn a stage at a time, and the sums that their averages need."""

import numpy as np
import pytest
from scipy import stats

import wearout as w
from wearout.sim import StageSampler, central_sums, shock_tallies

CYCLES = 20_000
STATES = w.Multistate([0.2, 0, 0.5, 0.3], [1, 3, 2, 4])


def stages(periods, clock, count, cycles=CYCLES):
    sampler = StageSampler(periods, clock, cycles, seed=1)
    return map(np.array, zip(*sampler.draw_to(count), strict=True))


@pytest.mark.parametrize("clock", ["operating", "repair"])
@pytest.mark.parametrize("distribution", [w.Exponential(3), stats.expon(scale=3)])
def test_stages_follow_the_trend_and_are_uncorrelated(distribution, clock):
    times, shocks = stages(w.Times(distribution, w.QuasiRenewal(2)), clock, 3)
    assert stats.kstest((times / [[3], [6], [12]]).ravel(), "expon").pvalue > 1e-4
    assert abs(np.corrcoef(times) - np.eye(3)).max() < 4.5 / CYCLES**0.5
    assert (shocks == 1).all()


@pytest.mark.parametrize("clock", ["operating", "repair"])
def test_states_go_on_from_stage_to_stage_and_repairs_step_from_the_first(clock):
    times, _ = stages(w.Times(w.Constant(8), STATES), clock, 3)
    steps = np.vstack([np.full(CYCLES, 8), times[:-1]]) / times
    assert (steps[0] == 1).all() == (clock == "operating")
    for step in steps[clock == "operating" :]:
        observed = [np.sum(step == ratio) for ratio in (1, 2, 4)]
        assert stats.chisquare(observed, np.array([0.2, 0.5, 0.3]) * CYCLES).pvalue > 1e-4


@pytest.mark.parametrize("cycles", [3, CYCLES])
def test_a_cycles_count_of_shocks_belongs_to_its_time(cycles):
    times, shocks = stages(
        w.ExtremeShocks(w.Constant(2), w.Exponential(1), 3, w.QuasiRenewal(2)), "operating", 2, cycles
    )
    assert (times == 2.0 * shocks).all()
    assert abs(shocks.mean(axis=1) / np.exp([3, 6]) - 1).max() < 4.5 / cycles**0.5


@pytest.mark.parametrize(
    ("periods", "chances"),
    [
        (w.ExtremeShocks(w.Constant(1), w.Exponential(1), 0.5, w.QuasiRenewal(3)), np.exp([-0.5, -1.5, -4.5])),
        (w.ExtremeShocks(w.Constant(1), stats.lomax(3), 1, w.QuasiRenewal(2)), [2**-3, 3**-3, 5**-3]),
        (w.DeltaShocks(w.Uniform(0, 1), 0.1, w.QuasiRenewal(2)), [0.1, 0.2, 0.4]),
    ],
)
def test_tallies_are_geometric_and_the_same_in_any_company(periods, chances):
    tallies = shock_tallies(periods, 3, CYCLES, seed=1)
    for tally, chance in zip(tallies, chances, strict=True):
        last = int(stats.geom.isf(0.01, chance))
        expected = np.append(stats.geom.pmf(range(1, last), chance), stats.geom.sf(last - 1, chance))
        assert stats.chisquare([*tally[1:last], tally[last:].sum()], CYCLES * expected).pvalue > 1e-4
    assert np.array_equal(shock_tallies(periods, 1, CYCLES, seed=1)[0], tallies[0])


def test_tallies_are_refused_for_a_stage_that_is_too_long():
    with pytest.raises(w.WearoutError, match="stage 3 is too long"):
        shock_tallies(w.ExtremeShocks(w.Constant(1), w.Exponential(1), 0.01, w.QuasiRenewal(100)), 3, 10, seed=1)


def test_intervals_are_independent_of_damages_and_of_other_stages():
    times, shocks = stages(w.ExtremeShocks(w.Exponential(1), w.Exponential(1), 1), "operating", 3)
    chances = stats.gamma.cdf(times, shocks.astype(float))
    assert stats.kstest(chances.ravel(), "uniform").pvalue > 1e-4
    assert abs(np.corrcoef([*chances, *shocks]) - np.eye(6)).max() < 4.5 / CYCLES**0.5


def test_a_stage_longer_than_one_draw_of_shocks_loses_none():
    periods, cycles = w.ExtremeShocks(w.Uniform(1, 1 + 1e-9), w.Exponential(1), 12), 200
    (times,), (shocks,) = stages(periods, "operating", 1, cycles)
    (tally,) = shock_tallies(periods, 1, cycles, seed=1)
    assert times == pytest.approx(shocks, rel=1e-8)
    assert tally.sum() == cycles
    for counts in (shocks, np.repeat(np.arange(len(tally)), tally)):
        assert stats.kstest(counts, stats.geom(np.exp(-12)).cdf).pvalue > 1e-4


def test_damage_carries_over_from_one_draw_of_shocks_to_the_next():
    _, shocks = stages(w.CumulativeShocks(w.Constant(1), w.Exponential(1), 50_000), "operating", 1, 200)
    assert stats.kstest(shocks[0], stats.poisson(50_000, loc=1).cdf).pvalue > 1e-4


def test_equal_damages_meet_a_threshold_as_whole_numbers_would():
    _, shocks = stages(w.CumulativeShocks(w.Exponential(1), w.Constant(0.1), 100_000), "operating", 1, 3)
    assert (shocks == 1_000_001).all()


def test_a_threshold_follows_each_cycles_own_states():
    halving = w.Multistate([0.5, 0.5], [1, 2])
    _, shocks = stages(w.CumulativeShocks(w.Exponential(1), w.Constant(1), 16, halving), "operating", 3)
    assert {*zip(*(shocks - 1).tolist(), strict=True)} == {(16, 16, 16), (16, 16, 8), (16, 8, 8), (16, 8, 4)}


@pytest.mark.parametrize(
    ("periods", "clock", "message"),
    [
        (w.Times(w.Constant(2), w.Explicit([1, 3])), "repair", "must list 3"),
        (w.Times(w.Constant(2), w.Explicit([1, 3])), "operating", "lists 2 stages"),
        (w.Times(w.Constant(2), w.QuasiRenewal(1e100)), "repair", "variance overflows"),
        (w.ExtremeShocks(w.Constant(1), w.Exponential(1), 0.01, w.QuasiRenewal(100)), "operating", "stage 3 is too"),
    ],
)
def test_a_stage_that_cannot_be_drawn_is_refused(periods, clock, message):
    sampler = StageSampler(periods, clock, 10, seed=1)
    assert len(list(sampler.draw_to(2))) == 2
    with pytest.raises(w.WearoutError, match=message):
        list(sampler.draw_to(3))


@pytest.mark.parametrize("count", [1, 16, 1003])
def test_central_sums(count):
    values = 1e6 + np.random.default_rng(1).exponential(size=count)
    assert central_sums(values)[0] == pytest.approx(values.mean(), rel=1e-14)
    assert central_sums(values, 1e6)[1:] == pytest.approx([((values - 1e6) ** power).sum() for power in (1, 2, 4)])
    assert values.flags.writeable
