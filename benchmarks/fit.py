"""The speed of ``fit``, and with ``--families`` of its decisions.

With ``--coverage``, ``--observation`` or ``--decisions``, how often its intervals, test and ranges are right; with
``--short-lives``, how often it chooses a trend where there is none.
"""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import wearout
from benchmarks._fit_logs import STUDIES, Study
from wearout import (
    AlphaSeries,
    Costs,
    Exponential,
    Gamma,
    Geometric,
    Lognormal,
    PartialProduct,
    PartialSum,
    Times,
    Weibull,
)
from wearout.fitting._periods import EXACT, LONGER, Periods
from wearout.fitting.estimation._candidates import fit_candidate, select_model
from wearout.fitting.estimation._trend_test import trend_test
from wearout.fitting.reading._log import read_log
from wearout.fitting.reading._options import Options
from wearout.tables import grid_of

WEARING = Times(Weibull(2, scale=100), Geometric(1.1))
COSTS = Costs(replacement=10, failure=1)


def draw(times: Times, random: np.random.Generator, units: int, stages: int) -> np.ndarray:
    """Gaps, with a row for each unit."""
    base, size = times.distribution, (units, stages)
    match base:
        case Weibull():
            values = base.scale * random.weibull(base.shape, size)
        case Gamma():
            values = random.gamma(base.shape, base.scale, size)
        case Lognormal():
            values = base.scale * random.lognormal(0, base.sigma, size)
        case _:
            values = random.exponential(base.mean, size)
    return values * np.exp(times.trend._log_factors(stages))


def observed(gaps: np.ndarray, until: float = np.inf) -> Periods:
    """The periods seen if each unit is watched up to a time, or to its last gap."""
    units = []
    for row in gaps:
        seen = int(np.searchsorted(row.cumsum(), until))
        life = [(n + 1, EXACT, row[n], 1, 0.0) for n in range(seen)]
        units.append([life + [(seen + 1, LONGER, until - row[:seen].sum(), 0, 0.0)] * (seen < len(row))])
    return Periods.of(units)


def as_frame(gaps: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"unit": np.arange(len(gaps)).repeat(gaps.shape[1]), "gap": gaps.ravel()})


def truth(times: Times, name: str) -> float:
    return getattr(times.trend if hasattr(times.trend, name) else times.distribution, name)


def covered(times: Times, periods: Periods) -> dict[str, bool]:
    """Whether each interval of the true trend and base holds the true value; nothing if there is no fit."""
    intervals = fit_candidate(periods, times.trend.kind, times.distribution.family).intervals
    return {name: low <= truth(times, name) <= high for name, (low, high) in intervals.items()}


def held(study: Study, logs: int, seed: int = 4) -> pd.DataFrame:
    """For each simulated log, whether each interval holds the truth. A log with no fit holds nothing."""
    random, rows = np.random.default_rng(seed), []
    for _ in range(logs):
        periods = read_log(grid_of(study.log(random)), Options(**study.options)).operating
        if periods.hides_history and study.trend == "kijima-1":
            periods = periods.after_seen_failures()
        intervals = fit_candidate(periods, study.trend, study.base).intervals or dict.fromkeys(study.truth, (1, 0))
        rows.append({name: intervals[name][0] <= value <= intervals[name][1] for name, value in study.truth.items()})
    return pd.DataFrame(rows)


def logs_for(study: Study) -> int:
    """Intervals take ten times as long where there is a q."""
    return 80 if any(name.endswith("q") for name in study.truth) else 400


def observation() -> None:
    print("logs | how many | 95% intervals that hold the true value")
    for name, study in STUDIES.items():
        print(name, logs_for(study), held(study, logs_for(study)).mean().round(3).to_dict(), sep=" | ", flush=True)


def families() -> None:
    """A decision over (T,N) against one over N, each with 200 resamples."""
    random = np.random.default_rng(1)
    steep = Times(Weibull(2.2, scale=16_000), Geometric(1.45))
    for name, log, options in (
        ("12 units, 3 failures each", as_frame(draw(steep, random, 12, 3)), {"trend": "geometric"}),
        ("examples/pump-log.csv", "examples/pump-log.csv", {}),
        ("minimal repair", STUDIES["minimal repair, 8 units"].log(random), {"trend": "minimal-repair"}),
        ("Kijima I", STUDIES["Kijima I, 10 units"].log(random), {"trend": "kijima-1"}),
        ("Kijima II", STUDIES["Kijima II, 10 units"].log(random), {"trend": "kijima-2"}),
    ):
        took = {}
        for policy, resamples in (("T,N", 1), ("N", 200), ("T,N", 200)):  # The first only warms up.
            start = time.process_time()
            wearout.fit(
                log, costs=Costs(replacement=3, failure=1.2), policy=policy, resamples=resamples, seed=1, **options
            )
            took[policy] = time.process_time() - start
        print(
            f"{name} | N {took['N']:.2g} s | T,N {took['T,N']:.2g} s | ratio {took['T,N'] / took['N']:.2g}", flush=True
        )


def speed() -> None:
    random = np.random.default_rng(1)
    print("log | rows | read by pandas, s | fit and all intervals, s | with a decision, s")
    for rows in (10_000, 100_000):
        fleet = as_frame(draw(WEARING, random, rows // 20, 20))
        last = fleet.index % 20 == 19
        fleet["event"] = np.where(last, "end", "failure")
        fleet.loc[last, "gap"] = np.minimum(fleet.loc[last, "gap"], 0.5)
        fleet["repair"] = draw(Times(Lognormal(0.5, scale=2), Geometric(0.95)), random, rows // 20, 20).ravel()
        single = as_frame(draw(Times(Weibull(2, scale=100), AlphaSeries(0.2)), random, 1, rows))
        for name, frame in (("fleet, with repairs", fleet), ("one unit", single)):
            with tempfile.TemporaryDirectory() as folder:
                frame.to_csv(path := Path(folder, "log.csv"), index=False)
                marks = [time.perf_counter()]
                pd.read_csv(path)
                marks.append(time.perf_counter())
                wearout.fit(path).to_dict()
                marks.append(time.perf_counter())
                str(wearout.fit(path, costs=COSTS, seed=1))
                marks.append(time.perf_counter())
            print(name, f"{rows:,}", *(f"{each:.3g}" for each in np.diff(marks)), sep=" | ", flush=True)


def coverage(logs: int = 1000) -> None:
    random = np.random.default_rng(2)
    print(f"95% intervals that hold the true value, of {logs} logs")
    for times, units, stages, until in (
        (WEARING, 1, 10, np.inf),
        (WEARING, 8, 30, 500),
        (Times(Gamma(0.7, mean=100), AlphaSeries(0.5)), 1, 30, np.inf),
        (Times(Lognormal(0.8, scale=100), PartialProduct(1.03)), 6, 7, 600),
        (Times(Exponential(100), PartialSum(0.5)), 10, 5, 400),
    ):
        results = [covered(times, observed(draw(times, random, units, stages), until)) for _ in range(logs)]
        print(
            times,
            units,
            stages,
            until,
            pd.DataFrame(results).mean().to_dict(),
            results.count({}),
            "with no fit",
            flush=True,
        )

    print("verdicts of the test for trend")
    steady = Times(Weibull(0.8, scale=100))
    for name, make in {
        "no trend, 1 unit, 15 failures": lambda: observed(draw(steady, random, 1, 15)),
        "no trend, 10 unlike units, censored": lambda: observed(
            draw(steady, random, 10, 99) * random.lognormal(0, 0.7, (10, 1)), 600
        ),
        "wear, 1 unit, 15 failures": lambda: observed(draw(WEARING, random, 1, 15)),
        "wear, 8 units, censored": lambda: observed(draw(WEARING, random, 8, 30), 500),
    }.items():
        print(name, dict(Counter(trend_test(make(), "operating").verdict for _ in range(logs))), flush=True)


def steady_short_lives(logs: int) -> Iterator[tuple[str, Periods]]:
    """Logs with no trend, and about one to three failures to a life."""
    random = np.random.default_rng(5)
    for name, base, units, stages, until, spread in (
        ("Weibull shape 2, 10 units, censored", Weibull(2, scale=100), 10, 40, 250, 0),
        ("exponential, 30 units, censored", Exponential(100), 30, 40, 100, 0),
        ("gamma shape 2, 5 units, 3 failures each", Gamma(2, mean=100), 5, 3, np.inf, 0),
        ("Weibull shape 1.5, 20 unlike units, censored", Weibull(1.5, scale=100), 20, 99, 200, 0.5),
    ):
        for _ in range(logs):
            gaps = draw(Times(base), random, units, stages) * random.lognormal(0, spread, (units, 1))
            yield name, observed(gaps, until)


def short_lives(logs: int = 100) -> None:
    rows = []
    for name, periods in steady_short_lives(logs):
        selection = select_model(periods, "operating", None, None, virtual_ages=True)
        shown, chosen = selection.trend_test.verdict in ("wear", "improvement"), selection.chosen.trend != "none"
        rows.append({"logs": name, "by the test": shown, "by AICc alone": chosen and not shown})
    print(f"trends shown in {logs} logs with none", pd.DataFrame(rows).groupby("logs", sort=False).sum(), sep="\n")


def decisions(logs: int = 100) -> None:
    random, model = np.random.default_rng(3), wearout.Model(WEARING, costs=COSTS)
    best = wearout.optimize(model, "N")
    results = []
    for seed in range(logs):
        decision = wearout.fit(
            as_frame(draw(WEARING, random, 4, 12)), costs=COSTS, policy="N", resamples=80, seed=seed
        ).decision
        assert decision and decision.n_range and decision.cost_rate_range
        rate = wearout.evaluate(model, decision.policy).cost_rate if decision.policy.n < np.inf else np.inf
        (few, many), (low, high) = decision.n_range, decision.cost_rate_range
        results.append(
            {
                "N": few <= best.policy.n <= many,
                "cost rate": low <= rate <= high,
                "regret below regret_95": rate - best.cost_rate <= decision.regret_95,
            }
        )
    print(f"bootstrap ranges that hold the truth, of {logs} logs", pd.DataFrame(results).mean().to_dict())


if __name__ == "__main__":
    {
        "--coverage": coverage,
        "--decisions": decisions,
        "--observation": observation,
        "--families": families,
        "--short-lives": short_lives,
    }.get(sys.argv[-1], speed)()
