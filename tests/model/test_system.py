import pickle

import pytest
from cases import scenario
from scipy import stats

from wearout import (
    Constant,
    Costs,
    Explicit,
    Exponential,
    ExtremeShocks,
    Geometric,
    Model,
    Multistate,
    Policy,
    Times,
    WearoutError,
)
from wearout.model import checked_policy

COSTS = Costs(replacement=1)
ONE = Exponential(1)


def model(*parts):
    return Model(*parts, costs=COSTS)


def test_what_is_left_out_is_nothing():
    assert model(ONE) == model(Times(ONE), Times(Constant(0)), Constant(0))
    assert Costs(replacement=1, reward_rate=0, repair_rate=0, replacement_rate=0, failure=0) == COSTS


@pytest.mark.parametrize("name", ["alpha-series-shock", "multistate", "weibull-geometric"])
def test_models_are_values(name):
    assert {pickle.loads(pickle.dumps(scenario(name)))} == {scenario(name)}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Costs(replacement=-1), "replacement must be zero or positive"),
        (lambda: Costs(replacement=1, reward_rate=-1), "reward_rate must be zero or positive"),
        (lambda: model(Constant(0)), "never operates"),
        (lambda: model(10), "operating must be a distribution"),
        (lambda: model(ONE, ExtremeShocks(ONE, ONE, 1)), "repair must be a distribution"),
        (lambda: model(ONE, ONE, stats.lomax(0.5)), "replacement must have a finite mean"),
        (lambda: Model(ONE, costs={"replacement": 1}), "costs must be a wearout.Costs"),
        (lambda: ExtremeShocks(Constant(0), ONE, 1), "interval must have a positive mean"),
        (lambda: ExtremeShocks(ONE, ONE, -1), "threshold must be zero or positive"),
        (lambda: ExtremeShocks(ONE, 3, 1), "damage must be a distribution"),
    ],
)
def test_bad_systems(make, message):
    with pytest.raises(WearoutError, match=message):
        make()


def test_a_parameter_error_crosses_processes():
    with pytest.raises(WearoutError) as caught:
        Exponential(-1)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert isinstance(caught.value, ValueError)


HALVING = Times(Constant(1), Geometric(2))
HALVING_AT_ONCE = Times(Constant(1), Multistate([1], [2]))
TWO_LISTED = Times(ONE, Explicit([1, 2]))


@pytest.mark.parametrize(
    ("system", "fine", "refused", "message"),
    [
        (model(HALVING), "T=1.99", "T=2", "infinitely many failures"),
        (model(Times(ONE, Geometric(1.01))), "T+=5,N=9", "T+=5", "cap them, as in 'T\\+=5,N=50'"),
        (model(ONE), "T=5", "U=5", "repair times are so short"),
        (model(ONE, HALVING_AT_ONCE), "U-=0.99", "U-=1", "infinitely many failures"),
        (model(TWO_LISTED), "N=2", "N=3", "operating.trend.factors lists 2 stages.*N=2"),
        (model(ONE, TWO_LISTED), "N=3", "N=4", "repair.trend.factors lists 2 stages.*N=3"),
        (model(TWO_LISTED), "T=1,N=2", "T=1", "list more factors"),
        (model(ONE), "T+=0", "T=0", "a cycle has no length"),
    ],
)
def test_where_a_policy_stops_making_sense(system, fine, refused, message):
    assert checked_policy(system, fine) == Policy.parse(fine)
    with pytest.raises(WearoutError, match=message):
        checked_policy(system, refused)


def test_shocks_never_accumulate():
    assert checked_policy(model(ExtremeShocks(ONE, ONE, 1, Geometric(2))), "T=100") == Policy("T", 100)


def test_a_path_is_not_a_model():
    with pytest.raises(WearoutError, match="expected a Model"):
        checked_policy("scenario.toml", "N=1")
