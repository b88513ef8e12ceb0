"""The cost rate against one part of a policy."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from wearout.model import Model, Policy, PolicyFamily
from wearout.model._policy_checks import require_model
from wearout.plot import _labels as labels
from wearout.plot import _style as style
from wearout.plot._band import draw_band
from wearout.plot._view_range import Floats, largest_n, limits_shown, optimum_of, rates, require_some, view

if TYPE_CHECKING:
    from wearout.optimizer import Optimum


def cost_curve(
    model: Model,
    policy: str | Policy = "N",
    *,
    optimum: "Optimum | None" = None,
    n_max: int | None = None,
    limits: ArrayLike | None = None,
    cycles: int = 5000,
    seed: int = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw the exact cost rate against N or a limit, with its optimum and the 95% band of a simulation.

    Parameters
    ----------
    model : Model
        The system and its costs.
    policy : str or Policy, default "N"
        The family. With ``"T,N"``, the curve is against N, and T is held at its best value. If only the limit is left
        open, as in ``"T,N=1"``, the curve is against the limit.
    optimum : wearout.Optimum, optional
        A result of ``optimize`` for this family, which saves the search.
    n_max : int, optional
        The largest N to show.
    limits : array_like, optional
        The limits to show.
    cycles : int, default 5000
        The cycles to simulate for the band; 0 leaves it out.
    seed : int, default 1
        The seed of that simulation.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> ax = wearout.plot.cost_curve(model, "N", cycles=0)
    >>> ax.figure.savefig("cost.png")
    """
    require_model(model)
    family = PolicyFamily.parse(policy)
    by_limit = family.limit is None and family.n is not None
    best = optimum_of(model, family if by_limit else replace(family, n=None), optimum)
    if by_limit:
        places, best_place = limits_shown(model, best.policy, limits), best.policy.limit
        exact = rates(model, family.kind, places, best.policy.n)[:, -1]
        policies = [replace(best.policy, limit=float(limit)) for limit in places]
    else:
        places, best_place = np.arange(1.0, largest_n(model, best.policy, n_max) + 1), best.policy.n
        exact = rates(model, family.kind, best.policy.limit, len(places))[0]
        policies = [replace(best.policy, n=int(n)) for n in places]
    require_some(exact)

    ax = style.axes(ax)
    low, high = view(np.append(exact, best.cost_rate))
    # Under a floor on availability the best may lie far up the curve.
    high = max(high, best.cost_rate + 0.1 * (best.cost_rate - low))
    # Far beyond the frame, Matplotlib's own arithmetic would overflow.
    shown = np.minimum(exact, high + 100 * (high - low))
    marker = "o" if not by_limit and len(places) <= 40 else ""
    ax.plot(places, shown, color=style.BLUE, marker=marker, markersize=3.5, label="exact")
    if cycles != 0:
        lowest = draw_band(ax, model, policies, places, exact, cycles=cycles, seed=seed)
        low = min(low, lowest - 0.03 * (high - low))
    _mark_optimum(ax, best, best_place)
    _mark_gaps(ax, places, exact, high)

    ax.set_ylim(low, high)
    style.whole_ticks(ax.yaxis)
    if by_limit:
        style.whole_ticks(ax.xaxis)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel=labels.LIMITS[family.kind] if by_limit else labels.FAILURES, ylabel=labels.COST_RATE)
    style.legend_above(ax)
    return ax


def _mark_optimum(ax: Axes, best: "Optimum", place: float) -> None:
    text = labels.best(best)
    if place == math.inf:
        ax.axhline(best.cost_rate, color=style.VERMILION, linestyle="--", label=f"{text} in the limit")
    else:
        ax.plot(place, best.cost_rate, **style.STAR, label=text)


def _mark_gaps(ax: Axes, places: Floats, exact: Floats, high: float) -> None:
    for where, marker, text in ((exact > high, "^", "above the frame"), (np.isnan(exact), "x", "no finite value")):
        if where.any():
            some = places[where][:: 1 + len(places) // 60]
            edge = ax.get_xaxis_transform()
            ax.plot(some, np.ones(len(some)), marker, color=style.GREY, ms=4, transform=edge, clip_on=False, label=text)
