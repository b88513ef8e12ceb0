"""Where the best of all rules stops."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from wearout.common._errors import quoted
from wearout.model import Model, WearoutError
from wearout.model._stopping_rule import PERIODS, StoppingRule
from wearout.plot import _labels as labels
from wearout.plot import _style as style

if TYPE_CHECKING:
    import pandas as pd

    from wearout.optimizer import Optimum

_LEAST_CHANCE = 1e-4
_COLOURS = {"operating": style.BLUE, "wait": style.GREEN, "repair": style.ORANGE}


def stopping_rule(best: "Optimum | Model", *, ax: Axes | None = None) -> Axes:
    """Draw the best of all rules: its limits by stage or, under a multistate trend, where it repairs and replaces.

    Parameters
    ----------
    best : wearout.Optimum or Model
        A result of ``optimize(model, "any")``, or a model for which to find it.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> ax = wearout.plot.stopping_rule(wearout.load("examples/multistate-wide.toml"))
    >>> ax.figure.savefig("rule.png")
    """
    from wearout.optimizer import Optimum, optimize

    best = optimize(best, "any") if isinstance(best, Model) else best
    if not isinstance(best, Optimum) or best.family != StoppingRule.kind:
        raise WearoutError(f"expected a model, or a result of wearout.optimize(model, 'any'), not {quoted(best)}")
    if not isinstance(best.policy, StoppingRule):
        raise WearoutError(f"the best of all rules is the plain policy {best.policy}, so there are no limits to draw")
    ax, periods = style.axes(ax), best.policy.to_frame()
    (_by_factors if best.policy._depends_on_factors else _by_stage)(ax, periods[periods["chance"] >= _LEAST_CHANCE])
    style.legend_above(ax, columns=3)
    title = f"The best of all rules costs {labels.number(best.cost_rate, 5)}"
    ax.set_title(title, loc="left", fontsize="medium", pad=26)
    return ax


def _by_stage(ax: Axes, periods: "pd.DataFrame") -> None:
    for name in PERIODS:
        own = periods[(periods["period"] == name) & (periods["limit"] > 0) & (periods["limit"] < np.inf)]
        if len(own):
            ax.plot(own["stage"], own["limit"], "o-", color=_COLOURS[name], label=f"{name} limit")
    for stage in periods["stage"][(periods["period"] == "repair") & (periods["limit"] == 0)]:
        ax.axvline(stage + 0.4, color=style.VERMILION, linestyle="--", label=f"replace at failure {stage}")
    ax.set(xlabel="stage", ylabel="replace when the period lasts this long", ylim=(0, None))
    style.integer_ticks(ax.xaxis)


def _by_factors(ax: Axes, periods: "pd.DataFrame") -> None:
    """Each failure that is met at all often, at the factors of the stage that it ends and of the repair that is due."""
    repairs = periods[periods["period"] == "repair"]
    limits = repairs["limit"]
    choices = {
        "repair": (limits == np.inf, style.BLUE, "o"),
        "repair, up to a limit": ((limits > 0) & (limits < np.inf), style.ORANGE, "s"),
        "replace": (limits == 0, style.VERMILION, "X"),
    }
    for name, (chosen, colour, marker) in choices.items():
        if chosen.any():
            own = repairs[chosen]
            ax.plot(own["operating_factor"], own["repair_factor"], marker, color=colour, label=name, markersize=7)
    ax.set(
        xscale="log", yscale="log", xlabel="factor of the stage that failed", ylabel="factor of the repair that is due"
    )
    for axis in (ax.xaxis, ax.yaxis):
        is_narrow = np.ptp(np.log10(axis.get_view_interval())) < 1.2
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("{x:g}" if is_narrow else "")
