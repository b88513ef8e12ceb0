"""Variates of the families that the kernel has no sampler for. It asks for them a pool at a time."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from wearout import model as m
from wearout.common._warnings import silenced
from wearout.model._scipy import SciPyFamily, defines
from wearout.sim._layout import Floats

Pooled = m.Normal | m.Gompertz | m.Discrete | m.SciPyDistribution


@np.errstate(all="ignore")
def variates(distribution: Pooled, count: int, generator: np.random.Generator) -> Floats:
    if isinstance(distribution, m.Discrete):
        return generator.choice(distribution._atoms[0], count, p=distribution._atoms[1])
    if not isinstance(distribution, m.SciPyDistribution):
        return upper_quantiles(distribution, 1 - generator.random(count))
    frozen = distribution.frozen
    with silenced():
        inverse = _interpolated_quantiles(distribution) if isinstance(distribution, SciPyFamily) else None
        values = inverse(generator.random(count)) if inverse else frozen.rvs(size=count, random_state=generator)
    if not (values >= 0).all():
        name = frozen.dist.name if hasattr(frozen, "dist") else frozen
        raise m.WearoutError(f"the scipy.stats distribution {name} drew a negative value or NaN")
    return values


@lru_cache(maxsize=64)
def _interpolated_quantiles(family: SciPyFamily) -> Callable[[Floats], Floats] | None:
    """For a family that SciPy would sample by a search for each variate, which can take minutes."""
    if defines(family.frozen, "_rvs", "_ppf"):
        return None
    from scipy.stats.sampling import NumericalInversePolynomial, UNURANError

    try:
        return NumericalInversePolynomial(family.frozen, center=family.frozen.median(), u_resolution=1e-12).ppf
    except UNURANError:
        return None


def upper_quantiles(distribution: m.Normal | m.Gompertz, chances: Floats) -> Floats:
    """The values that are exceeded with these chances."""
    if isinstance(distribution, m.Gompertz):
        return distribution.scale * np.log1p(-np.log(chances) / distribution.shape)
    from scipy.special import ndtri

    return np.maximum(distribution.mode - distribution.sd * ndtri(chances * (1 - distribution._cut)), 0)
