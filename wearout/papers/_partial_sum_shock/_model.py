"""The systems, under each reading of the repair means.

The paper never defines its process. Its Wₙ and Zₙ are our Xₙ and Yₙ, and its Uₙ and Vₙ our Lₙ and Mₙ. Its λ is
``s.interval``. Its δ and μ appear only as their product, ``s.delta_mu``, which each reading gives a value.
"""

from typing import Any

from wearout import (
    Constant,
    Costs,
    Exponential,
    ExtremeShocks,
    Gamma,
    Lognormal,
    Model,
    PartialSum,
    QuasiRenewal,
    Times,
)
from wearout.papers._shared._shocks import damage_exceeds, shocks_of
from wearout.validation import Symbols, System

_COSTS = Costs(reward_rate=20, repair_rate=15, replacement=3000, replacement_rate=5)

# The paper has no example; these numbers are ours. The threshold doubles, so only a few stages can be simulated.
_PARTS: dict[str, tuple[Any, Any, float, float, Any]] = {
    "exponential times": (Exponential(10), Exponential(10), 1.0, 0.6, Exponential(12)),
    "gamma times": (Gamma(2, mean=40), Lognormal(1.5, mean=3), 0.4, 0.9, Gamma(3, mean=20)),
}


def _systems(trend: Any, delta_mu: Any) -> list[System]:
    return [
        System(
            name,
            Model(
                ExtremeShocks(interval, damage, threshold=beta0 * M, trend=QuasiRenewal(2)),
                Times(repair, trend(beta0)),
                Constant(10),
                costs=_COSTS,
            ),
            most_n=5,
            symbols={"beta0": beta0, "delta_mu": delta_mu, "M": lambda s: shocks_of(s).threshold / s.beta0},
        )
        for name, (interval, damage, M, beta0, repair) in _PARTS.items()
    ]


HALVING = _systems(lambda beta0: QuasiRenewal(0.5), lambda s: s.mu(1) * s.beta0)
AS_IN_SECTION_5 = _systems(PartialSum, lambda s: s.mu(1))
WITH_DAMAGE = _systems(PartialSum, lambda s: s.mu(1) * s.damage)

MODELS = {
    "E Zₙ = δμ/(2ⁿ⁻¹β₀) defines the repairs": HALVING,
    "E Z₁ = δμ, then δμ/(2ⁿ⁻²β₀), as in section 5": AS_IN_SECTION_5,
    "E Z₁ = δ, and μ is the mean damage": WITH_DAMAGE,
}


def p(s: Symbols, n: int) -> float:
    return damage_exceeds(s, 2 ** (n - 1) * s.beta0 * s.M)


def z(s: Symbols, n: int) -> float:
    """δμ / (2ⁿ⁻¹β₀)."""
    return float(s.delta_mu / (2 ** (n - 1) * s.beta0))


def z_lagged(s: Symbols, n: int) -> float:
    """δμ / (2ⁿ⁻²β₀)."""
    return float(s.delta_mu / (2 ** (n - 2) * s.beta0))


def w(s: Symbols, n: int) -> float:
    """λ / pₙ."""
    return s.interval / s.p(n)


Z = r"\delta\frac{\mu}{2^{n-1}\beta_0}"
Z_LAGGED = r"\delta\frac{\mu}{2^{n-2}\beta_0}"
W = r"\frac{\lambda}{p_n}"
