"""The cost rate against one part of a policy."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from wearout.model import Model, PolicyFamily, WearoutError
from wearout.model._policy_checks import require_model
from wearout.model.cycles import CycleModel
from wearout.plot import _labels as labels
from wearout.plot import _style as style
from wearout.plot._curves._band import draw_band, fill_band
from wearout.plot._curves._exact import along_limit, along_n, optimum_of, require_some
from wearout.plot._curves._slices import Slices, is_sliced
from wearout.plot._frame import Floats, capped, view

if TYPE_CHECKING:
    from wearout.optimizer import Optimum


def cost_curve(
    model: Model | CycleModel,
    policy: Any = None,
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
    model : Model, or a cycle model
        The system and its costs.
    policy : str or Policy, optional
        The family; by default, ``"N"``. With ``"T,N"``, the curve is against N, and T is held at its best value. If
        only the limit is left open, as in ``"T,N=1"``, the curve is against the limit. For a cycle, it is against the
        first variable that is searched, and is simulated if there is no formula.
    optimum : wearout.Optimum, optional
        A result of ``optimize`` for this family, which saves the search. The curve follows its criteria.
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
    if isinstance(model, CycleModel) or is_sliced(optimum):
        return _of_slices(Slices(model, policy, optimum, 1, seed), n_max, limits, cycles, ax)
    require_model(model)
    family = PolicyFamily.parse("N" if policy is None else policy)
    by_limit = family.limit is None and family.n is not None
    best = optimum_of(model, family if by_limit else replace(family, n=None), optimum)
    curve = along_limit(model, best.policy, limits) if by_limit else along_n(model, best.policy, n_max)
    places, exact = curve.places, curve.cost_rates
    require_some(exact)
    band = partial(draw_band, model=model, curve=curve, cycles=cycles, seed=seed) if cycles != 0 else None
    ax = style.axes(ax)
    _draw(ax, places, exact, "exact", band, best, (curve.best_place, best.cost_rate), curve.is_count)
    ax.set(xlabel=curve.label, ylabel=labels.COST_RATE)
    return ax


def _of_slices(slices: Slices, n_max: Any, limits: Any, cycles: int, ax: Axes | None) -> Axes:
    places = slices.places(0, n_max, limits)
    if limits is None and places[0] < slices.point[0] < places[-1]:
        places = np.union1d(places, slices.point[:1])
    points, band = [(place,) for place in places.tolist()], None
    if not slices.is_exact and cycles == 0:
        raise WearoutError("there is no formula to draw, so cycles cannot be 0")
    if cycles != 0:
        values, *ends = slices.simulated(points, cycles)
        band = partial(fill_band, places=places, ends=np.transpose(ends), cycles=cycles)
    if slices.is_exact:
        values = slices.exact(points)
    require_some(values)
    ax, name = style.axes(ax), "exact" if slices.is_exact else "simulated"
    _draw(ax, places, values, name, band, slices.best, (slices.point[0], slices.least), slices.axes[0].is_count)
    ax.set(xlabel=slices.label(0), ylabel=slices.quantity)
    return ax


def _draw(
    ax: Axes,
    places: Floats,
    values: Floats,
    name: str,
    band: Callable[[Axes], float] | None,
    best: "Optimum",
    star: tuple[float, float],
    is_count: bool,
) -> None:
    best_place, least = star
    low, high = view(np.append(values, least))
    # Under a floor on availability the best may lie far up the curve.
    high = max(high, least + 0.1 * (least - low))
    marker = "o" if is_count and len(places) <= 40 else ""
    ax.plot(places, capped(values, low, high), color=style.BLUE, marker=marker, markersize=3.5, label=name)
    if band:
        low = min(low, band(ax) - 0.03 * (high - low))
    if best_place == math.inf:
        ax.axhline(least, color=style.VERMILION, linestyle="--", label=f"{labels.best(best)} in the limit")
    else:
        ax.plot(best_place, least, **style.STAR, label=labels.best(best))
    _mark_gaps(ax, places, values, high)

    ax.set_ylim(low, high)
    style.unscaled_ticks(ax.yaxis)
    if is_count:
        style.integer_ticks(ax.xaxis)
    else:
        style.unscaled_ticks(ax.xaxis)
    style.legend_above(ax)


def _mark_gaps(ax: Axes, places: Floats, exact: Floats, high: float) -> None:
    for where, marker, text in ((exact > high, "^", "above the frame"), (np.isnan(exact), "x", "no finite value")):
        if where.any():
            some = places[where][:: 1 + len(places) // 60]
            edge = ax.get_xaxis_transform()
            ax.plot(some, np.ones(len(some)), marker, color=style.GREY, ms=4, transform=edge, clip_on=False, label=text)
