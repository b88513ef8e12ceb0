"""Extreme shocks with quasi-renewal repairs, under policy (T,N)."""

from wearout.model import Costs, Exponential, ExtremeShocks, Gamma, Model, QuasiRenewal, Times, Weibull
from wearout.validation._claims import Case, Paper

# The paper has no example; these numbers are ours.
MODEL = Model(
    ExtremeShocks(Gamma(2, mean=10), Weibull(1.5, mean=10), threshold=20, trend=QuasiRenewal(0.9)),
    Times(Exponential(12), QuasiRenewal(1.15)),
    Exponential(10),
    costs=Costs(reward_rate=20, repair_rate=15, replacement=3000, replacement_rate=5),
)

PAPER = Paper(
    "quasi-renewal-shock",
    [],
    title="A Bivariate Replacement Policy for an Extreme Shock Maintenance Model Under Quasi Renewal Process",
    authors="U. Rizwan, P. Govindaraju and R. Usman Baig",
)

CASES = [Case("example", MODEL, n=7, t=300, u=60)]
