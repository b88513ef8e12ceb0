"""Extreme shocks with quasi-renewal repairs, under policy (T,N). The paper's δ is ``s.mu(1)``."""

from typing import Any

from wearout import Costs, Exponential, ExtremeShocks, Gamma, Model, QuasiRenewal, Times, Weibull
from wearout.papers._shared import _steps as steps
from wearout.papers._shared._readings import MILD_CONDITIONS, OPTIMUM_EXISTS, better_than_n
from wearout.papers._shared._shock_policy_t import PolicyT, eq_3_2_typeset
from wearout.papers._shared._shocks import damage_exceeds, shocks_of
from wearout.validation import Claim, Formula, Paper, Reading, Symbols, System


def _system(name: str, interval: Any, damage: Any, a: float, beta: float, **options: Any) -> System:
    model = Model(
        ExtremeShocks(interval, damage, threshold=20, trend=QuasiRenewal(a)),
        Times(Exponential(12), QuasiRenewal(beta)),
        Exponential(10),
        costs=Costs(reward_rate=20, repair_rate=15, replacement=3000, replacement_rate=5),
    )
    return System(name, model, symbols={"a": a, "beta": beta, "M": lambda s: shocks_of(s).threshold}, **options)


# The paper has no example; these numbers are ours.
SYSTEMS = [
    _system("Weibull damage", Gamma(2, mean=10), Weibull(1.5, mean=10), 0.9, 1.15, points=["T=300,N=7"]),
    _system("a fast-wearing system", Exponential(45), Exponential(16), 0.7, 1.5, most_n=7),
]
SHORTENING = _system("repairs with β = 0.8", Exponential(45), Exponential(16), 0.7, 0.8, most_n=7)
SELF_CHECK = SYSTEMS[:1]


def p(s: Symbols, n: int) -> float:
    return damage_exceeds(s, s.a ** (n - 1) * s.M)


def repair_mean(s: Symbols, n: int) -> float:
    return float(s.mu(1) * s.beta ** (n - 1))


SECTION_3 = PolicyT({"": SYSTEMS}, p, repair_mean, r"\delta\beta^{n-1}")

CLAIMS = [
    Claim(
        "repair-mean",
        "The mean of the n-th repair, in assumption 2.4",
        Formula(lambda s: repair_mean(s, s.N), steps.REPAIR_MEAN, on=[*SYSTEMS, SHORTENING]),
        printed=r"E(Z_n)=\delta\beta^{n-1}",
    ),
    Claim(
        "repairs-lengthen",
        "With a ratio 0 < b < 1 the repair times do not decrease",
        Reading("β is 1/b", Formula(lambda s: 0.0, steps.REPAIR_GROWTH, on=SYSTEMS, relation="<=")),
        Reading("β is b", Formula(lambda s: 0.0, steps.REPAIR_GROWTH, on=SHORTENING, relation="<=")),
        rests_on=["repair-mean"],
        why="The assumption names the ratio b, and the formulas use β, which is never defined.",
    ),
    *SECTION_3.stage_claims(),
    *SECTION_3.step_claims(),
    Claim(
        "eq-3.2",
        "The cost rate of (T,N), as a ratio of expectations",
        steps.T_CYCLE.mended_cost("T,N", SYSTEMS),
        rests_on=["cycle-T"],
        printed=eq_3_2_typeset(r"\eta"),
    ),
    SECTION_3.theorem(overbars_lost=False),
    better_than_n("T", SYSTEMS),
]

PAPER = Paper(
    "quasi-renewal-shock",
    CLAIMS,
    title="A Bivariate Replacement Policy for an Extreme Shock Maintenance Model Under Quasi Renewal Process",
    authors="U. Rizwan, P. Govindaraju and R. Usman Baig",
    left_out={
        "the working age T(t)": "A definition, which the simulator follows.",
        "two extracted symbols": "λ/nₙ is taken as λ/pₙ, and one T F_N(T) as having an overbar, as in the lines "
        "that follow them.",
        "an optimum exists": OPTIMUM_EXISTS + "does not apply here, where every stage lasts at least one shock.",
        "N* is better than T*": MILD_CONDITIONS,
    },
)
