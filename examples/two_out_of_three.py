"""Three units, of which two must work. Replace the system when it fails, or at age T; a failed unit costs extra."""

import math

import wearout


@wearout.cycle
def two_out_of_three(c, life, unit, planned, corrective, *, T: float = math.inf):
    first, second, _ = sorted([c.draw(life) for _ in range(3)])
    c.up(min(second, T))
    failed = (first <= T) + (second <= T)
    c.tally("failures", failed)
    c.pay(unit * failed + (corrective if failed == 2 else planned))
    return "failure" if failed == 2 else "age"


MODEL = two_out_of_three(life=wearout.Weibull(2, scale=100), unit=20, planned=100, corrective=600)
