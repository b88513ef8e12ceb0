"""The cost rate over a limit and N together."""

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.model._policy_checks import require_model
from wearout.plot import _labels as labels
from wearout.plot import _style as style
from wearout.plot._view_range import Floats, largest_n, limits_shown, optimum_of, rates, require_some

if TYPE_CHECKING:
    from wearout.optimizer import Optimum

_STRIP = 0.06
"""The width of the strip for "no limit" or "no cap", as a share of the finite range."""


def surface(
    model: Model,
    family: str | Policy,
    *,
    optimum: "Optimum | None" = None,
    n_max: int | None = None,
    limits: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw how far the exact cost rate lies above its optimum, by limit and N. A strip at the edge stands for ∞.

    Parameters
    ----------
    model : Model
        The system and its costs.
    family : str or Policy
        A family with a limit and N, such as ``"T,N"``.
    optimum : wearout.Optimum, optional
        A result of ``optimize`` for this family, which saves the search.
    n_max : int, optional
        The largest N to show.
    limits : array_like, optional
        The limits to show.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> ax = wearout.plot.surface(model, "T,N", n_max=6, limits=[150, 200, 250, 300])
    >>> ax.figure.savefig("surface.png")
    """
    require_model(model)
    parsed = PolicyFamily.parse(family)
    if parsed.kind == "N":
        raise WearoutError("a surface needs a limit, as in 'T,N'; for N alone use cost_curve")
    if None not in (parsed.limit, parsed.n):
        parsed = PolicyFamily(parsed.kind, None, None)
    best = optimum_of(model, parsed, optimum)
    finite, last_n = limits_shown(model, best.policy, limits), largest_n(model, best.policy, n_max)
    values = np.vstack([rates(model, parsed.kind, each, last_n) for each in (finite, math.inf)]).T
    across, up = _edges(finite), np.arange(0.5, last_n + 1)
    across = np.append(across, across[-1] + _STRIP * np.ptp(across))
    if uncapped := best.policy.n == math.inf:
        values = np.vstack([values, np.append(rates(model, parsed.kind, finite, math.inf), _never_replacing(model))])
        up = np.append(up, up[-1] + max(1, _STRIP * last_n))
    require_some(values)

    ax = style.axes(ax, size=(7.0, 4.6))
    _shade(ax, across, up, values, min(best.cost_rate, float(np.nanmin(values))))
    ax.axvline(across[-2], color="white", linewidth=3)
    _tick(ax, "x", across, with_infinity=True)
    _tick(ax, "y", up, with_infinity=uncapped)
    if uncapped:
        ax.axhline(up[-2], color="white", linewidth=3)
    x = across[-2:].mean() if best.policy.limit == math.inf else best.policy.limit
    y = up[-2:].mean() if uncapped else best.policy.n
    # Outside a range that the caller chose, only the legend can name it.
    inside = int((across[0] <= x <= across[-2] or best.policy.limit in (0, math.inf)) and y <= up[-1])
    handles: list = ax.plot([max(x, across[0])] * inside, [y] * inside, **style.STAR, label=labels.best(best))
    if np.isnan(values).any():
        handles.append(Patch(facecolor="white", edgecolor=style.GREY, label="no finite value"))
    ax.set(xlim=across[[0, -1]], ylim=up[[0, -1]], xlabel=labels.LIMITS[parsed.kind], ylabel=labels.FAILURES)
    style.legend_above(ax, handles)
    return ax


def _never_replacing(model: Model) -> float:
    try:
        return optimum_of(model, PolicyFamily("N", math.inf, math.inf), None).cost_rate
    except WearoutError:
        return math.nan


def _edges(centres: Floats) -> Floats:
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _shade(ax: Axes, across: Floats, up: Floats, values: Floats, least: float) -> None:
    """In steps of 1, 2, 5, 10, …, as even steps would show a flat valley as one colour."""
    excess = np.minimum(values - least, 1e300)
    known = excess[np.isfinite(excess)]
    typical = min(np.quantile(known, 0.75), 20 * max(abs(least), np.quantile(known, 0.1)))
    top = next((each for each in (typical, known.max(), abs(least)) if each > 1e-9 * abs(least)), 1.0)
    decade = math.floor(math.log10(top))
    steps = [digit * 10.0**power for power in range(decade - 3, decade + 2) for digit in (1, 2, 5)]
    levels = [0, *[step for step in steps if step <= 2.5 * top][-9:]]
    colours = colormaps["viridis_r"]
    norm = BoundaryNorm(levels, colours.N, extend="max")
    mesh = ax.pcolormesh(across, up, excess, cmap=colours, norm=norm, rasterized=True)
    bar = ax.figure.colorbar(mesh, ax=ax, label=f"{labels.COST_RATE} above {labels.number(least, 5)}")
    bar.set_ticks(levels, labels=[labels.number(level) for level in levels])


def _tick(ax: Axes, which: str, edges: Floats, *, with_infinity: bool) -> None:
    low, high = edges[0], edges[-2] if with_infinity else edges[-1]
    ticks = np.asarray(MaxNLocator(7, integer=which == "y", min_n_ticks=1).tick_values(low, high))
    ticks = ticks[(ticks >= low) & (ticks <= high - 0.03 * (high - low) * with_infinity)]
    texts = [labels.number(tick, 6) for tick in ticks]
    if with_infinity:
        ticks, texts = np.append(ticks, edges[-2:].mean()), [*texts, "∞"]
    (ax.xaxis if which == "x" else ax.yaxis).set_ticks(ticks, labels=texts)
