"""Cost rates of replacement policies for a repairable system that wears out.

The names in ``__all__`` are the public interface. Engines load on first use, so importing is quick.
"""

from typing import TYPE_CHECKING

from wearout._version import __version__
from wearout.common._imports import loaded_on_use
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
    from wearout import catalogue, formulas, plot, validation  # noqa: F401
    from wearout.analytic import Evaluation, evaluate, evaluate_grid
    from wearout.explorer import explore
    from wearout.fitting import Fit, fit
    from wearout.loading import load
    from wearout.optimizer import Optimum, Ranking, optimize, rank
    from wearout.sim import SimulatedGrid, Simulation, simulate, simulate_grid, trace
    from wearout.sweeping import sweep
else:
    __getattr__ = loaded_on_use(__name__)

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


def __dir__() -> list[str]:
    return __all__
