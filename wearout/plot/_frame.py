"""The range of values that a picture shows."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]


def view(values: Floats) -> tuple[float, float]:
    """A range that shows the dip, leaving out the few values so high that they would flatten it."""
    values = values[np.isfinite(values)]
    low = float(values.min())
    half = float(np.quantile(values, 0.5, method="higher")) - low
    # Rates that explode do so for most of a curve, so the median alone is no guide.
    reach = min(6 * half, 20 * max(abs(low), float(np.quantile(values, 0.15, method="higher")) - low))
    high = min(float(values.max()), low + max(reach, 0.1 * abs(low)) if reach > 1e-9 * abs(low) else math.inf)
    margin = 0.07 * (high - low) if high - low > 1e-9 * abs(low) else 0.05 * abs(low) or 1.0
    return low - margin, high + margin


def capped(values: Floats, low: float, high: float) -> Floats:
    """Far above the frame, Matplotlib's own arithmetic would overflow."""
    return np.minimum(values, high + 100 * (high - low))
