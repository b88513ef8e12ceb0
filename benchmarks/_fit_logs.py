"""Simulated logs of Weibull units with a virtual age, under each kind of observation. Nothing here uses wearout."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

SHAPE, SCALE = 2.5, 100.0


class Study(NamedTuple):
    log: Callable[[np.random.Generator], pd.DataFrame]
    trend: str
    truth: dict[str, float]
    options: dict[str, Any] = {}  # noqa: RUF012
    base: str = "weibull"


def history(
    random: np.random.Generator, until: float, kijima: int = 1, q: float = 1, every: float = np.inf, kept: float = 1
) -> list[tuple[float, str]]:
    """One unit's failures, and its preventive actions, which come ``every`` so often and keep a share of its age."""
    rows, time, virtual, due = [], 0.0, 0.0, every
    while True:
        gap = SCALE * ((virtual / SCALE) ** SHAPE + random.exponential()) ** (1 / SHAPE) - virtual
        if min(time + gap, due) > until:
            return rows
        if time + gap > due:
            rows.append((due, "preventive"))
            time, virtual, due = due, kept * (virtual + due - time), due + every
        else:
            rows.append((time := time + gap, "failure"))
            virtual = virtual + q * gap if kijima == 1 else q * (virtual + gap)


def fleet(random: np.random.Generator, units: int, until: float, **model: Any) -> pd.DataFrame:
    rows = [(unit, *row) for unit in range(units) for row in [*history(random, until, **model), (until, "end")]]
    return pd.DataFrame(rows, columns=["unit", "age", "event"])


def in_windows(random: np.random.Generator, count: int, **model: Any) -> pd.DataFrame:
    rows = []
    for unit in range(10):
        failures = history(random, 400, **model)
        for start in random.uniform(0, 60) + 350 / count * np.arange(count) + 100 * (count == 1):
            end = start + 150 / count
            inside = [row for row in failures if start < row[0] <= end]
            rows += [(unit, *row) for row in [(start, "start"), *inside, (end, "end")]]
    return pd.DataFrame(rows, columns=["unit", "age", "event"])


def counted(random: np.random.Generator) -> pd.DataFrame:
    rows = []
    for unit in range(6):
        visits = np.cumsum(random.uniform(30, 90, 4))
        counts = np.histogram([age for age, _ in history(random, visits[-1])], [0, *visits])[0]
        rows += [(unit, age, count) for age, count in zip(visits, counts, strict=True)]
    return pd.DataFrame(rows, columns=["unit", "age", "count"])


def dated(log: pd.DataFrame, form: str = "%Y-%m-%d %H:%M", days: float = 1) -> pd.DataFrame:
    """As a work-order export has it: the failures alone, by date."""
    failures = log[log["event"] == "failure"].sort_values("age")
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(days * failures["age"], unit="D")
    return pd.DataFrame({"asset": failures["unit"], "date": dates.dt.strftime(form)})


def export(random: np.random.Generator) -> pd.DataFrame:
    """Thirty units for two years, with a mean of 240 days between failures."""
    count = random.poisson(30 * 730 / 240)
    log = pd.DataFrame({"unit": random.integers(30, size=count), "age": random.uniform(0, 730, count)})
    return dated(log.assign(event="failure"), "%Y-%m-%d")


def lives(random: np.random.Generator, late: bool = False) -> pd.DataFrame:
    life, entry = SCALE * random.weibull(SHAPE, 60), random.uniform(0, 90, 60) * late
    end = entry + random.uniform(40, 140, 60)
    return pd.DataFrame({"entry": entry, "time": np.minimum(life, end), "failed": life < end})[life > entry]


def inspected(random: np.random.Generator) -> pd.DataFrame:
    edges = [0, 30, 60, 90, 120, np.inf]
    counts = np.histogram(SCALE * random.weibull(SHAPE, 50), edges)[0]
    return pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], "count": counts})


_LIFE = {"shape": SHAPE, "scale": SCALE}
STUDIES = {
    "minimal repair, 1 unit": Study(lambda r: fleet(r, 1, 380), "minimal-repair", _LIFE),
    "minimal repair, 8 units": Study(lambda r: fleet(r, 8, 200), "minimal-repair", _LIFE),
    "minimal repair, late entry": Study(lambda r: in_windows(r, 1), "minimal-repair", _LIFE),
    "minimal repair, windows": Study(lambda r: in_windows(r, 3), "minimal-repair", _LIFE),
    "minimal repair, counts": Study(counted, "minimal-repair", _LIFE, {"counts": "since"}),
    "minimal repair, months": Study(
        lambda r: dated(fleet(r, 6, 731 / 3), "%Y-%m", 3),
        "minimal-repair",
        {"shape": SHAPE, "scale": 3 * SCALE},
        {"start": "2020-01", "end": "2021-12"},
    ),
    "minimal repair, no end rows": Study(
        lambda r: dated(fleet(r, 10, 230)), "minimal-repair", _LIFE, {"start": "2020-01-01"}
    ),
    "minimal repair, preventive actions": Study(
        lambda r: fleet(r, 10, 400, every=90, kept=0.4), "minimal-repair", {"preventive_q": 0.4} | _LIFE
    ),
    "Kijima I, 10 units": Study(lambda r: fleet(r, 10, 350, q=0.3), "kijima-1", {"q": 0.3} | _LIFE),
    "Kijima I, no end rows": Study(
        lambda r: dated(fleet(r, 10, 350, q=0.3)), "kijima-1", {"q": 0.3} | _LIFE, {"start": "2020-01-01"}
    ),
    "Kijima I, windows": Study(lambda r: in_windows(r, 2, q=0.6), "kijima-1", {"q": 0.6} | _LIFE),
    "Kijima II, 10 units": Study(lambda r: fleet(r, 10, 350, kijima=2, q=0.6), "kijima-2", {"q": 0.6} | _LIFE),
    "Kijima II, preventive actions": Study(
        lambda r: fleet(r, 12, 500, kijima=2, q=0.7, every=120, kept=0.3),
        "kijima-2",
        {"q": 0.7, "preventive_q": 0.3} | _LIFE,
    ),
    "lives, censored": Study(lives, "none", _LIFE),
    "lives, late entry": Study(lambda r: lives(r, late=True), "none", _LIFE),
    "lives, counts between inspections": Study(inspected, "none", _LIFE),
    "steady rate, no start or end rows": Study(export, "none", {"mean": 240}, base="exponential"),
}
