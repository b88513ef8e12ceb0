import math

import numpy as np
import pytest

from wearout import (
    AlphaSeries,
    Explicit,
    Exponential,
    Geometric,
    Multistate,
    PartialProduct,
    PartialSum,
    QuasiRenewal,
    Times,
    WearoutError,
)
from wearout.model import MAX_FAILURES, MAX_STATES, NoTrend


@pytest.mark.parametrize(
    ("trend", "factors"),
    [
        (NoTrend(), [1, 1, 1, 1, 1]),
        (Geometric(2), [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16]),
        (QuasiRenewal(3), [1, 3, 9, 27, 81]),
        (AlphaSeries(2), [1, 1 / 4, 1 / 9, 1 / 16, 1 / 25]),
        (AlphaSeries(-1), [1, 2, 3, 4, 5]),
        (PartialProduct(2), [1, 1 / 2, 1 / 4, 1 / 16, 1 / 256]),
        (PartialSum(3), [1, 1 / 3, 1 / 6, 1 / 12, 1 / 24]),
        (Explicit([2, 1, 5, 0.5, 3, 7]), [2, 1, 5, 0.5, 3]),
    ],
    ids=repr,
)
def test_factors(trend, factors):
    assert np.exp(trend._log_factors(5)) == pytest.approx(factors, rel=1e-14)
    assert trend._log_factors(0).shape == (0,)


@pytest.mark.parametrize(("beta0", "last"), [(1.05, -math.inf), (0.95, math.inf), (1, 0)])
def test_partial_product_overflows_without_nan(beta0, last):
    logs = PartialProduct(beta0)._log_factors(MAX_FAILURES)
    assert not np.isnan(logs).any()
    assert logs[-1] == last


@pytest.mark.parametrize(
    ("trend", "total"),
    [
        (NoTrend(), math.inf),
        (Geometric(2), 2),
        (Geometric(1), math.inf),
        (QuasiRenewal(0.9), 10),
        (AlphaSeries(1), math.inf),
        (AlphaSeries(4), math.pi**4 / 90),
        (PartialProduct(1), math.inf),
        (PartialProduct(10), 1.11010001),
        (PartialSum(0.5), 5),
        (Multistate([0.5, 0.5], [1, 2]), 2),
        (Multistate([1, 0], [1, 2]), math.inf),
        (Multistate([0.9, 0.1], [0.5, 2]), math.inf),
    ],
    ids=repr,
)
def test_least_total(trend, total):
    assert trend._least_total() == pytest.approx(total)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Geometric(0), "ratio must be positive"),
        (lambda: QuasiRenewal(-1), "factor must be positive"),
        (lambda: AlphaSeries(math.nan), "alpha must be a finite number"),
        (lambda: PartialProduct(0), "beta0 must be positive"),
        (lambda: PartialSum(-2), "beta0 must be positive"),
        (lambda: Explicit([]), "between 1 and 10,000 entries, not 0"),
        (lambda: Explicit([1] * (MAX_FAILURES + 1)), "not 10,001"),
        (lambda: Explicit([1, 0]), "factors must be positive"),
        (lambda: Explicit("12"), "must be a list"),
        (lambda: Explicit(1), "must be a list"),
        (lambda: Multistate([0.5, 0.4], [1, 2]), "sum to 1, but they sum to 0.9"),
        (lambda: Multistate([1.5, -0.5], [1, 2]), "probabilities must be zero or positive"),
        (lambda: Multistate([0.5, 0.5], [1]), "one entry for each probability"),
        (lambda: Multistate([1], [0]), "ratios must be positive"),
        (lambda: Multistate([1 / 17] * 17, [1] * 17), "between 1 and 16 entries"),
        (lambda: Times(Exponential(1), "geometric"), "must be a trend"),
    ],
)
def test_bad_trends(make, message):
    with pytest.raises(WearoutError, match=message):
        make()


def test_the_limits_themselves_are_allowed():
    assert len(Multistate([1 / MAX_STATES] * MAX_STATES, [1] * MAX_STATES).ratios) == MAX_STATES
    assert len(Explicit(np.ones(MAX_FAILURES)).factors) == MAX_FAILURES


def test_lists_are_copied():
    factors = [1, 2]
    trend = Explicit(factors)
    factors.append(3)
    assert {trend} == {Explicit((1.0, 2.0))}


def test_impossible_states_are_dropped():
    chances, ratios = Multistate([0.25, 0, 0.75], [1, 2, 3])._states()
    assert (chances.tolist(), ratios.tolist()) == ([0.25, 0.75], [1, 3])
