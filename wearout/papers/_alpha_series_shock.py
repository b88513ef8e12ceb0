"""Extreme shocks with alpha-series repairs, under policy N.

The paper's λ is ``s.interval``, its β ``s.damage``, its λₖ ``s.lam(k)`` and its μ ``s.mu(1)``.
"""

from itertools import count
from math import exp
from typing import Any

from wearout import AlphaSeries, Constant, Costs, Exponential, ExtremeShocks, Gamma, Model, QuasiRenewal, Times, Weibull
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._cells import ALPHA_SERIES_B, ALPHA_SERIES_C
from wearout.papers._shared._readings import RENEWAL_REWARD, noted
from wearout.papers._shared._shocks import FATAL, SHOCKS, damage_exceeds, geometric_law, shocks_of
from wearout.papers._shared._steps import OPERATING_GROWTH, OPERATING_MEAN, REPAIR_MEAN
from wearout.validation import Claim, Expression, Formula, Optimum, Paper, Reading, Symbols, System, Table


def _system(name: str, interval: Any, damage: Any, M: float, a: float, alpha: float, R: float, most_n: int) -> System:
    model = Model(
        ExtremeShocks(interval, damage, threshold=M, trend=QuasiRenewal(a)),
        Times(Exponential(10), AlphaSeries(alpha)),
        Constant(10),
        costs=Costs(reward_rate=10, repair_rate=6, replacement=R),
    )
    return System(name, model, most_n=most_n, symbols={"a": a, "alpha": alpha, "M": lambda s: shocks_of(s).threshold})


EXAMPLE = _system("the paper's example", Exponential(10), Exponential(10), 20, 0.95, -0.98, 6000, 18)
# The paper has no other numbers; these are ours.
STEEP = _system("a fast-wearing system", Exponential(25), Exponential(4), 9, 0.7, -1.6, 900, 8)
WEIBULL = _system("Weibull damage", Gamma(3, mean=7), Weibull(1.5, mean=10), 16, 0.85, -0.4, 2000, 8)
IMPROVING = [
    _system("an improving system", Exponential(10), Exponential(10), 12, 1.05, 0.98, 6000, 10),
    _system("cheap replacements", Gamma(2, mean=30), Weibull(0.8, mean=10), 6, 1.15, 0.3, 10, 10),
]
EXPONENTIAL = [EXAMPLE, STEEP]
WEARING = [*EXPONENTIAL, WEIBULL]
ALL = [*WEARING, *IMPROVING]
SELF_CHECK = [EXAMPLE, IMPROVING[0]]


def P(s: Symbols, k: int) -> float:
    return damage_exceeds(s, s.a ** (k - 1) * s.M)


def series(s: Symbols, last: int) -> float:
    """Σ 1/k^α."""
    return s.sum(1, last, lambda k: 1 / k**s.alpha)


def h(s: Symbols, N: int) -> float:
    return s.sum(1, N, s.lam) + s.mu(1) * series(s, N - 1) + s.tau


def eq_8(s: Symbols) -> float:
    repairs, uptime = s.sum(1, s.N - 1, lambda k: s.mu(1) / k**s.alpha), s.sum(1, s.N, s.lam)
    return (s.c * repairs + s.R - s.r * uptime) / (uptime + repairs + s.tau)


def eq_9(s: Symbols) -> float:
    return ((s.c + s.r) * s.mu(1) * series(s, s.N - 1) + s.R + s.r * s.tau) / h(s, s.N) - s.r


def eq_10(s: Symbols) -> float:
    N, mu, ahead = s.N, s.mu(1), s.N**s.alpha * s.lam(s.N + 1)
    gain = (s.c + s.r) * mu * (s.sum(1, N, s.lam) - ahead * series(s, N - 1) + s.tau)
    return (gain - (s.R + s.r * s.tau) * (ahead + mu)) / (h(s, N) * h(s, N + 1))


def eq_11(s: Symbols, stretch: float = 1.0) -> float:
    """``stretch`` multiplies the sum over 1/k^α, and is 1 in the paper."""
    N, mu, ahead = s.N, s.mu(1), s.N**s.alpha * s.lam(s.N + 1)
    gain = (s.c + s.r) * mu * (s.sum(1, N, s.lam) - ahead * stretch * series(s, N - 1) + s.tau)
    return gain / ((s.R + s.r * s.tau) * (ahead + mu))


def eq_13(s: Symbols) -> float:
    N, mu = s.N, s.mu(1)
    first, second = s.lam(N + 1) * N**s.alpha, s.lam(N + 2) * (N + 1) ** s.alpha
    length = mu / N**s.alpha + s.lam(N + 1) + mu * series(s, N - 1) + s.sum(1, N, s.lam) + s.tau
    return (s.c + s.r) * mu * (first - second) * length / ((s.R + s.r * s.tau) * (second + mu) * (first + mu))


def eq_16(s: Symbols, k: int) -> float:
    return s.interval * exp(s.a ** (k - 1) * s.M / s.damage)


def eq_17(s: Symbols) -> float:
    repairs = s.mu(1) * series(s, s.N - 1)
    return ((s.c + s.r) * repairs + s.R + s.r * s.tau) / (s.sum(1, s.N, lambda k: eq_16(s, k)) + repairs + s.tau) - s.r


def eq_18(s: Symbols, lag: int = 1) -> float:
    """The paper prints a^(N − lag) with a lag of 1."""
    N, mu = s.N, s.mu(1)
    ahead = N**s.alpha * s.interval * exp(s.a ** (N - lag) * s.M / s.damage)
    gain = (s.c + s.r) * mu * (s.sum(1, N, lambda k: eq_16(s, k)) + s.tau - ahead * series(s, N - 1))
    return gain / ((s.R + s.r * s.tau) * (mu + ahead))


def true_b(s: Symbols, ahead: int = 1) -> float:
    """B(N) from the stages' means alone, whatever the trends."""
    coming, repair = s.lam(s.N + ahead), s.mu(s.N)
    balance = repair * (s.sum(1, s.N, s.lam) + s.tau) - coming * s.sum(1, s.N - 1, s.mu)
    return (s.c + s.r) * balance / ((s.R + s.r * s.tau) * (coming + repair))


def cost_step(s: Symbols) -> float:
    return right.cost("N")(s.at(s.N + 1)) - right.cost("N")(s)


def first_reaching_one(b: right.Function) -> Any:
    return lambda s: f"N={next(N for N in count(1) if b(s.at(N)) >= 1)}"


def zero(s: Symbols) -> float:
    return 0.0


def cost_of_one(uptime: right.Function) -> list[Formula]:
    def printed(s: Symbols) -> float:
        return (s.R - s.r * uptime(s)) / (uptime(s) + s.tau)

    return [Formula(printed, "N", on=IMPROVING, where=lambda s: s.N == 1), ABOVE_MINUS_R]


B = Expression(true_b, name="B(N)")
B_STEP = Expression(lambda s: true_b(s.at(s.N + 1)) - true_b(s), name="B(N+1) − B(N)")
C_STEP = Expression(cost_step, name="C(N+1) − C(N)")
SAME_SIGN = Expression(lambda s: (true_b(s) - 1) * cost_step(s), name="(B(N) − 1)(C(N+1) − C(N))")
ABOVE_MINUS_R = Formula(lambda s: -s.r, "N", on=IMPROVING, relation="<=")

_SUM = r"\sum_{k=1}^{N-1}\frac{1}{k^\alpha}"
_GAIN = rf"(c+r)\mu\left(\sum_{{k=1}}^N\lambda_k-N^\alpha\lambda_{{N+1}}{_SUM}+\tau\right)"
_LOSS = r"(R+r\tau)(N^\alpha\lambda_{N+1}+\mu)"
_UPTIME = r"\lambda\sum_{k=1}^N e^{a^{k-1}M/\beta}"


def _typeset_18(power: str) -> str:
    ahead = rf"N^\alpha\lambda e^{{a^{{{power}}}M/\beta}}"
    return rf"B(N)=\frac{{(c+r)\mu\left[{_UPTIME}+\tau-{ahead}{_SUM}\right]}}{{(R+r\tau)\left[\mu+{ahead}\right]}}"


CLAIMS = [
    Claim(
        "repair-mean",
        "The mean of the k-th repair, in assumption A6",
        Formula(lambda s: s.mu(1) / s.N**s.alpha, REPAIR_MEAN, on=ALL),
        printed=r"E(Y_k)=\frac{\mu}{k^\alpha}",
    ),
    Claim(
        "eq-4",
        "The number of shocks in a stage is geometric",
        *geometric_law(P, ALL),
        printed=r"P(L_k=k)=P_k(1-P_k)^{k-1}",
    ),
    Claim(
        "eq-5",
        "The chance that a shock is fatal",
        Formula(lambda s: P(s, s.N), FATAL, on=ALL),
        printed=r"P_k=P(D_{k1}>a^{k-1}M)",
    ),
    Claim(
        "eq-6",
        "The mean number of shocks in a stage",
        Formula(lambda s: 1 / P(s, s.N), SHOCKS, on=ALL),
        rests_on=["eq-4"],
        printed=r"E(L_k)=\frac{1}{P_k}",
    ),
    Claim(
        "eq-7",
        "The mean operating time, by Wald's equation",
        Formula(lambda s: s.interval / P(s, s.N), OPERATING_MEAN, on=ALL),
        rests_on=["eq-5", "eq-6"],
        printed=r"\lambda_k=\frac{\lambda}{P_k}",
    ),
    Claim(
        "eq-8",
        "The cost rate of policy N",
        Formula(eq_8, "N", on=ALL),
        rests_on=["repair-mean", "eq-7"],
        printed=r"C(N)=\frac{c\sum_{k=1}^{N-1}\frac{\mu}{k^\alpha}+R-r\sum_{k=1}^N\lambda_k}"
        r"{\sum_{k=1}^N\lambda_k+\sum_{k=1}^{N-1}\frac{\mu}{k^\alpha}+\tau}",
    ),
    Claim(
        "eq-9",
        "The cost rate, rearranged",
        Formula(eq_9, "N", on=ALL),
        rests_on=["eq-8"],
        printed=rf"C(N)=\frac{{(c+r)\mu{_SUM}+R+r\tau}}{{h(N)}}-r",
    ),
    Claim(
        "eq-10",
        "The difference C(N+1) − C(N)",
        Formula(eq_10, C_STEP, on=ALL),
        rests_on=["eq-9"],
        mended=Formula(lambda s: eq_10(s) / s.N**s.alpha, C_STEP, on=ALL),
        printed=rf"C(N+1)-C(N)=\frac{{{_GAIN}-{_LOSS}}}{{h(N)h(N+1)}}",
        corrected=rf"C(N+1)-C(N)=\frac{{{_GAIN}-{_LOSS}}}{{N^\alpha h(N)h(N+1)}}",
        why="The numerator has been multiplied by N^α, and the denominator has not. The paper uses only the sign, "
        "which is unchanged, so nothing that follows is affected.",
    ),
    Claim(
        "eq-11",
        "The auxiliary function B(N)",
        Formula(eq_11, B, on=ALL),
        rests_on=["eq-10"],
        printed=rf"B(N)=\frac{{{_GAIN}}}{{{_LOSS}}}",
    ),
    Claim(
        "lemma-3.1",
        "C(N+1) − C(N) has the sign of B(N) − 1",
        Formula(zero, SAME_SIGN, on=ALL, relation="<="),
        rests_on=["eq-11"],
        also=["eq-12"],
        printed=noted(r"C(N+1)>C(N)\Leftrightarrow B(N)>1", "and the same with = and with <"),
    ),
    Claim(
        "eq-13",
        "The difference B(N+1) − B(N)",
        Formula(eq_13, B_STEP, on=ALL),
        rests_on=["eq-11"],
        printed=r"B(N+1)-B(N)=\frac{(c+r)\mu(\lambda_{N+1}N^\alpha-\lambda_{N+2}(N+1)^\alpha)"
        rf"\left(\frac{{\mu}}{{N^\alpha}}+\lambda_{{N+1}}+\mu{_SUM}+\sum_{{k=1}}^N\lambda_k+\tau\right)}}"
        r"{(R+r\tau)((N+1)^\alpha\lambda_{N+2}+\mu)(N^\alpha\lambda_{N+1}+\mu)}",
    ),
    Claim(
        "lemma-4.1",
        "In a deteriorating system λₖ decreases, and B(N) does not",
        Formula(zero, OPERATING_GROWTH, on=WEARING, relation=">="),
        Formula(zero, B_STEP, on=WEARING, relation="<="),
        rests_on=["eq-7", "eq-13"],
    ),
    Claim(
        "theorem-4.1",
        "The best N is the first with B(N) ≥ 1",
        *(Optimum(each, first_reaching_one(eq_11)) for each in WEARING),
        rests_on=["lemma-3.1", "lemma-4.1"],
        also=["eq-14"],
        printed=r"N_d^*=\min\{N\mid B(N)\ge1\}",
    ),
    Claim(
        "eq-15",
        "The chance of a fatal shock, with exponential damage",
        Formula(lambda s: exp(-(s.a ** (s.N - 1)) * s.M / s.damage), FATAL, on=EXPONENTIAL),
        rests_on=["eq-5"],
        printed=r"P_k=e^{-a^{k-1}M/\beta}",
    ),
    Claim(
        "eq-16",
        "The mean operating time, with exponential damage",
        Formula(lambda s: eq_16(s, s.N), OPERATING_MEAN, on=EXPONENTIAL),
        rests_on=["eq-7", "eq-15"],
        printed=r"\lambda_k=\lambda e^{a^{k-1}M/\beta}",
    ),
    Claim(
        "eq-17",
        "C(N), with exponential damage",
        Formula(eq_17, "N", on=EXPONENTIAL),
        rests_on=["eq-9", "eq-16"],
        printed=rf"C(N)=\frac{{(c+r)\mu{_SUM}+R+r\tau}}{{{_UPTIME}+\mu{_SUM}+\tau}}-r",
    ),
    Claim(
        "eq-18",
        "B(N), with exponential damage",
        Formula(eq_18, B, on=EXPONENTIAL, recommends=first_reaching_one(eq_18)),
        rests_on=["eq-11", "eq-16"],
        mended=Formula(lambda s: eq_18(s, lag=0), B, on=EXPONENTIAL),
        printed=_typeset_18("N-1"),
        corrected=_typeset_18("N"),
        why="Eq. (11) has the mean of operating time N + 1, whose exponent is a^N. Eq. (18) has a^(N−1), that of "
        "operating time N, in both its numerator and its denominator.",
    ),
    Claim("table-c", "The 18 values of C(N)", Table(EXAMPLE, ALPHA_SERIES_C), rests_on=["eq-17"]),
    Claim(
        "table-b",
        "The 18 values of B(N)",
        Reading(
            "B(N) as eq. (11) defines it",
            Table(
                EXAMPLE,
                ALPHA_SERIES_B,
                of=B,
                sources={
                    "eq. (11)": eq_11,
                    "eq. (18)": eq_18,
                    "eq. (11) with its sum over 1/k^α multiplied by 1.1": lambda s: eq_11(s, stretch=1.1),
                },
            ),
        ),
        Reading(
            "B(N) as eq. (18) prints it",
            Table(EXAMPLE, ALPHA_SERIES_B, of=Expression(lambda s: true_b(s, ahead=0), name="B(N)")),
        ),
        rests_on=["eq-11"],
        why="The column follows neither eq. (11) nor eq. (18). It still first reaches 1 at N = 14, as eq. (11) does.",
    ),
    Claim("optimum", "N* = 14", Optimum(EXAMPLE, "N=14"), rests_on=["theorem-4.1", "table-c", "table-b"]),
    Claim(
        "lemma-4.2",
        "In an improving system λₖ increases, and B(N) decreases",
        Formula(zero, OPERATING_GROWTH, on=IMPROVING, relation="<="),
        Formula(zero, B_STEP, on=IMPROVING, relation=">="),
        rests_on=["eq-7", "eq-13"],
    ),
    Claim(
        "eq-19",
        "In an improving system B(N) falls to 1 or below (tried at N = 10)",
        Formula(lambda s: 1.0, B, on=IMPROVING, relation=">=", where=lambda s: s.N == 10),
        rests_on=["lemma-4.2"],
        printed=r"N_i=\min\{N\mid B(N)\le1\}",
    ),
    Claim(
        "eq-20",
        "The least cost rate of an improving system is the lesser of C(1) and −r, which is −r",
        Reading("λ has lost its subscript, and is λ₁", *cost_of_one(lambda s: s.lam(1)), extraction_slip=True),
        Reading("λ is the mean time between shocks, as defined", *cost_of_one(lambda s: s.interval)),
        rests_on=["eq-9", "eq-19"],
        printed=r"\min\left\{\frac{R-r\lambda}{\lambda+\tau},-r\right\}=-r",
        why="C(1) has λ₁ = λ/P₁, not λ. The minimum is −r either way.",
    ),
    Claim(
        "theorem-4.2",
        "An improving system should never be replaced",
        *(Optimum(each, "N=inf") for each in IMPROVING),
        rests_on=["lemma-3.1", "lemma-4.2", "eq-20"],
        printed=r"N_i^*=\infty",
    ),
]

PAPER = Paper(
    "alpha-series-shock",
    CLAIMS,
    title="Univariate Extreme Shock Maintenance Model for a Repairable System Under Alpha Series Process",
    authors="M. Sutha and A. Sridhar",
    left_out={
        "eq-1": RENEWAL_REWARD,
        "eq-2": "It defines Lₖ, which the simulator counts for eq-4 and eq-6.",
        "eq-3": "It defines Xₖ, which the simulator adds up for eq-7.",
        "the lines between eq-9 and eq-13": "Algebra on the way to eq-10 and eq-13, whose results are tested.",
        "uniqueness in Theorem 4.1": "It follows from lemma-3.1 and lemma-4.1. No test system has B(N) exactly 1.",
        "the properties of alpha-series processes in section 1": "Background from other work; nothing rests on it.",
        "the remarks on thresholds": "The prose has them rise in a deteriorating system, and A7 has them fall. Every "
        "formula follows A7.",
        "figures 1 and 2": "They plot the table, and are not in the extracted text.",
    },
)
