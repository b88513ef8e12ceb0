"""No point of a dense grid beats the reported optimum, and what is reported is what the policy costs."""

import math

import numpy as np
import pytest
from cases import scenario
from hypothesis import assume, given
from hypothesis import strategies as st
from strategies import MODELS, SCENARIOS, rescaled, seeded

import wearout
from wearout.analytic import curve
from wearout.model import (
    Constant,
    CumulativeShocks,
    DeltaShocks,
    Exponential,
    Geometric,
    Multistate,
    Uniform,
    WearoutError,
    from_tables,
)
from wearout.optimizer.exact._best_n import listed_stages, search_n
from wearout.optimizer.exact._large_n import has_costly_means
from wearout.optimizer.exact._objective import Objective

FLOORS = st.sampled_from([None, None, 0.7, 0.8])


def is_quick(model):
    """The cases that take the engine longest, such as kinks and steps, have tests of their own."""
    laws = [getattr(model.operating, name, None) for name in ("distribution", "interval")] + [model.repair.distribution]
    is_slow = has_costly_means(model) or isinstance(model.operating, DeltaShocks | CumulativeShocks)
    return not is_slow and not any(isinstance(law, Uniform | Constant) for law in laws)


def assert_unbeaten(model, family, floor, grid, columns=slice(None)):
    costs = np.where(grid.availability >= (floor or 0), grid.cost_rate + grid.error, np.inf)[..., columns]
    try:
        best = wearout.optimize(model, family, min_availability=floor)
    except WearoutError as refusal:
        assert costs.min() == np.inf or "no optimum to report" in str(refusal)
        return
    gross = best.cost_rate + 2 * model.costs.reward_rate * best.availability
    assert best.cost_rate <= costs.min() + best.error + 2e-9 * gross
    assert best.availability >= (floor or 0) - 1e-12
    if min(best.policy.limit, best.policy.n) < math.inf:
        exact = wearout.evaluate(model, best.policy)
        assert abs(exact.cost_rate - best.cost_rate) <= exact.error + best.error


@seeded(80)
@given(MODELS.filter(lambda model: not has_costly_means(model)), FLOORS)
def test_policy_n(model, floor):
    assert_unbeaten(model, "N", floor, curve(model, "N", math.inf, min(listed_stages(model), 2000), strict=False))


@pytest.mark.parametrize(("ratio", "replacement", "pays"), [(1.1, 50, True), (1.01, 600, True), (1.1, 5000, False)])
def test_shocks_under_a_random_trend(ratio, replacement, pays):
    shocks = wearout.ExtremeShocks(Exponential(5), Exponential(1), 2, Multistate([0.5, 0.5], [1, ratio]))
    model = wearout.Model(shocks, Exponential(2), costs=wearout.Costs(replacement=replacement, failure=60))
    cheapest = curve(model, "N", math.inf, 200).cost_rate.argmin() + 1
    assert (cheapest < 200) == pays
    assert wearout.optimize(model).policy.n == (cheapest if pays else math.inf)


@pytest.mark.parametrize(
    "shocks",
    [
        CumulativeShocks(Exponential(5), Exponential(1), 8, Geometric(1.2)),
        DeltaShocks(wearout.Gamma(3, mean=8), 5, Geometric(0.9)),
        wearout.ExtremeShocks(Constant(5), Exponential(1), 1, Geometric(1.2)),
    ],
)
def test_other_mechanisms(shocks):
    model = wearout.Model(shocks, Exponential(2), costs=wearout.Costs(replacement=60, failure=400))
    assert_unbeaten(model, "T,N", None, curve(model, "T", np.geomspace(2, 200, 200), 8, strict=False))


@seeded(30)
@given(MODELS.filter(is_quick), st.sampled_from(["T", "T+", "U", "U-"]), st.sampled_from([None, None, 1, 3]), FLOORS)
def test_limits(model, kind, n, floor):
    # The work grows with the best N, and the grid stops at 16 anyway.
    assume(search_n(Objective(model, floor or 0)).dip < 40)
    limits = np.geomspace(2, 800, 300) if "T" in kind else np.geomspace(0.5, 200, 300)
    grid = curve(model, kind, limits, n or min(listed_stages(model), 16), strict=False)
    assert_unbeaten(model, f"{kind},N={n}" if n else f"{kind},N", floor, grid, slice(-1 if n else 0, None))


@pytest.mark.parametrize(("name", "kind", "limit"), [("weibull-geometric", "T", 200), ("multistate-wide", "U", 40)])
def test_a_fixed_limit(name, kind, limit):
    assert_unbeaten(scenario(name), f"{kind}={limit},N", None, curve(scenario(name), kind, limit, 60))


@pytest.mark.parametrize(("name", "kind"), [("quasi-renewal-shock", "T"), ("partial-product", "U-")])
def test_a_limit_alone(name, kind):
    grid = curve(scenario(name), kind, np.geomspace(20, 400, 40), math.inf)
    assert_unbeaten(scenario(name), kind, None, grid)
    assert 20 < wearout.optimize(scenario(name), kind).policy.limit < 400


def test_the_expected_length_rule():
    model = scenario("partial-product")
    assert_unbeaten(model, "Ue,N=2", None, curve(model, "Ue", np.geomspace(1, 200, 50), 2), slice(-1, None))


@seeded(8)
@given(SCENARIOS.filter(lambda tables: is_quick(from_tables(tables))), st.sampled_from([1e-12, 1e9]))
def test_units_do_not_matter(tables, time):
    plain, scaled = (wearout.optimize(from_tables(each), "T,N=2") for each in (tables, rescaled(tables, time, 1e6)))
    assert scaled.policy.limit == pytest.approx(plain.policy.limit * time, rel=1e-4, abs=0)
    assert scaled.cost_rate * time / 1e6 == pytest.approx(plain.cost_rate, rel=1e-8, abs=1e-8)
