"""A life that competes with shocks: a run of `run` severe shocks in a row is fatal too. Replace at age T."""

import math

import wearout


@wearout.cycle
def run_shocks(c, life, interval, severe, run, planned, corrective, *, T: float = math.inf):
    worn_out = c.draw(life)
    end, in_a_row = min(worn_out, T), 0
    while c.time + (gap := c.draw(interval)) < end:
        c.up(gap)
        c.tally("shocks")
        in_a_row = in_a_row + 1 if c.chance(severe) else 0
        if in_a_row == run:
            c.pay(corrective)
            return "shocks"
    c.up(end - c.time)
    c.pay(corrective if worn_out <= T else planned)
    return "wear" if worn_out <= T else "age"


MODEL = run_shocks(
    life=wearout.Weibull(3, scale=100), interval=wearout.Exponential(5), severe=0.3, run=3, planned=100, corrective=600
)
