"""Cost rates of replacement policies for a repairable system that wears out.

The names in ``__all__`` are the public interface. Engines load on first use, so importing is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wearout._version import __version__
from wearout.model import (
    AlphaSeries,
    Constant,
    Costs,
    CumulativeShocks,
    Delay,
    DeltaShocks,
    Discrete,
    Explicit,
    Exponential,
    ExtremeShocks,
    Gamma,
    Geometric,
    Gompertz,
    Lognormal,
    Model,
    Multistate,
    Normal,
    PartialProduct,
    PartialSum,
    Policy,
    QuasiRenewal,
    Times,
    Uniform,
    WearoutError,
    Weibull,
)
from wearout.model.cycles import cycle

if TYPE_CHECKING:
    from wearout.analytic import Evaluation, evaluate, evaluate_grid
    from wearout.explorer import explore
    from wearout.fitting import Fit, fit
    from wearout.loading import load
    from wearout.optimizer import Optimum, Ranking, optimize, rank
    from wearout.sim import SimulatedGrid, Simulation, simulate, simulate_grid, trace
    from wearout.sweeping import sweep

_LOADED_ON_USE = {
    "Evaluation": "wearout.analytic",
    "evaluate": "wearout.analytic",
    "evaluate_grid": "wearout.analytic",
    "load": "wearout.loading",
    "Simulation": "wearout.sim",
    "simulate": "wearout.sim",
    "trace": "wearout.sim",
    "SimulatedGrid": "wearout.sim",
    "simulate_grid": "wearout.sim",
    "Optimum": "wearout.optimizer",
    "optimize": "wearout.optimizer",
    "Ranking": "wearout.optimizer",
    "rank": "wearout.optimizer",
    "sweep": "wearout.sweeping",
    "explore": "wearout.explorer",
    "Fit": "wearout.fitting",
    "fit": "wearout.fitting",
}

__all__ = [
    "AlphaSeries",
    "Constant",
    "Costs",
    "CumulativeShocks",
    "Delay",
    "DeltaShocks",
    "Discrete",
    "Evaluation",
    "Explicit",
    "Exponential",
    "ExtremeShocks",
    "Fit",
    "Gamma",
    "Geometric",
    "Gompertz",
    "Lognormal",
    "Model",
    "Multistate",
    "Normal",
    "Optimum",
    "PartialProduct",
    "PartialSum",
    "Policy",
    "QuasiRenewal",
    "Ranking",
    "SimulatedGrid",
    "Simulation",
    "Times",
    "Uniform",
    "WearoutError",
    "Weibull",
    "__version__",
    "cycle",
    "evaluate",
    "evaluate_grid",
    "explore",
    "fit",
    "load",
    "optimize",
    "rank",
    "simulate",
    "simulate_grid",
    "sweep",
    "trace",
]


def __getattr__(name: str) -> Any:
    if name in _LOADED_ON_USE:
        return getattr(import_module(_LOADED_ON_USE[name]), name)
    if name in ("catalogue", "formulas", "plot", "validation"):
        return import_module(f"wearout.{name}")
    raise AttributeError(f"module 'wearout' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
