"""Replacement policies, families of them to search over, and their written form."""

import math
import unicodedata
from dataclasses import dataclass
from typing import Any

from wearout.common._errors import ParameterError, WearoutError, non_negative, quoted, real, settle, suggestion
from wearout.common._formats import StoredAsText
from wearout.model._limits import MAX_FAILURES

CLOCKS = {"T": "operating", "T+": "operating", "U": "repair", "U-": "repair", "Ue": "repair"}
"""Each kind of limit, and the periods whose total it watches."""

KINDS = ("N", *CLOCKS)

_EXAMPLES = "write it like 'N=14', 'T=220,N=15' or 'U-=70'"


@dataclass(frozen=True)
class Policy(StoredAsText):
    """When to replace: at the ``n``-th failure, or earlier if a limit is reached.

    Parameters
    ----------
    kind : str, default "N"
        The kind of limit: ``"T"``, ``"T+"``, ``"U"``, ``"U-"`` or ``"Ue"``, or ``"N"`` for none.
    limit : float, optional
        The limit on total operating time (T) or total repair time (U). ``math.inf``, the default, means none.
    n : int, optional
        The cap on the number of failures. ``math.inf``, the default, means none.

    Examples
    --------
    >>> wearout.Policy("T", limit=220, n=15) == wearout.Policy.parse("T=220,N=15")
    True
    """

    kind: str = "N"
    limit: float = math.inf
    n: float = math.inf

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise WearoutError(f"unknown policy kind {quoted(self.kind)}: {suggestion(self.kind, KINDS)}")
        settle(self, limit=_limit(self.kind, self.limit), n=_count(self.n))
        if self.kind == "N" and self.limit != math.inf:
            raise WearoutError("policy N has no limit: write Policy('N', n=14) or Policy('T', limit=220, n=15)")

    @classmethod
    def parse(cls, text: "str | Policy") -> "Policy":
        """Read a policy such as ``"T=220,N=15"``."""
        if isinstance(text, Policy):
            return text
        family = PolicyFamily.parse(text)
        if family.limit is None or family.n is None:
            name = "N" if family.n is None else family.kind
            raise WearoutError(f"policy {quoted(text)} gives no value for {name}: {_EXAMPLES}")
        return cls(family.kind, family.limit, family.n)

    def __str__(self) -> str:
        return str(PolicyFamily(self.kind, self.limit, self.n))


@dataclass(frozen=True)
class PolicyFamily:
    """A policy with parts left open (``None``), as in ``"T,N"`` or ``"T,N=1"``."""

    kind: str
    limit: float | None
    n: float | None

    @classmethod
    def parse(cls, text: Any) -> "PolicyFamily":
        if isinstance(text, PolicyFamily | Policy):
            return cls(text.kind, text.limit, text.n)
        if not isinstance(text, str):
            raise WearoutError(f"a policy must be a string or a Policy, not {quoted(text)}: {_EXAMPLES}")
        try:
            terms = _terms(text)
            kind = next((name for name in terms if name != "N"), "N")
            limit = math.inf if kind == "N" else terms[kind]
            n = terms.get("N", math.inf)
            return cls(kind, None if limit is None else _limit(kind, limit), None if n is None else _count(n))
        except WearoutError as error:
            raise WearoutError(f"policy {quoted(text)}: {error}") from None

    def __str__(self) -> str:
        terms = {} if self.kind == "N" else {self.kind: self.limit}
        if self.n != math.inf or not terms:
            terms["N"] = self.n
        return ",".join(
            name if value is None else f"{name}={value!r}".removesuffix(".0") for name, value in terms.items()
        )


def _terms(text: str) -> dict[str, float | None]:
    # Policies get pasted from papers, as in "(U⁻ = 70, N = ∞)".
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("∞", "inf")
    names = {kind.upper(): kind for kind in KINDS}
    terms: dict[str, float | None] = {}
    for term in plain.strip().strip("()'\"").split(","):
        written, equals, value = (part.strip() for part in term.partition("="))
        name = names.get(written.replace(" ", "").upper())
        if name is None:
            raise WearoutError(f"{quoted(written)} is not one of {', '.join(KINDS)}; {_EXAMPLES}")
        if name in terms:
            raise WearoutError(f"{name} is given twice; keep one")
        try:
            terms[name] = float(value) if equals else None
        except ValueError:
            raise WearoutError(f"{name} must be a number or inf, not {quoted(value)}; {_EXAMPLES}") from None
    if len(terms.keys() - {"N"}) > 1:
        raise WearoutError("it may have only one limit beside N")
    return terms


def _limit(kind: str, value: Any) -> float:
    return math.inf if value == math.inf else non_negative("limit" if kind == "N" else kind, value)


def _count(value: Any) -> float:
    if value == math.inf:
        return math.inf
    count = real("N", value)
    if not (1 <= count <= MAX_FAILURES and count.is_integer()):
        raise ParameterError("N", f"must be a whole number from 1 to {MAX_FAILURES:,}, or inf, not {count:g}")
    return int(count)
