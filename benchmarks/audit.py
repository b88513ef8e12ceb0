"""Wall time of the whole audit in a fresh process, with Numba's cache warm: ``python -m benchmarks.audit``."""

import os
import platform
import subprocess
import sys
import tempfile
import time


def seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "wearout", "validate", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    seconds("partial-product")
    smallest = seconds("partial-product")
    with tempfile.TemporaryDirectory() as folder:
        runs = {"the smallest paper": smallest, "all five": seconds(), "all five, with --out": seconds("--out", folder)}
    for name, taken in runs.items():
        print(f"{name:<22}{taken:6.1f} s {taken / smallest:6.1f}x")


if __name__ == "__main__":
    main()
