"""Section 5: the numerical example."""

from math import exp

from wearout import Costs, Exponential, Geometric, Model, Policy, Times, WearoutError
from wearout.papers._multistate import _hypoexponential as sums
from wearout.papers._multistate._model import (
    EXPONENTIAL,
    FAILED,
    FIRST,
    INDEPENDENT,
    MODELS,
    MU_IS_FIRST,
    MU_IS_V,
    example,
    in_its_letters,
    mean_factor,
    x,
)
from wearout.papers._multistate._periods import ALPHA, BETA
from wearout.papers._multistate._policies_u import theorem_4_4
from wearout.papers._shared import _steps as steps
from wearout.papers._shared import _true_formulas as right
from wearout.papers._shared._cells import MULTISTATE_1, MULTISTATE_2, by_limit_and_n
from wearout.papers._shared._readings import LITERAL, RESTORED, lost_bracket, noted, readings
from wearout.validation import Claim, Expectation, Formula, Optimum, Reading, Symbols, System, Table

STATES = MODELS[MU_IS_V][0]
EXAMPLES = {
    MU_IS_V: STATES,
    MU_IS_FIRST: example(MU_IS_FIRST, mu=32 / mean_factor(FAILED)),
    INDEPENDENT: FIRST[0],
    "independent periods, with R and C swapped": example(INDEPENDENT, swapped=True),
}
NEAR_RENEWAL = System(
    "rates a ten-thousandth apart",
    Model(Times(Exponential(50), Geometric(1.0001)), Exponential(5), costs=Costs(replacement=9000)),
    points=["T=2900,N=60"],
    most_n=6,
    symbols={"a": 1.0001},
)


def stage_law(s: Symbols) -> float:
    return 1 - exp(-(s.a ** (s.N - 1)) * s.T / s.lam(1))


def F(s: Symbols, n: int) -> float:
    return sums.distribution(s.a, s.lam(1), s.T, n)


def G(s: Symbols, n: int) -> float:
    return sums.distribution(s.b, s.m, s.U, n)


def eq_14(s: Symbols) -> float:
    R, C, B = s.r, s.c, s.R
    repairs = s.sum(1, s.N - 1, lambda n: s.m / s.b ** (n - 1) * F(s, n))
    uptime = sums.capped(s.a, s.lam(1), s.T, s.N)
    return (C * repairs - R * uptime + s.cp * s.tau + B) / (uptime + repairs + s.tau)


def eq_15(s: Symbols, restored: bool = True) -> float:
    """With the i that no sum binds taken as the outer index, and the denominator's stray n as N."""
    R, C, B = s.r, s.c, s.R
    repairs = sums.capped(s.b, s.m, s.U, s.N - 1)
    earlier, last = s.sum(1, s.N - 1, lambda n: x(s, n) * G(s, n)), x(s, s.N) * G(s, s.N)
    cost = C * repairs - R * earlier + (-R if restored else 1) * last + s.cp * s.tau + B
    return cost / (earlier + last + repairs + s.tau)


def eq_15_literally(s: Symbols) -> float:
    raise WearoutError("its sums run over n, but their terms have an index i that nothing binds")


def eq_15_mended(s: Symbols) -> float:
    uptime = s.sum(1, s.N, lambda n: x(s, n) * (G(s, n - 1) if n > 1 else 1))
    return right.rate(s, uptime, sums.capped(s.b, s.m, s.U, s.N - 1))


def _density(name: str, rates: bool, lag: int) -> Reading:
    def printed(s: Symbols) -> float:
        return sums.integrated_density(lambda i: 1 / s.lam(i) if rates else s.lam(i), s.T, s.N, lag=lag)

    formula = Formula(printed, TOTAL_WITHIN, on=EXPONENTIAL, where=lambda s: s.N <= 6)
    return Reading(name, formula, extraction_slip=lag == 0)


def _table_and_optimum(
    id: str, cells: dict[Policy, str], best: Policy, formulas: dict[str, right.Function]
) -> list[Claim]:
    kind = best.kind
    return [
        Claim(
            id,
            f"The {len(cells)} values of C({kind},N)",
            *(
                Reading(
                    name, Table(on, cells, sources=formulas if name == INDEPENDENT else dict([*formulas.items()][:1]))
                )
                for name, on in EXAMPLES.items()
            ),
            why=f"The values follow neither the model nor the paper's own {next(iter(formulas))}. A system that never "
            "stopped and cost nothing would have the cost rate −R.",
        ),
        Claim(
            f"optimum-{kind},N",
            f"({kind},N)* = ({best.limit:g}, {best.n}), among the policies of its table",
            *(Reading(name, Optimum(on, best, among=cells)) for name, on in EXAMPLES.items()),
            rests_on=[id],
        ),
    ]


TOTAL_WITHIN = Expectation(lambda w, s: w.L(s.N) <= s.T, exact=lambda s: s.F(s.N), limit="T", name="P(Lₙ ≤ T)")
ONE_WITHIN = Expectation(lambda w, s: w.X(s.N) <= s.T, exact=lambda s: s.stage(s.N).F(1), limit="T", name="P(Xₙ ≤ T)")


def _weight(last: str) -> str:
    return rf"\left[\prod_{{j\ne i}}^{last}\frac{{a^{{j-1}}}}{{a^{{j-1}}-a^{{i-1}}}}\right]"


_ABRIDGED = "partial fractions abridged"
_UP_14 = rf"\sum_{{i=1}}^N{_weight('N')}\alpha^{{i-1}}\lambda(1-e^{{-a^{{i-1}}T/\lambda}})"
_DOWN_14 = r"\sum_{n=1}^{N-1}\frac{\mu}{b^{n-1}}F_n(T)"
_UP_15 = r"\sum_{n=1}^{N-1}\alpha^{n-1}\lambda G_n(U)+\alpha^{N-1}\lambda G_N(U)"
_DOWN_15 = r"\int_0^U\overline{G}_{N-1}(u)\,du"

CLAIMS = [
    Claim("example-alpha", "α = 0.9792", Table(STATES, {1: "0.9792"}, of=ALPHA), rests_on=["eq-3"]),
    Claim("example-beta", "β = 1.0821", Table(STATES, {1: "1.0821"}, of=BETA), rests_on=["eq-5"]),
    Claim(
        "stage-law",
        "The exponential distribution of an operating time",
        *readings(
            stage_law,
            {"Fₙ is the law of Xₙ here": ONE_WITHIN, "Fₙ is the law of Lₙ, as in A6": TOTAL_WITHIN},
            EXPONENTIAL,
        ),
        printed=r"F_n(T)=1-\exp\left(-\frac{a^{n-1}T}{\lambda}\right)",
    ),
    Claim(
        "hypoexponential-density",
        "The density of a sum of exponential times, tested through its integral",
        _density("λᵢ are rates, and the differences are λᵢ − λⱼ", rates=True, lag=0),
        _density("λᵢ are means, as stated, and the differences are λᵢ − λⱼ", rates=False, lag=0),
        _density(LITERAL, rates=False, lag=1),
        printed=r"f_n(t)=(-1)^{n-1}\lambda_1\cdots\lambda_n\sum_{i=1}^n"
        r"\frac{\exp(-\lambda_it)}{\prod_{j\ne i}(\lambda_{i-1}-\lambda_{j-1})}",
        why="It takes both changes to give the standard formula: the text calls the λᵢ means, and the printed "
        "subscripts need a λ₀ that is not defined.",
    ),
    Claim(
        "hypoexponential",
        "The distribution of a sum of exponential operating times",
        Reading(INDEPENDENT, Formula(lambda s: F(s, s.N), TOTAL_WITHIN, on=[*EXPONENTIAL, NEAR_RENEWAL])),
        Reading(
            "evaluated in double precision, with close rates",
            Formula(
                lambda s: sums.distribution_in_doubles(1.0001, 50, s.T, s.N),
                TOTAL_WITHIN,
                on=NEAR_RENEWAL,
                where=lambda s: s.N == 60,
                units=False,
            ),
        ),
        printed=rf"F_n(T)=1-\sum_{{i=1}}^n{_weight('n')}e^{{-a^{{i-1}}T/\lambda}}",
        why="The formula is right, but its terms are huge and cancel, so with close rates floating point loses every "
        "digit. It does not apply to the multistate model, whose periods are dependent.",
    ),
    Claim(
        "eq-14",
        "C(T,N), with exponential operating times",
        Reading(INDEPENDENT, Formula(eq_14, "T,N", on=EXPONENTIAL)),
        Reading(MU_IS_V, Formula(eq_14, "T,N", on=STATES)),
        rests_on=["theorem-4.2", "hypoexponential"],
        printed=noted(rf"C(T,N)=\frac{{C{_DOWN_14}-R{_UP_14}+c_p\tau+B}}{{{_UP_14}+{_DOWN_14}+\tau}}", _ABRIDGED),
        why="Its partial fractions need independent periods, which the multistate model does not have.",
    ),
    *_table_and_optimum(
        "table-1",
        by_limit_and_n("T", (5, 10, 15, 20), MULTISTATE_1),
        Policy("T", 220, 15),
        {"eq. (14)": eq_14},
    ),
    Claim(
        "eq-15",
        "C(U,N), with exponential repair times",
        *readings(
            {f"{RESTORED}; indices matched": eq_15, "indices matched": lambda s: eq_15(s, restored=False)},
            {"the policy as described": "U,N", "the cycle W as printed": steps.by_u(0, 1).mid_repair.cost},
            {INDEPENDENT: EXPONENTIAL, MU_IS_V: [STATES]},
        ),
        Reading(LITERAL, Formula(eq_15_literally, "U,N", on=EXPONENTIAL)),
        rests_on=["theorem-4.4", "hypoexponential"],
        derived=theorem_4_4,
        mended=Formula(eq_15_mended, "U,N", on=EXPONENTIAL),
        printed=noted(rf"C(U,N)=\frac{{C{_DOWN_15}-R{_UP_15}+c_p\tau+B}}{{{_UP_15}+{_DOWN_15}+\tau}}", _ABRIDGED),
        corrected=in_its_letters(right.cost_typeset("U")),
        why="It is not eq. (9) written out. With its indices i and n matched, it has the right repair time, but "
        "weights operating time n by Gₙ where Gₙ₋₁ belongs. " + lost_bracket("R"),
    ),
    *_table_and_optimum(
        "table-2",
        by_limit_and_n("U", (10, 15, 20), MULTISTATE_2),
        Policy("U", 70, 15),
        {"eq. (15)": eq_15, "Theorem 4.4": theorem_4_4},
    ),
]
