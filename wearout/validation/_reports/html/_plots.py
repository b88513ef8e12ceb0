"""Printed against exact against simulated."""

import base64
import io
import math
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from wearout.common._formats import printable
from wearout.common._warnings import silenced
from wearout.plot._style import BLACK, BLUE, VERMILION
from wearout.validation._evidence._findings import Evidence, Finding

_MOST_LINES = 6
_WIDE_RANGE = 25
_SETTINGS: Any = {"svg.fonttype": "none", "svg.hashsalt": "wearout", "font.size": 9, "text.parse_math": False}
_DRAWING = threading.Lock()
"""Matplotlib's settings belong to the whole process, and threads that overlap would restore the wrong ones."""


def lines_of(claim: Finding) -> list[list[Evidence]]:
    """A table's columns, or the line through a formula's worst point."""
    if placed := [each for each in claim.evidence if each.x is not None and each.low is not None]:
        names = dict.fromkeys(each.line for each in placed)
        return _shown([[each for each in placed if each.line == name] for name in names])
    measured = [each for each in claim.evidence if each.exact is not None and each.n is not None]
    points = [each for each in measured if each.kind == "cell"]
    if not points and (worst := next((each for each in measured if each.kind == "worst"), None)):
        points = [each for each in measured if (each.system, each.quantity) == (worst.system, worst.quantity)]
        points = [each for each in points if worst.limit is None or each.n == worst.n]
    points = [each for each in points if math.isfinite(_across(each))]
    if len({each.limit for each in points}) > 1:
        groups = [[each for each in points if each.n == n] for n in dict.fromkeys(each.n for each in points)]
        points_by_line = [[each for each in group if each.limit is not None] for group in groups]
    else:
        points_by_line = [points]
    return _shown(points_by_line)


def _shown(points_by_line: list[list[Evidence]]) -> list[list[Evidence]]:
    lines = [sorted(line, key=_across) for line in points_by_line if len(line) > 1]
    # Of a large table, show the columns in which something is wrong.
    return sorted(lines, key=lambda line: all(each.verdict == "holds" for each in line))[:_MOST_LINES]


def _across(each: Evidence) -> Any:
    return each.x if each.axis else each.n if each.limit is None else each.limit


def draw(ax: Axes, lines: Sequence[Sequence[Evidence]]) -> None:
    first = lines[0][0]
    by_n = len({each.limit for each in lines[0]}) == 1 and not first.axis
    printed, exact, ends = [], [], []
    for line in lines:
        rows = [(each.n if by_n else _across(each), each.low, each.high, each.exact) for each in line]
        x, low, high, true = np.array(rows, float).T
        stated = np.where(np.isinf(low), high, np.where(np.isinf(high), low, low / 2 + high / 2))
        simulated, stderr = np.array([(each.simulated, each.stderr) for each in line], float).T
        names = ("printed", "exact", "simulated ± 2 s.e.") if line is lines[0] else (None, None, None)
        ax.plot(x, stated, "s--", color=VERMILION, markersize=3.5, linewidth=1.2, label=names[0])
        if not np.isnan(true).all():
            ax.plot(x, true, color=BLUE, linewidth=2, label=names[1])
        spread = np.where(np.isfinite(stderr), 2 * stderr, 0)
        ax.vlines(x, simulated - spread, simulated + spread, color=BLACK, linewidth=0.8, zorder=3)
        ax.plot(x, simulated, "o", color=BLACK, markerfacecolor="white", markersize=3.5, label=names[2], zorder=4)
        ends.append(((x[0], stated[0]), (x[-1], stated[-1])))
        printed += stated.tolist()
        exact += np.nan_to_num(np.where(np.isnan(true), simulated, true)).tolist()
    if len(lines) > 1:
        _name_lines(ax, [line[0].line or f"N={line[0].n:g}" for line in lines], ends, float(np.ptp(printed + exact)))
    size = float(np.abs(exact).max())
    if np.abs(printed).max() > _WIDE_RANGE * size > 0:
        first_power, last_power = (math.ceil(math.log10(each)) for each in (size, np.abs(printed).max()))
        step = 1 + (last_power - first_power) // 5
        ticks = [10.0**power for power in range(first_power, last_power + 1, step)]
        ax.set_yscale("symlog", linthresh=ticks[0], linscale=1.5 * step)
        ax.yaxis.set_major_locator(FixedLocator([*(-each for each in ticks), 0, *ticks]))
        ax.yaxis.set_minor_locator(NullLocator())
        ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    if not by_n and first.kind != "cell" and first.limit:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        ax.xaxis.set_minor_locator(NullLocator())
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    elif by_n or (first.axis and all(float(_across(each)).is_integer() for each in lines[0])):
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlabel("N" if by_n else printable(first.axis or first.label.partition("=")[0]))
    ax.set_ylabel(printable(first.quantity) + (" (partly logarithmic)" if ax.get_yscale() == "symlog" else ""))
    ax.spines[["top", "right"]].set_visible(False)


def _name_lines(ax: Axes, counts: Sequence[str], ends: Sequence[Any], height: float) -> None:
    """At the end where the lines are furthest apart. Those that still meet there share a label."""

    def grouped(end: int) -> dict[tuple[float, float], list[str]]:
        groups: dict[tuple[float, float], list[str]] = {}
        for count, (x, y) in zip(counts, (each[end] for each in ends), strict=True):
            near = next((at for at in groups if at[0] == x and abs(at[1] - y) < 0.05 * height), (x, y))
            groups.setdefault(near, []).append(count)
        return groups

    end = max((0, 1), key=lambda each: len(grouped(each)))
    for at, names in grouped(end).items():
        style: Any = {"textcoords": "offset points", "ha": ("left", "right")[end], "color": VERMILION, "size": 8}
        ax.annotate(printable(", ".join(names).replace(", N=", ", ")), at, (2 - 6 * end, 4), **style)


def picture(claim: Finding) -> tuple[str, str] | None:
    """A data address for an SVG image, and its caption."""
    if not (lines := lines_of(claim)):
        return None
    first, out = lines[0][0], io.BytesIO()
    # A user's own settings may call for LaTeX, or for sizes that the fixed places below do not fit.
    with _DRAWING, matplotlib.style.context(_SETTINGS, after_reset=True), silenced("Glyph"), np.errstate(all="ignore"):
        figure = Figure(figsize=(4.8, 3.0))
        ax = figure.add_axes((0.16, 0.15, 0.81, 0.74))
        draw(ax, lines)
        figure.legend(loc="upper center", ncols=3, frameon=False)
        # Fixed places spare Matplotlib from measuring every label first.
        ax.xaxis.set_label_coords(0.5, -0.12)
        ax.yaxis.set_label_coords(-0.16, 0.5)
        ax.set_title("", y=1)
        figure.savefig(out, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    fixed = ""
    if len(lines) == 1 and first.axis:
        fixed = f", with {first.line}" if first.line else ""
    elif len(lines) == 1 and len({each.n for each in lines[0]}) == 1:
        fixed = f", with N = {first.n:g}"
    columns = len({each.n for each in claim.evidence if each.kind == "cell"})
    if len(lines) == _MOST_LINES < columns:
        fixed = f", for {len(lines)} of the {columns} values of N"
    return "data:image/svg+xml;base64," + base64.b64encode(out.getvalue()).decode(), f"On {first.system}{fixed}."
