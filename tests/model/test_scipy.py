"""SciPy's distributions: moments that respect the tail, its newer objects, and its families by name."""

import math
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import special, stats

import wearout as w
from wearout.common._warnings import silenced
from wearout.model import from_tables, to_tables

COSTS = w.Costs(replacement=500, reward_rate=2, repair_rate=5, failure=40)
newer = pytest.mark.skipif(not hasattr(stats, "Mixture"), reason="needs SciPy 1.15")

# Each has the tail x^−a, and the mean that the second function gives for a > 1.
POWER_TAILS = {
    "invweibull": (stats.invweibull, lambda a: math.gamma(1 - 1 / a)),
    "gengamma": (lambda a: stats.gengamma(2 * a, -0.5), lambda a: math.gamma(2 * a - 2) / math.gamma(2 * a)),
    "lomax": (lambda a: stats.lomax(a, scale=1e6), lambda a: 1e6 / (a - 1)),
    "fisk": (stats.fisk, lambda a: special.beta(1 + 1 / a, 1 - 1 / a)),
    "burr12": (lambda a: stats.burr12(2, a / 2), lambda a: a / 2 * special.beta(a / 2 - 0.5, 1.5)),
    "loglaplace": (stats.loglaplace, lambda a: a * a / (a * a - 1)),
    "kappa3": (stats.kappa3, lambda a: a ** (1 / a - 1) * special.beta(2 / a, 1 - 1 / a)),
}


@pytest.mark.parametrize("index", [0.4, 0.99, 1, 1.01, 2, 2.5, 3.5])
@pytest.mark.parametrize("family", POWER_TAILS)
def test_a_moment_is_finite_only_below_the_tail_index(family, index):
    make, mean = POWER_TAILS[family]
    found = w.Times(make(index)).distribution
    assert found.mean == (pytest.approx(mean(index), rel=1e-11) if index > 1 else math.inf)
    assert [each < math.inf for each in found._log_moments] == [power < index for power in (1, 2, 3)]


@pytest.mark.parametrize("life", [stats.invweibull(0.4, scale=10), stats.gengamma(0.5, -0.5)])
def test_an_infinite_mean_gives_no_finite_cycle(life):
    model = w.Model(life, w.Exponential(1), costs=COSTS)
    with pytest.raises(w.WearoutError, match="would be -2"):
        w.evaluate(model, "N=3")
    with pytest.raises(w.WearoutError, match="infinite"):
        w.simulate(model, "N=3", method="fast", cycles=1000, seed=1)
    assert "heavy" in " ".join(w.simulate(model, "N=3", cycles=1000, seed=1).warnings)
    assert w.optimize(model, "N").cost_rate == -2
    with pytest.raises(w.WearoutError, match="finite mean"):
        w.Model(w.Exponential(1), replacement=life, costs=COSTS)


def test_a_wrong_formula_for_the_mean_is_not_believed():
    class Wrong(type(stats.expon)):
        def _stats(self):
            return 1.001, 1.0, 2.0, 6.0

    assert w.Times(Wrong(a=0)(scale=3)).distribution.mean == pytest.approx(3, rel=1e-13)


def test_a_rare_and_narrow_bin_is_not_missed():
    rare = stats.rv_histogram(([1e6, 0, 0, 1], [0, 1, 2, 1000, 1001.0]), density=False)()
    assert w.Times(rare).distribution.mean == pytest.approx(501000.5 / 1000001, rel=1e-13)


def test_a_tail_that_cannot_be_told_from_a_diverging_one_is_refused():
    class Barely(stats.rv_continuous):
        """The survival function is 1 / (x·log(e·x)), whose integral diverges."""

        def _cdf(self, x):
            return 1 - 1 / (x * (1 + np.log(x)))

        def _pdf(self, x):
            return (2 + np.log(x)) / (x * (1 + np.log(x))) ** 2

    with pytest.raises(w.WearoutError, match="cannot be established"):
        w.Times(Barely(a=1)())


@newer
def test_newer_objects_match_their_frozen_twins():
    twins = [
        (30 * stats.make_distribution(stats.weibull_min)(c=2.0), w.Weibull(2, scale=30)),
        (stats.truncate(stats.Normal(mu=20, sigma=15), lb=0), w.Normal(20, 15)),
        (stats.exp(stats.Normal(mu=3, sigma=0.5)), w.Lognormal(0.5, scale=math.exp(3))),
        (
            stats.Mixture([stats.Uniform(a=10, b=20), stats.Uniform(a=20, b=50)], weights=[0.25, 0.75]),
            w.Uniform(10, 50),
        ),
    ]
    for given, twin in twins:
        model, same = (w.Model(w.Times(each, w.Geometric(1.1)), each, costs=COSTS) for each in (given, twin))
        exact = w.evaluate(same, "T=70,N=4").cost_rate
        assert w.evaluate(model, "T=70,N=4").cost_rate == pytest.approx(exact, rel=1e-7)
        run = w.simulate(model, "T=70,N=4", cycles=5000, seed=1)
        assert abs(run.cost_rate - exact) < 4 * run.stderr
    assert w.Times(1 / abs(stats.Normal())).distribution.mean == math.inf
    with pytest.raises(w.WearoutError, match="negative"):
        w.Times(stats.Normal(mu=5, sigma=1))


@newer
def test_newer_objects_can_be_swept_and_resumed(tmp_path):
    def run(sigma):
        lives = [stats.exp(stats.Normal(mu=mu, sigma=sigma)) for mu in (1, 2)]
        model = w.Model(w.Exponential(1), costs=w.Costs(replacement=1))
        return w.sweep(model, "N=1", {"operating.distribution": lives}, checkpoint=tmp_path / "sweep.jsonl")

    first = run(1)
    assert list(first["cost_rate"]) == pytest.approx(np.exp([-1.5, -2.5]))
    assert run(1).equals(first)
    with pytest.raises(w.WearoutError):
        run(2)


def scenario(**distribution):
    return from_tables({"operating": {"distribution": distribution}, "costs": {"replacement": 1}})


@pytest.mark.parametrize(
    ("table", "key", "values", "means"),
    [
        ({"family": "lomax", "c": 3, "scale": 20}, "c", [2, 5], [20, 5]),
        ({"family": "truncnorm", "a": 0, "b": math.inf}, "scale", [1, 2], np.sqrt([2 / math.pi, 8 / math.pi])),
        ({"family": "scipy.gamma", "a": 3}, "loc", [1, 2], [4, 5]),
        ({"family": "normal", "mean": 0, "sd": 1}, "sd", [1, 2], np.sqrt([2 / math.pi, 8 / math.pi])),
        ({"family": "gompertz", "shape": 1, "scale": 1}, "scale", [1, 2], [0.596347362323194, 1.192694724646388]),
        ({"family": "discrete", "values": [1, 3]}, "values.2", [5, 7], [3, 4]),
        ({"family": "discrete", "values": [1, 3]}, "probabilities.1", [0.25, 1], [2.5, 1]),
    ],
)
def test_families_round_trip_and_sweep(table, key, values, means):
    model = scenario(**table)
    assert from_tables(to_tables(model)) == model
    assert table.items() <= to_tables(model)["operating"]["distribution"].items()
    assert list(w.sweep(model, "N=1", {f"operating.distribution.{key}": values})["uptime"]) == pytest.approx(means)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"family": "lomax"}, "operating.distribution.c is missing"),
        ({"family": "lomax", "shape": 3}, "unknown key 'shape'.*c, loc, scale"),
        ({"family": "lomax", "c": -1}, "must have valid parameters"),
        ({"family": "lomax", "c": "3"}, "c must be a number"),
        ({"family": "lomax", "c": 1e-300}, "cannot be established"),
        ({"family": "lomx", "c": 3}, "did you mean 'lomax'"),
        ({"family": "norm", "loc": 9}, '"normal" is cut off at 0'),
        ({"family": "poisson", "mu": 9}, 'only "discrete"'),
        ({"family": "describe"}, "cannot be 'describe'"),
        ({"family": "rv_continuous"}, "cannot be 'rv_continuous'"),
        ({"family": "studentized_range", "k": 3, "df": 9}, "too slowly"),
        ({"family": "normal", "mean": 1, "sd": 0}, "sd must be positive"),
        ({"family": "discrete", "values": [0, 1]}, "values must be positive"),
        ({"family": "discrete", "values": [1, 2], "probabilities": [1]}, "one entry for each"),
        ({"family": "discrete", "values": [1, 2], "probabilities": [1, 1]}, "sum to 1"),
    ],
)
def test_bad_families(table, message):
    with pytest.raises(w.WearoutError, match=message):
        scenario(**table)


def test_threads_leave_the_warning_filters_as_they_were():
    def evaluate(shape):
        return w.evaluate(w.Model(stats.lomax(shape, scale=50), costs=COSTS), "T=40,N=3")

    evaluate(2.5)
    before, interval = list(warnings.filters), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(evaluate, range(3, 11)))
    finally:
        sys.setswitchinterval(interval)
    assert warnings.filters == before


def test_silence_holds_for_one_thread_only():
    with pytest.warns(UserWarning) as seen, ThreadPoolExecutor(1) as pool, silenced():
        warnings.warn("here", stacklevel=1)
        pool.submit(warnings.warn, "there").result()
    assert [str(each.message) for each in seen] == ["there"]
