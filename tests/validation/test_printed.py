import pytest

from wearout import WearoutError
from wearout.validation._evidence._printed_numbers import printed
from wearout.validation._evidence._statistics import Estimate, Exact, holm


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("3.25", 3.245, 3.26),
        ("3.250", 3.2495, 3.251),
        ("−3.25", -3.26, -3.245),
        ("12", 11.5, 13),
        ("0.0", -0.1, 0.1),
        ("1.5e3", 1450, 1600),
    ],
)
def test_a_number_stands_for_what_rounds_or_truncates_to_it(text, low, high):
    assert (printed(text).low, printed(text).high) == (low, high)


@pytest.mark.parametrize(("text", "noise"), [("3.2", 3.2e-4), ("3.230753", 5e-6), ("3.23075355926000", 3.2307536e-9)])
def test_noise_is_small_both_in_digits_and_relatively(text, noise):
    assert printed(text).noise == pytest.approx(noise, rel=1e-6, abs=0)


@pytest.mark.parametrize("text", [3.25, "", "nan", "inf", "3,25", "1e999999"])
def test_what_is_no_printed_number(text):
    with pytest.raises(WearoutError, match="printed value"):
        printed(text)


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]
    assert holm([]) == []


def test_p_values():
    assert Estimate(5, 1, 10**8).p_value(1.959964) == pytest.approx(0.05, rel=1e-5)
    assert Estimate(5, 1, 10**8, widening=2).p_value(2 * 1.959964) == pytest.approx(0.05, rel=1e-5)
    assert Estimate(5, 1, 100, doubt="heavy tails").p_value(50) == 1


def test_a_run_with_nothing_random_is_held_to_rounding():
    certain = Estimate(5, 0, 100)
    assert certain.p_value_of(Exact(5 + 1e-13, 0)) == 1
    assert certain.p_value_of(Exact(5 + 1e-9, 0)) == 0
    assert certain.p_value_of(Exact(5 + 1e-9, 1e-8)) == 1
