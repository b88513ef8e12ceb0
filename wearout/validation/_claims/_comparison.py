"""What every kind of check yields: comparisons of what is claimed with both engines."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from wearout.model import WearoutError
from wearout.validation._claims._test_grid import Point
from wearout.validation._evidence._findings import Evidence, ReadFormula, Regret
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import Estimate, Exact
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._user_functions import Function, evaluate


class _NoExact(Exact):
    def __reduce__(self) -> str:
        """It is told by its identity, which it must keep when it comes from another process."""
        return "NO_EXACT"


NO_EXACT = _NoExact(math.nan, math.inf)
"""In a comparison that simulation alone stands behind."""


@dataclass(frozen=True)
class Comparison:
    """What is claimed beside what both engines give. It is judged once the whole run's p-values are known."""

    about: Evidence
    claimed: ClaimedRange
    exact: Exact
    simulated: Estimate
    exact_decides: bool = False
    """Whether a gap too small to simulate still fails, as the regret of a wrong digit in T* always is."""

    @property
    def gap(self) -> float:
        """How far the exact value is beyond all that the claim, its noise and the engine's error allow."""
        if self.exact is NO_EXACT:
            return 0.0
        return max(abs(self.claimed.distance(self.exact.value)) - self.claimed.noise - self.exact.error, 0.0)


@dataclass
class Measurements:
    """All that one check found. Evidence that needs no statistics is ``already_judged``."""

    comparisons: list[Comparison] = field(default_factory=list)
    already_judged: list[Evidence] = field(default_factory=list)
    summary_if_holds: str = ""
    regret: Regret | None = None
    notes: list[str] = field(default_factory=list)
    tried_on: list[str] = field(default_factory=list)
    tie: bool = False
    precision: float | None = None
    formulas: list[ReadFormula] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    """A formula's test points."""

    def difference_from(self, function: Function) -> tuple[Point, float] | None:
        """A point at which the function is not the formula, and its value there."""
        if not self.points:
            raise WearoutError("there is no formula with test points to compare it with")
        for each in self.points:
            value = evaluate(function, each.s)
            if not math.isclose(value, each.printed, rel_tol=1e-6, abs_tol=each.tolerance):
                return each, value
        return None


class Check(ABC):
    """Something printed that can be tested: a formula, a table or an optimum."""

    @abstractmethod
    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        """The ``primary`` reading is the one that gets plotted, and so gets more points."""

    def _formulas(self) -> list[ReadFormula]:
        """The LaTeX that it evaluates."""
        return []
