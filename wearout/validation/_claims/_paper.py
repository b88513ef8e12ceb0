"""Papers, their claims, and the readings of a claim."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from wearout.common._errors import quoted, suggestion
from wearout.model import WearoutError
from wearout.validation._claims._comparison import Check
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._user_functions import Function, require_function

AS_PRINTED = "as printed"


class Reading:
    """One way to read a claim that can be read in several. It holds if all its checks do.

    Parameters
    ----------
    name : str
        What this reading assumes.
    *checks : Formula, Table, Optimum or BetterThanN
        What the claim says when it is read so.
    extraction_slip : bool
        Whether this reading supposes our copy of the text to be garbled, as by a lost overbar.

    Examples
    --------
    >>> from wearout.validation import Claim, Paper, Reading, Table, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> failures = Reading("N counts failures", Table(model, {3: "8.732"}))
    >>> repairs = Reading("N counts repairs", Table(model, {4: "8.732"}))
    >>> validate(Paper("mine", [Claim("eq-1", "C(3) = 8.732", failures, repairs)])).claims[0].reading
    'N counts repairs'
    """

    def __init__(self, name: str, *checks: Check, extraction_slip: bool = False) -> None:
        self.name, self.extraction_slip = _text("a reading's name", name), bool(extraction_slip)
        if not checks or not all(isinstance(each, Check) for each in checks):
            raise WearoutError(
                f"reading {quoted(name)} needs a Formula, Table, Optimum or BetterThanN, not {quoted(checks)}"
            )
        self._checks = checks


class ReadingOnUse(Reading):
    """Its checks are made when they are first needed."""

    def __init__(self, name: str, make: Callable[[], Iterable[Check]], extraction_slip: bool) -> None:
        self.name, self.extraction_slip, self._make = name, extraction_slip, make

    @cached_property
    def _checks(self) -> tuple[Check, ...]:  # type: ignore[override]
        return tuple(self._make())


class Claim:
    """A statement of a paper, and how to test it.

    Parameters
    ----------
    id : str
        A name that is unique in the paper, such as ``"theorem-1"``.
    statement : str
        The claim in words.
    *readings : Reading, or Formula, Table, Optimum or BetterThanN
        Either its checks, or several readings of it with the most natural first.
    rests_on : iterable of str
        The ids of earlier claims that it is derived from.
    derived : callable, optional
        A function of the ``Symbols`` for the value that follows from those claims as they are printed. A formula
        that differs from it adds an error of its own.
    mended : Formula, Table, Optimum or BetterThanN, optional
        A check of the corrected claim.
    printed : str
        The claim as printed, in LaTeX.
    corrected : str
        The correction, in LaTeX.
    why : str
        An explanation, shown if a reading fails.
    also : iterable of str
        Other numbers that the statement has in the paper.
    note : str
        A remark that is shown whatever the verdict.
    in_words : bool
        Whether the paper says it in words, so that ``printed`` is not the paper's own formula.
    symbols : mapping, optional
        What the symbols of ``printed`` and ``corrected`` mean, as in a paper file, where they are not ours. The LaTeX
        is checked against the functions if it can be read.

    Examples
    --------
    >>> from wearout.validation import Claim, Optimum
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> Claim("optimum", "N = 4 is best", Optimum(model, "N=4"), rests_on=["table-1"])
    <Claim 'optimum'>
    """

    def __init__(
        self,
        id: str,
        statement: str,
        *readings: Reading | Check,
        rests_on: Iterable[str] = (),
        derived: Function | None = None,
        mended: Check | None = None,
        printed: str = "",
        corrected: str = "",
        why: str = "",
        also: Iterable[str] = (),
        note: str = "",
        in_words: bool = False,
        symbols: Mapping[str, str | float] | None = None,
    ) -> None:
        self.id, self.statement = _text("a claim's id", id), _text("a claim's statement", statement)
        named = [each for each in readings if isinstance(each, Reading)]
        if named and len(named) < len(readings):
            raise WearoutError(f"claim {quoted(id)} mixes readings with bare checks: put each check in a Reading")
        self._readings = tuple(named) or (Reading(AS_PRINTED, *readings),)  # type: ignore[arg-type]
        self._corrections: tuple[Reading, ...] = () if mended is None else (Reading("corrected", mended),)
        self._derived = None if derived is None else require_function(derived)
        self._rests_on, self._also = _ids(rests_on), _ids(also)
        self._printed, self._corrected, self._why = str(printed), str(corrected), str(why)
        self._note, self._in_words = str(note), bool(in_words)
        if not isinstance(symbols, Mapping | None):
            raise WearoutError(f"symbols must be a dictionary such as {{'B': 'R'}}, not {quoted(symbols)}")
        self._symbols = dict(symbols or {})

    def __repr__(self) -> str:
        return f"<Claim {self.id!r}>"


class Paper:
    """The claims of one paper, in the order of its argument.

    Parameters
    ----------
    name : str
        A short name for reports.
    claims : iterable of Claim
        Each comes after those that it rests on.
    title : str
        The paper's title.
    authors : str
        Its authors.
    left_out : mapping of str to str, optional
        What is not checked, and why.

    Examples
    --------
    >>> from wearout.validation import Claim, Optimum, Paper
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> paper = Paper("mine", [Claim("optimum", "N = 4 is best", Optimum(model, "N=4"))])
    >>> paper.claims
    (<Claim 'optimum'>,)
    """

    def __init__(
        self,
        name: str,
        claims: Iterable[Claim],
        *,
        title: str = "",
        authors: str = "",
        left_out: Mapping[str, str] | None = None,
    ) -> None:
        self.name, self.title, self.authors = _text("a paper's name", name), str(title), str(authors)
        self.claims = tuple(claims) if isinstance(claims, Iterable) else (claims,)
        self.left_out = {str(what): str(reason) for what, reason in (left_out or {}).items()}
        self._self_check: tuple[System, ...] = ()
        """The systems on which both engines are compared under every policy."""
        self._suggests = True
        """Whether to search for what would mend a claim that fails."""
        earlier: list[str] = []
        for claim in self.claims:
            if not isinstance(claim, Claim):
                raise WearoutError(f"paper {quoted(name)} needs a list of Claim, not of {quoted(claim)}")
            if claim.id in earlier:
                raise WearoutError(f"paper {quoted(name)} has two claims named {quoted(claim.id)}: rename one")
            for premise in claim._rests_on:
                if premise not in earlier:
                    advice = suggestion(premise, earlier) if earlier else "put that claim first"
                    raise WearoutError(f"{quoted(claim.id)} rests on {quoted(premise)}, no earlier claim: {advice}")
            earlier.append(claim.id)

    def __repr__(self) -> str:
        return f"<Paper {self.name!r} with {len(self.claims)} claims>"


def _text(what: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise WearoutError(f"{what} must be some text, not {quoted(value)}")
    return value


def _ids(given: Iterable[str]) -> tuple[str, ...]:
    return tuple(_text("a claim's id", each) for each in ([given] if isinstance(given, str) else given))
