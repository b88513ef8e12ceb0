"""Diagnostic plots: the trend and the base of each fit, and the decision under the resamples."""

import math
from collections import Counter

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from wearout.analytic import curve
from wearout.fitting._decision import Decision
from wearout.fitting._periods import EXACT, LONGER, SHORTER
from wearout.fitting.estimation._candidates import ModelSelection, fitted, hazards
from wearout.fitting.reporting._conclusions import last_observed_stage
from wearout.fitting.reporting._contents import FitContents
from wearout.model import MAX_FAILURES, Model, WearoutError
from wearout.plot import _style as style

_MARKS = {
    EXACT: ("o", style.BLUE, "observed"),
    LONGER: ("^", style.ORANGE, "censored"),
    SHORTER: ("v", style.PURPLE, "zero"),
}
_MOST_POINTS = 3_000
_MOST_CURVES = 200


def diagnostics(fit: FitContents) -> np.ndarray:
    selections = {clock: each for clock, each in (("operating", fit.operating), ("repair", fit.repair)) if each}
    rows = len(selections) + (fit.decision is not None)
    _, axes = pyplot.subplots(rows, 2, figsize=(11, 3.7 * rows), layout="constrained", squeeze=False)
    for (clock, selection), (left, right) in zip(selections.items(), axes, strict=False):
        _trend(left, selection, clock, fit.time_unit)
        _base(right, selection, clock)
    if fit.decision and fit.model:
        _costs(axes[-1, 0], fit.model, fit.decision, last_observed_stage(fit.operating))
        _choices(axes[-1, 1], fit.decision)
    for ax in axes.flat:
        ax.spines[["top", "right"]].set_visible(False)
        if ax.get_legend_handles_labels()[0]:
            ax.legend(
                fontsize="small",
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=5,
                frameon=False,
                borderaxespad=0.1,
                columnspacing=1,
                handletextpad=0.4,
                handlelength=1.4,
            )
        ax.set_title(ax.get_title("left"), loc="left", pad=20, fontsize="medium", fontweight="bold")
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
    likelihood, maximum = fitted(selection.chosen)
    periods = likelihood.periods
    shown = _thinned(np.arange(len(periods.stage)))
    for known, (marker, colour, label) in _MARKS.items():
        if len(rows := shown[periods.known[shown] == known]):
            ax.plot(
                periods.stage[rows], periods.length[rows], marker, color=colour, ms=4, mew=0, alpha=0.6, label=label
            )
    ax.set_yscale("log")
    ax.set_ylim(periods.length.min() / 2, periods.length.max() * 2)
    _plain_ticks(ax.yaxis)
    stages = np.unique(np.linspace(1, likelihood.last, 400).round().astype(np.intp))
    location, form = likelihood.location(maximum.point, stages), likelihood.form(maximum.point)
    low, middle, high = (
        np.exp((location + likelihood.base.quantile(q, form)).clip(-600, 600)) for q in (0.1, 0.5, 0.9)
    )
    ax.plot(stages, middle, color=style.BLACK, label="fitted median")
    ax.fill_between(stages, low, high, color=style.GREY, alpha=0.2, lw=0, label="middle 80%")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    some = f" ({len(shown):,} of {len(periods.stage):,} shown)" if len(shown) < len(periods.stage) else ""
    ax.set(xlabel=f"failure number{some}", ylabel=f"{clock} time" + (f" ({unit})" if unit else ""))
    ax.set_title(f"{clock.capitalize()} times: {selection.chosen.trend.replace('none', 'no')} trend", loc="left")


def _base(ax: Axes, selection: ModelSelection, clock: str) -> None:
    """The Nelson–Aalen estimate of the residuals' cumulative hazard, against the fitted one."""
    periods, expected = fitted(selection.chosen)[0].periods, hazards(selection.chosen)
    order = np.argsort(expected)
    steps = periods.ended[order] / np.arange(len(order), 0, -1)
    seen = np.cumsum(steps)
    rows = np.flatnonzero((periods.known[order] == EXACT) & (expected[order] > 0))
    ends = np.concatenate([rows[:50], _thinned(rows[50:-50]), rows[50:][-50:]])
    ax.loglog(expected[order][ends], seen[ends], "o", color=style.BLUE, ms=4, mew=0, alpha=0.6, label="observed")
    diagonal = expected[order][rows[[0, -1]]]
    ax.plot(diagonal, diagonal, color=style.BLACK, lw=1, label="perfect fit")
    _plain_ticks(ax.xaxis)
    _plain_ticks(ax.yaxis)
    ax.set(xlabel="fitted cumulative hazard", ylabel="observed cumulative hazard")
    ax.set_title(f"{clock.capitalize()} times: {selection.chosen.base.replace('weibull', 'Weibull')} base", loc="left")


def _rates(model: Model, limit: float, kind: str, n_max: int) -> np.ndarray:
    try:
        return curve(model, kind, limit, n_max, strict=False).cost_rate
    except WearoutError:
        return np.full(n_max, np.nan)


def _costs(ax: Axes, model: Model, decision: Decision, seen: int) -> None:
    policy = decision.policy
    finite = policy.n < math.inf
    n_max = int(min(max(1.3 * seen, 2 * policy.n if finite else 0, 10), MAX_FAILURES))
    counts, rates = np.arange(1, n_max + 1), _rates(model, policy.limit, policy.kind, n_max)
    ax.plot(counts, rates, color=style.BLUE, label="fitted model")
    shown = [rates]
    if decision._draws:
        others = np.array(
            [_rates(each, policy.limit, policy.kind, n_max) for each, _ in decision._draws[:_MOST_CURVES]]
        )
        band = np.quantile(np.where(np.isnan(others), np.inf, others), [0.025, 0.975], axis=0, method="nearest")
        ax.fill_between(counts, *band, color=style.SKY, alpha=0.35, lw=0, label="95% of resamples")
        shown += list(band)
    if finite:
        ax.plot(policy.n, decision.cost_rate, "*", color=style.VERMILION, ms=12, label="best")
    if seen < n_max:
        ax.axvspan(seen, n_max, color=style.GREY, alpha=0.15, lw=0, label="beyond the log")
    # The curve can rise by orders of magnitude at either end, which would flatten its dip.
    if np.isfinite(rates).any():
        near = np.array(shown)[:, np.nanargmin(rates)]
        low, high = near[np.isfinite(near)].min(), max(near[np.isfinite(near)].max(), np.nanquantile(rates, 0.7))
        if high > low:
            ax.set_ylim(low - 0.25 * (high - low), high + 0.75 * (high - low))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="N, the failure at which to replace", ylabel="cost per unit time", xlim=(1, n_max))
    ax.set_title(
        "Cost rate" + (f" with {policy.kind} = {policy.limit:.4g}" if policy.limit < math.inf else ""), loc="left"
    )


def _choices(ax: Axes, decision: Decision) -> None:
    ax.set_title("Best N in each resample", loc="left")
    if not decision._draws:
        ax.text(0.5, 0.5, "no resamples", ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
        return
    counts = np.array([policy.n for _, policy in decision._draws], float)
    finite = counts[counts < math.inf]
    first, last = np.quantile(finite, [0, 0.95], method="higher") if len(finite) else (1, 0)
    last = finite.max() if len(finite) and finite.max() < first + 12 else last
    width = max(1, math.ceil((last - first + 1) / 12))
    starts = range(int(first), int(last) + 1, width)
    labels = [str(n) if width == 1 else f"{n}–{n + width - 1}" for n in starts] + ["more", "no cap"]
    tally = Counter(len(labels) - 1 if n == math.inf else min(int(n - first) // width, len(starts)) for n in counts)
    bars = [k for k in range(len(labels)) if k < len(starts) or tally[k]]
    ax.bar([labels[k] for k in bars], [tally[k] / len(counts) for k in bars], color=style.BLUE)
    ax.tick_params("x", labelrotation=45 if width > 1 else 0)
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.set(xlabel="best N", ylabel="share of resamples")
