"""Policies (U,N) and (U⁻,N)."""

from wearout.papers._multistate._model import BOTH, FULL, MODELS, WITHOUT_MU, X, Y, in_its_letters, x, y
from wearout.papers._shared import _steps as steps
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._readings import (
    BEFORE_U_COSTS,
    BEFORE_U_CYCLES,
    BEFORE_U_LENGTHS,
    NEEDS_ETA_BELOW_N,
    NEEDS_ETA_TO_N,
    UP_CUT_BY_U,
    by_cases,
    by_printed_cases,
    geometric_count_mean,
    lost_bracket,
    readings,
    with_and_without_marks,
)
from wearout.validation import Claim, CycleLength, Formula, Symbols

RIGHT = steps.RIGHT_BY_U
_PRINTED = steps.by_u(0, 1)


def uptime_full(s: Symbols) -> float:
    return s.sum(1, s.N, lambda i: x(s, i)) * s.G(s.N)


def uptime_cut(s: Symbols) -> float:
    return s.sum(1, s.N - 1, lambda i: x(s, i) * (s.G(i - 1) - s.G(s.N)))


def earlier(s: Symbols) -> float:
    """Σ αⁱ⁻¹λ Gᵢ₋₁(U), with i from 1 to N − 1."""
    return s.sum(1, s.N - 1, lambda i: x(s, i) * s.G(i - 1))


def last(s: Symbols) -> float:
    """αᴺ⁻¹λ G_N(U)."""
    return x(s, s.N) * s.G(s.N)


def lemma_4_3(s: Symbols) -> float:
    return earlier(s) + last(s) + s.capped_M(s.N) + s.tau


def theorem_4_4(s: Symbols, restored: bool = True) -> float:
    R, C, B = s.r, s.c, s.R
    cost = C * s.capped_M(s.N) - R * earlier(s) + (-R if restored else 1) * last(s) + s.cp * s.tau + B
    return cost / lemma_4_3(s)


def repairs_cut(s: Symbols) -> float:
    return s.G(1) / (1 - s.G(1)) * s.sum(0, s.N - 1, lambda i: y(s, i) * (s.G(i) - s.G(s.N)))


def lemma_4_7(s: Symbols) -> float:
    return earlier(s) + s.lam(1) / s.a ** (s.N - 1) * s.G(s.N) + s.partial_M(s.N) + repairs_cut(s) + s.tau


def theorem_4_8(s: Symbols, restored: bool = True) -> float:
    R, C, B = s.r, s.c, s.R
    repairs = C * s.partial_M(s.N) + (C if restored else 1) * repairs_cut(s)
    cost = repairs - R * earlier(s) + (-R if restored else 1) * last(s) + s.cp * s.tau + B
    return cost / (earlier(s) + last(s) + s.partial_M(s.N) + repairs_cut(s) + s.tau)


def _up(s: Symbols) -> float:
    return uptime_full(s) + uptime_cut(s)


def _down_at(s: Symbols) -> float:
    return s.partial_M(s.N) + s.U * (1 - s.G(s.N))


def _down_before(s: Symbols) -> float:
    return s.partial_M(s.N) + repairs_cut(s)


_UP = rf"\sum_{{i=1}}^{{N-1}}{X}G_{{i-1}}(U)+\alpha^{{N-1}}\lambda G_N(U)"
_CAPPED, _PARTIAL = r"\int_0^U\overline{G}_N(u)\,du", r"\int_0^Uu\,dG_N(u)"
_CUT = rf"\dfrac{{G(U)}}{{\overline{{G}}(U)}}\sum_{{i=0}}^{{N-1}}{Y}[G_i(U)-G_N(U)]"
_CYCLE = rf"W={FULL}\chi_{{(M_N\le U)}}+\left(\sum_{{i=1}}^{{\eta}}X_i+U\right)\chi_{{(M_N>U)}}+Z"
_DOWN_FULL = r"E\left[\sum_{i=1}^{N-1}Y_i\,\chi_{(M_N\le U)}\right]="
_DOWN_CUT = r"E\left[\sum_{i=0}^{\nu}Y_i\,\chi_{(M_N>U)}\right]="
_POLICY, _OWN = "the policy as described", "the cycle W as printed"

AT_U = [
    Claim(
        "cycle-U",
        "The length W of a cycle under (U,N)",
        *readings(by_printed_cases(lambda each: each.mid_repair.mean_length), CycleLength("U,N"), BOTH),
        mended=RIGHT.mid_repair.mended_length("U,N", BOTH),
        printed=_CYCLE,
        corrected=_CYCLE.replace("M_N", "M_{N-1}"),
        why="Failure N is not repaired, so whether a cycle reaches it depends on the total of N − 1 repairs. The paper "
        "writes the total of N. With N − 1 there and in every G_N, Lemma 4.3 is right.",
    ),
    Claim(
        "step-U-uptime",
        "The operating time of a cycle that reaches failure N",
        Formula(uptime_full, _PRINTED.up_full.quantity, on=BOTH),
        rests_on=["eq-2"],
        printed=rf"E\left[\sum_{{i=1}}^NX_i\,\chi_{{(M_N\le U)}}\right]=\sum_{{i=1}}^N{X}G_N(U)",
    ),
    Claim(
        "step-U-repairs",
        "The repair time of a cycle that reaches failure N",
        *readings(lambda s: s.partial_M(s.N), by_cases(lambda each: each.down_full, eta=False), WITHOUT_MU),
        mended=Formula(lambda s: s.partial_M(s.N - 1), RIGHT.down_full.quantity, on=BOTH),
        printed=_DOWN_FULL + _PARTIAL,
        corrected=_DOWN_FULL.replace("M_N", "M_{N-1}") + _PARTIAL.replace("G_N", "G_{N-1}"),
        why="The left side adds up N − 1 repairs, and the right side N. Failure N is not repaired, so G_N should be "
        "G_(N−1), here and in the cases of W.",
    ),
    Claim(
        "step-U-uptime-cut",
        "The operating time of a cycle that U cuts short",
        *readings(uptime_cut, UP_CUT_BY_U, BOTH),
        rests_on=["eq-2"],
        printed=r"E\left[\sum_{i=1}^{\eta}X_i\,\chi_{(M_N>U)}\right]="
        rf"\sum_{{i=1}}^{{N-1}}{X}[G_{{i-1}}(U)-G_N(U)]",
        why=NEEDS_ETA_BELOW_N,
    ),
    Claim(
        "step-U-limit",
        "The repair time of a cycle that U cuts short",
        Formula(lambda s: s.U * (1 - s.G(s.N)), _PRINTED.limit.quantity, on=BOTH),
        printed=r"E[U\chi_{(M_N>U)}]=U\overline{G}_N(U)",
    ),
    Claim(
        "lemma-4.3",
        "The mean length of a cycle under (U,N)",
        *readings(lemma_4_3, {_POLICY: CycleLength("U,N"), _OWN: _PRINTED.mid_repair.length}, WITHOUT_MU),
        rests_on=["cycle-U", "step-U-uptime", "step-U-repairs", "step-U-uptime-cut", "step-U-limit"],
        also=["eq-8"],
        derived=lambda s: _up(s) + _down_at(s) + s.tau,
        mended=RIGHT.mid_repair.mended_length("U,N", BOTH),
        printed=rf"E(W)={_UP}+{_CAPPED}+\tau",
        corrected=right.length_typeset("U"),
        why="It has G_N where only N − 1 repairs take place. At the paper's own (70, 15) both are all but 0, so the "
        "difference does not show there.",
    ),
    Claim(
        "theorem-4.4",
        "The cost rate of (U,N)",
        *readings(with_and_without_marks(theorem_4_4), {_POLICY: "U,N", _OWN: _PRINTED.mid_repair.cost}, WITHOUT_MU),
        rests_on=["lemma-4.3"],
        also=["eq-9"],
        derived=lambda s: right.rate(s, _up(s), _down_at(s)),
        mended=RIGHT.mid_repair.mended_cost("U,N", BOTH),
        printed=rf"C(U,N)=\frac{{C{_CAPPED}-R{_UP}+c_p\tau+B}}{{{_UP}+{_CAPPED}+\tau}}",
        corrected=in_its_letters(right.cost_typeset("U")),
        why=lost_bracket("R"),
    ),
]

BEFORE_U = [
    Claim(
        "cycle-U-",
        "The length W of a cycle under (U⁻,N)",
        *readings(BEFORE_U_CYCLES, CycleLength("U-,N"), BOTH),
        printed=rf"W={FULL}\chi_{{(M_N\le U)}}+\left(\sum_{{i=1}}^{{\eta}}X_i+\sum_{{i=0}}^{{\nu}}Y_i\right)"
        r"\chi_{(M_N>U)}+Z",
        why=NEEDS_ETA_TO_N,
    ),
    geometric_count_mean(
        "repair-count-mean",
        "U",
        WITHOUT_MU,
        rests_on=(),
        why="The proof of Lemma 4.7 puts this value in without stating it. It is the mean of a geometric count, which "
        "compares each single repair with U. The policy compares their running total with U.",
    ),
    Claim(
        "step-U--repairs",
        "The repair time of a cycle that ends before the repair that would pass U",
        *readings(repairs_cut, by_cases(lambda each: each.down_cut, eta=False), MODELS),
        rests_on=["repair-count-mean"],
        derived=_PRINTED.down_cut.mean,
        mended=_PRINTED.down_cut.mended(BOTH),
        printed=_DOWN_CUT + _CUT,
        corrected=_DOWN_CUT + rf"\sum_{{i=1}}^NE[Y_i;M_i\le U]-{_PARTIAL}",
        why="The sum already runs over the repairs, and is multiplied by their mean number again. It also counts a "
        "repair Y₀, and treats a repair time as independent of whether the total passes U.",
    ),
    Claim(
        "lemma-4.7",
        "The mean length of a cycle under (U⁻,N)",
        *readings(lemma_4_7, BEFORE_U_LENGTHS, MODELS),
        rests_on=["cycle-U-", "step-U-uptime", "step-U-repairs", "step-U-uptime-cut", "step-U--repairs"],
        also=["eq-12"],
        derived=lambda s: _up(s) + _down_before(s) + s.tau,
        mended=RIGHT.before_repair.mended_length("U-,N", BOTH),
        printed=rf"E(W)=\sum_{{i=1}}^{{N-1}}{X}G_{{i-1}}(U)+\frac{{\lambda}}{{a^{{N-1}}}}G_N(U)+{_PARTIAL}+{_CUT}+\tau",
        corrected=right.length_typeset("U-"),
    ),
    Claim(
        "theorem-4.8",
        "The cost rate of (U⁻,N)",
        *readings(with_and_without_marks(theorem_4_8), BEFORE_U_COSTS, MODELS),
        rests_on=["lemma-4.7"],
        also=["eq-13"],
        derived=lambda s: right.rate(s, _up(s), _down_before(s)),
        mended=RIGHT.before_repair.mended_cost("U-,N", BOTH),
        printed=rf"C(U^-,N)=\frac{{C{_PARTIAL}+{_CUT}-R{_UP}+c_p\tau+B}}"
        rf"{{{_UP}+{_PARTIAL}+{_CUT}+\tau}}",
        corrected=in_its_letters(right.cost_typeset("U-")),
        why=lost_bracket("C, and one after R"),
    ),
]
