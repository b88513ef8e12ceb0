"""Time ``optimize`` on each family, and beside relife on age replacement: ``python -m benchmarks.optimize``."""

import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import wearout
from benchmarks._timing import nudge, timed
from benchmarks._workloads import EXAMPLES, nudged
from wearout import Costs, Gamma, Model, Weibull

SCENARIOS = ("alpha-series-shock", "multistate-wide", "weibull-geometric")
FAMILIES = ("N", "T,N", "T+,N", "U,N", "U-,N", "U")
PLANNED, UNPLANNED = 1.0, 10.0


def milliseconds(work: Callable[[], Any]) -> float:
    return 1e3 * timed(work)[0]


def our_age(family: type, shape: float, scale: float) -> float:
    life = family(shape, scale=scale * nudge())
    costs = Costs(replacement=PLANNED, failure=UNPLANNED - PLANNED)
    return wearout.optimize(Model(life, costs=costs), "T,N=1").policy.limit


def relife_age(family: type, shape: float, scale: float) -> float:
    from relife import lifetime_models
    from relife.policies import AgeReplacementPolicy

    life = getattr(lifetime_models, family.__name__)(shape, 1 / (scale * nudge()))
    return float(np.squeeze(AgeReplacementPolicy(life).compute_optimal_ar(cf=UNPLANNED, cp=PLANNED)))


def age_replacement() -> None:
    print(f"{'age replacement':<26}{'wearout ms':>11}{'relife ms':>11}{'ratio':>7}{'T* differs by':>15}")
    for case in ((Weibull, 3, 10), (Weibull, 2, 40), (Gamma, 3, 2)):
        ours, theirs = partial(our_age, *case), partial(relife_age, *case)
        gap = abs(ours() / theirs() - 1)
        mine, other = map(
            statistics.median, zip(*((milliseconds(ours), milliseconds(theirs)) for _ in range(100)), strict=True)
        )
        label = f"{case[0].__name__}({case[1]}, scale={case[2]})"
        print(f"{label:<26}{mine:>11.2f}{other:>11.2f}{mine / other:>7.2f}{gap:>15.0e}")


def families() -> None:
    print(f"\n{'median ms':<20}" + "".join(f"{family:>8}" for family in FAMILIES))
    for name in SCENARIOS:
        model = wearout.load(EXAMPLES / f"{name}.toml")
        medians = (
            statistics.median(
                milliseconds(partial(wearout.optimize, nudged(model), family))
                for _ in range(50 if family == "N" else 3)
            )
            for family in FAMILIES
        )
        print(f"{name:<20}" + "".join(f"{median:>8.1f}" for median in medians))


if __name__ == "__main__":
    try:
        age_replacement()
    except ImportError as error:
        print(f"relife is needed for the comparison ({error}): pip install relife")
    families()
