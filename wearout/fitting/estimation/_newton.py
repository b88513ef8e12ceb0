"""Newton's method for the maximum of a likelihood, with bounds on some coordinates."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearout.fitting._periods import Flags, Floats

_MOST_STEPS = 80


class NoFit(Exception):
    """Why a candidate has no numbers."""


@dataclass(frozen=True)
class Maximum:
    point: Floats
    log_likelihood: float
    curvature: Floats

    def covariance(self, bounds: Floats) -> Floats:
        """Of the estimates. One that lies on its bound is taken as known."""
        free = np.ix_(*[np.abs(self.point) < bounds] * 2)
        covariance = np.zeros_like(self.curvature)
        covariance[free] = _inverse(self.curvature[free])[0]
        return covariance


def maximize(
    derivatives: Callable[[Floats], tuple[float, Floats, Floats]],
    start: Floats,
    bounds: Floats,
    curved: Flags,
    held: int | None,
    enough: float,
) -> Maximum:
    """``derivatives`` gives the value, the gradient and minus the Hessian. Each coordinate stays within ± its bound,
    the ``curved`` ones move by at most 1 in a step, and the one ``held`` stays where it starts. A step that would gain
    less than ``enough`` is the last."""
    point, bounded = np.clip(start, -bounds, bounds), bounds < math.inf
    value, gradient, curvature = derivatives(point)
    for _ in range(_MOST_STEPS):
        if not (math.isfinite(value) and np.isfinite(curvature).all()):
            break
        outward = np.sign(point) * (np.abs(point) >= bounds)
        free = (np.arange(len(point)) != held) & (outward * gradient <= 0)
        step, concave = _ascent(gradient, curvature, free)
        if (blocked := outward * step > 0).any():
            step, concave = _ascent(gradient, curvature, free & ~blocked)
        gain = float(gradient @ step)
        # A likelihood that only levels off also has a small gain, but its steps stay long. Within bounds it may.
        short = np.abs(step) < 1e-4 * (1 + np.abs(point))
        if gain < enough:
            return Maximum(point, value, curvature)
        if gain < 1e-8 + 1e-13 * abs(value):
            if concave and short.all():
                return Maximum(np.clip(point + step, -bounds, bounds), value + gain / 2, curvature)
            if bounded.any() and _ascent(gradient, curvature, free & ~bounded)[1] and short[~bounded].all():
                return Maximum(point, value, curvature)
        step /= np.abs(step[curved] / np.where(bounded, 2, 1)[curved]).max(initial=1.0)
        for _ in range(30):
            moved = np.clip(point + step, -bounds, bounds)
            trial = derivatives(moved)
            if trial[0] >= value - 1e-13 * abs(value) and np.isfinite(trial[2]).all():
                break
            step /= 2
        else:
            if concave and gain < 1e-4:  # Rounding error hides what is left.
                return Maximum(point, value, curvature)
            break
        point, (value, gradient, curvature) = moved, trial
    raise NoFit("did not converge")


def _ascent(gradient: Floats, curvature: Floats, free: Flags) -> tuple[Floats, bool]:
    """Newton's step, turned uphill where the surface is not concave; and whether it is."""
    inverse, concave = _inverse(curvature[free][:, free])
    step = np.zeros(len(gradient))
    step[free] = inverse @ gradient[free]
    return step, concave


def _inverse(curvature: Floats) -> tuple[Floats, bool]:
    scale = np.sqrt(np.abs(curvature.diagonal())) + 1e-100
    values, vectors = np.linalg.eigh(curvature / scale / scale[:, None])
    vectors = vectors / scale[:, None]
    return vectors / np.maximum(np.abs(values), 1e-12) @ vectors.T, bool((values > 1e-12).all())
