"""The running sums over the stages in one pass along a contour, with their errors."""

import math

import numpy as np

from wearout.analytic.numerics._contour import Contour, Inverse
from wearout.analytic.numerics._log_terms import EPS, Complexes, Floats, Terms, log_product, log_tails
from wearout.analytic.passage._specification import Measure, Passage, PassageSpec

_NEGLIGIBLE = math.log(1e-19)
_BATCH = 32


class StageSums:
    """Inverts the stages' transforms in batches, and says when what remains can no longer matter."""

    def __init__(self, spec: PassageSpec, contour: Contour) -> None:
        self._spec, self._contour = spec, contour
        self._pending: list[tuple[Complexes, float, Complexes, float]] = []
        self._batches: list[Floats] = []
        self._seen = 0
        self._log_dropped = [-np.inf]
        self._weights = np.stack([np.zeros(spec.stages), spec.log_weights, spec.log_sizes])
        self._ahead = np.stack([log_tails(row) for row in self._weights])
        self._totals = self._weights[:, 0] - 70
        self._converged = False

    def add(self, done: Complexes, log_scale: float, measured: Complexes, log_size: float) -> None:
        self._pending.append((done, log_scale, measured, log_size))
        self._seen += 1
        if self._seen == 1 or len(self._pending) >= min(_BATCH, 1e6 / len(done)):
            self._invert()

    def significant_states(self, log_chances: Floats) -> np.ndarray:
        """Which states, given bounds on their chance of being within the limit. The others become error."""
        if self._converged:
            return np.zeros(len(log_chances), bool)
        kept = log_chances > np.nanmin([np.inf, *(self._totals - self._ahead[:, self._seen])]) + _NEGLIGIBLE
        dropped = -np.inf if kept.all() else np.logaddexp.reduce(log_chances[~kept])
        self._log_dropped.append(np.logaddexp(self._log_dropped[-1], dropped))
        return kept

    def finish(self) -> tuple[Passage, Floats]:
        self._invert()
        value, unresolved, noise = np.concatenate(self._batches, axis=2)
        sizes = self._weights[::2, : self._seen]
        dropped = log_product(np.array(self._log_dropped[: self._seen]), sizes)[:, :, None]
        error = np.logaddexp(np.logaddexp(unresolved, noise), dropped)
        passage = Passage(Terms(value[0], error[0]), Terms(value[1], error[1]))
        later = self._spec.stages - self._seen
        if later and not self._converged:
            # Every state was dropped, and Chernoff's bound on them is tighter than the last inversion.
            bounds = np.minimum(self._log_dropped[-1], self._spec.log_bounds[self._seen :])
            passage = Passage(
                passage.done.padded(bounds[1:]),
                passage.measured.padded(log_product(bounds[:-1], self._spec.log_sizes[self._seen :])),
            )
        unresolved = np.pad(unresolved, ((0, 0), (0, later), (0, 0)), constant_values=-np.inf)
        return passage.completed(self._spec), unresolved

    def _invert(self) -> None:
        if not self._pending:
            return
        done, log_scales, measured, log_sizes = (np.array(each) for each in zip(*self._pending, strict=True))
        self._pending = []
        spec, contour = self._spec, self._contour
        stages = np.arange(self._seen - len(done), self._seen)
        sharp = 0 * spec.limits
        if self._seen == 1 and log_scales[0] > -600:
            u = spec.stage.extremes(1)[0]
            transform, sharp = spec.stage.sharp_transform(contour, u), spec.stage.sharp_chance(u, spec.limits)
            done, sharp = done - transform / np.exp(log_scales), sharp / np.exp(log_scales)
        rounded, defect = roundings(stages), spec.stage.law.defect
        first = contour.invert(done, rounded)
        first = Inverse(first.value + sharp, first.unresolved, first.noise + 32 * EPS * sharp)
        second = contour.invert(measured, rounded, ramp=spec.measure is Measure.WITHIN)
        batch = np.stack(
            [as_logs(first, log_scales[:, None], stages, defect), as_logs(second, log_sizes[:, None], stages, defect)],
            axis=1,
        )
        self._batches.append(batch)

        (done, measured), errors = batch[0], np.logaddexp(batch[1], batch[2])
        sure = np.where(batch[0] > errors + 1, batch[0], -np.inf).min(axis=2)
        gains = np.stack([sure[0], log_product(sure[0], spec.log_weights[stages]), sure[1]])
        self._totals = np.logaddexp(self._totals, np.logaddexp.reduce(gains, axis=1))
        last = np.logaddexp(done[-1], errors[0, -1]).max()
        self._converged = bool(np.all(log_product(last, self._ahead[:, self._seen]) < self._totals + math.log(2e-12)))


def roundings(stages: np.ndarray) -> Floats:
    """How many roundings the product up to each stage, counted from 0, is taken to carry."""
    return np.asarray(8 + 2 * np.sqrt(stages) + stages / 8)


def as_logs(inverse: Inverse, log_scales: Floats, stages: np.ndarray, defect: float) -> Floats:
    """The logarithms of the value and of its two errors, with the scales restored."""
    # A scale's logarithm is itself rounded, and the law may be only approximately known.
    drift = 2 * EPS * np.abs(log_scales) + ((stages + 1) * defect)[:, None]
    noise = inverse.noise + np.abs(inverse.value) * np.expm1(np.minimum(drift, 700))
    logs = np.log(np.array([np.maximum(inverse.value, 0), inverse.unresolved, noise]))
    logs[2] += np.maximum(drift - 700, 0)
    return np.where(log_scales == -np.inf, -np.inf, logs + log_scales)
