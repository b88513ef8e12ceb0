import pytest

from wearout import WearoutError
from wearout.validation._evidence._printed_numbers import printed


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
