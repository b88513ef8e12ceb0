"""Writing a number for each live cycle into the recorded paths."""

from wearout.sim.builtin.kernel._records import CYCLE, Block, Monitor
from wearout.sim.compiling._jit import compiled
from wearout.sim.compiling._memory import Row, offset, row


@compiled
def record(block: Block, monitor: Monitor, role: int, values: Row, live: int) -> None:
    if not monitor.paths.size:
        return
    cycles, stage = row(block.rows, CYCLE), block.stage
    if monitor.paths.shape[2] == 1 and cycles[live - 1] - cycles[0] == live - 1:
        # Neighbouring cycles of a single stage are neighbours in memory.
        out = offset(row(monitor.paths, role), int(cycles[0]))
        for at in range(live):
            out[at] = values[at]
    else:
        for at in range(live):
            monitor.paths[role, int(cycles[at]), stage] = values[at]
