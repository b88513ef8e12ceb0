"""Partial-product operating and repair times, under policy N. The paper's λ is ``s.lam(1)``, and its μ ``s.mu(1)``."""

from collections.abc import Callable
from math import prod
from typing import Any

from wearout import Constant, Costs, Explicit, Exponential, Gamma, Model, PartialProduct, Times
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._cells import PARTIAL_PRODUCT
from wearout.papers._shared._readings import RENEWAL_REWARD, noted
from wearout.papers._shared._steps import OPERATING_MEAN
from wearout.validation import Claim, Expectation, Expression, Formula, Optimum, Paper, Reading, Symbols, System, Table

Divisor = Callable[[float, int], float]


def _system(name: str, shape: float, beta0: float, gamma0: float, most_n: int, trend: Any = None) -> System:
    operating = Exponential(40) if shape == 1 else Gamma(shape, mean=40)
    model = Model(
        Times(operating, trend or PartialProduct(beta0)),
        Times(Exponential(15), PartialProduct(gamma0)),
        Constant(10),
        costs=Costs(reward_rate=50, repair_rate=10, replacement=5000),
    )
    symbols = {"beta0": beta0, "gamma0": gamma0, "variance": lambda s: s.lam(1) ** 2 / shape}
    return System(name, model, most_n=most_n, symbols=symbols)


def _by_recursion(beta0: float) -> System:
    """Definition 2.3 taken literally, so that Lemma 2.1 is not tested against itself."""
    betas = [beta0]
    for _ in range(8):
        betas.append(prod(betas))
    return _system(f"the recursion from {beta0}", 4, beta0, 1, 6, Explicit([1, *(1 / each for each in betas[1:])]))


# The paper fixes only the means, and the cost of policy N depends on nothing else. The other systems are ours.
EXAMPLE = _system("the paper's example", 1, 1.05, 0.95, 8)
WEARING = [EXAMPLE, _system("a fast-wearing system", 3, 1.3, 0.85, 5)]
IMPROVING = _system("an improving system", 2, 0.9, 1, 5)
RENEWAL = _system("a renewal process", 2, 1, 1, 5)
SELF_CHECK = [EXAMPLE]


def as_power(base: float, k: int) -> float:
    return base ** (2 ** (k - 1))


def as_product(base: float, k: int) -> float:
    return base * 2 ** (k - 1)


def by_lemma(base: float, k: int) -> float:
    return base ** (2 ** (k - 2))


def cost_by_means(s: Symbols) -> float:
    repairs, uptime = s.sum(1, s.N - 1, s.mu), s.sum(1, s.N, s.lam)
    return (s.c * repairs + s.R - s.r * uptime) / (uptime + repairs + s.tau)


def cost_split(s: Symbols) -> float:
    repairs, uptime = s.mu(1) + s.sum(2, s.N - 1, s.mu), s.lam(1) + s.sum(2, s.N, s.lam)
    return (s.c * repairs + s.R - s.r * uptime) / (uptime + repairs + s.tau)


def bracket(s: Symbols, base: float, last: int, divisor: Divisor) -> float:
    """[1 + Σ from k = 2 of 1 / divisor]."""
    return 1 + s.sum(2, last, lambda k: 1 / divisor(base, k))


def cost_formula(s: Symbols, divisor: Divisor = as_power) -> float:
    repairs, uptime = s.mu(1) * bracket(s, s.gamma0, s.N - 1, divisor), s.lam(1) * bracket(s, s.beta0, s.N, divisor)
    return (s.c * repairs + s.R - s.r * uptime) / (uptime + repairs + s.tau)


def cost_rearranged(s: Symbols, divisor: Divisor = as_power) -> float:
    repairs, uptime = s.mu(1) * bracket(s, s.gamma0, s.N - 1, divisor), s.lam(1) * bracket(s, s.beta0, s.N, divisor)
    return ((s.c + s.r) * repairs + s.R + s.r * s.tau) / (uptime + repairs + s.tau) - s.r


def cost_example(s: Symbols, backward_sum: bool = False) -> float:
    """With ``backward_sum``, a sum from 2 to 0 is minus its k = 1 term, as some algebra systems have it."""
    repairs = bracket(s, 0.95, s.N - 1, as_power) - (1 / 0.95 if backward_sum and s.N == 1 else 0)
    return (900 * repairs + 5000 + 500) / (40 * bracket(s, 1.05, s.N, as_power) + 15 * repairs + 10) - 50


def repairs_happen(s: Symbols) -> bool:
    return s.N >= 2


def _exponents(formula: Callable[[Symbols, Divisor], float]) -> list[Reading]:
    return [
        Reading(
            "2^(k−1) is an exponent, as in the example; N ≥ 2",
            Formula(lambda s: formula(s, as_power), "N", on=WEARING, where=repairs_happen),
            extraction_slip=True,
        ),
        Reading(
            "2^(k−1) is a factor, as extracted; N ≥ 2",
            Formula(lambda s: formula(s, as_product), "N", on=WEARING, where=repairs_happen),
        ),
    ]


def _mended(formula: Callable[[Symbols, Divisor], float]) -> Formula:
    return Formula(lambda s: formula(s, by_lemma), "N", on=WEARING, where=repairs_happen)


def _typeset(lag: int, rearranged: bool) -> str:
    down = rf"\mu\left[1+\sum_{{k=2}}^{{N-1}}\frac{{1}}{{\gamma_0^{{2^{{k-{lag}}}}}}}\right]"
    up = rf"\lambda\left[1+\sum_{{k=2}}^{{N}}\frac{{1}}{{\beta_0^{{2^{{k-{lag}}}}}}}\right]"
    top = rf"(c+r){down}+R+r\tau" if rearranged else rf"c{down}+R-r{up}"
    return rf"C(N)=\frac{{{top}}}{{{up}+{down}+\tau}}" + ("-r" if rearranged else "") + r"\quad(N\ge2)" * (lag == 2)


BETA = Expression(lambda s: s.lam(1) / s.lam(s.N + 1), name="βᵢ")
NEXT_MEAN = Expectation(lambda w, s: w.X(s.N + 1), exact=lambda s: s.lam(s.N + 1), name="mean operating time")
NEXT_VARIANCE = Expectation(
    lambda w, s: (w.X(s.N + 1) - s.lam(s.N + 1)) ** 2,
    exact=lambda s: s.variance * (s.lam(s.N + 1) / s.lam(1)) ** 2,
    name="variance",
)
SURVIVAL_DROP = Expectation(
    lambda w, s: 1.0 * (w.X(s.N) > s.T) - (w.X(s.N + 1) > s.T),
    exact=lambda s: s.stage(s.N + 1).F(1) - s.stage(s.N).F(1),
    limit="T",
    name="P(Xₙ > t) − P(Xₙ₊₁ > t)",
)

CLAIMS = [
    Claim(
        "lemma-2.1",
        "The closed form of βᵢ",
        Formula(lambda s: s.beta0 ** (2 ** (s.N - 1)), BETA, on=[_by_recursion(1.1), _by_recursion(0.93)]),
        printed=r"\beta_i=\beta_0^{2^{i-1}}",
    ),
    Claim(
        "lemma-2.2",
        "The process decreases stochastically if β₀ > 1, and increases if β₀ < 1",
        Formula(lambda s: 0.0, SURVIVAL_DROP, on=WEARING, relation="<="),
        Formula(lambda s: 0.0, SURVIVAL_DROP, on=IMPROVING, relation=">="),
        rests_on=["lemma-2.1"],
    ),
    Claim(
        "renewal-case",
        "With β₀ = 1 it is a renewal process",
        Formula(lambda s: s.lam(1), OPERATING_MEAN, on=RENEWAL),
        Formula(lambda s: 0.0, SURVIVAL_DROP, on=RENEWAL),
        rests_on=["lemma-2.1"],
    ),
    Claim(
        "lemma-2.3",
        "The mean and variance of each period",
        Formula(lambda s: s.lam(1) / s.beta0 ** (2 ** (s.N - 1)), NEXT_MEAN, on=[*WEARING, IMPROVING]),
        Formula(lambda s: s.variance / s.beta0 ** (2**s.N), NEXT_VARIANCE, on=[*WEARING, IMPROVING]),
        rests_on=["lemma-2.1"],
        printed=r"E(X_{i+1})=\frac{\lambda}{\beta_0^{2^{i-1}}},\quad Var(X_{i+1})=\frac{\sigma^2}{\beta_0^{2^i}}",
    ),
    Claim(
        "cost-by-means",
        "C(N) from the periods' means, in section 4",
        Formula(cost_by_means, "N", on=WEARING),
        printed=r"C(N)=\frac{c\sum_{k=1}^{N-1}E(Y_k)+R-r\sum_{k=1}^NE(X_k)}"
        r"{\sum_{k=1}^NE(X_k)+\sum_{k=1}^{N-1}E(Y_k)+E(Z)}",
    ),
    Claim(
        "cost-split",
        "The same, with the first periods taken out of the sums",
        Reading("for N ≥ 2", Formula(cost_split, "N", on=WEARING, where=repairs_happen)),
        Reading("for N = 1 too", Formula(cost_split, "N", on=WEARING)),
        rests_on=["cost-by-means"],
        printed=r"C(N)=\frac{c\left[E(Y_1)+\sum_{k=2}^{N-1}E(Y_k)\right]+R-r\left[E(X_1)+\sum_{k=2}^NE(X_k)\right]}"
        r"{E(X_1)+\sum_{k=2}^NE(X_k)+E(Y_1)+\sum_{k=2}^{N-1}E(Y_k)+\tau}",
        why="With N = 1 there is no repair, but E(Y₁) is still counted.",
    ),
    Claim(
        "cost-formula",
        "C(N) with the means of Lemma 2.3 put in",
        *_exponents(cost_formula),
        rests_on=["lemma-2.3", "cost-split"],
        mended=_mended(cost_formula),
        printed=noted(_typeset(1, rearranged=False), "superscripts restored"),
        corrected=_typeset(2, rearranged=False),
        why="Lemma 2.3 gives the exponent 2^(i−1) to period i + 1, so period k has 2^(k−2). The formula gives it "
        "2^(k−1), which is the next period's. The table follows the same exponent, so it is no extraction slip.",
    ),
    Claim(
        "cost-rearranged",
        "C(N) = D(N) − r",
        *_exponents(cost_rearranged),
        rests_on=["cost-formula"],
        derived=cost_formula,
        mended=_mended(cost_rearranged),
        printed=noted(_typeset(1, rearranged=True), "superscripts restored"),
        corrected=_typeset(2, rearranged=True),
    ),
    Claim(
        "cost-example",
        "C(N) with the example's numbers put in",
        Formula(cost_example, "N", on=EXAMPLE, where=repairs_happen, units=False),
        rests_on=["cost-rearranged"],
        derived=cost_rearranged,
        printed=r"C(N)=\frac{900\left[1+\sum_{k=2}^{N-1}\frac{1}{0.95^{2^{k-1}}}\right]+5000+500}"
        r"{40\left[1+\sum_{k=2}^N\frac{1}{1.05^{2^{k-1}}}\right]"
        r"+15\left[1+\sum_{k=2}^{N-1}\frac{1}{0.95^{2^{k-1}}}\right]+10}-50",
    ),
    Claim(
        "table-5.1",
        "The 12 values of C(N)",
        Table(
            EXAMPLE,
            PARTIAL_PRODUCT,
            sources={
                "the printed formula": cost_example,
                "the printed formula, with a sum from 2 to 0 taken as minus its k = 1 term,": lambda s: cost_example(
                    s, backward_sum=True
                ),
                "the corrected formula": right.cost("N"),
            },
        ),
        rests_on=["cost-example"],
    ),
    Claim("optimum", "N* = 5", Optimum(EXAMPLE, "N=5"), rests_on=["table-5.1"]),
]

PAPER = Paper(
    "partial-product",
    CLAIMS,
    title="Partial Product Processes and Replacement Problem",
    authors="D. Babu, P. Govindaraju and U. Rizwan",
    left_out={
        "definitions 2.1 to 2.4 and 4.1": "They state nothing to test, but for the renewal case.",
        "the first two lines of C(N)": RENEWAL_REWARD,
        "figure 5.1": "It plots the table, and is not in the extracted text.",
    },
)
