"""The transforms that limits, measures and policies share, against closed forms and against contours of their own."""

import numpy as np
import pytest
from scipy import special

import wearout as w
from wearout.analytic.laws._families import law_of
from wearout.analytic.laws._quadrature import DensityLaw
from wearout.analytic.numerics._contour import USUAL_POINTS, contour_points
from wearout.analytic.numerics._work_limits import Budget
from wearout.analytic.passage._first_passage import passage
from wearout.analytic.passage._shared_contours import DAMPINGS, shared_passage
from wearout.analytic.passage._specification import Measure
from wearout.analytic.policies._totals import chances_within
from wearout.analytic.stages._mechanisms import stage_of

LIMITS = np.array([0.7, 4.0, 4.01, 16.0, 45.0, 127.9, 900.0])
STATES = w.Multistate((0.3, 0.3, 0.4), (1.02, 1.1, 0.9))


@pytest.fixture(autouse=True)
def _zero_and_infinity_are_values():
    with np.errstate(all="ignore"):
        yield


def assert_within_errors(terms, true, true_error):
    assert np.all(np.abs(terms.values - true) <= np.exp(terms.log_error) + true_error)


@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize(
    ("times", "shape"), [(w.Weibull(1, mean=10), 1), (w.Gamma(3, mean=10), 3), (w.Gamma(0.4, mean=10), 0.4)]
)
def test_sums_of_gamma_times(times, shape, damping):
    found = shared_passage(stage_of(w.Times(times), "operating"), LIMITS, Measure.FINISHED, 40, damping)
    shapes, reduced = shape * np.arange(1, 41)[:, None], LIMITS * shape / 10
    for terms, true in (
        (found.done, special.gammainc(shapes, reduced)),
        (found.measured, 10 * special.gammainc(shapes + 1, reduced)),
    ):
        assert_within_errors(terms, true, 1e-13 * true)
    assert damping > DAMPINGS[0] or found.done.log_error[:12].max() < np.log(1e-11)


@pytest.mark.parametrize("measure", [Measure.WITHIN, Measure.STARTED, Measure.FINISHED])
@pytest.mark.parametrize(
    "periods",
    [w.Times(w.Weibull(1.5, mean=10), STATES), w.ExtremeShocks(w.Gamma(2, mean=4), w.Exponential(1), 1, STATES)],
)
def test_states_agree_with_contours_of_their_own(periods, measure):
    stage = stage_of(periods, "repair")
    shared = shared_passage(stage, LIMITS[:5], measure, 8, DAMPINGS[0])
    own = passage(stage, LIMITS[:5], measure, np.zeros(8), budget=Budget())
    for terms, other in ((shared.done, own.done), (shared.measured, own.measured)):
        assert terms.log_error.max() < np.log(1e-9)
        assert_within_errors(terms, other.values, np.exp(other.log_error))


def test_regular_shocks_keep_their_ripple_beside_a_limit_at_which_it_has_faded():
    shocks, limits = (
        w.ExtremeShocks(w.Gamma(100, mean=1), w.Exponential(1), 4),
        np.array([45.3, 70.3, 100.6, 130.0, 5000.0]),
    )
    counts = np.arange(1, 6000)[:, None]
    true = (np.exp(-4) * (1 - np.exp(-4)) ** (counts - 1) * special.gammainc(100 * counts, 100 * limits)).sum(axis=0)
    found = chances_within(shocks, "operating", limits, 1)
    assert_within_errors(found, true, 1e-14)
    assert found.log_error.max() < np.log(1e-10)


@pytest.mark.parametrize(
    "times", [w.Weibull(0.3, mean=1), w.Weibull(1.7, mean=1), w.Weibull(10, mean=1), w.Lognormal(0.3, mean=1)]
)
def test_fixed_panels_agree_with_panels_fitted_to_each_scale(times):
    law, z, u = law_of(times), contour_points(DAMPINGS[0], USUAL_POINTS), np.linspace(-14, 6, 11)
    fixed, fitted = law.transform(z, u, moment=True), DensityLaw.transform(law, z, u)
    rescaled = np.exp(fixed.log_scale - fitted.log_scale)[:, None]
    for found, other in ((fixed.value, fitted.value), (fixed.moment, fitted.moment)):
        assert np.all(np.abs(rescaled * found - other) <= 1e-13 * np.abs(other[:, :1]))
    np.testing.assert_allclose(fixed.complement, fitted.complement, rtol=1e-11)
