"""Periodic replacement with minimal repair, as a user would write it."""


def periodic(c, life, repair, planned, *, T: float):
    while (age := c.draw_after(life, c.time)) <= T:
        c.up(age - c.time)
        c.pay(repair)
    c.up(T - c.time)
    c.pay(planned)
