"""A first passage of the running total Lₙ of a sequence of periods over a limit t: its inputs and its result."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from wearout.analytic.laws._stage import Stage
from wearout.analytic.numerics._log_terms import Floats, Terms


class Measure(Enum):
    """The part of period n that a policy counts."""

    WITHIN = "E min(Xₙ, max(t − Lₙ₋₁, 0))"
    STARTED = "E[Xₙ; Lₙ₋₁ ≤ t]"
    FINISHED = "E[Xₙ; Lₙ ≤ t]"
    EXPECTED = "E[Xₙ; each period up to n was expected to end by t]"


@dataclass(frozen=True)
class PassageSpec:
    stage: Stage
    limits: Floats
    measure: Measure
    log_weights: Floats
    """What P(Lₙ ≤ t) will be multiplied by, for each stage: a tiny chance matters if its weight is vast."""
    log_bounds: Floats
    """Upper bounds on P(Lₙ ≤ t), from n = 0."""
    log_sizes: Floats
    """Upper bounds on each stage's measure, given that the stage starts within the limit."""
    tolerance: float
    """The relative error at which a sum of the terms needs no more work."""

    @property
    def stages(self) -> int:
        return len(self.log_weights)

    def first(self, stages: int) -> "PassageSpec":
        arrays = self.log_weights[:stages], self.log_bounds[: stages + 1], self.log_sizes[:stages]
        return PassageSpec(self.stage, self.limits, self.measure, *arrays, self.tolerance)


@dataclass(frozen=True)
class Passage:
    done: Terms
    """P(Lₙ ≤ t)."""
    measured: Terms

    @classmethod
    def enumerated(cls, done: Floats, measured: Floats) -> "Passage":
        """From sums over listed paths, whose only error is a little rounding."""
        return cls(*(Terms(np.log(each), np.log(each) - 30) for each in (done, measured)))

    @classmethod
    def side_by_side(cls, parts: list["Passage"]) -> "Passage":
        def joined(columns: list[Terms]) -> Terms:
            return Terms(
                np.hstack([each.log_value for each in columns]), np.hstack([each.log_error for each in columns])
            )

        return cls(joined([part.done for part in parts]), joined([part.measured for part in parts]))

    def first(self, stages: int) -> "Passage":
        return Passage(self.done[:stages], self.measured[:stages])

    def with_columns(self, columns: np.ndarray, other: "Passage") -> "Passage":
        """Improved by a passage at only those limits."""

        def merged(mine: Terms, theirs: Terms) -> Terms:
            value, error = mine.log_value.copy(), mine.log_error.copy()
            best = Terms(value[:, columns], error[:, columns]).improved_by(theirs)
            value[:, columns], error[:, columns] = best.log_value, best.log_error
            return Terms(value, error)

        return Passage(merged(self.done, other.done), merged(self.measured, other.measured))

    def improved_by(self, other: "Passage") -> "Passage":
        return Passage(self.done.improved_by(other.done), self.measured.improved_by(other.measured))

    def completed(self, spec: PassageSpec) -> "Passage":
        """Extended to every stage asked for, by bounds alone."""
        known = len(self.done)
        bounds = np.minimum(spec.log_bounds, self.done.log_most[-1].max() if known else 0.0)
        sizes = Terms.exact(spec.log_sizes[known:]) * Terms.exact(bounds[known:-1])
        return Passage(self.done.padded(bounds[known + 1 :]), self.measured.padded(sizes.log_value))
