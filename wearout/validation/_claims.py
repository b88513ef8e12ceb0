"""A paper, its claims, and the ways in which a claim can be read."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

from wearout.model import Model, Policy, WearoutError, checked_policy
from wearout.model._errors import quoted, settle, suggestion
from wearout.validation._findings import Regret
from wearout.validation._lab import Lab, Measurement
from wearout.validation._printed import Claimed


@dataclass(frozen=True)
class Comparison:
    """What a reading says of one quantity, beside what the engines found."""

    label: str
    claimed: Claimed
    found: Measurement
    note: str = ""


@dataclass(frozen=True)
class Examination:
    """All that was measured for one reading, before any verdict: Holm's method needs the whole run first."""

    comparisons: list[Comparison]
    regret: Regret | None = None


class Reading(ABC):
    """One way to take a claim. Each kind of claim (a table, an optimum) is a subclass."""

    def __init__(self, reading: str, extraction_slip: bool) -> None:
        self._name = reading
        self._extraction_slip = extraction_slip

    @abstractmethod
    def _examine(self, lab: Lab) -> Examination:
        """Ask both engines. Raises ``WearoutError`` if this reading cannot be evaluated at all."""

    @abstractmethod
    def _describe(self, agreeing: int, examination: Examination) -> str:
        """One line on the result, given how many of the comparisons hold."""


@dataclass(frozen=True, init=False)
class Claim:
    """A ``statement`` of a paper, with its plausible ``readings``, the most natural first.

    It fails only if every reading does. ``rests_on`` names earlier claims of the paper that it is derived from.
    """

    id: str
    statement: str
    readings: tuple[Reading, ...]
    rests_on: tuple[str, ...]

    def __init__(self, id: str, statement: str, *readings: Reading, rests_on: str | Iterable[str] = ()) -> None:
        if not readings or not all(isinstance(each, Reading) for each in readings):
            raise WearoutError(f"claim {quoted(id)} needs one or more readings, each a Table or an Optimum")
        if len({each._name for each in readings}) < len(readings):
            raise WearoutError(f"claim {quoted(id)} has two readings of one name: give each its own reading='...'")
        rests_on = (rests_on,) if isinstance(rests_on, str) else tuple(rests_on)
        settle(self, id=id, statement=statement, readings=readings, rests_on=rests_on)


@dataclass(frozen=True, init=False)
class Paper:
    """A paper's ``claims``, in the order of its argument."""

    name: str
    claims: tuple[Claim, ...]
    title: str
    authors: str

    def __init__(self, name: str, claims: Iterable[Claim], *, title: str = "", authors: str = "") -> None:
        settle(self, name=name, claims=tuple(claims), title=title, authors=authors)
        earlier: list[str] = []
        for claim in self.claims:
            if not isinstance(claim, Claim):
                raise WearoutError(f"paper {quoted(name)}: expected a Claim, not {quoted(claim)}")
            if claim.id in earlier:
                raise WearoutError(f"paper {quoted(name)} has two claims {quoted(claim.id)}: rename one")
            for premise in claim.rests_on:
                if premise not in earlier:
                    advice = f": {suggestion(premise, earlier)}" if earlier else ""
                    raise WearoutError(f"claim {quoted(claim.id)} rests on {quoted(premise)}, no earlier claim{advice}")
            earlier.append(claim.id)


class Case:
    """A model of a paper, and the policies under which the two engines must agree on it."""

    def __init__(self, name: str, model: Model, *, n: int, t: float, u: float) -> None:
        limits = {"T": t, "T+": t, "U": u, "U-": u}
        policies = [Policy(n=n), *(Policy(kind, limit, n) for kind, limit in limits.items())]
        self.name = name
        self.model = model
        self.policies = [checked_policy(model, policy) for policy in policies]
