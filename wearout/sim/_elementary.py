"""Elementary functions with no branch and no library call, so that LLVM can vectorise loops over them."""

import math

from wearout.sim._jit import bits_of, float_from, inlined

# log 2 in two parts. The first is short, so that its product with any exponent is exact.
_LOG2_HEAD = 6.93147180369123816490e-01
_LOG2_TAIL = 1.90821492927058770002e-10
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
# Adding this rounds to a whole number, which then stands in the low bits.
_ROUNDER = 1.5 * 2.0**52
_ROUNDER_BITS = 0x4338000000000000

# Coefficients run from the highest power down.
_ATANH = tuple(2 / power for power in range(21, 1, -2))
_EXP = tuple(1 / math.factorial(power) for power in range(13, 1, -1))

# Wichura (1988), Algorithm AS 241.
# fmt: off
_CENTRE_TOP = (
    2.5090809287301226727e3, 3.3430575583588128105e4, 6.7265770927008700853e4, 4.5921953931549871457e4,
    1.3731693765509461125e4, 1.9715909503065514427e3, 1.3314166789178437745e2, 3.3871328727963666080e0,
)
_CENTRE_BOTTOM = (
    5.2264952788528545610e3, 2.8729085735721942674e4, 3.9307895800092710610e4, 2.1213794301586595867e4,
    5.3941960214247511077e3, 6.8718700749205790830e2, 4.2313330701600911252e1, 1.0,
)
_TAIL_TOP = (
    7.74545014278341407640e-4, 2.27238449892691845833e-2, 2.41780725177450611770e-1, 1.27045825245236838258e0,
    3.64784832476320460504e0, 5.76949722146069140550e0, 4.63033784615654529590e0, 1.42343711074968357734e0,
)
_TAIL_BOTTOM = (
    1.05075007164441684324e-9, 5.47593808499534494600e-4, 1.51986665636164571966e-2, 1.48103976427480074590e-1,
    6.89767334985100004550e-1, 1.67638483018380384940e0, 2.05319162663775882187e0, 1.0,
)
_FAR_TOP = (
    2.01033439929228813265e-7, 2.71155556874348757815e-5, 1.24266094738807843860e-3, 2.65321895265761230930e-2,
    2.96560571828504891230e-1, 1.78482653991729133580e0, 5.46378491116411436990e0, 6.65790464350110377720e0,
)
_FAR_BOTTOM = (
    2.04426310338993978564e-15, 1.42151175831644588870e-7, 1.84631831751005468180e-5, 7.86869131145613259100e-4,
    1.48753612908506148525e-2, 1.36929880922735805310e-1, 5.99832206555887937690e-1, 1.0,
)
# fmt: on


@inlined
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = coefficients[0]
    for power in range(1, len(coefficients)):
        total = total * x + coefficients[power]
    return total


@inlined
def log(x: float) -> float:
    """For finite x from 2.3e-308 up."""
    exponent = (bits_of(x) - _ROOT_HALF_BITS) >> 52
    excess = float_from(bits_of(x) - (exponent << 52)) - 1
    twos = float_from(_ROUNDER_BITS + exponent) - _ROUNDER
    # log(1 + excess) = 2 atanh(s), and 2s = excess − s·excess.
    s = excess / (2 + excess)
    correction = s * (excess - s * s * _polynomial(_ATANH, s * s))
    return twos * _LOG2_HEAD + (excess - (correction - twos * _LOG2_TAIL))


@inlined
def exp(x: float) -> float:
    """Infinite above 709. It stays at exp(−708) below −708, so that a positive variate is never zero."""
    bounded = min(max(x, -708.0), 709.0)
    shifted = bounded * (1 / _LOG2_HEAD) + _ROUNDER
    twos = shifted - _ROUNDER
    rest = bounded - twos * _LOG2_HEAD - twos * _LOG2_TAIL
    power = float_from((bits_of(shifted) - _ROUNDER_BITS + 1023) << 52)
    value = (1 + (rest + rest * rest * _polynomial(_EXP, rest))) * power
    return math.inf if x > 709 else value


@inlined
def normal_quantile(chance: float) -> float:
    offset = chance - 0.5
    square = 0.180625 - offset * offset
    depth = math.sqrt(-log(min(chance, 1 - chance)))
    far, central = depth > 5, abs(offset) <= 0.425
    top = _polynomial(_FAR_TOP, depth - 5) if far else _polynomial(_TAIL_TOP, depth - 1.6)
    bottom = _polynomial(_FAR_BOTTOM, depth - 5) if far else _polynomial(_TAIL_BOTTOM, depth - 1.6)
    top = offset * _polynomial(_CENTRE_TOP, square) if central else math.copysign(top, offset)
    return top / (_polynomial(_CENTRE_BOTTOM, square) if central else bottom)
