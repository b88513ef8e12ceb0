"""xoshiro256++ (Blackman and Vigna, 2021), with a generator in each lane of a vector.

Lanes start 2¹²⁸ steps apart, and batches 2¹⁹² steps apart, so no two streams can overlap.
"""

from collections.abc import Iterator

import numpy as np

from wearout.sim._arrays import Words
from wearout.sim.compiling._jit import inlined, kernel
from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._vectors import LANES, Vector, reals_from

State = tuple[Vector, Vector, Vector, Vector]

NEXT_LANE = np.array([0x180EC6D33CFD0ABA, 0xD5A61266F0C9392C, 0xA9582618E03FC9AA, 0x39ABDC4529B1661C], np.uint64)
NEXT_BATCH = np.array([0x76E15D3EFEFDCBBF, 0xC5004E441C522FB3, 0x77710069854EE241, 0x39109BB02ACBE635], np.uint64)

_ONE_BITS = 0x3FF0000000000000


def streams(seed: int) -> Iterator[Words]:
    """The state of every lane, for one batch after another."""
    start = np.random.SeedSequence(seed).generate_state(4, np.uint64).astype(np.uint64)
    moving = start[:, None].repeat(LANES, axis=1)
    states = np.empty_like(moving)
    for lane in range(LANES):
        states[:, lane] = moving[:, 0]
        jump(moving, NEXT_LANE)
    while True:
        yield states.copy()
        jump(states, NEXT_BATCH)


@inlined
def resume(states: Words) -> State:
    words = row(states, 0)
    return load(words, 0), load(words, LANES), load(words, 2 * LANES), load(words, 3 * LANES)


@inlined
def suspend(states: Words, state: State) -> None:
    words, (a, b, c, d) = row(states, 0), state
    store(words, 0, a)
    store(words, LANES, b)
    store(words, 2 * LANES, c)
    store(words, 3 * LANES, d)


@inlined
def step(state: State) -> tuple[State, Vector]:
    """The next state, and 64 random bits for each lane."""
    a, b, c, d = state
    total, mixed, turning = a + d, c ^ a, d ^ b
    following = a ^ turning, b ^ mixed, c ^ (b << 17) ^ a, turning << 45 | turning >> 19
    return following, (total << 23 | total >> 41) + a


@inlined
def open_uniform(bits: Vector) -> Vector:
    """The midpoint of one of 2⁵² equal parts of (0, 1): never 0, never 1."""
    return reals_from(bits >> 12 | _ONE_BITS) - (1 - 2.0**-53)


@kernel
def jump(states: Words, polynomial: Words) -> None:
    state = resume(states)
    zero = state[0] & 0
    a, b, c, d = zero, zero, zero, zero
    for power in range(256):
        if np.int64(polynomial[power >> 6]) >> (power & 63) & 1:
            a, b, c, d = a ^ state[0], b ^ state[1], c ^ state[2], d ^ state[3]
        state = step(state)[0]
    suspend(states, (a, b, c, d))
