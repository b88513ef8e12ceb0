import pytest

from wearout.validation._evidence._statistics import Estimate, Exact, holm


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]
    assert holm([]) == []


def test_p_values():
    assert Estimate(5, 1, 10**8).p_value(1.959964) == pytest.approx(0.05, rel=1e-5)
    assert Estimate(5, 1, 10**8, stderr_inflation=2).p_value(2 * 1.959964) == pytest.approx(0.05, rel=1e-5)
    assert Estimate(5, 1, 100, warning="heavy tails").p_value(50) == 1


def test_a_run_with_nothing_random_is_held_to_rounding():
    certain = Estimate(5, 0, 100)
    assert certain.p_value_of(Exact(5 + 1e-13, 0)) == 1
    assert certain.p_value_of(Exact(5 + 1e-9, 0)) == 0
    assert certain.p_value_of(Exact(5 + 1e-9, 1e-8)) == 1
