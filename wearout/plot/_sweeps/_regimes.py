"""A map over two parameters of which family wins, by how much, and at what N."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize, to_rgb
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from wearout.model import Model, WearoutError
from wearout.model.cycles import CycleModel
from wearout.plot import _labels as labels
from wearout.plot import _style as style
from wearout.plot._sweeps._table import Scale, parameters, require_column, require_one_row_each
from wearout.plot._sweeps._winners import Winners, winners

_PALEST, _DEEPEST = 0.22, 0.8
_HATCHES = ("//", "\\\\", "..", "++", "oo", "--", "xx", "||")
_ROOM_FOR_THREE_LINES, _ROOM_FOR_A_NUMBER = (0.52, 0.42), (0.36, 0.22)
"""In inches."""


def regime_map(
    source: pd.DataFrame | Model | CycleModel,
    vary: Mapping[str, Any] | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Colour each point of a two-parameter sweep by the family that wins, and write its best N and its saving.

    With one family, the colour shows the best N, or the best value of a cycle's first searched variable.

    Parameters
    ----------
    source : pandas.DataFrame or Model
        A table from ``wearout.sweep``, or a model whose families ``"all"`` are swept first.
    vary : mapping, optional
        With a model, the two parameters and their values, as for ``wearout.sweep``.
    x, y : str, optional
        The parameters on the axes. By default, they are in the order varied.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> vary = {"costs.failure": [0, 900], "costs.replacement": [500, 4500]}
    >>> ax = wearout.plot.regime_map(wearout.sweep(model, "N", vary))
    >>> ax.figure.savefig("regimes.png")
    """
    table = _swept(source, vary)
    for name in {x, y} - {None}:
        require_column(table, name)
    rest = iter(name for name in parameters(table) if name not in (x, y))
    x, y = x or next(rest, None), y or next(rest, None)
    if x is None or y is None or x == y:
        raise WearoutError("a regime map needs two parameters with several values each; for one, use plot.sweep")
    require_one_row_each(table, [x, y])
    across, up = Scale.of(table[x]), Scale.of(table[y])
    won = winners(table, across, up)

    ax = style.axes(ax, size=(7.6, 5.0))
    room = style.inches(ax)
    compared = len(won.families) > 1
    crowding = np.array([len(across), len(up)]) * (_ROOM_FOR_THREE_LINES if compared else _ROOM_FOR_A_NUMBER) / room
    steps = np.ceil(crowding).astype(int)
    colours, handles = _paint_families(ax, won, hatched=steps.max() > 1) if compared else _paint_n(ax, won)
    colours[won.which < 0] = 1
    ax.imshow(colours, origin="lower", aspect="auto", interpolation="nearest")
    if won.kinds:
        _outline(ax, np.nan_to_num(won.n, nan=-1), color="white", linewidth=0.8)
    _outline(ax, won.which, color=style.BLACK, linewidth=1.2)
    _write_cells(ax, won, colours, steps, "x-small" if compared and crowding.max() > 0.8 else "small")
    if (won.which < 0).any():
        handles.append(Patch(facecolor="white", edgecolor=style.GREY, label="no result"))
    if (won.incomplete & (won.which >= 0)).any():
        handles.append(Patch(color="none", label="? some family has no result"))
    across.label(ax.xaxis)
    up.label(ax.yaxis)
    if handles:
        style.legend_above(ax, handles, columns=4)
    return ax


def _swept(source: Any, vary: Mapping[str, Any] | None) -> pd.DataFrame:
    if not isinstance(source, Model | CycleModel):
        if vary is not None:
            raise WearoutError("vary goes with a model; a table has its parameters already")
        parameters(source)
        return source
    if not isinstance(vary, Mapping) or len(vary) != 2:
        raise WearoutError(
            "give two parameters to vary, as in {'costs.failure': '0..900 in 7', 'costs.replacement': …}"
        )
    from wearout.sweeping import sweep

    return sweep(source, "all", vary)


def _paint_families(ax: Axes, won: Winners, *, hatched: bool) -> tuple[np.ndarray, list[Patch]]:
    kinds = won.kinds or [""] * len(won.families)
    distinct = len(set(kinds)) == len(kinds)
    most = float(np.nan_to_num(won.saving).max())
    depth = _PALEST + (_DEEPEST - _PALEST) * np.clip(np.nan_to_num(won.saving) / (most or 1), 0, 1)
    colours, handles = np.ones((*won.which.shape, 3)), []
    for k, (family, kind) in enumerate(zip(won.families, kinds, strict=True)):
        if not (wins := won.which == k).any():
            continue
        hue = np.array(to_rgb(style.KIND_COLOURS[kind] if distinct else style.PALETTE[k % 7]))
        plain = distinct and kind == "N"
        colours[wins] = hue if plain else 1 - depth[wins, None] * (1 - hue)
        hatch = _HATCHES[k % len(_HATCHES)] if hatched and not plain else None
        if hatch:
            corners = np.argwhere(wins)[:, None, ::-1] + np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
            ax.add_collection(PolyCollection(list(corners), fc="none", ec="white", lw=0, hatch=hatch, zorder=1))
        text = labels.family_name(family) + (" (needs foreknowledge)" if kind == "U-" else "")
        if plain and np.array_equal(wins, won.which >= 0):
            text += ": no other family does better"
        face = tuple(hue if plain else 1 - _DEEPEST * (1 - hue))
        handles.append(Patch(facecolor=face, edgecolor="white", hatch=hatch, label=text))
    if most > 0:
        greys = LinearSegmentedColormap.from_list("depth", [str(1 - _PALEST * 0.8), str(1 - _DEEPEST * 0.8)])
        bar = ax.figure.colorbar(
            ScalarMappable(Normalize(0, most), greys), ax=ax, label=labels.literal(won.gain), aspect=30
        )
        bar.formatter = FuncFormatter(lambda saving, _: labels.number(saving))
    return colours, handles


def _paint_n(ax: Axes, won: Winners) -> tuple[np.ndarray, list[Patch]]:
    finite, name = won.n[np.isfinite(won.n)], labels.literal(won.variable)
    colours = np.full((*won.n.shape, 3), to_rgb(style.NEVER))
    if finite.size:
        is_whole, low = bool((finite == finite.round()).all()), finite.min()
        high = max(finite.max(), low + (1 if is_whole else 0.01 * abs(low)))
        shades = ScalarMappable(LogNorm(low, high) if low > 0 else Normalize(low, high), colormaps["cividis"])
        colours[np.isfinite(won.n)] = shades.to_rgba(finite)[:, :3]
        bar = ax.figure.colorbar(shades, ax=ax, label=f"{name}*, the best {name}", aspect=30)
        ticks = np.geomspace(low, high, 6) if low > 0 else np.linspace(low, high, 6)
        ticks = np.unique(ticks.round()) if is_whole else ticks
        bar.set_ticks(list(ticks), labels=[labels.number(tick, 15 if is_whole else 3) for tick in ticks])
        bar.minorticks_off()
    never = f"{name}* = ∞: no {'cap' if name == 'N' else 'limit'} is best"
    return colours, [Patch(color=style.NEVER, label=never)] * bool(np.isinf(won.n).any())


def _outline(ax: Axes, cells: np.ndarray, **look: Any) -> None:
    """Lines between neighbours that differ."""
    upright = [[(j + 0.5, i - 0.5), (j + 0.5, i + 0.5)] for i, j in np.argwhere(cells[:, 1:] != cells[:, :-1])]
    level = [[(j - 0.5, i + 0.5), (j + 0.5, i + 0.5)] for i, j in np.argwhere(cells[1:] != cells[:-1])]
    ax.add_collection(LineCollection(upright + level, capstyle="projecting", **look), autolim=False)


def _write_cells(ax: Axes, won: Winners, colours: np.ndarray, steps: np.ndarray, size: str) -> None:
    """In every cell if there is room, else in a lattice of them."""
    rows, columns = won.which.shape
    for i in range(steps[1] // 2, rows, steps[1]):
        for j in range(steps[0] // 2, columns, steps[0]):
            if won.which[i, j] < 0:
                continue
            lines = [labels.number(won.n[i, j], 5 if won.variable == "N" else 3)]
            if len(won.families) > 1:
                if won.kinds:
                    kind = won.kinds[won.which[i, j]]
                    lines = [labels.kind_name(kind)] * (kind != "N") + [f"N*={lines[0]}"]
                else:
                    lines = [labels.literal(won.families[won.which[i, j]])]
                lines[-1] += "?" * int(won.incomplete[i, j])
                lines += [labels.number(won.saving[i, j], 2)] * bool(won.saving[i, j] > 0)
            ink = "white" if colours[i, j] @ (0.3, 0.59, 0.11) < 0.5 else style.BLACK
            ax.text(j, i, "\n".join(lines), ha="center", va="center", color=ink, fontsize=size, linespacing=1.1)
