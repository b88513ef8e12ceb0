import dataclasses
import math
import pickle

import numpy as np
import pytest
from scipy import stats

from wearout import Constant, Exponential, Gamma, Lognormal, Times, Uniform, WearoutError, Weibull

SCALED = [(Gamma, stats.gamma), (Weibull, stats.weibull_min), (Lognormal, stats.lognorm)]


@pytest.mark.parametrize(("family", "reference"), SCALED)
@pytest.mark.parametrize("form", [0.5, 1, 3])
@pytest.mark.parametrize("size", [1e-6, 0.3, 1e6])
def test_mean_and_scale_determine_each_other(family, reference, form, size):
    assert family(form, scale=size).mean == pytest.approx(reference(form, scale=size).mean(), rel=1e-12, abs=0)
    assert reference(form, scale=family(form, mean=size).scale).mean() == pytest.approx(size, rel=1e-12, abs=0)


def test_plain_means():
    assert [each.mean for each in (Constant(0), Constant(3), Exponential(2), Uniform(1, 4))] == [0, 3, 2, 2.5]
    assert Uniform(1e308, 1.5e308).mean == 1.25e308


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Constant(-1), "mean must be zero or positive, not -1"),
        (lambda: Exponential(-1), "mean must be positive, not -1"),
        (lambda: Exponential(0), "use the constant family"),
        (lambda: Exponential(math.nan), "finite number, not nan"),
        (lambda: Exponential(math.inf), "finite number, not inf"),
        (lambda: Exponential(10**400), "finite number"),
        (lambda: Exponential(True), "must be a number, not True"),
        (lambda: Exponential("3"), "without quotes"),
        (lambda: Exponential(None), "must be a number"),
        (lambda: Exponential([1, 2]), "must be a number"),
        (lambda: Uniform(-1, 2), "low must be zero or positive"),
        (lambda: Uniform(2, 2), "high must be above low"),
        (lambda: Gamma(0, mean=1), "shape must be positive"),
        (lambda: Gamma(2), "give either mean or scale"),
        (lambda: Weibull(2, mean=1, scale=1), "keep one of them"),
        (lambda: Weibull(2, scale=-1), "scale must be positive"),
        (lambda: Weibull(1e-3, scale=1), "overflows"),
        (lambda: Lognormal(0, mean=1), "sigma must be positive"),
        (lambda: Lognormal(50, mean=1), "overflows"),
        (lambda: Gamma(1e10, scale=1e300), "overflows"),
    ],
)
def test_bad_parameters(make, message):
    with pytest.raises(WearoutError, match=message):
        make()


@pytest.mark.parametrize(
    "distribution",
    [Constant(1), Exponential(2), Uniform(0, 1), Gamma(2, mean=3), Weibull(2, scale=3), Lognormal(1, scale=0.5)],
    ids=repr,
)
def test_distributions_are_values(distribution):
    assert eval(repr(distribution)) == distribution
    assert hash(pickle.loads(pickle.dumps(distribution))) == hash(distribution)
    with pytest.raises(dataclasses.FrozenInstanceError):
        distribution.mean = 5


def test_families_with_equal_numbers_differ():
    assert Constant(1) != Exponential(1)
    assert Gamma(1, mean=1) != Weibull(1, mean=1)


def test_numpy_numbers_become_floats():
    assert type(Exponential(np.float32(2)).mean) is type(Constant(np.int64(2)).mean) is float


@pytest.mark.parametrize(
    ("frozen", "mean"),
    [(stats.lomax(3), 0.5), (stats.expon(loc=1), 2), (stats.lomax(0.5), math.inf), (stats.fisk(0.5), math.inf)],
)
def test_scipy_distributions(frozen, mean):
    assert Times(frozen).distribution.mean == pytest.approx(mean)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (stats.norm(5), "must not take negative values"),
        (stats.poisson(3), "frozen continuous"),
        (stats.expon, "frozen continuous"),
        (stats.gamma(-1), "valid, scalar parameters"),
        (stats.gamma([1, 2]), "valid, scalar parameters"),
        (10, "must be a distribution"),
    ],
)
def test_unusable_distributions(value, message):
    with pytest.raises(WearoutError, match=message):
        Times(value)
