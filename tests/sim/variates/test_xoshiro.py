"""xoshiro256++ against its published outputs, and its jumps against powers of its transition matrix."""

from itertools import islice

import numba
import numpy as np
from scipy import stats

from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._vectors import LANES
from wearout.sim.variates._xoshiro import open_uniform, resume, step, streams

# From the authors' C program with the state (1, 2, 3, 4), as listed in the tests of the Rust crate rand_xoshiro.
PUBLISHED = [
    41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205, 9973669472204895162,
    14011001112246962877, 12406186145184390807, 15849039046786891736, 10450023813501588000,
]  # fmt: skip
WORD = 2**64 - 1


@numba.njit
def _fill(states, outputs):
    state = resume(states)
    for index in range(len(outputs)):
        state, bits = step(state)
        store(row(outputs, index), 0, bits)


def outputs(states, count):
    _fill(states, found := np.empty((count, LANES), np.uint64))
    return found


def rotated(word, by):
    return (word << by | word >> 64 - by) & WORD


def reference(s):
    """One step as the paper states it. Changes ``s``, and returns the output."""
    output, shifted = (rotated((s[0] + s[3]) & WORD, 23) + s[0]) & WORD, s[1] << 17 & WORD
    for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
        s[target] ^= s[source]
    s[2], s[3] = s[2] ^ shifted, rotated(s[3], 45)
    return output


def as_bits(states):
    """A row of 256 bits for each column of four words."""
    return np.unpackbits(np.ascontiguousarray(states.T).view(np.uint8), axis=1).astype(np.float32)


def test_every_lane_gives_the_published_outputs():
    states = np.arange(1, 5, dtype=np.uint64)[:, None].repeat(LANES, axis=1)
    assert outputs(states, 10).T.tolist() == [PUBLISHED] * LANES


def test_seeded_lanes_follow_the_reference_algorithm():
    states = next(streams(1))
    assert outputs(states, 200).T.tolist() == [[reference(s) for _ in range(200)] for s in states.T.tolist()]


def test_lanes_are_2_to_the_128_steps_apart_and_batches_2_to_the_192():
    units = np.packbits(np.eye(256, dtype=np.uint8), axis=1).view(np.uint64).tolist()
    for unit in units:
        reference(unit)
    powers = [as_bits(np.array(units, np.uint64).T)]
    for _ in range(192):
        powers.append(powers[-1] @ powers[-1] % 2)
    first, second = map(as_bits, islice(streams(7), 2))
    assert np.array_equal(first[:-1] @ powers[128] % 2, first[1:])
    assert np.array_equal(first @ powers[192] % 2, second)


def test_lanes_batches_and_neighbouring_seeds_are_uncorrelated():
    count = 20_000
    columns = np.hstack([outputs(states, count) for states in (*islice(streams(1), 2), next(streams(2)))])
    for values in (columns >> np.uint64(12), columns & np.uint64(0xFFF)):
        lagged = np.hstack([values[1:], values[:-1]]).astype(float)
        scores = np.corrcoef(lagged, rowvar=False)[np.triu_indices(lagged.shape[1], 1)] * count**0.5
        assert abs(scores).max() < 5
        assert stats.kstest(scores[: lagged.shape[1] - 1], "norm").pvalue > 1e-4


def test_uniforms_are_never_0_or_1():
    convert = numba.njit(lambda words, out: store(row(out, 0), 0, open_uniform(load(row(words, 0), 0))))
    convert(np.array([[0, WORD] * (LANES // 2)], np.uint64), out := np.empty((1, LANES)))
    assert set(out[0]) == {2.0**-53, 1 - 2.0**-53}
