"""``python -m benchmarks.maps``: sweeps whose points share their work, each against a yardstick in the same run."""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

import wearout
from benchmarks._timing import ROUNDS, nudge, timed
from benchmarks._workloads import EXAMPLES
from wearout import Costs, Geometric, Model, Times, Weibull

PUMP = wearout.load(EXAMPLES / "weibull-geometric.toml")


def pump() -> Model:
    return replace(PUMP, operating=Times(Weibull(3, scale=100 * nudge()), Geometric(1.15)))


RATIOS, REPLACEMENTS = np.linspace(1.02, 1.4, 70), np.linspace(500, 8000, 70)


def map_of_n() -> np.ndarray:
    vary = {"operating.trend.ratio": RATIOS, "costs.replacement": REPLACEMENTS}
    return wearout.sweep(pump(), "N", vary)["cost_rate"].to_numpy()


def map_by_numpy() -> np.ndarray:
    n, costs = np.arange(1, 201), PUMP.costs
    up = np.cumsum(PUMP.operating.distribution.mean / RATIOS[:, None, None] ** (n - 1), axis=-1)
    repairs = PUMP.repair.distribution.mean / 0.9 ** (n - 1)
    down = np.cumsum(repairs) - repairs
    cost = REPLACEMENTS[:, None] + costs.failure * n + costs.repair_rate * down - costs.reward_rate * up
    return (cost / (up + down + PUMP.replacement.mean)).min(axis=-1).ravel()


def map_of_t_and_n() -> np.ndarray:
    vary = {"costs.replacement": "1500..3000 in 10", "costs.failure": "900..1800 in 10"}
    return wearout.sweep(pump(), "T,N", vary)["cost_rate"].to_numpy()[:1]


def one_search() -> np.ndarray:
    return np.array([wearout.optimize(pump(), "T,N").cost_rate])


SCALES, FAILURES = np.linspace(1, 5, 100), np.linspace(2, 20, 100)


def our_ages() -> np.ndarray:
    model = Model(Weibull(3, scale=1), costs=Costs(replacement=nudge()))
    table = wearout.sweep(model, "T,N=1", {"operating.distribution.scale": SCALES, "costs.failure": FAILURES})
    return table["best_limit"].to_numpy()


def relife_ages() -> np.ndarray:
    """Its array call varies the life through a covariate, which here is the logarithm of the scale."""
    from relife import lifetime_models
    from relife.policies import AgeReplacementPolicy

    scale, failure = (each.ravel() for each in np.meshgrid(SCALES, FAILURES, indexing="ij"))
    lives = lifetime_models.ParametricAcceleratedFailureTime(lifetime_models.Weibull(3, 1), (1.0,)).freeze(
        np.log(scale)
    )
    return AgeReplacementPolicy(lives).compute_optimal_ar(cf=1 + failure, cp=np.ones_like(failure))


def explorer_delays() -> None:
    """From a slider's move to each new picture, in the kernel."""
    explorer = wearout.explore(PUMP)
    explorer.wait()
    drawn: list[float] = []
    for picture in (explorer._curve, explorer._map):
        picture.observe(lambda change: drawn.append(time.perf_counter()), "value")
    rounds = []
    for failure in np.linspace(100, 800, 15):
        drawn.clear()
        began = time.perf_counter()
        explorer.set({"costs.failure": failure})
        explorer.wait()
        rounds.append(np.array(drawn) - began)
    explorer.close()
    curve, coarse, fine = np.median(rounds, axis=0)
    print(
        f"explorer, policy N: curve after {curve:.3f} s, coarse map after {coarse:.3f} s, fine map after {fine:.3f} s"
    )


def compare(name: str, ours: Callable[[], np.ndarray], yardstick: Callable[[], np.ndarray]) -> None:
    # At a few points relife's Newton iteration stops far from the optimum.
    if (agreeing := np.isclose(ours(), yardstick(), rtol=1e-4).mean()) < 0.99:
        raise SystemExit(f"{name}: only {agreeing:.1%} of the results agree")
    rounds = [[timed(each)[0] for each in (ours, yardstick)] for _ in range(ROUNDS)]
    ratios = [mine / other for mine, other in rounds]
    mine, other = map(statistics.median, zip(*rounds, strict=True))
    spread = f"({min(ratios):.3g} to {max(ratios):.3g})"
    print(
        f"{name:<52}{mine:>8.3f} s{other:>9.4f} s{statistics.median(ratios):>8.3g} × {spread}; {agreeing:.2%} agree",
        flush=True,
    )


if __name__ == "__main__":
    print(f"{'':<52}{'sweep':>10}{'yardstick':>11}{'ratio':>8}")
    compare("70 × 70 best N, against NumPy sums to N = 200", map_of_n, map_by_numpy)
    compare("100 best (T,N) over two costs, against one search", map_of_t_and_n, one_search)
    compare("10,000 age replacements, against relife", our_ages, relife_ages)
    explorer_delays()
