"""A trace, drawn with one row for each cycle."""

import itertools

import pandas as pd
from matplotlib.axes import Axes

from wearout.model import WearoutError
from wearout.plot import _style as style
from wearout.plot._labels import literal

_NEEDED = ("cycle", "event", "time", "duration", "cause")
_BARS = {"operating": style.SKY, "delay": style.YELLOW, "repair": style.ORANGE, "replacement": style.GREY}
_BARS |= {"up": style.SKY, "down": style.ORANGE}
_TALLY_MARKS = "osD^PX"
_HEIGHT = 0.5
_MOST_LABELLED = 25
_MOST_CYCLES = 200


def timeline(events: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw simulated cycles: operation, shocks, failures, delays, repairs and replacements.

    For a cycle model: time up and down, charges, tallies, and the cause of each end.

    Parameters
    ----------
    events : pandas.DataFrame
        A table from ``wearout.trace``, of up to 200 cycles.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> ax = wearout.plot.timeline(wearout.trace(model, "N=4", cycles=3, seed=1))
    >>> ax.figure.savefig("timeline.png")
    """
    if not isinstance(events, pd.DataFrame) or events.empty or not set(_NEEDED) <= set(events.columns):
        raise WearoutError(f"expected events from wearout.trace, with at least one row of {', '.join(_NEEDED)}")
    cycles = events["cycle"].nunique()
    if cycles > _MOST_CYCLES:
        raise WearoutError(f"a timeline shows up to {_MOST_CYCLES} cycles, not {cycles:,}: select fewer")
    ax = style.axes(ax, size=(9.0, 1.5 + 0.5 * min(cycles, 14)))
    events = events.assign(start=events["time"] - events.groupby("cycle")["time"].transform("min"))
    kinds = dict(iter(events.groupby("event")))

    handles: list = []
    for name, colour in _BARS.items():
        if (rows := kinds.get(name)) is not None and rows["duration"].any():
            handles.append(ax.barh(rows["cycle"], rows["duration"], _HEIGHT, rows["start"], color=colour, label=name))
    if (rows := kinds.get("shock")) is not None:
        handles += ax.plot(rows["start"], rows["cycle"], "|", color=style.BLACK, ms=6, mew=0.7, label="shock")
    for event, name in (("failure", "failure"), ("pay", "charge")):
        if (rows := kinds.get(event)) is not None:
            above = rows["cycle"] - _HEIGHT / 2 - 0.1
            handles += ax.plot(rows["start"], above, "v", color=style.VERMILION, ms=5, label=name, clip_on=False)
    if (rows := kinds.get("tally")) is not None:
        for (word, counted), marker in zip(rows.groupby("name"), itertools.cycle(_TALLY_MARKS)):
            look: dict = {"color": style.BLACK, "mfc": "none", "ms": 4, "mew": 0.8, "clip_on": False}
            handles += ax.plot(counted["start"], counted["cycle"], marker, label=literal(word), **look)
    if (rows := kinds.get("replacement", kinds.get("end"))) is not None and cycles <= _MOST_LABELLED:
        rows = rows[rows["cause"].notna()]
        for cycle, end, cause in zip(rows["cycle"], rows["start"] + rows["duration"], rows["cause"], strict=True):
            ax.annotate(f"by {cause}", (end, cycle), (5, 0), textcoords="offset points", va="center", parse_math=False)

    ax.set_xlim(0, 1.08 * (events["start"] + events["duration"]).max() or 1)
    ax.set_ylim(events["cycle"].max() + 0.5, events["cycle"].min() - 0.6)
    style.integer_ticks(ax.yaxis)
    ax.set(xlabel="time since the cycle began", ylabel="cycle")
    ax.legend(handles=handles, loc="lower left", bbox_to_anchor=(0, 1), ncols=6, frameon=False, borderaxespad=0.2)
    return ax
