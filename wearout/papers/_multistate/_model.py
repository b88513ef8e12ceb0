"""The systems, under each reading of the model.

Assumptions A3, A4 and A7 make the periods independent and quasi-renewal; the rest of section 3 makes them depend on
random states. The paper's λ is ``s.lam(1)``, and its μ is ``s.m``. It writes R, C and B for our r, c and R. It never
defines a and b, which are 1/α and 1/β wherever they replace them.
"""

from dataclasses import replace
from typing import Any

from wearout import Constant, Costs, Exponential, Gamma, Model, Multistate, QuasiRenewal, Times
from wearout.validation import Symbols, System

WORKING = Multistate(probabilities=[0.312, 0.329, 0.359], ratios=[1.016, 1.021, 1.026])
FAILED = Multistate(probabilities=[0.48, 0.52], ratios=[0.94, 0.91])
COSTS = Costs(reward_rate=6, repair_rate=50, replacement=6000, replacement_rate=4)

# Ours: states far apart, so that successive periods are strongly dependent.
_WIDE = Multistate([0.6, 0.4], [1.0, 2.0]), Multistate([0.7, 0.3], [1.0, 0.5])
_WIDE_COSTS = Costs(reward_rate=40, repair_rate=25, replacement=3000, replacement_rate=4)

INDEPENDENT = "independent quasi-renewal periods, as in A3 and A4"
MU_IS_FIRST = "the multistate model, with μ the mean of the first repair"
MU_IS_V = "the multistate model, with μ the mean of V"


def mean_factor(states: Multistate) -> float:
    """α of eq. (3), or β of eq. (5)."""
    return sum(p / a for p, a in zip(states.probabilities, states.ratios, strict=True))


def system(name: str, reading: str, operating: Any, mu: float, states: Any, costs: Costs, **options: Any) -> System:
    alpha, beta = map(mean_factor, states)
    working, failed = (QuasiRenewal(alpha), QuasiRenewal(beta)) if reading == INDEPENDENT else states
    model = Model(Times(operating, working), Times(Exponential(mu), failed), Constant(13), costs=costs)
    symbols = {"alpha": alpha, "beta": beta, "a": 1 / alpha, "b": 1 / beta, "states": states}
    first = beta if reading == MU_IS_V else 1
    return System(name, model, symbols=symbols | {"m": lambda s: s.mu(1) / first}, **options)


def example(reading: str, *, mu: float = 32, swapped: bool = False) -> System:
    costs = replace(COSTS, reward_rate=50, repair_rate=6) if swapped else COSTS
    points = ["T=220,N=15", "U=70,N=15", "U=70,N=3"]
    name = "the paper's example" + " with 32 as the mean of V" * (reading == MU_IS_FIRST and mu == 32)
    return system(name, reading, Exponential(90), mu, (WORKING, FAILED), costs, points=points)


MODELS = {
    reading: [example(reading), system("states far apart", reading, Gamma(2, mean=90), 8, _WIDE, _WIDE_COSTS, most_n=6)]
    for reading in (INDEPENDENT, MU_IS_FIRST, MU_IS_V)
}
FIRST = MODELS[INDEPENDENT]
WITHOUT_MU = {INDEPENDENT: FIRST, "the multistate model": MODELS[MU_IS_V]}
"""For a formula in which μ does not appear."""
BOTH = [*FIRST, *MODELS[MU_IS_FIRST]]
EXPONENTIAL = [FIRST[0], system("rates far apart", INDEPENDENT, Exponential(90), 8, _WIDE, _WIDE_COSTS, most_n=6)]


def x(s: Symbols, i: int) -> float:
    """αⁱ⁻¹λ."""
    return float(s.alpha ** (i - 1) * s.lam(1))


def y(s: Symbols, i: int) -> float:
    """βⁱ⁻¹μ."""
    return float(s.beta ** (i - 1) * s.m)


X = r"\alpha^{i-1}\lambda "
Y = r"\beta^{i-1}\mu "
FULL = r"\left(\sum_{i=1}^NX_i+\sum_{i=1}^{N-1}Y_i\right)"


def in_its_letters(typeset: str) -> str:
    """One of our cost formulas, with this paper's C, R and B."""
    return typeset.replace("+R}", "+B}").replace(r"{c\s", r"{C\s").replace(r"{c\i", r"{C\i").replace("-r", "-R")
