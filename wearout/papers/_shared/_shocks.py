"""What the three extreme-shock papers share: the law of one operating stage."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from wearout import Lognormal, Weibull
from wearout.papers._shared._true_formulas import Function
from wearout.validation import Expectation, Formula, Symbols, System

Chance = Callable[[Symbols, int], float]

FATAL = Expectation(lambda w, s: w.shocks(s.N) == 1, exact=lambda s: s.p(s.N), name="chance of a fatal shock")
SHOCKS = Expectation(lambda w, s: w.shocks(s.N), exact=lambda s: 1 / s.p(s.N), name="mean number of shocks")


def damage_exceeds(s: Symbols, level: float) -> float:
    """P(D > level), from the damage's own distribution and neither engine."""
    damage = shocks_of(s).damage
    if isinstance(damage, Weibull):
        return math.exp(-((level / damage.scale) ** damage.shape))
    if isinstance(damage, Lognormal):
        return math.erfc(math.log(level / damage.scale) / damage.sigma / math.sqrt(2)) / 2
    return math.exp(-level / damage.mean)


def shocks_of(s: Symbols) -> Any:
    return s.model.operating


def in_shock_letters(typeset: str) -> str:
    """One of our formulas for the bivariate shock papers, in which X, Y and L describe the shocks."""
    return typeset.replace("X_", "W_").replace("Y_", "Z_").replace("L_", "U_").replace("M_", "V_")


def geometric_law(p: Chance, on: list[System]) -> list[Formula]:
    """P(the stage ends at shock k) = p (1 − p)^(k−1), for k = 1, 2 and 4."""

    def law(chance: Chance, k: int, s: Symbols) -> float:
        return chance(s, s.N) * (1 - chance(s, s.N)) ** (k - 1)

    def ends_at(k: int) -> Expectation:
        return Expectation(lambda w, s: w.shocks(s.N) == k, exact=partial(law, Symbols.p, k), name=f"P({k} shocks)")

    return [Formula(partial(law, p, k), ends_at(k), on=on) for k in (1, 2, 4)]


class _OnePeriod:
    """The symbols with Fₙ as the distribution of the n-th operating time alone."""

    def __init__(self, s: Symbols) -> None:
        self._s = s

    def __getattr__(self, name: str) -> Any:
        return getattr(self._s, name)

    def F(self, n: int) -> float:
        return self._s.stage(n).F(1)

    def partial_L(self, n: int) -> float:
        return self._s.stage(n).partial_L(1)


def with_either_f(formulas: Mapping[str, Function]) -> dict[str, Function]:
    """The two bivariate shock papers define Fₙ for one period, and use it for the total of n."""
    either: dict[str, Function] = {}
    for meaning, view in (
        ("Fₙ is the law of the total Uₙ", lambda s: s),
        ("Fₙ is the law of Wₙ, as defined", _OnePeriod),
    ):
        for name, formula in formulas.items():
            either["; ".join(filter(None, (name, meaning)))] = partial(_through, formula, view)
    return either


def _through(formula: Function, view: Callable[[Symbols], Any], s: Symbols) -> float:
    return formula(view(s))
