"""Extreme shocks with alpha-series repairs, under policy N."""

from functools import partial

from wearout.model import AlphaSeries, Constant, Costs, Exponential, ExtremeShocks, Model, Policy, QuasiRenewal, Times
from wearout.validation._claims import Case, Claim, Paper
from wearout.validation._lab import Floats
from wearout.validation._optimum import Optimum
from wearout.validation._papers._cells import ALPHA_SERIES_B, ALPHA_SERIES_C, by_n
from wearout.validation._tables import StageTable, Table


def _model(a: float, alpha: float) -> Model:
    return Model(
        ExtremeShocks(Exponential(10), Exponential(10), threshold=20, trend=QuasiRenewal(a)),
        Times(Exponential(10), AlphaSeries(alpha)),
        Constant(10),
        costs=Costs(reward_rate=10, repair_rate=6, replacement=6000),
    )


MODEL = _model(a=0.95, alpha=-0.98)
# The paper gives no numbers for its improving system; these are ours.
IMPROVING = _model(a=1.05, alpha=0.98)


def auxiliary(n: int, operating: Floats, repair: Floats, *, ahead: int) -> float:
    """B(N) with λ_(N+ahead): eq. (11) has λ_(N+1), and eq. (18) as printed has λ_N.

    Numerator and denominator are divided by N^α, which leaves B(N) a function of the stages' mean times alone.
    """
    costs, tau = MODEL.costs, MODEL.replacement.mean
    coming = operating[n - 1 + ahead]
    balance = repair[n - 1] * (operating[:n].sum() + tau) - coming * repair[: n - 1].sum()
    scale = (costs.repair_rate + costs.reward_rate) / (costs.replacement + costs.reward_rate * tau)
    return float(scale * balance / (coming + repair[n - 1]))


PAPER = Paper(
    "alpha-series-shock",
    [
        Claim("table-c", "the cost rates C(N) of the example", Table(MODEL, by_n(ALPHA_SERIES_C))),
        Claim(
            "table-b",
            "the auxiliary function B(N) of the example",
            StageTable(MODEL, partial(auxiliary, ahead=1), ALPHA_SERIES_B, reading="B(N) as eq. (11) defines it"),
            StageTable(MODEL, partial(auxiliary, ahead=0), ALPHA_SERIES_B, reading="B(N) as eq. (18) prints it"),
        ),
        Claim(
            "optimum",
            "N* = 14",
            Optimum(MODEL, "N=14", among=[Policy(n=n) for n in range(1, 201)]),
            rests_on=["table-c", "table-b"],
        ),
    ],
    title="Univariate Extreme Shock Maintenance Model for a Repairable System Under Alpha Series Process",
    authors="M. Sutha and A. Sridhar",
)

CASES = [Case("deteriorating", MODEL, n=14, t=600, u=700), Case("improving", IMPROVING, n=5, t=400, u=20)]
