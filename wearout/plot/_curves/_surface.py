"""The cost rate over a limit and N together."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.model._policy_checks import require_model
from wearout.model.cycles import CycleModel
from wearout.plot import _labels as labels
from wearout.plot import _style as style
from wearout.plot._curves._exact import largest_n, limits_shown, optimum_of, rates, require_some
from wearout.plot._curves._slices import Slices, is_sliced
from wearout.plot._frame import Floats

if TYPE_CHECKING:
    from wearout.optimizer import Optimum

_CYCLES = 2000
_STRIP = 0.06
"""The width of the strip for "no limit" or "no cap", as a share of the finite range."""


def surface(
    model: Model | CycleModel,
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
    model : Model, or a cycle model
        The system and its costs.
    family : str or Policy
        A family with a limit and N, such as ``"T,N"``. For a cycle, the first two variables that are searched are
        drawn, with the rest at their best, and by simulation if there is no formula.
    optimum : wearout.Optimum, optional
        A result of ``optimize`` for this family, which saves the search. The surface follows its criteria.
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
    if isinstance(model, CycleModel) or is_sliced(optimum):
        return _of_slices(Slices(model, family, optimum, 2, seed=1), n_max, limits, ax)
    require_model(model)
    parsed = PolicyFamily.parse(family)
    if parsed.kind == "N":
        raise WearoutError("a surface needs a limit, as in 'T,N'; for N alone use cost_curve")
    if None not in (parsed.limit, parsed.n):
        parsed = PolicyFamily(parsed.kind, None, None)
    best = optimum_of(model, parsed, optimum)
    finite, last_n = limits_shown(model, best.policy, limits), largest_n(model, best.policy, n_max)
    values = np.vstack([rates(model, parsed.kind, each, last_n) for each in (finite, math.inf)]).T
    if best.policy.n == math.inf:
        values = np.vstack([values, np.append(rates(model, parsed.kind, finite, math.inf), _never_replacing(model))])
    across, up = _Side(finite, False, True), _Side(np.arange(1.0, last_n + 1), True, best.policy.n == math.inf)
    ax = _draw(ax, across, up, values, best, (best.policy.limit, best.policy.n, best.cost_rate), labels.COST_RATE)
    ax.set(xlabel=labels.LIMITS[parsed.kind], ylabel=labels.FAILURES)
    return ax


def _of_slices(slices: Slices, n_max: Any, limits: Any, ax: Axes | None) -> Axes:
    across, up = (
        _Side(slices.places(k, n_max, limits), axis.is_count, axis.high == math.inf)
        for k, axis in enumerate(slices.axes)
    )
    points = [(x, y) for y in up.values for x in across.values]
    values = slices.exact(points) if slices.is_exact else slices.simulated(points, _CYCLES)[0]
    quantity = slices.quantity + ", simulated," * (not slices.is_exact)
    star = slices.point[0], slices.point[1], slices.least if slices.is_exact else math.inf
    ax = _draw(ax, across, up, values.reshape(len(up.values), -1), slices.best, star, quantity)
    ax.set(xlabel=slices.label(0), ylabel=slices.label(1))
    return ax


@dataclass(frozen=True)
class _Side:
    """One axis of the picture."""

    finite: Floats
    is_count: bool
    has_infinity: bool

    @property
    def values(self) -> list[float]:
        return self.finite.tolist() + [math.inf] * self.has_infinity

    @property
    def edges(self) -> Floats:
        centres = self.finite
        middles = (centres[1:] + centres[:-1]) / 2 if len(centres) > 1 else centres + 0.5
        last = 2 * centres[-1] - middles[-1] if len(centres) > 1 else middles[0]
        edges = np.unique([2 * centres[0] - middles[0], *middles, last])
        return np.append(edges, [last + max(self.is_count, _STRIP * np.ptp(edges))] * self.has_infinity)

    def place(self, value: float) -> float | None:
        """None outside a range that the caller chose."""
        edges = self.edges
        if value == math.inf:
            return edges[-2:].mean()
        return max(value, edges[0]) if edges[0] <= value <= edges[-1 - self.has_infinity] or value == 0 else None


def _draw(
    ax: Axes | None,
    across: _Side,
    up: _Side,
    values: Floats,
    best: "Optimum",
    star: tuple[float, float, float],
    quantity: str,
) -> Axes:
    require_some(values)
    ax = style.axes(ax, size=(7.0, 4.6))
    _shade(ax, across.edges, up.edges, values, min(star[2], float(np.nanmin(values))), quantity)
    for side, axis, divide in ((across, ax.xaxis, ax.axvline), (up, ax.yaxis, ax.axhline)):
        _tick(axis, side)
        if side.has_infinity:
            divide(side.edges[-2], color="white", linewidth=3)
    x, y = across.place(star[0]), up.place(star[1])
    handles: list = ax.plot(
        *(([], []) if x is None or y is None else ([x], [y])), **style.STAR, label=labels.best(best)
    )
    if np.isnan(values).any():
        handles.append(Patch(facecolor="white", edgecolor=style.GREY, label="no finite value"))
    ax.set(xlim=across.edges[[0, -1]], ylim=up.edges[[0, -1]])
    style.legend_above(ax, handles)
    return ax


def _never_replacing(model: Model) -> float:
    try:
        return optimum_of(model, PolicyFamily("N", math.inf, math.inf), None).cost_rate
    except WearoutError:
        return math.nan


def _shade(ax: Axes, across: Floats, up: Floats, values: Floats, least: float, quantity: str) -> None:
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
    bar = ax.figure.colorbar(mesh, ax=ax, label=f"{quantity} above {labels.number(least, 5)}")
    bar.set_ticks(levels, labels=[labels.number(level) for level in levels])


def _tick(axis: Axis, side: _Side) -> None:
    edges = side.edges
    low, high = edges[0], edges[-1 - side.has_infinity]
    ticks = np.asarray(MaxNLocator(7, integer=side.is_count, min_n_ticks=1).tick_values(low, high))
    ticks = ticks[(ticks >= low) & (ticks <= high - 0.03 * (high - low) * side.has_infinity)]
    texts = [labels.number(tick, 6) for tick in ticks]
    if side.has_infinity:
        ticks, texts = np.append(ticks, edges[-2:].mean()), [*texts, "∞"]
    axis.set_ticks(ticks, labels=texts)
