"""What an audit finds: for a claim, for each of its readings, and at each point."""

from dataclasses import dataclass
from typing import Literal

from wearout.model import Policy

Verdict = Literal["holds", "fails", "undecided", "ill-posed"]
VERDICTS: tuple[Verdict, ...] = ("holds", "fails", "undecided", "ill-posed")


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """One comparison. The claim allows ``low`` to ``high``; ``p_value`` is against that, adjusted for the whole run.

    ``kind`` is "point", "worst" (found by search), "cell" or "optimum", or one of the checks that need no
    simulation: "units", "limit" and "bound".
    """

    kind: str
    system: str
    label: str
    verdict: Verdict
    quantity: str = ""
    limit: float | None = None
    n: float | None = None
    printed: str = ""
    low: float | None = None
    high: float | None = None
    exact: float | None = None
    error: float | None = None
    simulated: float | None = None
    stderr: float | None = None
    cycles: int = 0
    p_value: float | None = None
    noise: bool = False
    engines_agree: bool = True
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Regret:
    """The true extra cost per unit time of the ``stated`` policy over the ``best`` of those ``searched``."""

    system: str
    stated: Policy
    stated_cost_rate: float
    best: Policy
    best_cost_rate: float
    extra_cost: float
    searched: str

    def __str__(self) -> str:
        if self.stated == self.best:
            return f"it leads to {self.stated}, which is the best of {self.searched}"
        if not self.extra_cost:
            return f"it leads to {self.stated}, which ties with {self.best}, the best of {self.searched}"
        return (
            f"it leads to {self.stated}, which truly costs {self.stated_cost_rate:.6g}: {self.extra_cost:.3g} more per "
            f"unit time than {self.best}, the best of {self.searched}"
        )


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The verdict under one reading. ``notes`` say, for example, which formula reproduces a wrong table."""

    reading: str
    verdict: Verdict
    summary: str
    extraction_slip: bool = False
    regret: Regret | None = None
    notes: tuple[str, ...] = ()
    evidence: tuple[Evidence, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The verdict on a claim. ``reading`` to ``notes`` are those of the first reading with that verdict.

    ``extraction_slip`` is false if it fails, as it then fails with the text restored too.

    A claim that fails ``inherits`` from the failed claims it rests on. It is a ``root`` error if there are none, or if
    it does not follow from them either. ``mended`` is the outcome of its correction.
    """

    paper: str
    id: str
    verdict: Verdict
    statement: str
    also: tuple[str, ...]
    reading: str
    extraction_slip: bool
    summary: str
    regret: Regret | None
    notes: tuple[str, ...]
    rests_on: tuple[str, ...]
    inherits: tuple[str, ...]
    root: bool
    why: str
    printed: str
    corrected: str
    outcomes: tuple[Outcome, ...]
    mended: Outcome | None

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        return next(each.evidence for each in self.outcomes if each.verdict == self.verdict)

    @property
    def _qualified(self) -> bool:
        """Whether it holds under some readings only."""
        return self.verdict == "holds" and any(each.verdict != "holds" for each in self.outcomes)
