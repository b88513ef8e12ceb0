"""The fast method's part of the kernel: means in place of periods, the control variate, and stages drawn at once."""

from wearout.sim.builtin.kernel._accumulation import advance
from wearout.sim.builtin.kernel._records import (
    CHANCE,
    DELTA,
    FACTOR,
    HAZARD,
    MEAN,
    OPERATING,
    PERIOD,
    UP_CONTROL,
    UP_MEAN,
    Block,
    Plan,
)
from wearout.sim.compiling._callback import call_back
from wearout.sim.compiling._elementary import floor
from wearout.sim.compiling._jit import compiled, merged
from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._vectors import LANES, multiply_add, smaller, where
from wearout.sim.variates._families import CONSTANT, ERLANG
from wearout.sim.variates._samplers import exponentials, fill, gammas
from wearout.sim.variates._scratch import SHAPES

_MOST_SHOCKS = 1e250
_LONGEST_MEAN = 1e100


@compiled
def find_means(plan: Plan, block: Block, clock: int, live: int) -> None:
    """The mean of each cycle's next period, given its state."""
    rows = block.rows
    if clock == OPERATING and plan.asks_means:
        call_back(block.python, 0, live)
    elif plan.states[clock]:
        for at in range(0, live, LANES):
            store(row(rows, MEAN), at, load(row(rows, FACTOR + clock), at) * plan.base_means[clock])
    else:
        fill(row(rows, MEAN), live, plan.means[clock, block.stage])
        if clock == OPERATING and plan.skips_shocks:
            fill(row(rows, HAZARD), live, plan.hazards[block.stage])


@compiled
def add_means(plan: Plan, block: Block, clock: int, live: int) -> None:
    """For the policies that are not limited by this clock. Where it can be done, the states are averaged over too."""
    if plan.carried[UP_MEAN + 2 * clock]:
        means = row(block.rows, MEAN)
        if plan.states[clock] and not (clock == OPERATING and plan.asks_means):
            means = row(block.rows, CHANCE)
            fill(means, live, plan.means[clock, block.stage])
        advance(block, UP_MEAN + 2 * clock, means, live)


@compiled
def add_control(plan: Plan, block: Block, clock: int, live: int) -> None:
    """The period less its mean. Weights are known beforehand, so a cycle's control variate has mean zero."""
    rows, scale = block.rows, plan.control_scales[clock]
    for at in range(0, live, LANES):
        mean = load(row(rows, MEAN), at)
        excess = (load(row(rows, PERIOD), at) - mean) * smaller(scale / mean, 1.0)
        store(row(rows, CHANCE), at, where(mean <= _LONGEST_MEAN, excess, 0.0))
    advance(block, UP_CONTROL + 2 * clock, row(rows, CHANCE), live)


@merged
def skip_shocks(plan: Plan, block: Block, live: int) -> None:
    """Draw how many shocks are harmless, which is geometric, and then the sum of all the intervals."""
    rows = block.rows
    periods, draws, shapes = row(rows, PERIOD), row(rows, CHANCE), row(block.scratch.rows, SHAPES)
    family, scale, shape = plan.families[OPERATING], plan.scales[OPERATING], plan.shapes[OPERATING]
    delta = plan.mechanism == DELTA and family != CONSTANT
    exponentials(block.scratch, draws, live, 1.0)
    if family == ERLANG and shape == 1 and not delta:
        # A geometric sum of exponential intervals is exponential.
        for at in range(0, live, LANES):
            store(periods, at, load(draws, at) * load(row(rows, MEAN), at))
        return
    for at in range(0, live, LANES):
        harmless = floor(smaller(load(draws, at) / load(row(rows, HAZARD), at), _MOST_SHOCKS))
        store(periods, at, (harmless + 1.0) * scale)
        store(shapes, at, harmless if delta else (harmless + 1.0) * shape)
    if family != CONSTANT:
        gammas(block.scratch, periods, live, scale, delta or shape < 1)
    if delta:
        # Each harmless interval is δ and an exponential excess. The δs and the fatal interval make up the first draw.
        for at in range(0, live, LANES):
            store(periods, at, multiply_add(load(draws, at), scale, load(periods, at)))
