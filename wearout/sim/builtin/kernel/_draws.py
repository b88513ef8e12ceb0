"""The samplers, called by role."""

from wearout.sim.builtin.kernel._records import Block, Plan
from wearout.sim.compiling._jit import merged
from wearout.sim.compiling._memory import Row
from wearout.sim.variates._samplers import draw


@merged
def draw_role(plan: Plan, block: Block, role: int, out: Row, count: int, factor: float) -> None:
    family, scale, shape = plan.families[role], plan.scales[role] * factor, plan.shapes[role]
    draw(block.scratch, block.pools[role], family, scale, shape, out, count)
