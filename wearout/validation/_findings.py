"""What an audit finds: evidence on single quantities, the outcome of a reading, the finding on a claim."""

from dataclasses import dataclass
from typing import Literal

from wearout.model import Policy

Verdict = Literal["holds", "fails", "undecided", "ill-posed"]


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """One quantity: what was ``printed`` (standing for ``low`` to ``high``), and what each engine gives.

    ``p_value`` is the simulator's case against the printed value, after Holm's adjustment for the whole run.
    ``noise`` marks a value that holds but for its last digit. What an engine could not give is ``None``.
    """

    label: str
    verdict: Verdict
    printed: str
    low: float
    high: float
    exact: float | None
    error: float | None
    simulated: float | None
    stderr: float | None
    cycles: int
    p_value: float
    noise: bool
    engines_agree: bool
    note: str


@dataclass(frozen=True, kw_only=True)
class Regret:
    """The ``extra_cost`` per unit time of the ``stated`` policy over the ``best`` of those ``searched``."""

    stated: Policy
    stated_cost_rate: float
    best: Policy
    best_cost_rate: float
    extra_cost: float
    searched: str


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """How one ``reading`` of a claim fared. ``extraction_slip`` marks one that supposes our copy to be garbled."""

    reading: str
    verdict: Verdict
    summary: str
    extraction_slip: bool
    regret: Regret | None
    evidence: tuple[Evidence, ...]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The verdict on a claim. ``reading``, ``summary`` and ``regret`` are those of the outcome that decides it.

    ``inherits`` lists the failed claims that a failed claim rests on; a root error has none.
    """

    paper: str
    id: str
    verdict: Verdict
    statement: str
    reading: str
    summary: str
    regret: Regret | None
    rests_on: tuple[str, ...]
    inherits: tuple[str, ...]
    outcomes: tuple[Outcome, ...]

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        """The evidence under the deciding reading."""
        return next(each.evidence for each in self.outcomes if each.reading == self.reading)
