"""Writing a number for each live cycle into the recorded paths."""

from wearout.sim.builtin.kernel._records import CYCLE, Block, Monitor
from wearout.sim.compiling._jit import compiled
from wearout.sim.compiling._memory import Row, row


@compiled
def record(block: Block, monitor: Monitor, role: int, values: Row, live: int) -> None:
    if not monitor.paths.size:
        return
    cycles, stage = row(block.rows, CYCLE), block.stage
    for at in range(live):
        monitor.paths[role, int(cycles[at]), stage] = values[at]
