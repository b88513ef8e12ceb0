"""What a new process compiles, caches and imports, and how it packs lanes on other processors."""

import os
import shutil
import subprocess
import sys

import pytest
from cases import EXAMPLES, ROOT, scenario
from llvmlite import binding

import wearout as w

MODEL = scenario("multistate")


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
