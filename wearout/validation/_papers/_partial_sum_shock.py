"""Extreme shocks with partial-sum repairs, under the four bivariate policies."""

from wearout.model import Constant, Costs, Exponential, ExtremeShocks, Model, PartialSum, QuasiRenewal, Times
from wearout.validation._claims import Case, Paper

# The paper has no example; these numbers are ours, with beta0 = 0.5 and M = 5.
MODEL = Model(
    ExtremeShocks(Exponential(10), Exponential(10), threshold=2.5, trend=QuasiRenewal(2)),
    Times(Exponential(12), PartialSum(0.5)),
    Constant(10),
    costs=Costs(reward_rate=20, repair_rate=15, replacement=3000, replacement_rate=5),
)

PAPER = Paper(
    "partial-sum-shock",
    [],
    title="A Bivariate Replacement Policy for an Extreme Shock Maintenance Model under Partial Sum Process",
    authors="I. Ashwini, Zahiruddeen and U. Rizwan",
)

CASES = [Case("example", MODEL, n=5, t=60, u=40)]
