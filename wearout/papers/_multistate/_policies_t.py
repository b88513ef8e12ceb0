"""Policies (T,N) and (T⁺,N)."""

from wearout.papers._multistate._model import BOTH, FULL, MODELS, WITHOUT_MU, X, Y, in_its_letters, x, y
from wearout.papers._shared import _steps as steps
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._readings import (
    bar,
    by_eta,
    geometric_count,
    geometric_count_mean,
    lost_bracket,
    noted,
    readings,
    with_and_without_marks,
)
from wearout.validation import Claim, CycleLength, Formula, Symbols

RIGHT = steps.past_t(1)


def repairs_full(s: Symbols) -> float:
    return s.sum(1, s.N - 1, lambda i: y(s, i)) * s.F(s.N)


def repairs_cut(s: Symbols) -> float:
    return s.sum(1, s.N - 1, lambda i: y(s, i) * (s.F(i) - s.F(s.N)))


def lemma_4_1(s: Symbols) -> float:
    return s.capped_L(s.N) + s.sum(1, s.N - 1, lambda i: y(s, i) * s.F(i)) + s.tau


def theorem_4_2(s: Symbols) -> float:
    R, C, B = s.r, s.c, s.R
    return (C * s.sum(1, s.N - 1, lambda i: y(s, i) * s.F(i)) - R * s.capped_L(s.N) + s.cp * s.tau + B) / lemma_4_1(s)


def uptime_past(s: Symbols, restored: bool = True) -> float:
    return s.F(1) / bar(s.F(1), restored) * s.sum(1, s.N - 1, lambda i: x(s, i) * (s.F(i) - s.F(s.N)))


def repairs_past(s: Symbols) -> float:
    return s.sum(1, s.N - 1, lambda i: s.beta ** (i - 2) * s.m * (s.F(i) - s.F(s.N)))


def lemma_4_5(s: Symbols) -> float:
    repairs = s.sum(1, s.N - 1, lambda i: y(s, i) * ((1 - s.b) * s.F(s.N) + s.b * s.F(i)))
    return s.partial_L(s.N) + uptime_past(s) + repairs + s.tau


def theorem_4_6(s: Symbols, restored: bool = True) -> float:
    R, C, B = s.r, s.c, s.R
    repairs = s.sum(1, s.N - 1, lambda i: x(s, i) * ((1 - s.b) * s.F(s.N) + s.b * s.F(i)))
    past = uptime_past(s, restored)
    cost = C * repairs - R * s.partial_L(s.N) + (-R if restored else 1) * past + s.cp * s.tau + B
    return cost / (s.partial_L(s.N) + past + repairs + s.tau)


def _from_steps(s: Symbols) -> tuple[float, float]:
    return s.partial_L(s.N) + uptime_past(s), repairs_full(s) + repairs_past(s)


_SUM = r"\sum_{i=1}^{N-1}"
_CAPPED, _PARTIAL = r"\int_0^T\overline{F}_N(u)\,du", r"\int_0^Tu\,dF_N(u)"
_UP_PAST = rf"\dfrac{{F(T)}}{{\overline{{F}}(T)}}{_SUM}{X}[F_i(T)-F_N(T)]"
_MIXED = "[(1-b)F_N(T)+bF_i(T)]"
_UP_CUT = r"E\left[\sum_{i=1}^{\eta}X_i\,\chi_{(L_N>T)}\right]="
_DOWN_CUT = r"E\left[\sum_{i=1}^{\eta}Y_{i-1}\,\chi_{(L_N>T)}\right]="
_POLICY, _OWN = "the policy as described", "the cycle W, with η counting only the failures up to T"
_WHICH_MU = "It needs E(Yₙ) = βⁿ⁻¹μ, and so fails only if μ is the mean of V, as eq. (4) has it."

AT_T = [
    Claim(
        "cycle-T",
        "The length W of a cycle under (T,N)",
        steps.T_CYCLE.mended_length("T,N", BOTH),
        printed=rf"W={FULL}\chi_{{(L_N\le T)}}+\left(T+\sum_{{i=1}}^{{\eta}}Y_i\right)\chi_{{(L_N>T)}}+Z",
    ),
    Claim(
        "between",
        "The chance that T falls between failures i and N",
        steps.T_BETWEEN.mended(BOTH),
        printed=r"P(L_i\le T<L_N)=F_i(T)-F_N(T)",
    ),
    Claim(
        "step-T-uptime",
        "The operating time of a cycle that reaches failure N",
        Formula(lambda s: s.partial_L(s.N), steps.T_UP_FULL.quantity, on=BOTH),
        printed=r"E\left[\sum_{i=1}^NX_i\,\chi_{(L_N\le T)}\right]=" + _PARTIAL,
    ),
    Claim(
        "step-T-repairs",
        "The repair time of a cycle that reaches failure N",
        *readings(repairs_full, steps.T_DOWN_FULL, MODELS),
        rests_on=["eq-4"],
        printed=rf"E\left[{_SUM}Y_i\,\chi_{{(L_N\le T)}}\right]={_SUM}{Y}F_N(T)",
        why=_WHICH_MU,
    ),
    Claim(
        "step-T-limit",
        "The operating time of a cycle that T cuts short",
        Formula(lambda s: s.T * (1 - s.F(s.N)), steps.T_LIMIT.quantity, on=BOTH),
        printed=r"E[T\chi_{(L_N>T)}]=T\overline{F}_N(T)",
    ),
    Claim(
        "step-T-repairs-cut",
        "The repair time of a cycle that T cuts short",
        *readings(repairs_cut, steps.T_DOWN_CUT, MODELS),
        rests_on=["eq-4", "between"],
        printed=rf"E\left[\sum_{{i=1}}^{{\eta}}Y_i\,\chi_{{(L_N>T)}}\right]={_SUM}{Y}[F_i(T)-F_N(T)]",
        why=_WHICH_MU,
    ),
    Claim(
        "lemma-4.1",
        "The mean length of a cycle under (T,N)",
        *readings(lemma_4_1, CycleLength("T,N"), MODELS),
        rests_on=["cycle-T", "step-T-uptime", "step-T-repairs", "step-T-limit", "step-T-repairs-cut"],
        also=["eq-6"],
        printed=rf"E(W)={_CAPPED}+{_SUM}{Y}F_i(T)+\tau",
        why=_WHICH_MU,
    ),
    Claim(
        "theorem-4.2",
        "The cost rate of (T,N)",
        *readings(theorem_4_2, "T,N", MODELS),
        rests_on=["lemma-4.1"],
        also=["eq-7"],
        printed=rf"C(T,N)=\frac{{C{_SUM}{Y}F_i(T)-R{_CAPPED}+c_p\tau+B}}{{{_CAPPED}+{_SUM}{Y}F_i(T)+\tau}}",
        why=_WHICH_MU,
    ),
]

PAST_T = [
    Claim(
        "cycle-T+",
        "The length W of a cycle under (T⁺,N)",
        *readings(by_eta(lambda each: each.cycle.mean_length), CycleLength("T+,N"), BOTH),
        printed=rf"W={FULL}\chi_{{(L_N\le T)}}+\left(\sum_{{i=1}}^{{\eta}}X_i+\sum_{{i=1}}^{{\eta}}Y_{{i-1}}\right)"
        r"\chi_{(L_N>T)}+Z",
        why="η must include the failure at which the system is replaced, and so run up to N.",
    ),
    geometric_count("failure-count", "T", WITHOUT_MU, printed=r"P(\eta=j)=F^{j-1}(T)\,\overline{F}(T)"),
    geometric_count_mean("failure-count-mean", "T", WITHOUT_MU, rests_on=("failure-count",)),
    Claim(
        "step-T+-uptime",
        "The operating time of a cycle that ends at the first failure past T",
        *readings(uptime_past, by_eta(lambda each: each.up_cut), WITHOUT_MU),
        rests_on=["failure-count-mean", "between"],
        derived=RIGHT.up_cut.mean,
        mended=RIGHT.up_cut.mended(BOTH),
        printed=_UP_CUT + _UP_PAST,
        corrected=_UP_CUT + rf"\sum_{{i=1}}^NE[X_i;L_{{i-1}}\le T]-{_PARTIAL}",
        why="The sum already runs over the failures, and is multiplied by their mean number again. It also treats an "
        "operating time as independent of whether the total passes T.",
    ),
    Claim(
        "step-T+-repairs",
        "The repair time of a cycle that ends at the first failure past T",
        *readings(repairs_past, by_eta(lambda each: each.down_cut), MODELS),
        rests_on=["between"],
        mended=Formula(repairs_cut, RIGHT.down_cut.quantity, on=BOTH),
        printed=_DOWN_CUT + rf"{_SUM}\beta^{{i-2}}\mu[F_i(T)-F_N(T)]",
        corrected=_DOWN_CUT + rf"{_SUM}{Y}[F_i(T)-F_N(T)]",
        why="Failure i before T is followed by repair i, not repair i − 1. If η stops at the last failure before T, "
        "only the first term is wrong: it gives the mean μ/β to a repair Y₀ that does not take place.",
    ),
    Claim(
        "lemma-4.5",
        "The mean length of a cycle under (T⁺,N)",
        *readings(lemma_4_5, {_POLICY: CycleLength("T+,N"), _OWN: steps.past_t(0).cycle.length}, MODELS),
        rests_on=["cycle-T+", "step-T-uptime", "step-T-repairs", "step-T+-uptime", "step-T+-repairs"],
        also=["eq-10"],
        derived=lambda s: sum(_from_steps(s)) + s.tau,
        mended=RIGHT.cycle.mended_length("T+,N", BOTH),
        printed=rf"E(W)={_PARTIAL}+{_UP_PAST}+{_SUM}{Y}{_MIXED}+\tau",
        corrected=right.length_typeset("T+"),
    ),
    Claim(
        "theorem-4.6",
        "The cost rate of (T⁺,N)",
        *readings(with_and_without_marks(theorem_4_6), {_POLICY: "T+,N", _OWN: steps.past_t(0).cycle.cost}, MODELS),
        rests_on=["lemma-4.5"],
        also=["eq-11"],
        derived=lambda s: right.rate(s, *_from_steps(s)),
        mended=RIGHT.cycle.mended_cost("T+,N", BOTH),
        printed=noted(
            rf"C(T^+,N)=\frac{{C{_SUM}{X}{_MIXED}-R{_PARTIAL}+{_UP_PAST}+c_p\tau+B}}"
            rf"{{{_PARTIAL}+{_UP_PAST}+{_SUM}{X}{_MIXED}+\tau}}",
            "overbars restored",
        ),
        corrected=in_its_letters(right.cost_typeset("T+")),
        why="Beside what it inherits, its repair terms have the mean operating time αⁱ⁻¹λ where Lemma 4.5 has βⁱ⁻¹μ. "
        + lost_bracket("R"),
    ),
]
