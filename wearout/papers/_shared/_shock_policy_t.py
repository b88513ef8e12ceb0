"""Section 3 of the two bivariate shock papers, which differ there only in their repair means and thresholds.

Their Wₙ and Zₙ are our Xₙ and Yₙ, and their Uₙ and Vₙ our Lₙ and Mₙ. Their λ is ``s.interval``.
"""

from collections.abc import Callable
from dataclasses import dataclass

from wearout.papers._shared import _steps as steps
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._readings import Models, bar, noted, readings, with_and_without_marks
from wearout.papers._shared._shocks import SHOCKS, Chance, geometric_law, in_shock_letters, with_either_f
from wearout.validation import Claim, CycleLength, Formula, Symbols, System

EXTRA_FACTOR = (
    "Given that the operating times add up to u, their sum is u. The step multiplies u by the sum's mean as well, "
    "which gives a time squared."
)
UP_FULL = r"E\left[\sum_{n=1}^N W_n\,\chi_{(U_N\le T)}\right]="
WITH_FACTOR = r"\sum_{n=1}^N\frac{\lambda}{p_n}\int_0^T u\,dF_N(u)"


def extra_factor(s: Symbols) -> float:
    """Σ λ/pₙ ∫ u dF_N(u)."""
    return s.sum(1, s.N, lambda n: s.interval / s.p(n)) * s.partial_L(s.N)


@dataclass(frozen=True)
class PolicyT:
    """``z(s, n)`` is the paper's E Zₙ, and ``z_typeset`` its LaTeX; ``p`` is its pₙ."""

    models: Models
    p: Chance
    z: Callable[[Symbols, int], float]
    z_typeset: str

    @property
    def systems(self) -> list[System]:
        return next(iter(self.models.values()))

    def repairs_full(self, s: Symbols) -> float:
        return s.sum(1, s.N - 1, lambda n: self.z(s, n)) * s.F(s.N)

    def repairs_cut(self, s: Symbols) -> float:
        return s.sum(1, s.N - 1, lambda n: self.z(s, n) * (s.F(n) - s.F(s.N)))

    def eq_3_1(self, s: Symbols, restored: bool = True) -> float:
        repairs = s.sum(1, s.N - 1, lambda n: s.F(n) * self.z(s, n))
        return s.T * bar(s.F(s.N), restored) + repairs + extra_factor(s) + s.tau

    def theorem_3_1(self, s: Symbols, restored: bool = True) -> float:
        repairs = s.sum(1, s.N - 1, lambda n: s.F(n) * self.z(s, n))
        cost = s.c * repairs + s.cp * s.tau + s.R - s.r * s.T * bar(s.F(s.N), restored) - s.r * extra_factor(s)
        return cost / self.eq_3_1(s, restored)

    def _from_steps(self, s: Symbols) -> tuple[float, float]:
        return extra_factor(s) + s.T * (1 - s.F(s.N)), self.repairs_full(s) + self.repairs_cut(s)

    def stage_claims(self) -> list[Claim]:
        return [
            Claim(
                "shock-count",
                "The number of shocks in a stage is geometric",
                *geometric_law(self.p, self.systems),
                printed=r"P\{L_n=k\}=p_nq_n^{k-1}",
            ),
            Claim(
                "shock-mean",
                "The mean number of shocks in a stage",
                Formula(lambda s: 1 / self.p(s, s.N), SHOCKS, on=self.systems),
                rests_on=["shock-count"],
                printed=r"E(L_n)=\frac{1}{p_n}",
            ),
            Claim(
                "operating-mean",
                "The mean operating time",
                Formula(lambda s: s.interval / self.p(s, s.N), steps.OPERATING_MEAN, on=self.systems),
                rests_on=["shock-mean"],
                printed=r"E(W_n)=\frac{\lambda}{p_n}",
            ),
        ]

    def step_claims(self) -> list[Claim]:
        return [
            Claim(
                "between",
                "The chance that T falls between failures n and N",
                *readings(with_either_f({"": steps.T_BETWEEN.mean}), steps.T_BETWEEN, self.systems),
                printed=r"P(U_n\le T<U_N)=F_n(T)-F_N(T)",
                why="Fₙ is defined as the distribution of the n-th operating time, but is used as that of the total.",
            ),
            Claim(
                "cycle-T",
                "The length W of a cycle under (T,N)",
                steps.T_CYCLE.mended_length("T,N", self.systems),
                printed=r"W=\left(T+\sum_{n=1}^{\eta}Z_n\right)\chi_{(U_N>T)}"
                r"+\left(\sum_{n=1}^NW_n+\sum_{n=1}^{N-1}Z_n\right)\chi_{(U_N\le T)}+Z",
            ),
            Claim(
                "step-T-limit",
                "The operating time of a cycle that T cuts short",
                Formula(lambda s: s.T * (1 - s.F(s.N)), steps.T_LIMIT.quantity, on=self.systems),
                printed=r"E[T\chi_{(U_N>T)}]=T\overline{F}_N(T)",
            ),
            Claim(
                "step-T-repairs-cut",
                "The repair time of a cycle that T cuts short",
                *readings(self.repairs_cut, steps.T_DOWN_CUT, self.models),
                rests_on=["repair-mean", "between"],
                printed=r"E\left[\sum_{n=1}^{\eta}Z_n\,\chi_{(U_N>T)}\right]="
                rf"\sum_{{n=1}}^{{N-1}}{self.z_typeset}[F_n(T)-F_N(T)]",
            ),
            Claim(
                "step-T-uptime",
                "The operating time of a cycle that reaches failure N",
                *readings(with_either_f({"": extra_factor}), steps.T_UP_FULL, self.systems),
                rests_on=["operating-mean"],
                mended=steps.T_UP_FULL.mended(self.systems),
                printed=UP_FULL + WITH_FACTOR,
                corrected=UP_FULL + r"\int_0^T u\,dF_N(u)",
                why=EXTRA_FACTOR,
            ),
            Claim(
                "step-T-repairs",
                "The repair time of a cycle that reaches failure N",
                *readings(self.repairs_full, steps.T_DOWN_FULL, self.models),
                rests_on=["repair-mean"],
                printed=r"E\left[\sum_{n=1}^{N-1}Z_n\,\chi_{(U_N\le T)}\right]="
                rf"\sum_{{n=1}}^{{N-1}}{self.z_typeset}F_N(T)",
            ),
            Claim(
                "eq-3.1",
                "The mean length of a cycle under (T,N)",
                *readings(with_either_f({"": self.eq_3_1}), CycleLength("T,N"), self.models),
                rests_on=["cycle-T", "step-T-limit", "step-T-repairs-cut", "step-T-uptime", "step-T-repairs"],
                derived=lambda s: sum(self._from_steps(s)) + s.tau,
                mended=steps.T_CYCLE.mended_length("T,N", self.systems),
                printed=f"E(W)={self._length_typeset()}",
                corrected=in_shock_letters(right.length_typeset("T")),
            ),
        ]

    def theorem(self, *, overbars_lost: bool) -> Claim:
        formulas = with_and_without_marks(self.theorem_3_1) if overbars_lost else {"": self.theorem_3_1}
        printed = (
            rf"C(T,N)=\frac{{c\sum_{{n=1}}^{{N-1}}{self.z_typeset}F_n(T)+c_p\tau+R-rT\overline{{F}}_N(T)"
            rf"-r{WITH_FACTOR}}}{{{self._length_typeset()}}}"
        )
        return Claim(
            "theorem-3.1",
            "The cost rate of (T,N)",
            *readings(with_either_f(formulas), "T,N", self.models),
            rests_on=["eq-3.1", "eq-3.2"],
            derived=lambda s: right.rate(s, *self._from_steps(s)),
            mended=steps.T_CYCLE.mended_cost("T,N", self.systems),
            printed=noted(printed, "overbars restored") if overbars_lost else printed,
            corrected=in_shock_letters(right.cost_typeset("T")),
        )

    def _length_typeset(self) -> str:
        return rf"T\overline{{F}}_N(T)+\sum_{{n=1}}^{{N-1}}{self.z_typeset}F_n(T)+{WITH_FACTOR}+\tau"


def eq_3_2_typeset(last: str) -> str:
    return (
        rf"C(T,N)=\frac{{E\left\{{\left(c\sum_{{n=1}}^{{{last}}}Z_n-rT\right)\chi_{{(U_N>T)}}\right\}}+c_pE(Z)"
        r"+E\left\{\left(c\sum_{n=1}^{N-1}Z_n-r\sum_{n=1}^NW_n\right)\chi_{(U_N\le T)}\right\}+R}{E(W)}"
    )
