"""The simulation band around a cost curve."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from wearout import analytic
from wearout.common._arguments import checked_seed, whole
from wearout.model import Model, Policy, Shocks, WearoutError
from wearout.plot import _style as style
from wearout.plot._curves._exact import CostCurve
from wearout.plot._frame import Floats

_MOST_POINTS = 48
_EVENTS_PER_CYCLE = 20_000
_LONGEST_CYCLE = 1e100


def draw_band(ax: Axes, model: Model, curve: CostCurve, *, cycles: int, seed: int) -> float:
    """Simulate on common random numbers, as far along as is quick and can be trusted; return the band's lowest end."""
    from wearout.sim import simulate_grid

    cycles, seed = whole("cycles", cycles, 10**9), checked_seed(seed)
    policies, places = curve.policies, curve.places
    playable = np.flatnonzero(np.isfinite(curve.cost_rates) & _is_quick(model, policies))
    chosen = playable[np.unique(np.linspace(0, len(playable) - 1, min(len(playable), _MOST_POINTS)).astype(int))]
    runs = []
    for tried in (chosen, chosen[: len(chosen) // 2]):
        try:
            grid = simulate_grid(model, [policies[k] for k in tried], cycles=cycles, seed=seed, progress=False)
        except WearoutError:
            continue
        runs = list(grid.values())
        break
    ends = np.array([(np.nan, np.nan) if run.warnings else run.interval for run in runs]).reshape(-1, 2)
    return fill_band(ax, places[chosen[: len(runs)]], ends, cycles, len(runs) == min(len(places), _MOST_POINTS))


def fill_band(ax: Axes, places: Floats, ends: Floats, cycles: int, is_whole: bool = True) -> float:
    drawn = np.isfinite(ends).all(axis=1)
    if not drawn.any():
        ax.plot([], [], " ", label="no trustworthy simulation")
        return math.inf
    text = f"simulated, 95% band ({cycles:,} cycles){'' if drawn.all() and is_whole else ', where reliable'}"
    low, high = ends.T
    ax.fill_between(places, low, high, where=drawn, color=style.ORANGE, alpha=0.45, label=text)
    return float(low[drawn].min())


def _is_quick(model: Model, policies: Sequence[Policy]) -> np.ndarray:
    """By the exact means, which only choose the range here and never enter the band."""
    first, last = policies[0], policies[-1]
    if first.limit != last.limit:
        return np.ones(len(policies), bool)
    means = analytic.curve(model, last.kind, last.limit, last.n, strict=False)
    gap = model.operating.interval.mean if isinstance(model.operating, Shocks) else math.inf
    return (means.uptime <= _EVENTS_PER_CYCLE * gap) & (np.maximum(means.uptime, means.downtime) < _LONGEST_CYCLE)
