"""Elementary functions of vectors, with no branch, no table and no library call."""

import math

from wearout.sim.compiling._jit import inlined
from wearout.sim.compiling._vectors import Vector, bits_of, larger, multiply_add, polynomial, reals_from, smaller, where

# log 2 in two parts. The first is short, so that its product with any exponent is exact.
_LOG2_HEAD = 6.93147180369123816490e-01
_LOG2_TAIL = 1.90821492927058770002e-10
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000
_FRACTION_BITS = 2**52 - 1
# From 2⁵² up, doubles are whole numbers, which stand in their low bits.
_WHOLE = 2.0**52
_WHOLE_BITS = 0x4330000000000000

# (2 atanh(s) − 2s) / s³ as a polynomial in s²: a Chebyshev fit, which puts the logarithm out by under 5e-18 of itself.
_ATANH = (
    0.14616585424888623,
    0.15331710618210773,
    0.18182889455674947,
    0.22222211130259878,
    0.2857142862600327,
    0.39999999999899444,
    0.666666666666667,
)
_EXP = tuple(1 / math.factorial(power) for power in range(13, 1, -1))
_SINE = tuple((-1) ** (power // 2) / math.factorial(power) for power in range(17, 1, -2))
_COSINE = tuple((-1) ** (power // 2) / math.factorial(power) for power in range(16, 0, -2))


@inlined
def log(x: Vector) -> Vector:
    """For finite x from 2.3e-308 up."""
    return finish_log(start_log(x))


@inlined
def start_log(x: Vector) -> tuple[Vector, Vector, Vector]:
    """A small excess, s and k, such that log x − k log 2 = log(1 + excess) = 2 atanh(s)."""
    shifted = bits_of(x) + (_ONE_BITS - _ROOT_HALF_BITS)
    near_one = reals_from((shifted & _FRACTION_BITS) + _ROOT_HALF_BITS)
    excess = near_one - 1.0
    return excess, excess / (near_one + 1.0), reals_from(shifted >> 52 | _WHOLE_BITS) - (_WHOLE + 1023)


@inlined
def finish_log(started: tuple[Vector, Vector, Vector]) -> Vector:
    excess, s, twos = started
    # 2s = excess − s·excess, so the rounding of s touches only a small correction.
    square = s * s
    rest = multiply_add(s, multiply_add(square, polynomial(_ATANH, square), excess * -1.0), excess)
    return multiply_add(twos, _LOG2_HEAD + _LOG2_TAIL, rest)


@inlined
def exp(x: Vector) -> Vector:
    """Infinite above 709. It stays at exp(−708) below −708, so that a positive variate is never zero."""
    bounded = smaller(larger(x, -708.0), 709.0)
    shifted = multiply_add(bounded, 1 / _LOG2_HEAD, _WHOLE + 1023)
    twos = shifted - (_WHOLE + 1023)
    rest = multiply_add(twos, -_LOG2_TAIL, multiply_add(twos, -_LOG2_HEAD, bounded))
    value = multiply_add(rest * rest, polynomial(_EXP, rest), rest) + 1.0
    return where(x > 709.0, math.inf, value * reals_from(bits_of(shifted) << 52))


@inlined
def sine_and_cosine(x: Vector) -> tuple[Vector, Vector]:
    """For x between −π/4 and π/4."""
    square = x * x
    sine = multiply_add(x * square, polynomial(_SINE, square), x)
    return sine, multiply_add(square, polynomial(_COSINE, square), 1.0)


@inlined
def floor(x: Vector) -> Vector:
    """For x from 0 up."""
    nearest = where(x > _WHOLE, x, (x + _WHOLE) - _WHOLE)
    return where(nearest > x, nearest - 1.0, nearest)
