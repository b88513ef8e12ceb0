"""``explore``, which needs the widget library only when it is called."""

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from wearout.model import Model, WearoutError
from wearout.model._policy_checks import require_model
from wearout.model.cycles import CycleModel

if TYPE_CHECKING:
    from wearout.explorer._explorer import Explorer


def explore(
    model: Model | CycleModel,
    policy: str | None = None,
    *,
    paper: Any = None,
    claim: str | None = None,
    x: str | None = None,
    y: str | None = None,
) -> "Explorer":
    """Show a slider for each parameter in Jupyter, with the cost curve, the optimum and a regime map that follow them.

    Parameters
    ----------
    model : Model, or a model of the catalogue or your own
        Where the sliders start.
    policy : str, optional
        The family to show first, such as ``"T,N"``. By default it is the simplest, or that of the paper's formula.
    paper : str, path or Paper, optional
        A built-in paper's name, or your own paper. Its formulas for the cost rate can be laid over the true curve.
    claim : str, optional
        The id of the formula to show first.
    x, y : str, optional
        The parameters along the regime map's axes, as `sweep` names them.

    Returns
    -------
    Explorer
        Display it. Its ``model``, ``optimum`` and ``scenario`` are those on screen, ``save(path)`` writes that
        scenario, and ``set({name: value})`` moves sliders.

    Examples
    --------
    >>> explorer = wearout.explore(wearout.load("examples/weibull-geometric.toml"))
    >>> explorer.set({"costs.failure": 0})
    >>> print(explorer.optimum.policy, explorer.model.costs.failure)
    N=6 0.0
    >>> explorer.close()
    """
    if not isinstance(model, CycleModel):
        require_model(model)
    if find_spec("ipywidgets") is None:
        raise WearoutError("the explorer needs ipywidgets: pip install 'wearout[explore]'")
    from wearout.explorer._explorer import Explorer

    return Explorer(model, policy, paper, claim, x, y)
