"""Section 4.1: the distribution and mean of each period."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from itertools import product
from math import factorial, prod
from typing import Any

from scipy.special import gammainc

from wearout import Multistate
from wearout.papers._multistate._model import BOTH, MODELS, MU_IS_V, mean_factor, x
from wearout.papers._shared._readings import readings
from wearout.papers._shared._steps import OPERATING_MEAN, REPAIR_MEAN
from wearout.validation import Claim, Expectation, Expression, Formula, Symbols

Mixture = Callable[[Multistate, int], list[tuple[float, float]]]
"""The chance and the product of ratios of each outcome of so many steps."""


@cache
def multinomial(states: Multistate, steps: int) -> list[tuple[float, float]]:
    """As printed: over j₁ + … + jₖ = steps, the weight steps!/(j₁!…jₖ!) p₁^j₁…pₖ^jₖ and the ratio a₁^j₁…aₖ^jₖ."""
    return [
        (
            factorial(steps) / prod(map(factorial, j)) * prod(map(pow, states.probabilities, j)),
            prod(map(pow, states.ratios, j)),
        )
        for j in product(range(steps + 1), repeat=len(states.ratios))
        if sum(j) == steps
    ]


@cache
def step_by_step(states: Multistate, steps: int) -> list[tuple[float, float]]:
    """The same law from the model's own recursion, with no combinatorics."""
    if steps == 0:
        return [(1.0, 1.0)]
    chances: dict[float, float] = defaultdict(float)
    for chance, ratio in step_by_step(states, steps - 1):
        for p, a in zip(states.probabilities, states.ratios, strict=True):
            chances[float(f"{ratio * a:.12g}")] += chance * p
    return [(chance, ratio) for ratio, chance in chances.items()]


def _within(periods: Any, mixture: Mixture, steps: int, t: float) -> float:
    shape, mean = getattr(periods.distribution, "shape", 1.0), periods.distribution.mean
    chances, ratios = zip(*mixture(periods.trend, steps), strict=True)
    return float(gammainc(shape, [shape * ratio * t / mean for ratio in ratios]) @ chances)


def operating_law(s: Symbols, mixture: Mixture = multinomial) -> float:
    return _within(s.model.operating, mixture, s.N - 1, s.T)


def eq_1(s: Symbols, mixture: Mixture = multinomial) -> float:
    return _within(s.model.repair, mixture, s.N, s.U)


def after_the_first(s: Symbols) -> bool:
    return s.N > 1


X_WITHIN = Expectation(
    lambda w, s: w.X(s.N) <= s.T, exact=lambda s: operating_law(s, step_by_step), limit="T", name="P(Xₙ ≤ t)"
)
Y_WITHIN = Expectation(lambda w, s: w.Y(s.N) <= s.U, exact=lambda s: eq_1(s, step_by_step), limit="U", name="P(Yₙ ≤ t)")
ALPHA = Expression(lambda s: s.lam(s.N + 1) / s.lam(s.N), name="α")
BETA = Expression(lambda s: s.mu(s.N + 1) / s.mu(s.N), name="β")

CLAIMS = [
    Claim(
        "operating-law",
        "The distribution of Xₙ, with the counts jᵢ running from 0",
        Formula(operating_law, X_WITHIN, on=MODELS[MU_IS_V]),
        printed=r"P(X_n\le t)=\sum_{j_1+\dots+j_k=n-1}\frac{(n-1)!}{j_1!\cdots j_k!}p_1^{j_1}\cdots p_k^{j_k}"
        r"U(a_1^{j_1}\cdots a_k^{j_k}t)",
    ),
    Claim(
        "eq-1",
        "The distribution of Yₙ, with the counts jᵢ running from 0",
        Formula(eq_1, Y_WITHIN, on=MODELS[MU_IS_V]),
        printed=r"P(Y_n\le t)=\sum_{j_1+\dots+j_l=n}\frac{n!}{j_1!\cdots j_l!}q_1^{j_1}\cdots q_l^{j_l}"
        r"V(b_1^{j_1}\cdots b_l^{j_l}t)",
    ),
    Claim(
        "eq-2",
        "The mean of Xₙ",
        Formula(lambda s: x(s, s.N), OPERATING_MEAN, on=BOTH),
        rests_on=["operating-law"],
        printed=r"E(X_n)=\lambda\alpha^{n-1}",
    ),
    Claim(
        "eq-3",
        "The ratio α of successive mean operating times",
        Formula(lambda s: mean_factor(s.states[0]), ALPHA, on=MODELS[MU_IS_V]),
        rests_on=["operating-law"],
        printed=r"\alpha=\sum_{i=1}^k\frac{p_i}{a_i}",
    ),
    Claim(
        "eq-4",
        "The mean of Yₙ",
        *readings(lambda s: s.beta**s.N * s.m, REPAIR_MEAN, MODELS, where=after_the_first),
        rests_on=["eq-1"],
        printed=r"E(Y_n)=\beta^n\mu",
        why="It is right if μ is the mean of V. The paper says that μ = E(Y₁), which gives βⁿ⁻¹μ, and its lemmas use "
        "that. No one reading suits both.",
    ),
    Claim(
        "eq-5",
        "The ratio β of successive mean repair times",
        Formula(lambda s: mean_factor(s.states[1]), BETA, on=MODELS[MU_IS_V]),
        rests_on=["eq-1"],
        printed=r"\beta=\sum_{j=1}^l\frac{q_j}{b_j}",
    ),
]
