"""Writes pump-log.csv: a SIMULATED failure log of six pumps, for trying ``wearout fit``. No real pump is in it.

python examples/simulate_pump_log.py > examples/pump-log.csv
"""

from datetime import datetime, timedelta

import numpy as np

SHAPE, SCALE_DAYS, RATIO = 2.0, 120.0, 1.12  # Operating times: Weibull, with a geometric trend.
SIGMA, MEDIAN_HOURS, REPAIR_RATIO = 0.5, 20.0, 0.92  # Repairs: lognormal, with a geometric trend.
REPLACED_AT = 12
FIRST_START, LAST_DAY = datetime(2021, 1, 4, 8), datetime(2024, 12, 31)


def history(random, now):
    yield now, "start", ""
    n = 0
    while (now := now + timedelta(days=SCALE_DAYS * random.weibull(SHAPE) / RATIO**n)) < LAST_DAY:
        hours = round(MEDIAN_HOURS * random.lognormal(0, SIGMA) / REPAIR_RATIO**n, 1)
        n = (n + 1) % REPLACED_AT
        if n:
            yield now, "failure", hours
            now += timedelta(hours=hours)
        else:
            yield now, "failure", ""
            yield now, "replacement", ""
    yield LAST_DAY, "end", ""


def main():
    random = np.random.default_rng(1)
    print("# Simulated by simulate_pump_log.py. These are not real pumps.")
    print("pump,date,event,repair_hours")
    for pump in range(6):
        for when, event, hours in history(random, FIRST_START + timedelta(days=120 * pump)):
            print(f"P{pump + 1},{when:%Y-%m-%d %H:%M},{event},{hours}")


if __name__ == "__main__":
    main()
