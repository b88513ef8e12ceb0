"""Which sampler draws from each distribution."""

from wearout.model import _distributions as m

# POOLED variates come from Python.
CONSTANT, ERLANG, UNIFORM, GAMMA, WEIBULL, LOGNORMAL, POOLED = range(7)

_MOST_ERLANG_TERMS = 8


def sampler_of(distribution: m.Distribution) -> tuple[int, float, float]:
    """The family, scale and shape that ``draw`` takes."""
    match distribution:
        case m.Constant():
            return CONSTANT, distribution.mean, 0.0
        case m.Exponential():
            return ERLANG, distribution.mean, 1.0
        case m.Uniform():
            return UNIFORM, distribution.high, distribution.low / distribution.high
        case m.Gamma():
            few_terms = distribution.shape.is_integer() and distribution.shape <= _MOST_ERLANG_TERMS
            return ERLANG if few_terms else GAMMA, distribution.scale, distribution.shape
        case m.Weibull():
            return WEIBULL, distribution.scale, distribution.shape
        case m.Lognormal():
            return LOGNORMAL, distribution.scale, distribution.sigma
        case _:
            return POOLED, 1.0, 0.0
