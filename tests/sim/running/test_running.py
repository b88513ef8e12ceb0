"""Arguments, progress, interruption and memory."""

import math
import signal
import threading
import tracemalloc

import numpy as np
import pytest
from cases import scenario
from scipy import stats

import wearout as w
from wearout.sim.builtin.planning import _plan

MODEL = scenario("multistate")


@pytest.mark.parametrize(
    "arguments",
    [
        *[{"cycles": bad} for bad in (0, -1, 2.5, "10", True, math.nan, math.inf, 10**400, -(10**400))],
        *[{"precision": bad} for bad in (0, -0.1, 1, math.nan, "1%")],
        *[{"seed": bad} for bad in (-1, 1.5, "x", np.random.default_rng(0))],
        *[{"threads": bad} for bad in (0, 1.5, 10**6)],
        {"method": "event"},
        {"progress": "yes"},
        {"cycles": 10, "precision": 0.1},
    ],
    ids=lambda arguments: str(arguments)[:24],
)
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(w.WearoutError, match=next(iter(arguments))):
        w.simulate(MODEL, "N=2", **arguments)


def test_counts_may_be_floats_or_numpy_integers_and_seeds_huge():
    run = w.simulate(MODEL, "N=2", cycles=1e3, threads=np.int32(2), seed=2**100)
    assert (run.cycles, run.seed) == (1000, 2**100)


@pytest.mark.parametrize("length", [{"cycles": 200_000}, {"precision": 0.005}], ids=str)
def test_progress_rises_to_the_total_on_the_calling_thread(length):
    calls = []
    run = w.simulate(MODEL, "N=2", seed=1, progress=lambda *at: calls.append((*at, threading.get_ident())), **length)
    done, totals, threads = zip(*calls, strict=True)
    assert list(done) == sorted(done)
    assert (done[-1], totals[-1], set(threads)) == (run.cycles, run.cycles, {threading.get_ident()})


@pytest.mark.parametrize(("progress", "shown"), [(True, True), (None, False), (False, False)])
def test_the_bar_goes_to_standard_error_and_only_on_request_off_a_terminal(capsys, progress, shown):
    w.simulate(MODEL, "N=2", cycles=100, progress=progress)
    output = capsys.readouterr()
    assert (output.out, "100 of 100 cycles" in output.err) == ("", shown)


def test_ctrl_c_stops_a_kernel_that_would_never_return(monkeypatch):
    monkeypatch.setattr(_plan, "MOST_SHOCKS", 2**62)
    shocks = w.ExtremeShocks(w.Exponential(1), w.Uniform(0, 1), 0.5, w.QuasiRenewal(3))
    model = w.Model(shocks, w.Constant(1), costs=MODEL.costs)
    with pytest.raises(KeyboardInterrupt):
        w.simulate(model, "U=5", cycles=10, seed=1, progress=lambda *_: signal.raise_signal(signal.SIGINT))
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("wearout")]


def test_an_error_in_a_scipy_sampler_reaches_the_caller():
    class Broken(type(stats.expon)):
        def _rvs(self, size=None, random_state=None):
            return np.full(size, np.nan)

    model = w.Model(w.ExtremeShocks(w.Exponential(1), Broken(a=0, name="broken")(), 1), costs=MODEL.costs)
    with pytest.raises(w.WearoutError, match="broken drew a negative value or NaN"):
        w.simulate(model, "N=2", cycles=10)


def test_memory_does_not_grow_with_the_cycles():
    def peak(cycles):
        tracemalloc.start()
        try:
            w.simulate(MODEL, "N=1", cycles=cycles, seed=1, threads=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(10_000_000) < 1.2 * peak(300_000)
