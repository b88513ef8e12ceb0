"""A sweep over one or two parameters."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from wearout.model import WearoutError
from wearout.plot import _labels as labels
from wearout.plot import _style as style
from wearout.plot._frame import capped, view
from wearout.plot._sweeps._regimes import regime_map
from wearout.plot._sweeps._table import Scale, is_built_in, parameters, require_column, require_one_row_each, searched

_MARKERS = "osD^vPX*"
_DASHES = ("-", "--", "-.", ":")
_COLOURS = tuple(colour for colour in style.PALETTE if colour != style.YELLOW)
_NAMES = {"cost_rate": labels.COST_RATE, "best_n": "best N", "best_limit": "best limit", "saving": "saving over best N"}


def sweep(table: pd.DataFrame, *, value: str = "cost_rate", ax: Axes | None = None) -> Axes:
    """Draw one column of a sweep against its one or two parameters, as lines or as a map.

    Parameters
    ----------
    table : pandas.DataFrame
        A table from ``wearout.sweep``.
    value : str, default "cost_rate"
        The column to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> ax = wearout.plot.sweep(wearout.sweep(model, "N", {"N": "1..8"}))
    >>> ax.figure.savefig("rates.png")
    """
    names = parameters(table)
    require_column(table, value)
    if not pd.api.types.is_numeric_dtype(table[value]):
        raise WearoutError(f"the column {value!r} does not hold numbers")
    if not 1 <= len(names) <= 2:
        raise WearoutError(f"a plot shows one or two parameters, not {len(names)}: select one value of the others")
    require_one_row_each(table, names)
    table = table.astype({value: float})
    *others, x = sorted(names, key=lambda name: table[name].nunique())
    groups = others + (["family"] if "family" in table and table["family"].nunique() > 1 else [])
    if len(groups) < 2 and others and table[others[0]].nunique() > len(_COLOURS):
        return _map(style.axes(ax), table, names, value)
    if groups and table.groupby(groups).ngroups > 2 * len(_COLOURS):
        raise WearoutError("there are too many lines to tell apart: select one family, or use regime_map")
    return _lines(style.axes(ax), table, x, groups, value)


def best_view(table: pd.DataFrame) -> Axes:
    """What ``sweep --plot`` draws."""
    best = ["best_n"] * ("best_n" in table and "N" not in table) if is_built_in(table) else searched(table)[:1]
    if len(parameters(table)) == 2 and ("family" in table or any(table[name].nunique() > 1 for name in best)):
        return regime_map(table)
    return sweep(table, value="availability" if "objective" in table else "cost_rate")


def _lines(ax: Axes, table: pd.DataFrame, x: str, groups: list[str], value: str) -> Axes:
    scale = Scale.of(table[x])
    numeric = pd.api.types.is_numeric_dtype(table[x]) and bool(np.isfinite(table[x]).all())
    values = table[value].to_numpy()
    lines = list(table.groupby(groups, sort=False)) if groups else [((), table)]
    # Each line keeps its own dip in the frame, however far it lies from the others.
    ranges = [_range(rows[value].to_numpy(), value) for _, rows in lines if np.isfinite(rows[value]).any()]
    low, high = _range(np.array(ranges), "") if len(ranges) != 1 else ranges[0]
    joined = pd.api.types.is_numeric_dtype(table[x])
    edge = ax.get_xaxis_transform()
    for k, (key, rows) in enumerate(lines):
        rows = rows.iloc[np.argsort(scale.places(rows))]
        places, heights = rows[x].to_numpy() if numeric else scale.places(rows), rows[value].to_numpy()
        colour, marker = _COLOURS[k % len(_COLOURS)], _MARKERS[k % len(_MARKERS)]
        shown = np.where(np.isinf(heights), np.nan, capped(heights, low, high))
        text = ", ".join(_name(*pair) for pair in zip(groups, key, strict=True))
        every, dashes = (1 + len(rows) // 30, _DASHES[k % len(_DASHES)]) if joined else (1, "")
        ax.plot(places, shown, color=colour, ls=dashes, marker=marker, ms=4, markevery=every, label=text)
        if value == "cost_rate" and "low" in rows:
            ax.fill_between(places, rows["low"], rows["high"], color=colour, alpha=0.25, linewidth=0)
        if (above := places[heights > high][::every]).size:
            ax.plot(above, np.ones(len(above)), "^", color=colour, ms=5, transform=edge, clip_on=False)
    if (values > high).any():
        ax.plot(
            [], [], "^", color=style.GREY, label="∞" if np.isinf(values[values > high]).all() else "above the frame"
        )
    if value == "cost_rate" and "low" in table:
        ax.fill_between([], [], color=style.GREY, alpha=0.4, label="95% band")
    if not numeric:
        scale.label(ax.xaxis)
    elif _is_geometric(scale.values.to_numpy()):
        ax.set_xscale("log")
    elif x == "N":
        style.integer_ticks(ax.xaxis)
    else:
        style.unscaled_ticks(ax.xaxis)
    ax.set(xlabel=labels.literal(x), ylabel=_title(table, value), ylim=(low, high))
    if value in ("best_n", "best_N"):
        style.integer_ticks(ax.yaxis)
    else:
        style.unscaled_ticks(ax.yaxis)
    if ax.get_legend_handles_labels()[0]:
        style.legend_above(ax, columns=2 if groups and groups != ["family"] else 4)
    return ax


def _map(ax: Axes, table: pd.DataFrame, names: list[str], value: str) -> Axes:
    across, up = (Scale.of(table[name]) for name in names)
    cells = np.full((len(up), len(across)), np.nan)
    cells[up.places(table), across.places(table)] = table[value]
    _, high = _range(cells, value)
    known = cells[np.isfinite(cells)]
    bottom, top = (known.min(), min(known.max(), high)) if known.size else (0, 1)
    colours = colormaps["viridis_r"].with_extremes(over=style.BLACK)
    shown = np.minimum(cells, high + abs(high) + 1)
    mesh = ax.pcolormesh(
        range(len(across)), range(len(up)), shown, cmap=colours, vmin=bottom, vmax=top, rasterized=True
    )
    ax.figure.colorbar(mesh, ax=ax, label=_title(table, value), extend="max" if (cells > top).any() else "neither")
    across.label(ax.xaxis)
    up.label(ax.yaxis)
    if np.isnan(cells).any():
        style.legend_above(ax, [Patch(facecolor="white", edgecolor=style.GREY, label="no result")])
    return ax


def _range(values: np.ndarray, name: str) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    if not known.size:
        return 0, 1
    if name == "cost_rate":
        return view(known)
    margin = 0.07 * np.ptp(known) or 0.05 * abs(known[0]) or 1
    return known.min() - margin, known.max() + margin


def _is_geometric(values: np.ndarray) -> bool:
    return len(values) > 2 and values[0] > 0 and values[-1] >= 30 * values[0] and np.median(values) < values[-1] / 4


def _name(column: str, value: object) -> str:
    if column == "family":
        return labels.family_name(str(value))
    return labels.literal(f"{column} = {value if isinstance(value, str) else labels.number(float(str(value)), 6)}")


def _title(table: pd.DataFrame, column: str) -> str:
    if column == "saving" and not is_built_in(table):
        return "saving per unit time"
    return _NAMES.get(column) or labels.literal(column.replace("_", " "))
