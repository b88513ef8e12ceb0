"""Arguments, progress, interruption, memory, imports and the disk cache."""

import math
import os
import shutil
import signal
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from cases import EXAMPLES, ROOT, scenario
from llvmlite import binding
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


def python(code, folder=ROOT, **environment):
    inherited = {name: value for name, value in os.environ.items() if name not in environment}
    chosen = {name: str(value) for name, value in environment.items() if value is not None}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=inherited | chosen, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_new_process_loads_one_cached_kernel_for_all_models_and_no_heavy_library():
    w.simulate(MODEL, "N=2", cycles=10)
    code = f"""
import sys, wearout
shocks = wearout.load({str(EXAMPLES / "alpha-series-shock.toml")!r})
wearout.simulate(shocks, "T=50,N=3", cycles=1000, method="fast")
wearout.simulate_grid(shocks, ["U=50,N=3", "N=2"], cycles=1000)
wearout.simulate(wearout.load({str(EXAMPLES / "multistate.toml")!r}), "N=3", cycles=1000)
from wearout.sim.builtin.kernel._event_loop import play_cycles
print(len(play_cycles.signatures), len(play_cycles.stats.cache_misses))
print(*sys.modules.keys() & {{"pandas", "matplotlib", "scipy.stats", "scipy.linalg", "rich", "wearout.analytic"}})
"""
    assert python(code) == ["1", "0"]


@pytest.fixture
def package(tmp_path):
    shutil.copytree(ROOT / "wearout", tmp_path / "wearout", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "wearout/sim/_part.py").write_text(
        "from .compiling._jit import compiled\n@compiled\ndef part(): return 1\n"
    )
    (tmp_path / "wearout/sim/_whole.py").write_text(
        "from .compiling._jit import kernel\nfrom ._part import part\n@kernel\ndef whole(): return part()\n"
    )
    return tmp_path


CALL = "from wearout.sim._whole import whole; print(whole(), whole.stats.cache_path is not None)"


def test_an_edit_to_a_callee_renews_the_cache(package):
    assert python(CALL, package) == ["1", "True"]
    part = package / "wearout/sim/_part.py"
    part.write_text(part.read_text().replace("return 1", "return 22"))
    assert python(CALL, package) == ["22", "True"]


def test_kernels_run_with_nowhere_to_cache(package):
    # A file in a folder's place stops even root from writing there.
    blocked = package / "wearout/sim/__pycache__"
    blocked.touch()
    assert python(CALL, package, HOME=blocked, XDG_CACHE_HOME=blocked, NUMBA_CACHE_DIR=None) == ["1", "False"]


PACKING = """
import numba, numpy as np
from wearout.sim.compiling._vectors import LANES
from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._packing import pack, unpack

@numba.njit
def move(table, bits):
    pack(row(table, 1), 0, load(row(table, 0), 0), bits)
    store(row(table, 2), 0, unpack(row(table, 0), 0, bits))

table = np.arange(2.0 * LANES)[None].repeat(3, axis=0)
for bits in range(2**LANES):
    move(table, bits)
    lanes = [lane for lane in range(LANES) if bits >> lane & 1]
    assert table[1, : len(lanes)].tolist() == lanes and table[2, lanes].tolist() == list(range(len(lanes)))
"""


@pytest.mark.parametrize("features", [None, "+avx2", ""], ids=["this processor", "AVX2", "neither"])
def test_lanes_are_packed_alike_whatever_the_processor_offers(features):
    if features and not binding.get_host_cpu_features().get("avx2"):
        pytest.skip("this processor lacks AVX2")
    python(PACKING, NUMBA_CPU_NAME=None if features is None else "generic", NUMBA_CPU_FEATURES=features)
