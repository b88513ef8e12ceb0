"""Partial-product operating and repair times, under policy N."""

from wearout.model import Constant, Costs, Exponential, Model, PartialProduct, Policy, Times
from wearout.validation._claims import Case, Claim, Paper
from wearout.validation._optimum import Optimum
from wearout.validation._papers._cells import PARTIAL_PRODUCT, by_n
from wearout.validation._tables import Table

# The paper fixes only the means, and the cost of policy N depends on nothing else.
MODEL = Model(
    Times(Exponential(40), PartialProduct(1.05)),
    Times(Exponential(15), PartialProduct(0.95)),
    Constant(10),
    costs=Costs(reward_rate=50, repair_rate=10, replacement=5000),
)

PAPER = Paper(
    "partial-product",
    [
        Claim("table-5.1", "the cost rates C(N) of the example", Table(MODEL, by_n(PARTIAL_PRODUCT))),
        Claim(
            "optimum",
            "N* = 5",
            Optimum(MODEL, "N=5", among=[Policy(n=n) for n in range(1, 41)]),
            rests_on=["table-5.1"],
        ),
    ],
    title="Partial Product Processes and Replacement Problem",
    authors="D. Babu, P. Govindaraju and U. Rizwan",
)

CASES = [Case("example", MODEL, n=6, t=180, u=70)]
