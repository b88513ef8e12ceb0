"""What a printed number stands for."""

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from wearout.common._errors import quoted
from wearout.model import WearoutError

NOISE_UNITS = 5
"""A miss by this many units of the last digit is noise, provided that it is also within ``NOISE_SHARE``."""

NOISE_SHARE = 1e-4
"""So that 3.2 for 3.6 is an error, although only its last digit is wrong."""

CALCULATOR_SHARE = 1e-9
"""A miss this small, relatively, is noise however many digits were printed."""


@dataclass(frozen=True)
class ClaimedRange:
    """The values from ``low`` to ``high`` that a statement allows, and the ``noise`` forgiven beyond them."""

    text: str
    low: float
    high: float
    noise: float = 0.0

    def distance(self, value: float) -> float:
        """How far the value lies above (positive) or below (negative) what is allowed."""
        return value - self.high if value > self.high else value - self.low if value < self.low else 0.0


@dataclass(frozen=True)
class Printed:
    """A printed number in the model's own units, and all that its digits allow."""

    value: float
    allowed: ClaimedRange


def printed(text: str) -> ClaimedRange:
    """Every value that rounds to the text, or that gives it when its further digits are cut off."""
    if not isinstance(text, str):
        raise WearoutError(f"give the printed value {quoted(text)} as a string, since its digits set its tolerance")
    text = text.strip().replace("−", "-")
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("nan")
    exponent = number.as_tuple().exponent
    if not isinstance(exponent, int) or abs(exponent) > 300 or not math.isfinite(float(number)):
        raise WearoutError(f"the printed value {quoted(text)} is not a finite number such as '-8.4427'")
    unit = Decimal(1).scaleb(exponent)
    low = number - (unit if number <= 0 else unit / 2)
    high = number + (unit if number >= 0 else unit / 2)
    size = abs(float(number))
    noise = max(min(NOISE_UNITS * float(unit), NOISE_SHARE * size), CALCULATOR_SHARE * size)
    return ClaimedRange(text, float(low), float(high), noise)
