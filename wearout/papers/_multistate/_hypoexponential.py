"""The partial-fraction formulas of section 5, for sums of exponential periods with means ``first / ratio^(i−1)``.

Their terms are huge and cancel, so they are evaluated with many digits: the audit judges the formula, not the rounding.
"""

from collections.abc import Callable
from decimal import Decimal, localcontext
from functools import lru_cache
from math import exp, prod
from typing import Any

_DIGITS = 200


def _weights(ratio: Any, n: int) -> list[Any]:
    """Π over j ≠ i of a^(j−1) / (a^(j−1) − a^(i−1)), for each i."""
    powers = [ratio**i for i in range(n)]
    return [prod(powers[j] / (powers[j] - powers[i]) for j in range(n) if j != i) for i in range(n)]


@lru_cache(maxsize=1024)
def _precise_weights(ratio: float, n: int) -> list[Decimal]:
    with localcontext(prec=_DIGITS):
        return _weights(Decimal(ratio), n)


@lru_cache(maxsize=4096)
def _survival(ratio: float, first: float, t: float, i: int) -> Decimal:
    with localcontext(prec=_DIGITS):
        return (-(Decimal(ratio) ** i) * Decimal(t) / Decimal(first)).exp()


def distribution(ratio: float, first: float, t: float, n: int) -> float:
    """1 − Σ [Π] exp(−a^(i−1) t / λ)."""
    with localcontext(prec=_DIGITS):
        return float(1 - sum(w * _survival(ratio, first, t, i) for i, w in enumerate(_precise_weights(ratio, n))))


def distribution_in_doubles(ratio: float, first: float, t: float, n: int) -> float:
    return float(1 - sum(w * exp(-(ratio**i) * t / first) for i, w in enumerate(_weights(ratio, n))))


def capped(ratio: float, first: float, t: float, n: int) -> float:
    """Σ [Π] (λ / a^(i−1)) [1 − exp(−a^(i−1) t / λ)]."""
    with localcontext(prec=_DIGITS):
        terms = enumerate(_precise_weights(ratio, n))
        return first * float(sum(w / Decimal(ratio) ** i * (1 - _survival(ratio, first, t, i)) for i, w in terms))


def integrated_density(lam: Callable[[int], float], t: float, n: int, *, lag: int) -> float:
    """The integral up to t of (−1)^(n−1) λ₁…λₙ Σ exp(−λᵢ t) / Π (λ_(i−lag) − λ_(j−lag)). The paper has a lag of 1."""
    stages = range(1, n + 1)
    with localcontext(prec=_DIGITS):
        each = {i: Decimal(lam(i)) for i in range(1 - lag if n > 1 else 1, n + 1)}
        terms = (
            (1 - (-each[i] * Decimal(t)).exp())
            / each[i]
            / prod(each[i - lag] - each[j - lag] for j in stages if j != i)
            for i in stages
        )
        return float((-1) ** (n - 1) * prod(each[i] for i in stages) * sum(terms))
