"""Estimates written to the digits that their errors support."""

import math


def rounded(value: float, stderr: float) -> str:
    """Down to the second digit of the standard error."""
    if not (0 < stderr < math.inf and 0 < abs(value) < math.inf):
        return f"{value:.10g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(stderr)) + 2
    return f"{value:#.{min(max(digits, 2), 16)}g}".removesuffix(".")


def with_error(value: float, stderr: float) -> str:
    return f"{rounded(value, stderr)} ± {rounded(stderr, stderr)}"
