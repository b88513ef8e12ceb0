"""Minimal repair, and replacement at age T. It has a loop and a formula, so ``wearout validate`` can compare them."""

import wearout


@wearout.cycle
def periodic(c, life, repair, planned, *, T: float):
    while (age := c.draw_after(life, c.time)) <= T:
        c.up(age - c.time)
        c.pay(repair)
    c.up(T - c.time)
    c.pay(planned)


@periodic.formula
def cost_rate(life, repair, planned, *, T):
    return (planned + repair * (T / life.scale) ** life.shape) / T


MODEL = periodic(life=wearout.Weibull(3, scale=100), repair=60, planned=400)
