"""Three working and two failure states, under the four bivariate policies."""

from dataclasses import replace

from wearout.model import Constant, Costs, Exponential, Model, Multistate, Policy, QuasiRenewal, Times
from wearout.validation._claims import Case, Claim, Paper
from wearout.validation._optimum import Optimum
from wearout.validation._papers._cells import MULTISTATE_1, MULTISTATE_2, by_limit_and_n
from wearout.validation._tables import Table

_WORKING = Multistate(probabilities=[0.312, 0.329, 0.359], ratios=[1.016, 1.021, 1.026])
_FAILED = Multistate(probabilities=[0.48, 0.52], ratios=[0.94, 0.91])
_COSTS = Costs(reward_rate=6, repair_rate=50, replacement=6000, replacement_rate=4)


def _independent(states: Multistate) -> QuasiRenewal:
    """The quasi-renewal process whose factor is α of eq. (3), or β of eq. (5)."""
    return QuasiRenewal(sum(p / a for p, a in zip(states.probabilities, states.ratios, strict=True)))


def _model(working: Multistate | QuasiRenewal, failed: Multistate | QuasiRenewal, costs: Costs = _COSTS) -> Model:
    return Model(Times(Exponential(90), working), Times(Exponential(32), failed), Constant(13), costs=costs)


MODEL = _model(_WORKING, _FAILED)
INDEPENDENT = _model(_independent(_WORKING), _independent(_FAILED))
READINGS = {
    "the multistate model of section 3": MODEL,
    "independent quasi-renewal periods, as in A3 and A4": INDEPENDENT,
    "independent periods, with R and C swapped": _model(
        _independent(_WORKING), _independent(_FAILED), replace(_COSTS, reward_rate=50, repair_rate=6)
    ),
}


def _table_and_optimum(table: str, cells: dict[Policy, str], optimum: Policy) -> list[Claim]:
    kind = optimum.kind
    # Policy N belongs to every bivariate family: it is the one with no limit.
    rivals = [*cells, *(Policy(n=n) for n in range(1, 41))]
    return [
        Claim(
            table,
            f"the cost rates C({kind},N) of the example",
            *(Table(model, cells, reading=name) for name, model in READINGS.items()),
        ),
        Claim(
            f"optimum-{kind},N",
            f"({kind},N)* = ({optimum.limit:g}, {optimum.n})",
            *(Optimum(model, optimum, among=rivals, reading=name) for name, model in READINGS.items()),
            rests_on=[table],
        ),
    ]


PAPER = Paper(
    "multistate",
    [
        *_table_and_optimum("table-1", by_limit_and_n("T", (5, 10, 15, 20), MULTISTATE_1), Policy("T", 220, 15)),
        *_table_and_optimum("table-2", by_limit_and_n("U", (10, 15, 20), MULTISTATE_2), Policy("U", 70, 15)),
    ],
    title="Bivariate Maintenance Models for Multistate Degenerative Systems Under Quasi Renewal Process",
    authors="U. Rizwan, Syed Tahir Hussainy and N. Nandakumar",
)

CASES = [Case("multistate", MODEL, n=5, t=400, u=150), Case("independent", INDEPENDENT, n=5, t=400, u=150)]
