"""Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), a generator with no state.

Each pair of uniforms is a function of the seed and of a counter that says what it is for. So streams cannot
overlap, and a cycle's path depends neither on the policy nor on which other cycles are played beside it.
"""

import numpy as np
from numpy import uint64

from wearout.sim._jit import compiled, float_from, inlined
from wearout.sim._layout import Floats, Integers

_LOW = uint64(0xFFFFFFFF)
_HALF = uint64(32)
_ONE_BITS = 0x3FF0000000000000


def key_for(seed: int) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1, uint64).view(np.int64)[0])


@inlined
def stream_for(stage: int, role: int, attempt: int) -> int:
    """The counter's last word. ``attempt`` is 0 except within a rejection sampler."""
    return stage | role << 16 | attempt << 20


@inlined
def philox(key: int, cycle: int, shock: int, stream: int) -> tuple[uint64, uint64]:
    """The 128 bits for the counter (cycle's low word, cycle's high word, shock, stream)."""
    k0, k1 = uint64(key) & _LOW, uint64(key) >> _HALF
    c0, c1, c2, c3 = uint64(cycle), uint64(cycle) >> _HALF, uint64(shock), uint64(stream)
    # Only the low halves count. Masking them late lets LLVM use its 32 × 32 → 64 bit vector multiply.
    for _ in range(10):
        p0, p1 = (c0 & _LOW) * uint64(0xD2511F53), (c2 & _LOW) * uint64(0xCD9E8D57)
        c0, c1, c2, c3 = (p1 >> _HALF) ^ c1 ^ k0, p1, (p0 >> _HALF) ^ c3 ^ k1, p0
        k0, k1 = k0 + uint64(0x9E3779B9), k1 + uint64(0xBB67AE85)
    return c0 << _HALF | c1 & _LOW, c2 << _HALF | c3 & _LOW


@inlined
def open_uniform(bits: uint64) -> float:
    """The midpoint of one of 2⁵² equal parts of (0, 1): never 0, never 1."""
    return float_from(np.int64(bits >> uint64(12)) | _ONE_BITS) - (1 - 2.0**-53)


@compiled
def fill_uniforms(
    key: int, stream: int, cycles: Integers, shocks: Integers, lanes: int, first: Floats, second: Floats
) -> None:
    for lane in range(lanes):
        one, other = philox(key, cycles[lane], shocks[lane], stream)
        first[lane] = open_uniform(one)
        second[lane] = open_uniform(other)
