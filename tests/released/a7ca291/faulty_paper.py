"""Every kind of check, with some claims that must fail."""

from pathlib import Path

import wearout
from wearout.validation import (
    BetterThanN,
    Claim,
    CostRate,
    Expectation,
    Expression,
    Formula,
    Optimum,
    Paper,
    Reading,
    System,
    Table,
)

MODEL = wearout.load(Path(__file__).with_name("geometric.toml"))
SYSTEM = System("halving", MODEL, points=["T=120,N=3"], most_n=4, symbols={"a": 2.0})
UPTIME = Expectation(lambda w, s: w.L(s.N) * (w.L(s.N) <= s.T), exact=lambda s: s.partial_L(s.N), limit="T")


def cost(s, last):
    up, down = s.sum(1, s.N, lambda n: s.lam(1) / s.a ** (n - 1)), s.sum(1, last, s.mu)
    return (s.c * down + s.R) / (up + down)


def product(s):
    return s.sum(1, s.N, s.lam) * s.F(s.N)


PAPER = Paper(
    "faulty",
    [
        Claim(
            "step",
            "Uptime if N comes first",
            Formula(product, UPTIME, on=SYSTEM),
            printed=r"F_N(T) \sum_{n=1}^N \lambda_n",
            corrected=r"\int_0^T u \, dF_N(u)",
            mended=Formula(lambda s: s.capped_L(s.N) - s.T * (1 - s.F(s.N)), UPTIME, on=SYSTEM),
            why="The sum and the event are not independent.",
            also=["1a"],
        ),
        Claim(
            "bound",
            "A chance is at most 1",
            Formula(lambda s: 1.0, Expression(lambda s: s.F(s.N), limit="T"), on=SYSTEM, relation=">="),
        ),
        Claim(
            "two-readings",
            "The cost rate of N",
            Reading("N repairs", Formula(lambda s: cost(s, s.N), CostRate("N"), on=SYSTEM)),
            Reading("N - 1 repairs", Formula(lambda s: cost(s, s.N - 1), "N", on=SYSTEM), extraction_slip=True),
        ),
        Claim("wrong-table", "Cost rates", Table(MODEL, {"N=1": "3.000", "N=2": "3.500"})),
        Claim("wrong-optimum", "N* = 2", Optimum(MODEL, "N=2", among=["N=1", "N=2"]), rests_on=["wrong-table"]),
        Claim("no-dearer", "A second limit does no harm", BetterThanN("U-,N", on=MODEL)),
    ],
    title="A paper with faults",
)
