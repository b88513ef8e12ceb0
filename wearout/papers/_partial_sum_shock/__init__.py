"""Extreme shocks with partial-sum repairs, under the four bivariate policies. Sections 4 to 6 have a file each."""

from wearout.papers._partial_sum_shock import _section_4, _section_5, _section_6
from wearout.papers._partial_sum_shock._model import AS_IN_SECTION_5, HALVING, MODELS, WITH_DAMAGE, Z, p, z
from wearout.papers._shared import _steps as steps
from wearout.papers._shared._readings import MILD_CONDITIONS, OPTIMUM_EXISTS, better_than_n, readings
from wearout.papers._shared._shock_policy_t import PolicyT, eq_3_2_typeset
from wearout.validation import Claim, Formula, Paper, Reading, Symbols

SELF_CHECK = AS_IN_SECTION_5[:1]
SECTION_3 = PolicyT(MODELS, p, z, Z)


def eq_3_2(s: Symbols) -> float:
    """With Σ Zₙ from 1 to N in the case that T cuts short."""
    extra = s.sum(1, s.N, s.mu) * (1 - s.F(s.N)) - steps.T_DOWN_CUT.mean(s)
    return steps.T_CYCLE.mean_cost(s) + s.c * extra / steps.T_CYCLE.mean_length(s)


CLAIMS = [
    Claim(
        "repair-mean",
        "The mean of the n-th repair, given that E Z₁ = δ, in assumption 2.4",
        Reading("i is n", Formula(lambda s: z(s, s.N), steps.REPAIR_MEAN, on=WITH_DAMAGE)),
        Reading(
            "i is n − 1, for n ≥ 2",
            Formula(lambda s: z(s, s.N - 1), steps.REPAIR_MEAN, on=WITH_DAMAGE, where=lambda s: s.N >= 2),
        ),
        mended=Formula(
            lambda s: s.mu(1) / (2 ** (s.N - 2) * s.beta0), steps.REPAIR_MEAN, on=WITH_DAMAGE, where=lambda s: s.N >= 2
        ),
        printed=r"E(Z_n)=\delta\left(\frac{\mu}{2^{i-1}\beta_0}\right)",
        corrected=r"E(Z_1)=\delta,\quad E(Z_n)=\frac{\delta}{2^{n-2}\beta_0}\ (n\ge2)",
        why="μ is the mean damage of a shock, so the repair time would depend on the unit of damage; and n = 1 does "
        "not give δ. The process is never defined, so later steps are tried under three readings of it.",
    ),
    Claim(
        "repairs-lengthen",
        "The repair times do not decrease, in assumption 2.4",
        *readings(lambda s: 0.0, steps.REPAIR_GROWTH, dict(list(MODELS.items())[:2]), relation="<="),
        printed=r"E(Z_{n+1})\ge E(Z_n)",
        corrected=r"E(Z_{n+1})=\tfrac12E(Z_n)\ (n\ge2)",
        mended=Formula(
            lambda s: -s.mu(s.N) / 2, steps.REPAIR_GROWTH, on=[*HALVING, *AS_IN_SECTION_5], where=lambda s: s.N >= 2
        ),
        why="Under every reading, each repair from the third on takes half as long as the one before.",
    ),
    Claim(
        "degenerative",
        "The system is degenerative: its operating times do not increase",
        Formula(lambda s: 0.0, steps.OPERATING_GROWTH, on=HALVING, relation=">="),
        mended=Formula(lambda s: 0.0, steps.OPERATING_GROWTH, on=HALVING, relation="<="),
        printed=r"E(W_{n+1})\le E(W_n)",
        corrected=r"E(W_{n+1})\ge E(W_n)",
        why="The threshold 2ⁿ⁻¹β₀M doubles at each repair, so failures become rarer. The system improves, and is best "
        "never replaced.",
    ),
    *SECTION_3.stage_claims(),
    *SECTION_3.step_claims(),
    Claim(
        "eq-3.2",
        "The cost rate of (T,N), as a ratio of expectations",
        *readings(
            {"η for the upper limit N, as in W": steps.T_CYCLE.mean_cost, "as extracted": eq_3_2}, "T,N", HALVING
        ),
        rests_on=["cycle-T"],
        printed=eq_3_2_typeset("N"),
        why="A cycle that T cuts short has η repairs, not N.",
    ),
    SECTION_3.theorem(overbars_lost=True),
    better_than_n("T", AS_IN_SECTION_5),
    *_section_4.CLAIMS,
    better_than_n("T+", AS_IN_SECTION_5),
    *_section_5.CLAIMS,
    better_than_n("U", AS_IN_SECTION_5),
    *_section_6.CLAIMS,
    better_than_n("U-", AS_IN_SECTION_5),
]

PAPER = Paper(
    "partial-sum-shock",
    CLAIMS,
    title="A Bivariate Replacement Policy for an Extreme Shock Maintenance Model under Partial Sum Process",
    authors="I. Ashwini, Zahiruddeen and U. Rizwan",
    left_out={
        "the working age T(t)": "A definition, which the simulator follows.",
        "the openings of sections 4 to 6": "They repeat shock-count, shock-mean and operating-mean.",
        "the cost ratios before Theorems 4.1 and 6.1": "They price the cycles of eq-4.1 and eq-6.1 term by term, and "
        "end in the theorems, which are tested.",
        "stray symbols": "An index i that no sum binds is taken as n, G_N(u) outside an integral as G_N(U), dG_N(U) as "
        "dG_N(u), χ(U_N > U) as χ(V_N > U), and the C(T,N) of Theorem 5.1 as C(U,N). A bar over all of T F_N(T) or "
        "U G_N(U) is taken as over F or G alone.",
        "the definition of η in section 6": "It compares operating times with U and T. The policy and every formula "
        "there compare repair times with U, and so do we.",
        "an optimum exists": OPTIMUM_EXISTS + "does not apply here: see degenerative, and the optima under better-T,N.",
        "N* is better than T* or U*": MILD_CONDITIONS,
    },
)
