"""Policy (U,N)."""

from wearout.papers._partial_sum_shock._model import AS_IN_SECTION_5, HALVING, W, w
from wearout.papers._partial_sum_shock._model import MODELS as ALL_MODELS
from wearout.papers._shared import _steps as steps
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._readings import by_cases, readings
from wearout.papers._shared._shocks import in_shock_letters
from wearout.papers._shared._steps import ByU, Cycle
from wearout.validation import Claim, CycleLength, Formula, Symbols

RIGHT = steps.RIGHT_BY_U
MODELS = dict(sorted(ALL_MODELS.items(), key=lambda each: each[1] is not AS_IN_SECTION_5))
"""This section's own repair means come first."""
_TERMS = 24
"""Of a series whose terms halve at least, so that the rest is below 1e-7 of it."""


def series(s: Symbols) -> float:
    """δμ [G₂(U) + Σ Gₙ₊₁(U) / (2ⁿ⁻¹β₀)] G_N(U), with n from 2 for ever."""
    return s.delta_mu * (s.G(2) + s.sum(2, _TERMS, lambda n: s.G(n + 1) / (2 ** (n - 1) * s.beta0))) * s.G(s.N)


def repairs(s: Symbols) -> float:
    """δμ [1 + Σ 1 / (2ⁿ⁻²β₀)] G_N(U), with n from 2 to N − 1."""
    return s.delta_mu * (1 + s.sum(2, s.N - 1, lambda n: 1 / (2 ** (n - 2) * s.beta0))) * s.G(s.N)


def eq_5_1(s: Symbols) -> float:
    uptime = s.sum(1, s.N, lambda n: w(s, n)) * s.partial_M(s.N)
    return s.U * (1 - s.G(s.N)) + series(s) + uptime + repairs(s) + s.tau


def eq_5_3(s: Symbols) -> float:
    return s.c * series(s)


def eq_5_4(s: Symbols) -> float:
    return s.c * repairs(s)


def eq_5_5(s: Symbols) -> float:
    return s.r * s.sum(1, s.N, lambda n: w(s, n)) * s.G(s.N)


def eq_5_6(s: Symbols) -> float:
    return s.r * s.U * (1 - s.G(s.N))


def theorem_5_1(s: Symbols) -> float:
    return (eq_5_3(s) - eq_5_6(s) + eq_5_4(s) - eq_5_5(s) + s.R + s.cp * s.tau) / eq_5_1(s)


def _as_priced(each: ByU) -> Cycle:
    """The cycle of eq. (5.2), in which U earns the reward."""
    return Cycle((each.up_full, each.limit), (each.down_full, each.down_to_eta))


def _as_defined(each: ByU) -> Cycle:
    return Cycle((each.up_full,), (each.down_full, each.down_to_eta, each.limit))


def _repair_rate(s: Symbols) -> float:
    return s.c


def _reward_rate(s: Symbols) -> float:
    return s.r


_PRINTED = steps.by_u(0, 1)
_POLICY, _OWN = "the policy as described", "the cycle W as printed"
_FULL = r"\left(\sum_{n=1}^NW_n+\sum_{n=1}^{N-1}Z_n\right)"
_SERIES = r"\delta\mu\left[G_2(U)+\sum_{n=2}^{\infty}\frac{G_{n+1}(U)}{2^{n-1}\beta_0}\right]G_N(U)"
_REPAIRS = r"\delta\mu\left[1+\sum_{n=2}^{N-1}\frac{1}{2^{n-2}\beta_0}\right]G_N(U)"
_LENGTH = rf"U\overline{{G}}_N(U)+{_SERIES}+\sum_{{n=1}}^N{W}\int_0^Uu\,dG_N(u)+{_REPAIRS}+\tau"
_CUT = r"E\left[c\sum_{n=1}^{\eta}Z_n\,\chi_{(V_N>U)}\right]="
_DOWN = r"E\left[c\sum_{n=1}^{N-1}Z_n\,\chi_{(V_N\le U)}\right]="
NOT_INDEPENDENT = (
    "The repair times are treated as independent of the event that their own total is at most U. Given that event, "
    "they are shorter."
)

CLAIMS = [
    Claim(
        "cycle-U",
        "The length W of a cycle under (U,N)",
        *readings(by_cases(lambda each: _as_defined(each).mean_length), CycleLength("U,N"), HALVING),
        mended=RIGHT.mid_repair.mended_length("U,N", HALVING),
        printed=rf"W=\left(U+\sum_{{n=1}}^{{\eta}}Z_n\right)\chi_{{(V_N>U)}}+{_FULL}\chi_{{(V_N\le U)}}+Z",
        corrected=rf"W=\left(U+\sum_{{n=1}}^{{\eta}}W_n\right)\chi_{{(V_{{N-1}}>U)}}"
        rf"+{_FULL}\chi_{{(V_{{N-1}}\le U)}}+Z",
        why="U is the cycle's repair time, so the operating times Wₙ should be added to it. The repair times Zₙ are "
        "added instead, as if U were operating time. The cases are also split by N repairs, where only N − 1 take "
        "place.",
    ),
    Claim(
        "eq-5.1",
        "The mean length of a cycle under (U,N)",
        *readings(eq_5_1, {_POLICY: CycleLength("U,N"), _OWN: _as_defined(_PRINTED).length}, MODELS),
        rests_on=["cycle-U", "operating-mean"],
        derived=_as_defined(_PRINTED).mean_length,
        mended=RIGHT.mid_repair.mended_length("U,N", HALVING),
        printed="E(W)=" + _LENGTH,
        corrected=in_shock_letters(right.length_typeset("U")),
        why="It is not the mean of the printed W either. The operating times are multiplied by ∫u dG_N, which gives a "
        "time squared, and the repair terms are those of eqs. (5.3) and (5.4).",
    ),
    Claim(
        "eq-5.2",
        "The cost rate of (U,N), as a ratio of expectations",
        *readings(by_cases(lambda each: _as_priced(each).mean_cost), "U,N", HALVING),
        rests_on=["cycle-U"],
        mended=RIGHT.mid_repair.mended_cost("U,N", HALVING),
        printed=r"C(U,N)=\frac{E\left\{\left(c\sum_{n=1}^{\eta}Z_n-rU\right)\chi_{(V_N>U)}\right\}+E\left\{\left("
        r"c\sum_{n=1}^{N-1}Z_n-r\sum_{n=1}^NW_n\right)\chi_{(V_N\le U)}\right\}+R+c_pE(Z)}{E(W)}",
        corrected=r"C(U,N)=\frac{E\left\{\left(cU-r\sum_{n=1}^{\eta}W_n\right)\chi_{(V_{N-1}>U)}\right\}+E\left\{\left("
        r"c\sum_{n=1}^{N-1}Z_n-r\sum_{n=1}^NW_n\right)\chi_{(V_{N-1}\le U)}\right\}+R+c_pE(Z)}{E(W)}",
        why="As in W, U stands for operating time, so time under repair earns the reward.",
    ),
    Claim(
        "eq-5.3",
        "The repair cost of a cycle that U cuts short",
        *readings(eq_5_3, by_cases(lambda each: each.down_to_eta.priced(_repair_rate)), MODELS),
        mended=steps.by_u(0, 0).down_to_eta.priced(_repair_rate).mended(HALVING),
        printed=_CUT + "c" + _SERIES,
        corrected=_CUT + r"c\sum_{n=1}^NE[Z_n;V_n\le U]-c\int_0^Uu\,dG_N(u)",
        why="As U grows no cycle is cut short, so the left side tends to 0. The right side has the factor G_N(U), the "
        "chance of the opposite case, and does not.",
    ),
    Claim(
        "eq-5.4",
        "The repair cost of a cycle that reaches failure N",
        *readings(eq_5_4, by_cases(lambda each: each.down_full.priced(_repair_rate), eta=False), MODELS),
        mended=_PRINTED.down_full.priced(_repair_rate).mended(HALVING),
        printed=_DOWN + "c" + _REPAIRS,
        corrected=_DOWN + r"c\int_0^Uu\,dG_N(u)-c\,E[Z_N;V_N\le U]",
        why=NOT_INDEPENDENT,
    ),
    Claim(
        "eq-5.5",
        "The reward of a cycle that reaches failure N",
        Formula(eq_5_5, _PRINTED.up_full.priced(_reward_rate).quantity, on=HALVING),
        rests_on=["operating-mean"],
        printed=rf"E\left[r\sum_{{n=1}}^NW_n\,\chi_{{(V_N\le U)}}\right]=r\sum_{{n=1}}^N{W}G_N(U)",
    ),
    Claim(
        "eq-5.6",
        "The term in U of a cycle that U cuts short",
        Formula(eq_5_6, _PRINTED.limit.priced(_reward_rate).quantity, on=HALVING),
        printed=r"E[rU\chi_{(V_N>U)}]=rU\overline{G}_N(U)",
    ),
    Claim(
        "theorem-5.1",
        "The cost rate of (U,N)",
        *readings(theorem_5_1, {_POLICY: "U,N", _OWN: _as_priced(_PRINTED).cost}, MODELS),
        rests_on=["eq-5.1", "eq-5.2", "eq-5.3", "eq-5.4", "eq-5.5", "eq-5.6"],
        also=["eq-5.7"],
        mended=RIGHT.mid_repair.mended_cost("U,N", HALVING),
        printed=rf"C(U,N)=\frac{{c{_SERIES}-rU\overline{{G}}_N(U)+c{_REPAIRS}-r\sum_{{n=1}}^N{W}G_N(U)+R+c_p\tau}}"
        rf"{{{_LENGTH}}}",
        corrected=in_shock_letters(right.cost_typeset("U")),
    ),
]
