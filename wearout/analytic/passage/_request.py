"""What is asked about the running total Lₙ of a sequence of periods and a limit t, and the answer's form."""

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
class Question:
    stage: Stage
    limits: Floats
    measure: Measure
    log_weights: Floats
    """What P(Lₙ ≤ t) will be multiplied by, for each stage: a tiny chance matters if its weight is vast."""
    log_bounds: Floats
    """Upper bounds on P(Lₙ ≤ t), from n = 0."""
    log_sizes: Floats
    """Upper bounds on each stage's measure, given that the stage starts within the limit."""
    goal: float
    """The relative error at which a sum of the terms needs no more work."""

    @property
    def stages(self) -> int:
        return len(self.log_weights)

    def first(self, stages: int) -> "Question":
        arrays = self.log_weights[:stages], self.log_bounds[: stages + 1], self.log_sizes[:stages]
        return Question(self.stage, self.limits, self.measure, *arrays, self.goal)


@dataclass(frozen=True)
class Passage:
    done: Terms
    """P(Lₙ ≤ t)."""
    measured: Terms

    @classmethod
    def side_by_side(cls, parts: list["Passage"]) -> "Passage":
        def joined(columns: list[Terms]) -> Terms:
            return Terms(
                np.hstack([each.log_value for each in columns]), np.hstack([each.log_error for each in columns])
            )

        return cls(joined([part.done for part in parts]), joined([part.measured for part in parts]))

    def first(self, stages: int) -> "Passage":
        return Passage(self.done[:stages], self.measured[:stages])

    def or_better(self, other: "Passage") -> "Passage":
        return Passage(self.done.or_better(other.done), self.measured.or_better(other.measured))

    def completed(self, question: Question) -> "Passage":
        """Extended to every stage asked for, by bounds alone."""
        known = len(self.done)
        bounds = np.minimum(question.log_bounds, self.done.log_most[-1].max() if known else 0.0)
        sizes = Terms.exact(question.log_sizes[known:]) * Terms.exact(bounds[known:-1])
        return Passage(self.done.padded(bounds[known + 1 :]), self.measured.padded(sizes.log_value))
