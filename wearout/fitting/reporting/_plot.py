"""Diagnostic plots: the trend and the base of each fit, the mean cumulative function, and the decision."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from wearout.fitting._periods import COUNTED, EXACT, FOUND, LONGER, SERVICED, SHORTER
from wearout.fitting.estimation._candidates import ModelSelection, fitted, hazards, process_of
from wearout.fitting.reporting._conclusions import FAR_BEYOND, label
from wearout.fitting.reporting._contents import FitContents
from wearout.fitting.reporting._decision_plot import choices, cost_curve
from wearout.plot import _style as style

_MARKS = {
    EXACT: ("o", style.BLUE, "observed"),
    LONGER: ("^", style.ORANGE, "censored"),
    SHORTER: ("v", style.PURPLE, "zero"),
}
_MOST_POINTS = 3_000
_MOST_LIVES = 45


def diagnostics(fit: FitContents) -> np.ndarray:
    """The rows show the operating times, the repairs, the decision and the whole log, as far as there are any."""
    periods, decision = fitted(fit.operating.chosen)[0].periods, fit.decision
    age = "age" + (f" ({fit.time_unit})" if fit.time_unit else "")
    panels: list[Callable[[Axes], None]] = []
    if periods.repairable and not periods.hides_history:
        panels.append(lambda ax: _trend(ax, fit.operating, "operating", fit.time_unit))
    if periods.count(EXACT) > periods.failure_count / 2:
        panels.append(lambda ax: _base(ax, fit.operating, "operating"))
    whole_log = [lambda ax: _mean_cumulative(ax, fit, age), lambda ax: _histories(ax, fit.operating, age)]
    if len(panels) < 2:
        panels, whole_log = [whole_log[0], panels[0] if panels and not periods.hides_history else whole_log[1]], []
    if repair := fit.repair:
        panels += [lambda ax: _trend(ax, repair, "repair", fit.time_unit), lambda ax: _base(ax, repair, "repair")]
    if decision and decision.reach <= FAR_BEYOND:
        panels += [lambda ax: cost_curve(ax, fit._system, decision, fit.operating), lambda ax: choices(ax, decision)]
    panels += whole_log
    rows = len(panels) // 2
    _, axes = pyplot.subplots(rows, 2, figsize=(11, 3.7 * rows), layout="constrained", squeeze=False)
    for panel, ax in zip(panels, axes.flat, strict=True):
        panel(ax)
    for ax in axes.flat:
        wide = len("".join(ax.get_legend_handles_labels()[1])) > 55
        ax.spines[["top", "right"]].set_visible(False)
        if ax.get_legend_handles_labels()[0]:
            ax.legend(
                fontsize="small",
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=3 if wide else 5,
                frameon=False,
                borderaxespad=0.1,
                columnspacing=1,
                handletextpad=0.4,
                handlelength=1.4,
            )
        ax.set_title(ax.get_title("left"), loc="left", pad=32 if wide else 20, fontsize="medium", fontweight="bold")
    return axes


def _plain_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    if high < 300 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _thinned(indices: np.ndarray) -> np.ndarray:
    if len(indices) <= _MOST_POINTS:
        return indices
    return np.random.default_rng(0).choice(indices, _MOST_POINTS, replace=False)


def _trend(ax: Axes, selection: ModelSelection, clock: str, unit: str | None) -> None:
    process = process_of(selection.chosen)
    likelihood, periods = process.likelihood, process.likelihood.periods
    shown, lengths = _thinned(np.arange(len(periods.stage))), periods.running + periods.length
    for known, (marker, colour, name) in _MARKS.items():
        if len(rows := shown[periods.known[shown] == known]):
            ax.plot(periods.stage[rows], lengths[rows], marker, color=colour, ms=4, mew=0, alpha=0.6, label=name)
    ax.set_yscale("log")
    ax.set_ylim(lengths[lengths > 0].min() / 2, lengths.max() * 2)
    _plain_ticks(ax.yaxis)
    stages = np.unique(np.linspace(1, likelihood.last, 400).round().astype(np.intp))
    ages = np.zeros(len(stages))
    if process.keeps_age:  # At the mean virtual age with which the log's units began each stage.
        began = periods.running == 0
        sums, counts = (
            np.bincount(periods.stage, each, likelihood.last + 1)
            for each in (likelihood.virtual_ages(process.point) * began, began)
        )
        stages = stages[counts[stages] > 0]
        ages = sums[stages] / counts[stages]
    used = process.hazard(stages, ages)
    low, middle, high = (process.age_at(stages, used - math.log1p(-q)) - ages for q in (0.1, 0.5, 0.9))
    ax.plot(stages, middle, color=style.BLACK, label="fitted median")
    ax.fill_between(stages, low, high, color=style.GREY, alpha=0.2, lw=0, label="middle 80%")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    some = f" ({len(shown):,} of {len(periods.stage):,} shown)" if len(shown) < len(periods.stage) else ""
    ax.set(xlabel=f"failure number{some}", ylabel=f"{clock} time" + (f" ({unit})" if unit else ""))
    ax.set_title(f"{clock.capitalize()} times: {label(selection.chosen.trend, '').partition(',')[0]}", loc="left")


def _base(ax: Axes, selection: ModelSelection, clock: str) -> None:
    """The Nelson–Aalen estimate of the residuals' cumulative hazard, against the fitted one."""
    periods, expected = fitted(selection.chosen)[0].periods, hazards(selection.chosen)
    # Preventive actions and breaks in observation censor a residual, as the next one starts afresh.
    order = np.argsort(expected)
    seen = np.cumsum((periods.copies * periods.ended)[order] / np.cumsum(periods.copies[order][::-1])[::-1])
    rows = np.flatnonzero((periods.known[order] == EXACT) & (expected[order] > 0))
    ends = np.concatenate([rows[:50], _thinned(rows[50:-50]), rows[50:][-50:]])
    ax.loglog(expected[order][ends], seen[ends], "o", color=style.BLUE, ms=4, mew=0, alpha=0.6, label="observed")
    diagonal = expected[order][rows[[0, -1]]]
    ax.plot(diagonal, diagonal, color=style.BLACK, lw=1, label="perfect fit")
    _plain_ticks(ax.xaxis)
    _plain_ticks(ax.yaxis)
    ax.set(xlabel="fitted cumulative hazard", ylabel="observed cumulative hazard")
    ax.set_title(f"{clock.capitalize()} times: {selection.chosen.base.replace('weibull', 'Weibull')} base", loc="left")


def _mean_cumulative(ax: Axes, fit: FitContents, age: str) -> None:
    curve, periods = fit.mean_cumulative, fitted(fit.operating.chosen)[0].periods
    ages, stepped = (0.0, *curve.ages), periods.failure_count / 2 < periods.count(EXACT) <= 400
    ax.plot(
        ages,
        (0, *curve.values),
        color=style.BLACK,
        lw=1.2,
        drawstyle="steps-post" if stepped else "default",
        label="observed",
    )
    band = {"color": style.GREY, "alpha": 0.25, "lw": 0, "label": "95% band"}
    ax.fill_between(ages, (0, *curve.low), (0, *curve.high), step="post" if stepped else None, **band)  # type: ignore[arg-type]
    looks = ((style.BLUE, "-"), (style.VERMILION, "--"), (style.GREEN, ":"))
    for (name, values), (colour, dashes) in zip(curve.models.items(), looks, strict=False):
        ax.plot(ages, (0, *values), dashes, color=colour, label=name)
    ax.set(
        xlabel=age,
        ylabel="failures per unit" if periods.repairable else "cumulative hazard",
        xlim=(0, None),
        ylim=(0, None),
    )
    ax.set_title("Mean cumulative function" + ", over the ages observed" * bool(periods.unseen.any()), loc="left")


def _histories(ax: Axes, selection: ModelSelection, age: str) -> None:
    """A line for each life, over the ages at which it was observed."""
    periods = fitted(selection.chosen)[0].periods
    lives, end = int(periods.life[-1]) + 1, periods.age + periods.elapsed
    last = end[np.diff(periods.life, append=-1) != 0]
    picked = np.argsort(last, kind="stable")[np.unique(np.linspace(0, lives - 1, _MOST_LIVES).round().astype(int))]
    place = np.zeros(lives, int)
    place[picked] = np.arange(1, len(picked) + 1)
    rows = _thinned(np.flatnonzero(place[periods.life]))
    height, known = place[periods.life[rows]], periods.known[rows]
    ax.hlines(height, periods.age[rows], end[rows], color=style.GREY, lw=1, label="observed")
    if (within := ((known == FOUND) | (known == COUNTED))).any():
        ax.hlines(
            height[within], periods.age[rows][within], end[rows][within], color=style.SKY, lw=3, label="failed within"
        )
    if (timed := periods.ended[rows] & ~within).any():
        ax.plot(end[rows][timed], height[timed], "o", color=style.BLUE, ms=3, mew=0, label="failure")
    if (serviced := known == SERVICED).any():
        ax.plot(end[rows][serviced], height[serviced], "|", color=style.ORANGE, ms=6, label="preventive action")
    some = f" ({len(picked):,} of {lives:,} shown)" if len(picked) < lives else ""
    ax.set(xlabel=age, ylabel=("like units" if periods.copies.max() > 1 else "lives") + some, yticks=[], xlim=(0, None))
    ax.set_title("What was observed", loc="left")
