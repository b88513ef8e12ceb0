"""A discount and a horizon, against formulas; and the coverage of the intervals, with them and without."""

import math
import os

import pytest
from scipy import integrate, stats

import wearout as w

LIFE = stats.weibull_min(3, scale=100)
IS_STUDY = bool(os.environ.get("WEAROUT_STUDIES"))
REPEATS = 4000 if IS_STUDY else 1000


@w.cycle
def periodic(c, life, repair=60, planned=400, running=0.5, *, T: float = math.inf):
    while (age := c.draw_after(life, c.time)) <= T:
        c.up(age - c.time, running)
        c.pay(repair)
        c.tally("failures")
    c.up(T - c.time, running)
    c.pay(planned)


@w.cycle
def alternating(c, life, repair, fee=30, loss=2):
    c.up(c.draw(life))
    c.pay(fee)
    c.down(c.draw(repair), loss, name="repair")


PERIODIC, ALTERNATING = periodic(w.Weibull(3, scale=100)), alternating(w.Exponential(10), w.Exponential(5))
BUILT_IN = w.Model(w.Exponential(10), replacement=w.Exponential(5), costs=w.Costs(replacement=30, replacement_rate=2))


def periodic_discounted(age, discount):
    repairs = integrate.quad(lambda t: math.exp(-discount * t) * LIFE.pdf(t) / LIFE.sf(t), 0, age)[0]
    return 0.5 + discount * (60 * repairs + 400 * math.exp(-discount * age)) / -math.expm1(-discount * age)


def markov(discount=None, horizon=None):
    """The cost rate and the availability of the alternating model, whose chance of being up is 2/3 + e^(−0.3t)/3."""
    weight = (
        discount / (discount + 0.3) if discount else -math.expm1(-0.3 * horizon) / (0.3 * horizon) if horizon else 0
    )
    up = 2 / 3 + weight / 3
    return 3 * up + 2 * (1 - up), up if horizon else 2 / 3


def test_a_discount():
    grid = w.simulate_grid(PERIODIC, ["T=150", "T=155"], discount=0.01, cycles=100_000, seed=1)
    for policy, run in grid.items():
        assert abs(run.cost_rate - periodic_discounted(policy.T, 0.01)) < 4 * run.stderr < 0.01
        assert run.cycle_length == pytest.approx(policy.T) and run.discount == 0.01
    paired = grid.difference("T=150", "T=155")
    assert abs(paired.value - periodic_discounted(150, 0.01) + periodic_discounted(155, 0.01)) < 4 * paired.stderr


def test_a_tiny_discount_and_an_objective_change_nothing():
    plain = w.simulate(PERIODIC, "T=170", cycles=5000, seed=2)
    assert w.simulate(PERIODIC, "T=170", cycles=5000, seed=2, discount=0, objective="availability") == plain
    tiny = w.simulate(PERIODIC, "T=170", cycles=5000, seed=2, discount=1e-13)
    assert tiny.cost_rate == pytest.approx(plain.cost_rate, rel=1e-9)


@pytest.mark.parametrize(
    ("age", "horizon", "failures", "replacements"),
    [(100, 250, 2 + 0.5**3, 2), (100, 300, 3, 3), (math.inf, 200, 8, 0), (0.1, 0.3, 3e-9, 3)],
)
def test_a_horizon_counts_what_falls_up_to_it_and_at_it(age, horizon, failures, replacements):
    run = w.simulate(PERIODIC, {"T": age}, horizon=horizon, cycles=20_000, seed=3)
    assert abs(run.failures - failures) < 4 * math.sqrt(failures / run.cycles)
    assert run.cost_rate == pytest.approx(0.5 + (60 * run.failures + 400 * replacements) / horizon, rel=1e-12)


def test_a_horizon_cuts_a_named_time_short():
    run = w.simulate(ALTERNATING, "", horizon=7, cycles=1000, seed=4)
    assert run.tallies["repair"] == pytest.approx(run.downtime) == pytest.approx(7 - run.uptime)


@pytest.mark.parametrize("criteria", [{}, {"discount": 0.2}, {"horizon": 12}], ids=str)
@pytest.mark.parametrize(("model", "policy"), [(ALTERNATING, ""), (BUILT_IN, "N=1")], ids=["own", "built-in"])
def test_intervals_cover_93_to_97_times_in_100(model, policy, criteria):
    if model is BUILT_IN and not IS_STUDY:
        run = w.simulate(model, policy, cycles=100_000, seed=1, **criteria)
        assert abs(run.cost_rate - markov(**criteria)[0]) < 4 * run.stderr < 0.05
        assert abs(run.availability - markov(**criteria)[1]) < 4 * run.availability_stderr < 0.01
        return
    rate, availability = markov(**criteria)
    runs = [w.simulate(model, policy, cycles=1000, seed=seed, threads=1, **criteria) for seed in range(REPEATS)]
    covered = sum(run.interval[0] <= rate <= run.interval[1] for run in runs) / REPEATS
    shares = sum(abs(run.availability - availability) <= 1.96 * run.availability_stderr for run in runs) / REPEATS
    print(f"coverage of the cost rate {covered:.2%}, of the availability {shares:.2%}")
    assert 0.93 <= covered <= 0.97 and 0.93 <= shares <= 0.97
    assert sum(bool(run.warnings) for run in runs) <= 0.01 * REPEATS


@pytest.mark.parametrize(
    ("criteria", "words"),
    [
        ({"discount": -1}, "discount must be zero or positive"),
        ({"horizon": 0}, "horizon must be positive"),
        ({"horizon": math.inf}, "horizon must be a finite"),
        ({"discount": 1, "horizon": 1}, "not both"),
        ({"objective": "availabilty"}, "did you mean 'availability'"),
        ({"discount": 1, "method": "fast"}, "no discount or horizon"),
    ],
)
def test_bad_criteria_are_refused(criteria, words):
    with pytest.raises(w.WearoutError, match=words):
        w.simulate(BUILT_IN, "N=1", **criteria)
