"""A user's cycle under simulate, simulate_grid and trace."""

import json
import math
import os
import signal
import threading
import tracemalloc

import numpy as np
import pytest
from scipy import integrate, stats

import wearout as w


@w.cycle
def by_age(c, life, planned=1, corrective=6, stoppage=0, *, T: float = math.inf):
    failure = c.draw(life)
    c.up(min(failure, T))
    c.pay(corrective if failure <= T else planned)
    if failure <= T:
        c.tally("failures")
        c.down(c.draw(stoppage), name="waiting")
        return "failure"
    return "age"


MODEL, LIFE = by_age(w.Weibull(3, scale=100), stoppage=20), stats.weibull_min(3, scale=100)


def exact(age, life=LIFE, stoppage=20):
    """The cost rate and the availability."""
    uptime = integrate.quad(life.sf, 0, age, limit=200)[0]
    length = uptime + stoppage * life.cdf(age)
    return (1 + 5 * life.cdf(age)) / length, uptime / length


def near(value, stderr, expected):
    return 0 < stderr < 0.05 * abs(expected) and abs(value - expected) < 4 * stderr


def test_the_cost_rate_availability_tallies_and_causes_are_right():
    run, chance = w.simulate(MODEL, "T=60", cycles=200_000, seed=1), LIFE.cdf(60)
    assert near(run.cost_rate, run.stderr, exact(60)[0]) and not run.warnings
    assert near(run.availability, run.availability_stderr, exact(60)[1])
    assert near(run.failures, run.failures_stderr, chance) and run.failures == run.tallies["failures"]
    assert near(run.ended_by["age"], run.ended_by_stderr["age"], 1 - chance)
    assert run.failures_stderr == pytest.approx(math.sqrt(chance * (1 - chance) / run.cycles), rel=0.02)
    assert run.tallies["waiting"] == pytest.approx(run.downtime) == pytest.approx(20 * run.failures)
    assert json.loads(json.dumps(run.to_dict()))["policy"] == "T=60" and "waiting" in str(run)


def test_a_tally_or_a_cause_that_never_came_is_zero():
    run = w.simulate(by_age(w.Uniform(50, 70)), "T=10", cycles=1000, seed=1)
    assert run.tallies == {"failures": 0, "waiting": 0} and run.ended_by == {"failure": 0, "age": 1}
    assert run.stderr == math.inf and "alike" in run.warnings[0]


def test_a_cycle_with_no_chance_in_it_is_exact():
    run = w.simulate(by_age(w.Constant(50)), "", cycles=1000, seed=1)
    assert (run.cost_rate, run.stderr, run.warnings) == (6 / 50, 0, ())


@pytest.mark.parametrize(
    ("life", "reference"),
    [
        (w.Exponential(80), stats.expon(scale=80)),
        (w.Gamma(2.5, scale=30), stats.gamma(2.5, scale=30)),
        (w.Lognormal(0.5, scale=70), stats.lognorm(0.5, scale=70)),
        (w.Uniform(10, 120), stats.uniform(10, 110)),
        (w.Gompertz(0.05, scale=20), stats.gompertz(0.05, scale=20)),
        (w.Normal(50, 40), stats.truncnorm(-1.25, np.inf, 50, 40)),
        (w.Discrete([20, 40, 80]), stats.rv_discrete(values=([20, 40, 80], [1 / 3] * 3))),
        (stats.fisk(4, scale=70), stats.fisk(4, scale=70)),
    ],
)
def test_every_kind_of_distribution(life, reference):
    run = w.simulate(MODEL.replace(life=life), "T=60", cycles=50_000, seed=2)
    assert near(run.cost_rate, run.stderr, exact(60, reference)[0])


@pytest.mark.parametrize("model", [MODEL, MODEL.replace(life=stats.fisk(4, scale=70))])
def test_a_seed_gives_the_same_bits_on_any_number_of_threads(model):
    one, three, other = (
        w.simulate(model, "T=60", cycles=400_000, seed=s, threads=t) for s, t in ((3, 1), (3, 3), (4, 1))
    )
    assert one == three and one.cost_rate != other.cost_rate


def test_it_stops_at_a_precision_and_reports_progress():
    reports = []
    run = w.simulate(MODEL, {"T": 60}, precision=0.003, seed=5, progress=lambda *report: reports.append(report))
    assert 0.002 < (run.interval[1] - run.cost_rate) / run.cost_rate <= 0.003
    assert reports[-1][0] == run.cycles and len(reports) > 2


def test_memory_does_not_grow_with_the_cycles():
    def peak(cycles):
        tracemalloc.start()
        w.simulate_grid(MODEL, ["T=50", "T=60"], cycles=cycles, seed=1, threads=1)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(2_000_000) < 1.5 * peak(20_000)


def test_ctrl_c_stops_a_run_and_its_threads():
    def interrupt(done, _):
        if done > 2000:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        w.simulate(MODEL, "T=60", cycles=10**11, progress=interrupt)
    assert not [each for each in threading.enumerate() if each.name.startswith("wearout")]


def test_a_grid_plays_every_policy_on_the_same_cycles():
    grid = w.simulate_grid(MODEL, ["T=60", "T=61", {"T": 60}, "T=inf"], cycles=200_000, seed=6)
    assert len(grid) == 3 and "T=62" not in grid and grid.difference("T=60", {"T": 60}).value == 0
    for place, of in enumerate(("cost", "availability")):
        paired = grid.difference("T=60", "T=61", of=of)
        assert abs(paired.value - (exact(60)[place] - exact(61)[place])) < 4 * paired.stderr
        assert paired.stderr < 0.35 * (grid["T=60"].stderr, grid["T=60"].availability_stderr)[place]
    frame = grid.to_frame()
    assert frame["T"].tolist() == [60, 61, math.inf] and frame["ended_by_age"][2] == 0 and frame["failures"][2] == 1


@w.cycle
def summed(c, life, *, N: int):
    for _ in range(N):
        c.up(c.draw(life))
    c.pay(1)


def test_policies_that_use_unequal_numbers_of_draws_share_them_and_cycles_stay_independent():
    grid = w.simulate_grid(summed(w.Exponential(1)), ["N=700", "N=3", "N=701"], cycles=4000, seed=7)
    for count in (3, 700, 701):
        run = grid[f"N={count}"]
        assert near(run.uptime, run.uptime_stderr, count)
        assert run.uptime_stderr == pytest.approx(math.sqrt(count / 4000), rel=0.06)
    assert grid["N=701"].uptime - grid["N=700"].uptime == pytest.approx(1, abs=4 / math.sqrt(4000))


def test_a_cycle_too_long_to_share_all_its_draws_is_still_right():
    grid = w.simulate_grid(summed(w.Exponential(1)), ["N=60000", "N=20000", "N=5"], cycles=300, seed=8)
    for policy, run in grid.items():
        assert abs(run.uptime - policy.N) < 4 * run.uptime_stderr
        assert run.uptime_stderr == pytest.approx(math.sqrt(policy.N / 300), rel=0.17)


def test_a_trace_lists_the_cycles_that_simulate_plays():
    events, run = w.trace(MODEL, "T=80", cycles=50, seed=9), w.simulate(MODEL, "T=80", cycles=50, seed=9)
    assert events["cost"].sum() / events["duration"].sum() == pytest.approx(run.cost_rate, rel=1e-12)
    ends = events[events["event"] == "end"]
    assert ends["cycle"].tolist() == list(range(1, 51)) and ends["uptime"].mean() == pytest.approx(run.uptime)
    assert (ends["cause"] == "failure").mean() == pytest.approx(run.ended_by["failure"])
    assert events["time"].is_monotonic_increasing and events["line"][0] == by_age._function.__code__.co_firstlineno + 3
    with pytest.raises(w.WearoutError, match="a trace holds up to"):
        w.trace(summed(w.Constant(1)), "N=2000000", cycles=1)


@pytest.mark.parametrize("life", [stats.lomax(1.5), stats.lomax(2.2), w.Lognormal(2.5, scale=1)])
def test_a_heavy_tail_gets_a_warning_unless_the_cycle_cuts_it_off(life):
    model = MODEL.replace(life=life)
    for seed in range(5):
        assert "heavy" in w.simulate(model, "", cycles=50_000, seed=seed).warnings[0]
    assert not w.simulate(model, "T=3", cycles=50_000, seed=1).warnings


def test_the_fast_method_is_refused():
    with pytest.raises(w.WearoutError, match="only for the built-in model"):
        w.simulate(MODEL, "T=60", method="fast")
