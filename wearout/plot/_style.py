"""The look that every plot shares. It changes no global Matplotlib setting."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator, ScalarFormatter

from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.plot._labels import tick_text

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
YELLOW = "#F0E442"
BLACK = "#000000"
GREY = "#8C8C8C"
NEVER = "#D9D9D9"
"""On a map, where the best value is infinite."""

PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, YELLOW, BLACK)
KIND_COLOURS = {"N": "#E4E4E4", "T": BLUE, "T+": PURPLE, "U": ORANGE, "U-": GREEN, "Ue": YELLOW}
STAR: dict[str, Any] = {
    "marker": "*",
    "markersize": 15,
    "color": VERMILION,
    "markeredgecolor": "white",
    "linestyle": "",
    "clip_on": False,
    "zorder": 5,
}
_LEGEND_CHARACTERS = 85
"""Two labels longer than this, side by side, would run off the figure."""


def axes(ax: Axes | None, *, size: tuple[float, float] = (7.0, 4.2)) -> Axes:
    """The caller's axes as they are, or those of a new figure in the house style."""
    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise WearoutError(f"ax must be one Matplotlib Axes, not {quoted(ax)}")
    from matplotlib import pyplot

    _, ax = pyplot.subplots(figsize=size, layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_prop_cycle(color=PALETTE)
    ax.set_axisbelow(True)
    return ax


def inches(ax: Axes) -> np.ndarray:
    """The width and height of the axes, before the figure's layout adjusts them."""
    return np.array(ax.get_position().size) * ax.figure.bbox.size / ax.figure.dpi


def integer_ticks(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def unscaled_ticks(axis: Axis) -> None:
    """Write each tick's number in full: a factor such as 1e7 at the axis's end would lie under the legend."""
    size = float(np.abs(axis.get_view_interval()).max())
    if 0.01 <= size < 1e5:
        axis.set_major_formatter(ScalarFormatter(useOffset=False))
    else:
        # Long numbers need room.
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda tick, _: tick_text(tick, size)))


def legend_above(ax: Axes, handles: Sequence[Artist] | None = None, *, columns: int = 2) -> None:
    """Outside the frame, where it can hide nothing."""
    handles = ax.get_legend_handles_labels()[0] if handles is None else handles
    columns = columns if inches(ax)[0] > 4.5 else columns // 2
    if sum(sorted(len(str(each.get_label())) for each in handles)[-2:]) > _LEGEND_CHARACTERS:
        columns = 1
    place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1.01), "borderaxespad": 0.2, "borderpad": 0}
    ax.legend(handles=handles, ncols=columns, frameon=False, fontsize="small", columnspacing=1.4, **place)
