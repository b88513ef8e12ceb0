"""Variates of one distribution as arrays, for code outside the event loops."""

from functools import cached_property

import numpy as np

from wearout.model._distributions import Distribution
from wearout.sim._arrays import Floats, Words
from wearout.sim.compiling._jit import kernel
from wearout.sim.compiling._memory import aligned_record, offset, row
from wearout.sim.variates._families import sampler_of
from wearout.sim.variates._pools import POOL, Pool, Pooled, variates
from wearout.sim.variates._samplers import draw
from wearout.sim.variates._scratch import MOST_DRAWN, ROW_LENGTH, SCRATCH, Scratch, start_stream

_NO_POOL = np.zeros(1, POOL)[0]
_AT_A_TIME = MOST_DRAWN // 2
"""So that a sampler's passes stay in the nearest cache."""


class Source:
    """Each draw goes on from the last, on one of the ``streams``."""

    def __init__(self, distribution: Distribution, stream: Words) -> None:
        self._distribution, self._scratch = distribution, start_stream(aligned_record(SCRATCH), stream)

    @cached_property
    def _generator(self) -> np.random.Generator:
        return np.random.default_rng(self._scratch["random"][:, 0])

    def draw(self, count: int, factor: float = 1.0) -> Floats:
        if isinstance(self._distribution, Pooled):
            return np.multiply(variates(self._distribution, count, self._generator), factor, dtype=float)
        (family, scale, shape), table = sampler_of(self._distribution), np.empty((1, count + ROW_LENGTH - MOST_DRAWN))
        _fill(self._scratch, _NO_POOL, family, float(scale * factor), float(shape), table, count)
        return table[0, :count]


@kernel
def _fill(scratch: Scratch, pool: Pool, family: int, scale: float, shape: float, table: Floats, count: int) -> None:
    for at in range(0, count, _AT_A_TIME):
        draw(scratch, pool, family, scale, shape, offset(row(table, 0), at), min(_AT_A_TIME, count - at))
