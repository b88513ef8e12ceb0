"""Policy (T⁺,N)."""

from wearout.papers._partial_sum_shock._model import HALVING, MODELS, Z_LAGGED, W, Z, w, z, z_lagged
from wearout.papers._shared import _steps as steps
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._readings import (
    LITERAL,
    RESTORED,
    bar,
    by_eta,
    geometric_count,
    geometric_count_mean,
    noted,
    readings,
)
from wearout.papers._shared._shock_policy_t import EXTRA_FACTOR, UP_FULL, WITH_FACTOR
from wearout.papers._shared._shocks import in_shock_letters, with_either_f
from wearout.validation import Claim, CycleLength, Formula, Reading, Symbols

RIGHT = steps.past_t(1)


def eq_4_2(s: Symbols) -> float:
    return s.sum(1, s.N, lambda n: w(s, n)) * s.partial_L(s.N)


def eq_4_3(s: Symbols) -> float:
    return s.sum(1, s.N - 1, lambda n: z(s, n)) * s.F(s.N)


def eq_4_4(s: Symbols, restored: bool = True) -> float:
    return s.F(1) / bar(s.F(1), restored) * s.sum(1, s.N - 1, lambda n: w(s, n) * (s.F(n) - s.F(s.N)))


def eq_4_5(s: Symbols) -> float:
    return s.sum(2, s.N - 1, lambda n: z_lagged(s, n) * (s.F(n) - s.F(s.N)))


def mean_length(s: Symbols, restored: bool = True) -> float:
    return eq_4_2(s) + eq_4_3(s) + eq_4_4(s, restored) + eq_4_5(s) + s.tau


def theorem_4_1(s: Symbols, restored: bool = True) -> float:
    """The upper limit η of the numerator's second sum is taken as N − 1, as in eq. (4.4) and the denominator."""
    cost = s.c * eq_4_5(s) - s.r * eq_4_4(s, restored) + s.c * eq_4_3(s) - s.r * eq_4_2(s) + s.R
    return cost / mean_length(s, restored)


def with_replacement_time(s: Symbols) -> float:
    """Theorem 4.1 with the cₚτ of the line before it."""
    return theorem_4_1(s) + s.cp * s.tau / mean_length(s)


def cycle_as_extracted(s: Symbols) -> float:
    """The mean of (Σ Wₙ + Σ Zₙ₋₁) χ(U_N > T) + Z, with both sums to N."""
    return s.sum(1, s.N, s.lam) - s.partial_L(s.N) + s.sum(1, s.N - 1, s.mu) * (1 - s.F(s.N)) + s.tau


_4_3 = rf"\sum_{{n=1}}^{{N-1}}{Z}F_N(T)"
_4_4 = rf"\dfrac{{F(T)}}{{\overline{{F}}(T)}}\sum_{{n=1}}^{{N-1}}{W}[F_n(T)-F_N(T)]"
_4_5 = rf"\sum_{{n=2}}^{{N-1}}{Z_LAGGED}[F_n(T)-F_N(T)]"
_LENGTH = rf"{WITH_FACTOR}+{_4_3}+{_4_4}+{_4_5}+\tau"
_4_4_TO_ETA = _4_4.replace("^{N-1}", r"^{\eta}")
_THEOREM = {
    f"{RESTORED}, and the term cₚτ": with_replacement_time,
    RESTORED: theorem_4_1,
    LITERAL: lambda s: theorem_4_1(s, restored=False),
}
_UP_CUT = r"E\left[\sum_{n=1}^{\eta}W_n\,\chi_{(U_N>T)}\right]="
_POLICY = "the policy as described"
_OWN = "the cycle of eq. (4.1), with η counting only the failures up to T"

CLAIMS = [
    Claim(
        "cycle-T+",
        "The length W of a cycle under (T⁺,N)",
        Reading(
            "part of it is lost, and it is as in eq. (4.1)",
            RIGHT.cycle.mended_length("T+,N", HALVING),
            extraction_slip=True,
        ),
        Reading("exactly as extracted", Formula(cycle_as_extracted, CycleLength("T+,N"), on=HALVING)),
        printed=r"W=\left(\sum_{n=1}^NW_n+\sum_{n=1}^NZ_{n-1}\right)\chi_{(U_N>T)}+Z",
        why="As extracted, it lacks the case in which failure N comes before T.",
    ),
    geometric_count(
        "failure-count",
        "T",
        {"": HALVING},
        printed=noted(
            r"P(\eta=j)=P(W_1\le T,\dots,W_{\eta-1}\le T,W_\eta>T)=F^{j-1}(T)\,\overline{F}(T)",
            "the last form is from the sum that follows",
        ),
    ),
    geometric_count_mean("failure-count-mean", "T", {"": HALVING}, rests_on=("failure-count",)),
    Claim(
        "eq-4.1",
        "The mean length of a cycle under (T⁺,N), as a sum of expectations",
        *readings(by_eta(lambda each: each.cycle.mean_length), CycleLength("T+,N"), HALVING),
        rests_on=["cycle-T+"],
        printed=r"E(W)=E\left[\left(\sum_{n=1}^{\eta}W_n+\sum_{n=1}^{\eta}Z_{n-1}\right)\chi_{(U_N>T)}\right]"
        r"+E\left[\left(\sum_{n=1}^NW_n+\sum_{n=1}^{N-1}Z_n\right)\chi_{(U_N\le T)}\right]+E[Z]",
        why="η must include the failure at which the system is replaced, and so run from 1 to N.",
    ),
    Claim(
        "eq-4.2",
        "The operating time of a cycle that reaches failure N",
        *readings(with_either_f({"": eq_4_2}), steps.T_UP_FULL, HALVING),
        rests_on=["operating-mean"],
        mended=steps.T_UP_FULL.mended(HALVING),
        printed=UP_FULL + WITH_FACTOR,
        corrected=UP_FULL + r"\int_0^T u\,dF_N(u)",
        why=EXTRA_FACTOR,
    ),
    Claim(
        "eq-4.3",
        "The repair time of a cycle that reaches failure N",
        *readings(eq_4_3, steps.T_DOWN_FULL, MODELS),
        rests_on=["repair-mean"],
        printed=r"E\left[\sum_{n=1}^{N-1}Z_n\,\chi_{(U_N\le T)}\right]=" + _4_3,
    ),
    Claim(
        "eq-4.4",
        "The operating time of a cycle that ends at the first failure past T",
        *readings(with_either_f({"": eq_4_4}), by_eta(lambda each: each.up_cut), HALVING),
        rests_on=["failure-count-mean", "between"],
        derived=RIGHT.up_cut.mean,
        mended=RIGHT.up_cut.mended(HALVING),
        printed=_UP_CUT + _4_4,
        corrected=_UP_CUT + rf"\sum_{{n=1}}^N{W}F_{{n-1}}(T)-\int_0^Tu\,dF_N(u)",
        why="The sum already runs over the failures, and is multiplied by their mean number again. It also treats an "
        "operating time as independent of whether the total passes T.",
    ),
    Claim(
        "eq-4.5",
        "The repair time of a cycle that ends at the first failure past T",
        *readings(eq_4_5, by_eta(lambda each: each.down_cut), MODELS),
        rests_on=["repair-mean", "between"],
        printed=r"E\left[\sum_{n=1}^{\eta}Z_{n-1}\,\chi_{(U_N>T)}\right]=" + _4_5,
        why="It needs η to stop at the last failure before T, and eq. (4.1) needs η to go one further. No one reading "
        "suits both.",
    ),
    Claim(
        "length-T+",
        "The mean length of a cycle under (T⁺,N)",
        *readings(
            with_either_f({"": mean_length}), {_POLICY: CycleLength("T+,N"), _OWN: steps.past_t(0).cycle.length}, MODELS
        ),
        rests_on=["eq-4.1", "eq-4.2", "eq-4.3", "eq-4.4", "eq-4.5"],
        mended=RIGHT.cycle.mended_length("T+,N", HALVING),
        printed="E(W)=" + _LENGTH,
        corrected=in_shock_letters(right.length_typeset("T+")),
    ),
    Claim(
        "theorem-4.1",
        "The cost rate of (T⁺,N)",
        *readings(
            with_either_f(_THEOREM),
            {_POLICY: "T+,N", _OWN: steps.past_t(0).cycle.cost},
            MODELS,
        ),
        rests_on=["length-T+"],
        derived=lambda s: right.rate(s, eq_4_2(s) + eq_4_4(s), eq_4_3(s) + eq_4_5(s)),
        mended=RIGHT.cycle.mended_cost("T+,N", HALVING),
        printed=noted(
            rf"C(T^+,N)=\frac{{c{_4_5}-r{_4_4_TO_ETA}+c{_4_3}-r{WITH_FACTOR}+R}}{{{_LENGTH}}}", "overbars restored"
        ),
        corrected=in_shock_letters(right.cost_typeset("T+")),
        why="Its numerator also lacks the term cₚτ that the line before it has, which may have been lost in "
        "extraction. The upper limit η of one sum is taken as N − 1, as in eq. (4.4).",
    ),
]
