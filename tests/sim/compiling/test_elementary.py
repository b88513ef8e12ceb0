"""The elementary functions of vectors, against NumPy's."""

import numba
import numpy as np

from wearout.sim.compiling import _elementary as elementary
from wearout.sim.compiling._jit import inlined
from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._vectors import LANES


def mapped(function, values):
    @numba.njit
    def loop(table):
        for at in range(0, table.shape[1] - LANES, LANES):
            store(row(table, 0), at, function(load(row(table, 0), at)))

    loop(table := np.append(values, np.ones(2 * LANES))[None])
    return table[0, : len(values)]


def test_log_is_within_two_ulp():
    near_one = np.geomspace(2.0**-53, 0.5, 50_000)
    x = np.concatenate(
        [np.geomspace(2.3e-308, 1e308, 200_000), 1 - near_one, 1 + near_one, np.linspace(0.25, 4, 2_000_001)]
    )
    np.testing.assert_array_max_ulp(mapped(elementary.log, x), np.log(x), 2)


def test_exp_is_within_two_ulp_and_saturates():
    x = np.concatenate([np.linspace(-708, 709, 300_001), np.linspace(-1, 1, 100_001), [-800, -np.inf, 710, np.inf]])
    values = mapped(elementary.exp, x)
    np.testing.assert_array_max_ulp(values[:-4], np.exp(x[:-4]), 2)
    assert list(values[-4:]) == [values[0], values[0], np.inf, np.inf]


def test_sine_and_cosine_are_within_two_ulp():
    x = np.concatenate([np.linspace(-np.pi / 4, np.pi / 4, 200_001), np.geomspace(1e-17, 0.1, 10_000)])
    np.testing.assert_array_max_ulp(mapped(inlined(lambda x: elementary.sine_and_cosine(x)[0]), x), np.sin(x), 2)
    np.testing.assert_array_max_ulp(mapped(inlined(lambda x: elementary.sine_and_cosine(x)[1]), x), np.cos(x), 2)


def test_floor_is_exact():
    x = np.concatenate([np.arange(0, 50, 0.25), np.geomspace(1e-300, 1e300, 50_000), 2.0**52 + np.arange(-3, 3, 0.5)])
    assert np.array_equal(mapped(elementary.floor, x), np.floor(x))
