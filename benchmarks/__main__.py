"""``python -m benchmarks [PART ...]``: the simulator's benchmarks, and then the others."""

import argparse
import subprocess
import sys

from benchmarks import _capabilities, _own_cycle, _process, _results, _throughput

SIMULATOR = {
    "throughput": _throughput.throughput,
    "cycle": _own_cycle.own_cycle,
    "threads": _capabilities.threads,
    "grid": _capabilities.grid,
    "fast": _capabilities.fast,
    "exact": _capabilities.exact,
    "memory": _process.memory,
    "startup": _process.startup,
}
OTHERS = ("audit", "optimize", "sweep", "maps", "fit", "corrections")


def main() -> None:
    known = ["simulator", *SIMULATOR, *OTHERS]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Ratios, measured side by side.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(known)}; all if left out")
    asked = parser.parse_args().parts or known
    if unknown := set(asked) - set(known):
        parser.error(f"unknown part {min(unknown)!r}: choose from {', '.join(known)}")
    print(", ".join(f"{name} {value}" for name, value in _results.machine().items()))
    for part in [name for name in SIMULATOR if name in asked or "simulator" in asked]:
        print(f"\n{part}: median (range)", flush=True)
        figures = []
        for figure in SIMULATOR[part]():
            print(figure, flush=True)
            figures.append(figure)
        _results.save(part, figures)
        print(f"written to {_results.FOLDER}")
    failed = []
    for part in [name for name in OTHERS if name in asked]:
        print(f"\n{part}", flush=True)
        if subprocess.call([sys.executable, "-m", f"benchmarks.{part}"], cwd=_results.FOLDER.parents[1]):
            failed.append(part)
    if failed:
        raise SystemExit(f"these benchmarks failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
