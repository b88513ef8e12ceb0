"""Traces, sample paths and the timeline."""

import numpy as np
import pytest
from cases import scenario
from matplotlib.figure import Figure

import wearout as w
from wearout.sim import _trace

SHOCKS = scenario("quasi-renewal-shock")


@pytest.mark.parametrize("name", ["quasi-renewal-shock", "multistate-wide"])
@pytest.mark.parametrize("policy", ["N=3", "T=200,N=4", "T+=200,N=4", "U=30,N=4", "U-=30,N=4", "Ue=30,N=4", "T=0,N=2"])
def test_a_trace_adds_up_to_the_simulation_with_its_seed(name, policy):
    model = scenario(name)
    events, run = w.trace(model, policy, cycles=50, seed=3), w.simulate(model, policy, cycles=50, seed=3)
    counts, times = events["event"].value_counts(), events.groupby("event")["duration"].sum() / 50
    ends = events[events["event"] == "replacement"]
    assert (times.get("operating"), times.get("repair", 0)) == pytest.approx((run.uptime, run.downtime))
    assert (ends["uptime"].mean(), ends["downtime"].mean()) == pytest.approx((run.uptime, run.downtime))
    assert counts.get("failure", 0) / 50 == pytest.approx(run.failures)
    assert counts.get("shock" if "shock" in name else "failure", 0) + counts.get("repair", 0) + 50 == run.events
    assert {cause: (ends["cause"] == cause).mean() for cause in run.ended_by} == run.ended_by
    assert events["time"].is_monotonic_increasing
    assert events["time"].iloc[-1] + events["duration"].iloc[-1] == pytest.approx(50 * run.cycle_length)


def test_a_failure_follows_exactly_the_shocks_above_their_threshold():
    events = w.trace(SHOCKS, "T=300,N=7", cycles=40, seed=1)
    shocks = events[events["event"] == "shock"]
    np.testing.assert_allclose(shocks["threshold"], 20 * 0.9 ** (shocks["stage"] - 1))
    fatal = shocks[shocks["damage"] > shocks["threshold"]]
    assert list(fatal.index + 1) == list(events.index[events["event"] == "failure"])
    assert list(fatal["time"]) == list(events["time"][fatal.index + 1])


def test_an_unseeded_trace_records_its_seed():
    events = w.trace(SHOCKS, "N=2")
    assert events.equals(w.trace(SHOCKS, "N=2", seed=events.attrs["seed"]))


def test_too_long_a_trace_is_refused(monkeypatch):
    monkeypatch.setattr(_trace, "MOST_EVENTS", 100)
    with pytest.raises(w.WearoutError, match="ask for fewer"):
        w.trace(SHOCKS, "N=7", cycles=50, seed=1)


def test_the_timeline_draws_every_event():
    events, ax = w.trace(SHOCKS, "T=300,N=7", seed=1), Figure().subplots()
    assert w.plot.timeline(events, ax=ax) is ax
    drawn = {bars.get_label(): len(bars) for bars in ax.containers}
    drawn |= {line.get_label(): len(line.get_xdata()) for line in ax.lines}
    assert drawn == events["event"].value_counts().to_dict()
    assert sum(bar.get_width() for bar in ax.patches) == pytest.approx(events["duration"].sum())


def test_the_timeline_refuses_what_is_not_a_trace():
    events = w.trace(SHOCKS, "N=1", seed=1)
    for bad in (None, events[:0], events.drop(columns="time")):
        with pytest.raises(w.WearoutError, match=r"wearout\.trace"):
            w.plot.timeline(bad)
