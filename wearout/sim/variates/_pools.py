"""Variates of the families that have no compiled sampler. A kernel asks Python for them a pool at a time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.common._errors import WearoutError
from wearout.common._warnings import silenced
from wearout.model import _distributions as m
from wearout.model._scipy import SciPyDistribution, SciPyFamily, defines
from wearout.sim._arrays import Floats
from wearout.sim.compiling._callback import call_back, callback
from wearout.sim.compiling._jit import compiled
from wearout.sim.compiling._memory import Row, load, row, store
from wearout.sim.compiling._vectors import LANES

Pooled = m.Normal | m.Gompertz | m.Discrete | SciPyDistribution

_POOL_SIZE = 16384

POOL = np.dtype(
    [("values", "f8", (1, _POOL_SIZE + LANES)), ("used", "i8"), ("index", "i8"), ("python", "i8")], align=True
)
"""One distribution's variates, how many are used, and how to ask for more."""
Pool = Any


@contextmanager
def supplying(
    pools: np.ndarray,
    distributions: Sequence[m.Distribution],
    seed: int,
    first: int,
    on_error: Callable[[], object] = lambda: None,
) -> Iterator[None]:
    """Keep a ``POOL`` for each distribution filled, for the batch that starts at cycle ``first``.

    If a distribution fails, all variates are infinite from then on, and its error is raised on leaving.
    """
    sources = {
        index: (each, np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(first, index))))
        for index, each in enumerate(distributions)
        if isinstance(each, Pooled)
    }

    def refill(index: int, count: int) -> None:
        distribution, generator = sources[index]
        pools["values"][index, 0, :count] = variates(distribution, count, generator)

    def give_up() -> None:
        pools["values"] = np.inf
        on_error()

    with callback(refill, give_up) as address:
        pools["used"], pools["index"], pools["python"] = _POOL_SIZE, np.arange(len(pools)), address
        yield


@compiled
def from_pool(pool: Pool, out: Row, count: int, scale: float) -> None:
    if pool.used + count > _POOL_SIZE:
        call_back(pool.python, pool.index, _POOL_SIZE)
        pool.used = 0
    values, start = row(pool.values, 0), pool.used
    for at in range(0, count, LANES):
        store(out, at, load(values, start + at) * scale)
    pool.used += count


@np.errstate(all="ignore")
def variates(distribution: Pooled, count: int, generator: np.random.Generator) -> Floats:
    if isinstance(distribution, m.Discrete):
        return generator.choice(distribution._atoms[0], count, p=distribution._atoms[1])
    if not isinstance(distribution, SciPyDistribution):
        return upper_quantiles(distribution, 1 - generator.random(count))
    frozen = distribution.frozen
    with silenced():
        inverse = _interpolated_quantiles(distribution) if isinstance(distribution, SciPyFamily) else None
        values = inverse(generator.random(count)) if inverse else frozen.rvs(size=count, random_state=generator)
    if not (values >= 0).all():
        name = frozen.dist.name if hasattr(frozen, "dist") else frozen
        raise WearoutError(f"the scipy.stats distribution {name} drew a negative value or NaN")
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
