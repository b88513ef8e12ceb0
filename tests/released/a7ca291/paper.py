"""A template: copy it, put in your formulas, and run ``wearout validate my_paper.py``."""

from wearout import Constant, Costs, CumulativeShocks, Delay, Exponential, Gamma, Geometric, Model, Times
from wearout.validation import Claim, CycleLength, Formula, Optimum, Paper, Table

# A formula is a plain function of s, which holds the symbols at one test point. Stages count from 1.
#
#   s.N, s.T, s.U                    the cap on failures, and the limit
#   s.lam(n), s.mu(n), s.p(n)        mean operating time, mean repair time, chance that a shock is fatal
#   s.F(n), s.G(n)                   P(X1 + ... + Xn <= T), P(Y1 + ... + Yn <= U)
#   s.partial_L(n), s.partial_M(n)   the integrals of u dFn(u) and u dGn(u) up to the limit
#   s.r, s.c, s.cp                   the rates of reward, repair and replacement
#   s.R, s.cf, s.tau                 charge per replacement, charge per failure, mean replacement time
#   s.wait, s.cw                     mean delay before a repair, and its cost rate
#   s.sum(a, b, f)                   f(a) + ... + f(b), with both ends included


def uptime(s):
    return s.partial_L(s.N) + s.T * (1 - s.F(s.N))


def downtime(s):
    # Try s.F(n - 1) here, to see a claim fail.
    return s.sum(1, s.N - 1, lambda n: s.mu(n) * s.F(n))


def cycle_length(s):
    return uptime(s) + downtime(s) + s.tau


def cost_rate(s):
    return (s.c * downtime(s) - s.r * uptime(s) + s.cp * s.tau + s.R) / cycle_length(s)


# Your own system. For a scenario file beside this one: wearout.load(Path(__file__).with_name("scenario.toml")).
MODEL = Model(
    CumulativeShocks(interval=Exponential(10), damage=Gamma(2, mean=4), threshold=30, trend=Geometric(1.1)),
    repair=Times(Exponential(8), Geometric(0.85)),
    replacement=Constant(5),
    costs=Costs(reward_rate=12, repair_rate=20, replacement=2000),
    delay=Delay(Exponential(6), probability=0.5, cost_rate=3),
)


def cost_rate_with_delay(s):
    up, down, waiting = s.sum(1, s.N, s.lam), s.sum(1, s.N - 1, s.mu), (s.N - 1) * s.wait
    return (s.c * down + s.cw * waiting - s.r * up + s.R) / (up + down + waiting + s.tau)


PAPER = Paper(
    "my-paper",
    [
        # With no on=, a formula is tried on three general systems, with no delay and no charge per failure.
        Claim("eq-1", "The mean length of a cycle under (T,N)", Formula(cycle_length, CycleLength("T,N"))),
        # A bare policy means its cost rate. rests_on lets the report tell an inherited error from a new one.
        Claim("theorem-1", "The cost rate of (T,N)", Formula(cost_rate, "T,N"), rests_on=["eq-1"]),
        Claim("theorem-2", "The cost rate of N, with delays", Formula(cost_rate_with_delay, "N", on=MODEL)),
        # Printed values are strings, because their digits set the tolerance.
        Claim("table-1", "Some cost rates", Table(MODEL, {"N=4": "-2.6991", "N=6": "-3.4708", "N=8": "-3.2417"})),
        Claim("optimum", "N* = 6", Optimum(MODEL, "N=6"), rests_on=["table-1"]),
    ],
)
