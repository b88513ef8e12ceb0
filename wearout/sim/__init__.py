"""The simulator. Private: use the names that ``wearout`` exports."""

from wearout.sim._grid import SimulatedGrid, simulate_grid
from wearout.sim._paths import Paths, sample_paths
from wearout.sim._result import Simulation
from wearout.sim._simulate import simulate
from wearout.sim._trace import trace

__all__ = ["Paths", "SimulatedGrid", "Simulation", "sample_paths", "simulate", "simulate_grid", "trace"]
