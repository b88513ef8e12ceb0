"""A spare is ordered at age T, or at a failure before that, and is fitted as soon as it arrives."""

import wearout


@wearout.cycle
def spare_ordering(c, life, lead_time, regular, emergency, shortage_rate, *, T: float):
    failure = c.draw(life)
    c.up(min(failure, T))
    c.pay(emergency if failure <= T else regular)
    arrival = c.time + c.draw(lead_time)
    c.up(min(failure, arrival) - c.time)
    c.down(arrival - c.time, shortage_rate, name="shortage")
    return "failure" if failure <= arrival else "arrival"


MODEL = spare_ordering(
    life=wearout.Weibull(3, scale=100), lead_time=wearout.Uniform(5, 15), regular=100, emergency=250, shortage_rate=30
)
