"""The whole audit against that of another checkout: ``python -m benchmarks.audit [FOLDER or COMMIT]``.

The two take turns. Each run is a fresh process, with the source compiled and the kernels in Numba's cache.
"""

import argparse
import compileall
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

from benchmarks._timing import Figure, ratio, timed

ROOT = Path(__file__).parents[1]
RELEASE = "a7ca291"


def audit(checkout: Path, *papers: str) -> Any:
    command = [sys.executable, "-m", "wearout", "validate", "--json", *papers]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    return subprocess.run(command, cwd=checkout, env=environment, check=True, stdout=subprocess.PIPE).stdout


def checkout_of(given: str, scratch: Path) -> Path:
    if Path(given, "wearout").is_dir():
        return Path(given).resolve()
    archive = subprocess.run(["git", "archive", given, "wearout"], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        raise SystemExit(f"{given} is neither a checkout of wearout nor a commit of this one")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch, filter="data")
    return scratch


def amount_of_evidence(report: dict[str, Any]) -> str:
    outcomes = [
        each
        for claim in report["claims"]
        for each in (*claim["outcomes"], *claim.get("corrections", [claim["mended"]]))
        if each
    ]
    comparisons = [each for outcome in outcomes for each in outcome["evidence"]]
    return (
        f"{len(report['claims'])} claims, {len(outcomes)} readings and corrections, {len(comparisons):,} comparisons, "
        f"which rest on {sum(each['cycles'] for each in comparisons):,} cycles (shared ones counted for each)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit", description=__doc__)
    parser.add_argument("other", nargs="?", default=RELEASE, help=f"a folder or a commit; {RELEASE} if left out")
    parser.add_argument("--rounds", type=int, default=3, choices=range(1, 100), metavar="K")
    parser.add_argument("--papers", nargs="+", default=[], help="all five if left out")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = {"this checkout": ROOT, asked.other: checkout_of(asked.other, Path(scratch))}
        for checkout in checkouts.values():
            compileall.compile_dir(checkout / "wearout", quiet=1)
            audit(checkout, *asked.papers)
        rounds = [[timed(audit, each, *asked.papers) for each in checkouts.values()] for _ in range(asked.rounds)]
    ours, theirs = ([runs[place][0] for runs in rounds] for place in (0, 1))
    for name, seconds, (_, report) in zip(checkouts, (ours, theirs), rounds[0], strict=True):
        print(Figure.of(name, "s", seconds))
        print(f"  {amount_of_evidence(json.loads(report))}")
    print(ratio(f"speed against {asked.other}, on {os.cpu_count()} cores", theirs, ours))


if __name__ == "__main__":
    main()
