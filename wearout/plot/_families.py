"""The families of policies, side by side."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from wearout.common._errors import quoted
from wearout.model import Model, Policy, WearoutError
from wearout.model.cycles import CycleModel
from wearout.plot import _labels as labels
from wearout.plot import _style as style

if TYPE_CHECKING:
    from wearout.optimizer import Optimum, Ranking


def families(ranking: "Ranking | Model | CycleModel", *, ax: Axes | None = None) -> Axes:
    """Draw what the best policy of each family saves over the best policy N, or over a cycle's dearest family.

    Parameters
    ----------
    ranking : Ranking or Model
        A result of ``rank``, or a model to rank.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> ax = wearout.plot.families(wearout.load("examples/partial-product.toml"))
    >>> ax.figure.savefig("families.png")
    """
    from wearout.optimizer import Ranking, rank

    if isinstance(ranking, Model | CycleModel):
        ranking = rank(ranking)
    if not isinstance(ranking, Ranking):
        raise WearoutError(f"expected a model, or a result of wearout.rank, not {quoted(ranking)}")
    ax = style.axes(ax, size=(7.4, 3.8))
    # Under a floor on availability there may be no policy N to measure from.
    is_built_in, of_cost = isinstance(ranking.best.policy, Policy), ranking.best.objective == "cost"
    measured = is_built_in and of_cost and all(each.saving is not None for each in ranking)
    scores = [each.cost_rate if of_cost else -each.availability for each in ranking]
    savings = [each.saving or 0.0 for each in ranking] if measured else [max(scores) - each for each in scores]
    for place, (best, saving) in enumerate(zip(ranking, savings, strict=True)):
        colour = style.KIND_COLOURS[best.policy.kind] if is_built_in else style.BLUE
        hatch = "//" if best.foreknowledge else None
        ax.barh(place, saving, 0.7, color=colour, edgecolor="white", hatch=hatch)
        _write(ax, place, max(saving, 0), _caption(best))
    for place in range(len(ranking), len(ranking) + len(ranking.skipped)):
        _write(ax, place, 0, "no optimum to report")

    names = [labels.family_name(each) for each in (*(b.family for b in ranking), *ranking.skipped)]
    ax.set_yticks(range(len(names)), labels=names)
    ax.set_ylim(len(names) - 0.5, -0.5)
    left, right = min(*savings, 0), max(*savings, 0)
    ax.set_xlim(left, right + 0.8 * (right - left) or 1)
    ax.axvline(0, color=style.BLACK, linewidth=0.8)
    ax.set(ylabel="family", xlabel=f"saving per unit time over the {'best policy N' if measured else 'dearest family'}")
    if not of_cost:
        ax.set_xlabel("availability above that of the least available family")
    if left == right:
        ax.set_xticks([0])
    winner = labels.with_rate(ranking.best.policy, ranking.best.cost_rate)
    title = f"No family beats {winner}" if measured and max(savings) <= 0 else f"Best: {winner}"
    ax.set_title(
        title if of_cost else f"Most available: {labels.policy_name(ranking.best.policy)}",
        loc="left",
        fontsize="medium",
    )
    return ax


def _caption(best: "Optimum") -> str:
    text = labels.policy_name(best.policy) + " (needs foreknowledge)" * best.foreknowledge
    if best.objective != "cost":
        return f"{text}\navailability {labels.number(best.availability, 5)}"
    if not isinstance(best.policy, Policy):
        return f"{text}\ncost rate {labels.number(best.cost_rate, 5)}" + ", simulated" * (best.method != "exact")
    if best.saving == 0 and best.policy.kind != "N":
        return f"{text}: saves nothing"
    text += f"\ncost rate {labels.number(best.cost_rate, 5)}"
    if share := best.relative_saving:
        text += f", {labels.number(100 * abs(share), 2)}% {'better' if share > 0 else 'worse'}"
    return text


def _write(ax: Axes, place: int, end: float, text: str) -> None:
    ax.annotate(text, (end, place), (5, 0), textcoords="offset points", va="center", fontsize="small")
