"""The simulator. Private: use the names that ``wearout`` exports.

The entry points are here, and each folder imports only those after it: ``builtin`` or ``cycles``, ``running``,
``estimation``, ``variates``, ``compiling``. The first two know a kind of model; the others serve any event loop. None
imports ``analytic``, as the agreement of the two engines is evidence only while they are independent.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.sim._central_sums import central_sums
    from wearout.sim._cycle_experiments import cycle_experiment
    from wearout.sim._paths import StageSampler
    from wearout.sim._pilots import Pilot, pilots
    from wearout.sim._simulate import simulate
    from wearout.sim._simulate_grid import SimulatedGrid, simulate_grid
    from wearout.sim._simulation import Simulation
    from wearout.sim._tallies import can_tally, shock_tallies
    from wearout.sim._trace import trace
    from wearout.sim.cycles._errors import CycleError, NoCycleError
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = [
    "CycleError",
    "NoCycleError",
    "Pilot",
    "SimulatedGrid",
    "Simulation",
    "StageSampler",
    "can_tally",
    "central_sums",
    "cycle_experiment",
    "pilots",
    "shock_tallies",
    "simulate",
    "simulate_grid",
    "trace",
]
