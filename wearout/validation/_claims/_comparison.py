"""What every kind of check yields: comparisons of what is claimed with both engines."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from wearout.validation._evidence._findings import Evidence, Regret
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import Estimate, Exact
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._user_functions import Function


@dataclass(frozen=True)
class Comparison:
    """What is claimed beside what both engines give. It is judged once the whole run's p-values are known."""

    about: Evidence
    claimed: ClaimedRange
    exact: Exact
    simulated: Estimate

    @property
    def gap(self) -> float:
        """How far the exact value is beyond all that the claim, its noise and the engine's error allow."""
        return max(abs(self.claimed.distance(self.exact.value)) - self.claimed.noise - self.exact.error, 0.0)


@dataclass
class Measurements:
    """All that one check found. Evidence that needs no statistics is ``already_judged``."""

    comparisons: list[Comparison] = field(default_factory=list)
    already_judged: list[Evidence] = field(default_factory=list)
    summary_if_holds: str = ""
    regret: Regret | None = None
    notes: list[str] = field(default_factory=list)


class Check(ABC):
    """Something printed that can be tested: a formula, a table or an optimum."""

    @abstractmethod
    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        """The ``primary`` reading is the one that gets plotted, and so gets more points."""

    def _matches(self, function: Function) -> bool:
        return False
