"""The figures as JSON, and the throughput as a plot."""

import json
import os
import platform
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from llvmlite import binding
from matplotlib.figure import Figure as Canvas

from benchmarks._throughput import LIMIT, RATE
from benchmarks._timing import Figure
from benchmarks._workloads import WORKLOADS
from wearout.common._files import write_atomically
from wearout.plot import _style as style

FOLDER = Path(__file__).parent / "results"


def machine() -> dict[str, object]:
    versions = {"python": platform.python_version()}
    for name in ("numba", "numpy", "simpy", "cimba"):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    processor = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    return {"system": platform.system(), "processor": processor, "cores": os.cpu_count(), **versions}


def save(part: str, figures: list[Figure]) -> None:
    FOLDER.mkdir(exist_ok=True)
    when = datetime.now(UTC).isoformat(timespec="seconds")
    record = {"schema": 1, "part": part, "when": when, "machine": machine(), "figures": list(map(asdict, figures))}
    write_atomically(FOLDER / f"{part}.json", json.dumps(record, indent=1) + "\n")
    if part == "throughput":
        _plot([figure for figure in figures if figure.unit == RATE]).savefig(FOLDER / f"{part}.png", dpi=110)


def _plot(rates: list[Figure]) -> Canvas:
    groups = [[rate for rate in rates if rate.name.startswith(f"{each.name}:")] for each in WORKLOADS]
    canvas = Canvas(figsize=(7.5, 6.5), layout="constrained")
    axes = canvas.subplots(len(groups), sharex=True, height_ratios=[len(group) for group in groups])
    for ax, workload, group in zip(axes, WORKLOADS, groups, strict=True):
        names = [rate.name.partition(": ")[2] for rate in group]
        colours = [{"wearout": style.BLUE, LIMIT: style.SKY}.get(name, style.GREY) for name in names]
        spread = [[rate.median - rate.low for rate in group], [rate.high - rate.median for rate in group]]
        bars = ax.barh(names, [rate.median for rate in group], xerr=spread, color=colours, error_kw={"lw": 1})
        ax.bar_label(bars, [f"{rate.median:.3g}" for rate in group], padding=4)
        ax.set_title(f"{workload.name}, {workload.policy}", loc="left", fontsize="medium")
        ax.spines[["top", "right"]].set_visible(False)
        ax.invert_yaxis()
    axes[-1].set_xlim(0, 1.1 * max(rate.high for rate in rates))
    axes[-1].set_xlabel(f"million events a second on one thread (median and range of {rates[0].rounds} rounds)")
    return canvas
