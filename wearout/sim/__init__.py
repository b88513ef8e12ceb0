"""The simulator. Private: use the names that ``wearout`` exports.

The entry points are here, and each folder imports only those after it: ``builtin``, ``running``, ``estimation``,
``variates``, ``compiling``. Only ``builtin`` knows of ``Model`` and ``Policy``; the others serve any event loop. None
imports ``analytic``, as the agreement of the two engines is evidence only while they are independent.
"""

from wearout.sim._paths import Paths, sample_paths
from wearout.sim._simulate import simulate
from wearout.sim._simulate_grid import SimulatedGrid, simulate_grid
from wearout.sim._simulation import Simulation
from wearout.sim._trace import trace

__all__ = ["Paths", "SimulatedGrid", "Simulation", "sample_paths", "simulate", "simulate_grid", "trace"]
