"""Wear grows as a gamma process, and is seen only at inspections, every T. Replace when it has passed Z.

Past the threshold the unit has failed, which the next inspection finds.
"""

import wearout


@wearout.cycle
def gamma_wear(c, shape_rate, scale, threshold, inspection, planned, corrective, *, T: float, Z: float):
    wear = 0.0
    while wear <= min(Z, threshold):
        wear += c.draw(wearout.Gamma(shape_rate * T, scale=scale))
        c.up(T)
        c.pay(inspection)
        c.tally("inspections")
    c.pay(corrective if wear > threshold else planned)
    return "failure" if wear > threshold else "control limit"


MODEL = gamma_wear(shape_rate=0.5, scale=2, threshold=40, inspection=5, planned=100, corrective=500)
