"""The decision in pictures: its cost curve, and the best policy of each resample."""

import math
from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from wearout.analytic import curve
from wearout.fitting.decision._decide import Decision, surface_of
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._candidates import ModelSelection, fitted
from wearout.fitting.reporting._conclusions import last_observed_stage
from wearout.model import MAX_FAILURES, Model, Policy, PolicyFamily, WearoutError
from wearout.plot import _style as style
from wearout.plot._labels import COST_RATE, FAILURES

_MOST_CURVES = 200


def _by_n(system: System, decision: Decision, places: np.ndarray) -> np.ndarray:
    policy = decision.policy
    try:
        if isinstance(system.model, Model) and (
            policy.limit == math.inf or policy.kind not in ("T", "U") or (policy.kind == "U" and not system.repair)
        ):
            return curve(system.model, policy.kind, policy.limit, len(places), strict=False).cost_rate
        surface = surface_of(system, decision)
        return np.array(
            [surface.rate(Policy(policy.kind, policy.limit, n)) if n <= surface.stages else np.nan for n in places]
        )
    except WearoutError:
        return np.full(len(places), np.nan)


def _by_limit(system: System, decision: Decision, places: np.ndarray) -> np.ndarray:
    surface = surface_of(system, decision)
    return np.interp(places, surface.limits[:-1], surface.row(decision.policy.n)[:-1], left=np.nan, right=np.nan)


def _shows_limit(decision: Decision) -> bool:
    family = PolicyFamily.parse(decision.family)
    return family.kind == "T" and family.limit is None and (decision.policy.limit < math.inf or family.n == 1)


def cost_curve(ax: Axes, system: System, decision: Decision, selection: ModelSelection) -> None:
    policy, periods = decision.policy, fitted(selection.chosen)[0].periods
    places: np.ndarray
    if _shows_limit(decision):
        rates_of, best, seen = _by_limit, policy.limit, periods.oldest
        places = np.linspace(0.04, 1, 120) * (2.5 * best if best < math.inf else 1.5 * seen)
        ax.set_xlabel("T, the age at which to replace")
        fixed = f" with N = {policy.n}" * (policy.n < math.inf)
    else:
        rates_of, best, seen = _by_n, policy.n, last_observed_stage(selection)
        places = np.arange(1, int(min(max(1.3 * seen, 2 * best if best < math.inf else 0, 10), MAX_FAILURES)) + 1)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        ax.set_xlabel(FAILURES)
        fixed = f" with {policy.kind} = {policy.limit:.4g}" * (policy.limit < math.inf)
    shown = [rates := rates_of(system, decision, places)]
    ax.plot(places, rates, color=style.BLUE, label="fitted model")
    if decision._draws:
        others = np.array([rates_of(each, decision, places) for each, _ in decision._draws[:_MOST_CURVES]])
        band = np.quantile(np.where(np.isnan(others), np.inf, others), [0.025, 0.975], axis=0, method="nearest")
        ax.fill_between(places, *band, color=style.SKY, alpha=0.35, lw=0, label="95% of resamples")
        shown += list(band)
    if best < math.inf:
        ax.plot(best, decision.cost_rate, "*", color=style.VERMILION, ms=12, label="best")
    if seen < places[-1]:
        ax.axvspan(seen, places[-1], color=style.GREY, alpha=0.15, lw=0, label="beyond the log")
    # The curve can rise by orders of magnitude at either end, which would flatten its dip.
    if (finite := np.isfinite(rates)).any():
        near = np.array(shown)[:, np.nanargmin(rates)]
        low, high = near[np.isfinite(near)].min(), max(near[np.isfinite(near)].max(), np.quantile(rates[finite], 0.7))
        if high > low:
            ax.set_ylim(low - 0.25 * (high - low), high + 0.75 * (high - low))
    ax.set(ylabel=COST_RATE, xlim=(places[0], places[-1]))
    ax.set_title(f"Cost rate{fixed}", loc="left")


def _best_limits(ax: Axes, limits: np.ndarray) -> None:
    finite = limits[limits < math.inf]
    if len(finite):
        top = np.quantile(finite, 0.975)
        ax.hist(
            finite[finite <= top], bins=15, weights=np.full((finite <= top).sum(), 1 / len(limits)), color=style.BLUE
        )
    none = f" (none in {1 - len(finite) / len(limits):.0%})" * (len(finite) < len(limits))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.set(xlabel=f"best T{none}", ylabel="share of resamples")


def choices(ax: Axes, decision: Decision) -> None:
    ax.set_title(f"Best {'T' if _shows_limit(decision) else 'N'} in each resample", loc="left")
    unlimited = _shows_limit(decision) and all(policy.limit == math.inf for _, policy in decision._draws)
    if not decision._draws or unlimited:
        text = "no age limit pays in any resample" if decision._draws else "no resamples"
        ax.text(0.5, 0.5, text, ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
        return
    if _shows_limit(decision):
        _best_limits(ax, np.array([policy.limit for _, policy in decision._draws]))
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
