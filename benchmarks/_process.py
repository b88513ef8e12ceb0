"""Whole processes: their peak memory, and how long they take to start."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks._timing import ROUNDS, Figure, ratio, timed
from benchmarks._workloads import EXAMPLES, WORKLOADS

_SCENARIO, _POLICY = str(EXAMPLES / "multistate.toml"), WORKLOADS[3].policy

# Linux's ru_maxrss would count this process too, as a child inherits it.
_PEAK = """
import pathlib, resource, sys, wearout
wearout.simulate(wearout.load(sys.argv[1]), sys.argv[2], cycles=float(sys.argv[3]), progress=False)
if sys.platform == "linux":
    print(int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10)
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)
"""


def _python(*arguments: str, **environment: str) -> str:
    # As after an installation, modules keep their bytecode.
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, cwd=EXAMPLES.parent, env=inherited | environment, text=True)


def _small_run(**environment: str) -> float:
    command = "-m", "wearout", "simulate", _SCENARIO, "--policy", _POLICY, "--cycles", "10000"
    return timed(_python, *command, **environment)[0]


def memory() -> Iterator[Figure]:
    _small_run()
    few, many = (
        [float(_python("-c", _PEAK, _SCENARIO, _POLICY, cycles)) for _ in range(3)] for cycles in ("1e6", "1e8")
    )
    yield Figure.of("peak memory at a million cycles", "MiB", few)
    yield ratio("peak memory at a hundred million cycles, over that", many, few)


def startup() -> Iterator[Figure]:
    _small_run()
    yield Figure.of("a small wearout simulate, whole process, warm cache", "s", (_small_run() for _ in range(ROUNDS)))
    with tempfile.TemporaryDirectory() as empty:
        yield Figure.of("the same, compiling for the first time", "s", [_small_run(NUMBA_CACHE_DIR=empty)])
