"""The sums of powers from which a mean and its error are found."""

import math

import numpy as np

from wearout.sim._arrays import Floats
from wearout.sim.compiling._jit import kernel
from wearout.sim.compiling._memory import load, row
from wearout.sim.compiling._vectors import LANES, everywhere, multiply_add, sum_of


def central_sums(values: Floats, centre: float = math.nan) -> tuple[float, float, float, float]:
    """The centre, by default the mean, and the sums of the first, second and fourth powers of deviations from it."""
    table = np.ascontiguousarray(values, float).reshape(1, -1)
    table.flags.writeable = False  # Numba would compile once for each kind of array.
    if math.isnan(centre):
        centre = _sums_of_powers(table, 0.0)[0] / len(values)
    return centre, *_sums_of_powers(table, centre)


@kernel
def _sums_of_powers(table: Floats, centre: float) -> tuple[float, float, float]:
    values, count = row(table, 0), table.shape[1]
    whole = count - count % LANES
    firsts = seconds = fourths = everywhere(0.0)
    for at in range(0, whole, LANES):
        deviations = load(values, at) - centre
        squares = deviations * deviations
        firsts, seconds, fourths = firsts + deviations, seconds + squares, multiply_add(squares, squares, fourths)
    first, second, fourth = sum_of(firsts), sum_of(seconds), sum_of(fourths)
    for at in range(whole, count):
        deviation = values[at] - centre
        square = deviation * deviation
        first, second, fourth = first + deviation, second + square, fourth + square * square
    return first, second, fourth
