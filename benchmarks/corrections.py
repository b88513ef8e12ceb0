"""Time to check a wrong formula and search for its correction: ``python -m benchmarks.corrections [COUNT]``."""

import os
import platform
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks._planted_slips import RIGHT, judged, planted


def main(count: int = 20) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The first pass compiles the simulator, and fills the exact engine's stores.
        for _ in range(2):
            unit = statistics.median(judged(each, each.latex, folder)[1] for each in RIGHT)
        print(f"{'a right formula':<16}{'':>14}{unit:8.2f} s median")
        for slips in (1, 2, 4):
            runs = [judged(right, latex, folder) for right, latex, _ in planted(count, slips, seed=slips)]
            seconds = [taken for finding, taken in runs if finding.verdict != "holds"]
            mended, median = sum(bool(finding.suggestions) for finding, _ in runs), statistics.median(seconds)
            print(
                f"{f'{slips} slip(s)':<16}{f'{mended}/{len(seconds)} mended':>14}{median:8.2f} s median"
                f"{max(seconds):8.2f} s longest{median / unit:8.0f}x"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
