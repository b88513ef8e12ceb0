"""Policy (U⁻,N)."""

from wearout.papers._partial_sum_shock._model import HALVING, MODELS, Z_LAGGED, W, Z, w, z, z_lagged
from wearout.papers._partial_sum_shock._section_5 import NOT_INDEPENDENT
from wearout.papers._shared import _steps as steps
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._readings import (
    BEFORE_U_COSTS,
    BEFORE_U_CYCLES,
    BEFORE_U_LENGTHS,
    NEEDS_ETA_BELOW_N,
    NEEDS_ETA_TO_N,
    UP_CUT_BY_U,
    bar,
    by_cases,
    geometric_count,
    geometric_count_mean,
    noted,
    readings,
    with_and_without_marks,
)
from wearout.papers._shared._shocks import in_shock_letters
from wearout.validation import Claim, CycleLength, Symbols

RIGHT = steps.RIGHT_BY_U
_PRINTED = steps.by_u(0, 1)


def eq_6_2(s: Symbols) -> float:
    return s.sum(1, s.N, lambda n: w(s, n)) * s.partial_M(s.N)


def eq_6_3(s: Symbols) -> float:
    return s.sum(1, s.N - 1, lambda n: z(s, n)) * s.G(s.N)


def eq_6_4(s: Symbols) -> float:
    return s.sum(1, s.N - 1, lambda n: w(s, n) * (s.G(n - 1) - s.G(s.N)))


def eq_6_5(s: Symbols, restored: bool = True) -> float:
    return s.G(1) / bar(s.G(1), restored) * s.sum(2, s.N - 1, lambda n: z_lagged(s, n) * (s.G(n) - s.G(s.N)))


def mean_length(s: Symbols) -> float:
    return eq_6_2(s) + eq_6_3(s) + s.tau + eq_6_4(s) + eq_6_5(s)


def theorem_6_1(s: Symbols, restored: bool = True) -> float:
    full = s.sum(1, s.N - 1, lambda n: w(s, n)) * s.partial_M(s.N)
    cut = s.sum(1, s.N, lambda n: w(s, n) * (s.G(n - 1) - s.G(s.N)))
    cost = s.c * eq_6_5(s, restored) - s.r * eq_6_4(s) + s.c * eq_6_3(s) - s.r * full + s.cp * s.tau + s.R
    return cost / (full + eq_6_3(s) + cut + eq_6_5(s, restored) + s.tau)


def _full(last: str) -> str:
    return rf"\sum_{{n=1}}^{{{last}}}{W}\int_0^Uu\,dG_N(u)"


def _cut(last: str) -> str:
    return rf"\sum_{{n=1}}^{{{last}}}{W}[G_{{n-1}}(U)-G_N(U)]"


_6_3 = rf"\sum_{{n=1}}^{{N-1}}{Z}G_N(U)"
_6_5 = rf"\dfrac{{G(U)}}{{\overline{{G}}(U)}}\sum_{{n=2}}^{{N-1}}{Z_LAGGED}[G_n(U)-G_N(U)]"
_UP = r"E\left[\sum_{n=1}^NW_n\,\chi_{(V_N\le U)}\right]="
_DOWN = r"E\left[\sum_{n=1}^{N-1}Z_n\,\chi_{(V_N\le U)}\right]="
_DOWN_CUT = r"E\left[\sum_{n=1}^{\eta}Z_n\,\chi_{(V_N>U)}\right]="

CLAIMS = [
    geometric_count("repair-count", "U", {"": HALVING}, printed=r"P(\eta=j)=G^{j-1}(U)\,\overline{G}(U)"),
    geometric_count_mean("repair-count-mean", "U", {"": HALVING}, rests_on=("repair-count",)),
    Claim(
        "eq-6.1",
        "The length of a cycle under (U⁻,N), and its mean as a sum of expectations",
        *readings(BEFORE_U_CYCLES, CycleLength("U-,N"), HALVING),
        printed=r"E(W)=E\left[\left(\sum_{n=1}^{\eta}W_n+\sum_{n=0}^{v}Z_n\right)\chi_{(V_N>U)}"
        r"+\left(\sum_{n=1}^NW_n+\sum_{n=1}^{N-1}Z_n\right)\chi_{(V_N\le U)}\right]+E[Z]",
        why=NEEDS_ETA_TO_N,
    ),
    Claim(
        "eq-6.2",
        "The operating time of a cycle that reaches failure N",
        *readings(eq_6_2, by_cases(lambda each: each.up_full, eta=False), HALVING),
        rests_on=["operating-mean"],
        mended=_PRINTED.up_full.mended(HALVING),
        printed=_UP + _full("N"),
        corrected=_UP + rf"\sum_{{n=1}}^N{W}G_N(U)",
        why="The integrand has an extra factor u, which gives a time squared. Eq. (5.5) has it right.",
    ),
    Claim(
        "eq-6.3",
        "The repair time of a cycle that reaches failure N",
        *readings(eq_6_3, by_cases(lambda each: each.down_full, eta=False), MODELS),
        mended=_PRINTED.down_full.mended(HALVING),
        printed=_DOWN + _6_3,
        corrected=_DOWN + r"\int_0^Uu\,dG_N(u)-E[Z_N;V_N\le U]",
        why=NOT_INDEPENDENT,
    ),
    Claim(
        "eq-6.4",
        "The operating time of a cycle that U cuts short",
        *readings(eq_6_4, UP_CUT_BY_U, HALVING),
        rests_on=["operating-mean"],
        printed=r"E\left[\sum_{n=1}^{\eta}W_n\,\chi_{(V_N>U)}\right]=" + _cut("N-1"),
        why=NEEDS_ETA_BELOW_N,
    ),
    Claim(
        "eq-6.5",
        "The repair time of a cycle that U cuts short",
        *readings(
            eq_6_5,
            by_cases(lambda each: each.down_to_eta)
            | {"η stands for v, and cases split by N − 1 repairs": RIGHT.down_cut},
            MODELS,
        ),
        rests_on=["repair-count-mean"],
        derived=_PRINTED.down_cut.mean,
        mended=_PRINTED.down_cut.mended(HALVING),
        printed=_DOWN_CUT + _6_5,
        corrected=_DOWN_CUT.replace(r"\eta", "v") + r"\sum_{n=1}^NE[Z_n;V_n\le U]-\int_0^Uu\,dG_N(u)",
        why="The sum already runs over the repairs, and is multiplied by their mean number again. It also treats a "
        "repair time as independent of whether the total passes U.",
    ),
    Claim(
        "length-U-",
        "The mean length of a cycle under (U⁻,N)",
        *readings(mean_length, BEFORE_U_LENGTHS, MODELS),
        rests_on=["eq-6.1", "eq-6.2", "eq-6.3", "eq-6.4", "eq-6.5"],
        mended=RIGHT.before_repair.mended_length("U-,N", HALVING),
        printed=rf"E(W)={_full('N')}+{_6_3}+\tau+{_cut('N-1')}+{_6_5}",
        corrected=in_shock_letters(right.length_typeset("U-")),
    ),
    Claim(
        "theorem-6.1",
        "The cost rate of (U⁻,N)",
        *readings(with_and_without_marks(theorem_6_1), BEFORE_U_COSTS, MODELS),
        rests_on=["length-U-"],
        derived=lambda s: right.rate(s, eq_6_2(s) + eq_6_4(s), eq_6_3(s) + eq_6_5(s)),
        mended=RIGHT.before_repair.mended_cost("U-,N", HALVING),
        printed=noted(
            rf"C(U^-,N)=\frac{{c{_6_5}-r{_cut('N-1')}+c{_6_3}-r{_full('N-1')}+c_p\tau+R}}"
            rf"{{{_full('N-1')}+{_6_3}+{_cut('N')}+{_6_5}+\tau}}",
            "overbars restored",
        ),
        corrected=in_shock_letters(right.cost_typeset("U-")),
        why="Beside what it inherits, three sums over λ/pₙ have other upper limits than in eqs. (6.2) and (6.4). "
        "Those may be slips of extraction, though the line before the theorem has one of them too.",
    ),
]
