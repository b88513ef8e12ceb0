"""A damaged, full or shared cache, and Ctrl-C, on a small function that is compiled as the kernels are."""

import importlib.util
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import pytest
from numba.core import codegen, cpu

from wearout.common import _arguments
from wearout.sim.compiling import _cache, _jit

SOURCE = """
from wearout.sim.compiling._jit import compiled, kernel

@compiled
def part(x):
    return x + 1

@kernel
def whole(x):
    return 2 * part(x)
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives the kernel as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "small.py").write_text(SOURCE)

    def load():
        spec = importlib.util.spec_from_file_location("small", tmp_path / "small.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "small", module)
        spec.loader.exec_module(module)
        return module.whole

    return load


def was_cached(whole):
    assert whole(20) == 42
    return bool(whole.stats.cache_hits)


def entries(folder):
    return [each for each in (folder / "cache").rglob("*") if each.is_file()]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:600] + bytes(each ^ 255 for each in content[600:700]) + content[700:],
    ],
    ids=["empty", "truncated", "garbled machine code"],
)
def test_a_damaged_entry_is_compiled_again_and_replaced(fresh, tmp_path, damage):
    assert not was_cached(fresh())
    for path in entries(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    assert [was_cached(fresh()), was_cached(fresh())] == [False, True]


def test_a_full_disk_costs_only_the_cache(fresh, tmp_path):
    resource = pytest.importorskip("resource")
    whole, limits = fresh(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        result = whole(20)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (result, entries(tmp_path)) == (42, [])


def test_processors_that_share_a_cold_cache_never_get_each_others_code(fresh, tmp_path, monkeypatch):
    def on(processor):
        monkeypatch.setattr(codegen.JITCPUCodegen, "magic_tuple", lambda self: processor)
        return was_cached(fresh())

    assert not on("first")
    # The second finds the folder as empty as the first did.
    [first] = entries(tmp_path)
    first.rename(tmp_path / "late")
    assert not on("second")
    [second] = entries(tmp_path)
    (tmp_path / "late").replace(first)
    assert on("first") and on("second")
    second.write_bytes(first.read_bytes())
    assert not on("second")


def test_a_numba_without_the_private_names_costs_only_speed(fresh, monkeypatch):
    monkeypatch.delitem(sys.modules, _cache.__name__)
    monkeypatch.delattr("numba.core.caching.FunctionCache")
    assert [was_cached(fresh()), was_cached(fresh())] == [False, False]
    assert _jit._if_known(_nrt=False, _withdrawn=True) == {"_nrt": False}
    monkeypatch.delattr(cpu, "CPUTargetOptions")
    assert _jit._if_known(_nrt=False) == {}


@pytest.mark.parametrize(
    ("name", "cached"),
    [("_object_cache_notify", False), ("_object_cache_getbuffer", False), ("_object_cache_getbuffer", True)],
)
def test_ctrl_c_inside_a_callback_from_llvm_is_heard(fresh, monkeypatch, name, cached):
    if cached:
        was_cached(fresh())
    whole, handler = fresh(), signal.signal(signal.SIGINT, signal.default_int_handler)
    engine = whole.targetctx.codegen()._engine._ee
    callback = getattr(engine, name)

    def interrupted(*arguments):
        monkeypatch.setattr(engine, name, callback)
        signal.raise_signal(signal.SIGINT)
        return callback(*arguments)

    monkeypatch.setattr(engine, name, interrupted)
    try:
        with pytest.raises(KeyboardInterrupt):
            whole(20)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, handler)
    assert whole(20) == 42


def test_ctrl_c_does_not_wait_for_the_whole_compilation(fresh):
    whole, handler = fresh(), signal.signal(signal.SIGINT, signal.default_int_handler)
    whole._cache.load_overload = lambda *_: signal.raise_signal(signal.SIGINT)
    try:
        with pytest.raises(KeyboardInterrupt):
            whole(20)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert not whole.signatures


def test_any_thread_can_compile(fresh):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(fresh(), 20).result() == 42


def test_threads_keep_within_a_containers_quota(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr("loky.backend.context._cpu_count_cgroup", lambda _: 3)
    assert _arguments.checked_threads(None) == 3
