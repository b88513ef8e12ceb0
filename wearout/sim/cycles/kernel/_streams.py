"""A supply of variates for each distribution, which can be wound back so that every policy meets the same cycle."""

from wearout.sim.compiling._jit import compiled, kernel
from wearout.sim.compiling._memory import offset, row
from wearout.sim.cycles.kernel._records import CHUNK, MOST_SHARED, Run, pool_at, stream_at
from wearout.sim.variates._families import CONSTANT
from wearout.sim.variates._samplers import draw
from wearout.sim.variates._scratch import ROW_LENGTH


@kernel
def refill(run: Run, index: int, _: float, __: float, ___: float) -> float:
    stream = stream_at(run.streams, index)
    values, start = row(stream.values, 0), stream.cycle_start if run.policies > 1 else stream.filled
    kept = stream.filled - start
    if kept < MOST_SHARED:
        for at in range(kept):
            values[at] = values[start + at]
        stream.at, stream.filled, stream.farthest, stream.cycle_start = kept, kept + CHUNK, kept, 0
    else:
        stream.at = MOST_SHARED + ROW_LENGTH
    stream.end = stream.at + CHUNK
    run.is_random |= stream.family != CONSTANT
    out = offset(values, stream.at)
    draw(run.scratch, pool_at(stream.pool, 0), stream.family, stream.scale, stream.shape, out, CHUNK)
    return 0.0


@compiled
def rewind(run: Run, is_new_cycle: bool) -> None:
    """A new cycle starts past all that any policy has seen, which keeps the cycles independent."""
    for index in range(run.stream_count):
        stream = stream_at(run.streams, index)
        stream.farthest = max(stream.farthest, min(stream.at, stream.filled))
        if is_new_cycle:
            stream.cycle_start = stream.farthest
        stream.at, stream.end = stream.cycle_start, stream.filled
