"""How a sweep's time and memory grow with its points, and what more cores give: ``python -m benchmarks.sweep``."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import wearout
from benchmarks._workloads import EXAMPLES

SCENARIO = EXAMPLES / "weibull-geometric.toml"
SIZES = (3_000, 30_000)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(points: int, workers: int | None) -> dict[str, float]:
    """One exact sweep with a checkpoint, then the same call again, which only reads it."""
    model = wearout.load(SCENARIO)
    wearout.sweep(model, "N", {"N": 1})
    vary = {"costs.failure": range(points // 20), "N": range(1, 21)}
    with tempfile.TemporaryDirectory() as folder:
        before, began = peak_megabytes(), time.perf_counter()
        table = wearout.sweep(model, "N", vary, workers=workers, checkpoint=Path(folder, "run"), progress=False)
        ended, growth = time.perf_counter(), peak_megabytes() - before
        wearout.sweep(model, "N", vary, workers=workers, checkpoint=Path(folder, "run"), progress=False)
    return {
        "seconds": ended - began,
        "resume": time.perf_counter() - ended,
        "growth": growth,
        "table": table.memory_usage().sum() / 2**20,
    }


def in_a_new_process(points: int, workers: int | None) -> dict[str, float]:
    """Peak memory never falls, so each measurement needs its own process."""
    command = [sys.executable, "-m", "benchmarks.sweep", json.dumps([points, workers])]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def main() -> None:
    print("workers   points  seconds  resume s  peak growth MiB  table MiB")
    for workers in (1, None):
        small, large = (in_a_new_process(points, workers) for points in SIZES)
        for points, run in zip(SIZES, (small, large), strict=True):
            figures = "{seconds:8.1f} {resume:9.2f} {growth:16.1f} {table:10.1f}".format(**run)
            print(f"{workers or 'all':>7} {points:8,} {figures}")
        print(
            f"ten times the points: {large['seconds'] / small['seconds']:.1f} times the time, and "
            f"{large['growth'] - small['growth']:.1f} MiB more for a table {large['table'] - small['table']:.1f} larger"
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(*json.loads(sys.argv[1]))))
    else:
        main()
