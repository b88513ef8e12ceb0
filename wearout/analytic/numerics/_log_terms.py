"""Non-negative quantities held as logarithms, with error bounds.

Stage means overflow a double within a few stages of some trends, and are then multiplied by chances that underflow.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]

EPS = float(np.finfo(float).eps)
HUGE_LOG = 1e295
"""Logarithms are clipped here, so that an infinite one always means a truly infinite (or zero) quantity."""

ignore_float_errors = np.errstate(all="ignore")
"""Zero and infinity are ordinary values here. Each public result is checked for NaN instead."""


def log_product(first: Any, second: Any) -> Floats:
    """The logarithm of a product in which zero wins over infinity: a stage never reached adds nothing."""
    total = np.asarray(first + second, float)
    if not np.count_nonzero(np.isnan(total)):
        return total
    return np.where((first == -np.inf) | (second == -np.inf), -np.inf, total)


def scaled(factors: Floats, values: Complexes) -> Complexes:
    """A column of real factors times complex rows. NumPy would first make the factors complex, which is slow."""
    return np.asarray(factors * values.view(float)).view(complex)


def log_tails(log_values: Floats) -> Floats:
    """Entry n is the logarithm of the sum of entries n, n+1, …; one more entry closes the list."""
    return np.append(np.logaddexp.accumulate(log_values[::-1])[::-1], -np.inf)


@dataclass(frozen=True)
class Terms:
    """``unit · exp(log_value)``, give or take ``unit · exp(log_error)``. Rows are stages, columns limits."""

    log_value: Floats
    log_error: Floats
    unit: float = 1.0

    @classmethod
    def exact(cls, log_value: Floats, unit: float = 1.0) -> "Terms":
        return cls(log_value, np.full_like(log_value, -np.inf), unit)

    def __len__(self) -> int:
        return len(self.log_value)

    def __getitem__(self, stages: slice) -> "Terms":
        return Terms(self.log_value[stages], self.log_error[stages], self.unit)

    def __mul__(self, other: "Terms") -> "Terms":
        error = np.logaddexp(log_product(self.log_error, other.log_most), log_product(self.log_value, other.log_error))
        return Terms(log_product(self.log_value, other.log_value), error, self.unit * other.unit)

    @property
    def log_most(self) -> Floats:
        return np.logaddexp(self.log_value, self.log_error)

    @property
    def log_least(self) -> Floats:
        gap = self.log_error - self.log_value
        return np.where(gap < 0, self.log_value + np.log(-np.expm1(gap)), -np.inf)

    @property
    def values(self) -> Floats:
        return self.unit * np.exp(self.log_value)

    def after(self, log_first: float, log_error: float = -np.inf) -> "Terms":
        """Shifted one stage on, behind a new first row."""
        first = np.ones((1, self.log_value.shape[1]))
        return Terms(
            np.vstack([log_first * first, self.log_value]), np.vstack([log_error * first, self.log_error]), self.unit
        )

    def padded(self, log_bounds: Floats) -> "Terms":
        """Followed by stages known only to lie below the given bounds."""
        errors = np.repeat(log_bounds[:, None], self.log_value.shape[1], axis=1)
        values = np.full_like(errors, -np.inf)
        return Terms(np.vstack([self.log_value, values]), np.vstack([self.log_error, errors]), self.unit)

    def with_error(self, log_error: Floats) -> "Terms":
        return Terms(self.log_value, np.logaddexp(self.log_error, log_error), self.unit)

    def improved_by(self, other: "Terms") -> "Terms":
        """With the entries of ``other``, which may cover fewer stages, wherever they are more accurate."""
        value, error, rows = self.log_value.copy(), self.log_error.copy(), slice(len(other))
        better = other.log_error <= error[rows]
        value[rows] = np.where(better, other.log_value, value[rows])
        error[rows] = np.where(better, other.log_error, error[rows])
        return Terms(value, error, self.unit)
