"""What an audit finds: for a claim, for each of its readings, and at each point."""

from dataclasses import dataclass
from typing import Literal

from wearout.model import Policy

Verdict = Literal["holds", "fails", "undecided", "ill-posed"]
VERDICTS: tuple[Verdict, ...] = ("holds", "fails", "undecided", "ill-posed")


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """One comparison of a claim with the two engines. A field that does not apply is ``None`` or empty.

    Attributes
    ----------
    kind : str
        "point", "worst" (found by search), "cell", "optimum" or "row" (of a table of optima); or one of the checks
        that need no simulation: "units", "limit" and "bound".
    system, label, quantity : str
        On which system, at which point, and of what.
    verdict : {"holds", "fails", "undecided", "ill-posed"}
        The verdict at this point.
    limit, n : float or None
        The policy's limit and its cap on failures.
    printed : str
        What is claimed.
    low, high : float or None
        The range of values that the claim allows.
    exact, error : float or None
        The exact value, and an estimated bound on its error.
    simulated, stderr : float or None
        The simulated value, and its standard error.
    cycles : int
        The cycles simulated.
    p_value : float or None
        Against the claim, adjusted for the whole run.
    noise : bool
        Whether a cell holds only because a miss in its last digits is forgiven.
    engines_agree : bool
        Whether simulation bears out the exact value.
    note : str
        What else a reader should know.
    best : str
        In a row, the true optimum. The row's exact and simulated values are how much worse the printed policy is.
    regret, relative_regret : float or None
        In a row, what the printed policy loses against ``best``, and that as a fraction of the best value.
    line, axis, x
        The line of the report's plot that the point is on, and its place along the named axis.

    Examples
    --------
    >>> from wearout.validation import Claim, Paper, Table, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> paper = Paper("mine", [Claim("table-1", "Cost rates", Table(model, {4: "9.5"}))])
    >>> cell = validate(paper).claims[0].evidence[0]
    >>> cell.label, cell.printed, round(cell.exact, 3), cell.verdict
    ('N=4', '9.5', 8.732, 'fails')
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
    best: str = ""
    regret: float | None = None
    relative_regret: float | None = None
    line: str = ""
    axis: str = ""
    x: float | None = None


@dataclass(frozen=True, kw_only=True)
class Regret:
    """What it truly costs to follow a recommendation, in place of the best policy.

    Attributes
    ----------
    system : str
        The system's name.
    stated, best : Policy
        The policy recommended, and the best of those searched.
    stated_cost_rate, best_cost_rate : float
        Their exact cost rates.
    extra_cost : float
        The difference per unit time; 0 if it is negligible.
    searched : str
        Which policies were searched.

    Examples
    --------
    >>> from wearout.validation import Claim, Optimum, Paper, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> paper = Paper("mine", [Claim("optimum", "N = 6 is best", Optimum(model, "N=6"))])
    >>> regret = validate(paper).claims[0].regret
    >>> str(regret.best), round(regret.extra_cost, 2)
    ('N=4', 0.89)
    """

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
class ReadFormula:
    """A formula as it was read. Its LaTeX is written from the expression that was evaluated."""

    latex: str
    against: str = ""
    """What it was held against, in LaTeX, unless that is its left side or a quantity of a policy."""
    exact: str = ""
    """The true value that the paper file supplies for its left side."""
    conditions: tuple[str, ...] = ()
    definitions: tuple[str, ...] = ()
    symbols: tuple[tuple[str, str], ...] = ()
    """Each symbol in LaTeX, and what it was taken to mean."""
    notes: tuple[str, ...] = ()
    """Which rule settled each thing that could be read in two ways."""


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    """A small ``change``, in words, that makes a formula right, and the whole mended formula."""

    change: str
    latex: str
    marked: str = ""
    """The same LaTeX with the changed part marked."""


@dataclass(frozen=True)
class Diagnosis:
    """What would mend a formula or explain a table, best first, and sentences that narrow the fault down."""

    suggestions: tuple[Suggestion, ...] = ()
    narrowing: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The verdict on a claim under one reading.

    Attributes
    ----------
    reading : str
        The reading's name.
    verdict : {"holds", "fails", "undecided", "ill-posed"}
        The worst verdict in its evidence.
    summary : str
        The reason, in one line.
    extraction_slip : bool
        Whether the reading supposes our copy of the text to be garbled.
    regret : Regret or None
        What it costs to follow the claim.
    notes : tuple of str
        For example, which formula reproduces a wrong table.
    evidence : tuple of Evidence
        Every comparison made.
    formulas : tuple
        Each LaTeX formula that was evaluated: its ``latex``, ``definitions`` and ``symbols``, and ``notes`` on how it
        was read.
    tried_on : tuple of str
        The systems that it was tried on, with their families and trends.
    tie : bool
        Whether the families that it compares are equally good on every system.
    precision : float or None
        Where simulation alone stands behind a formula, the relative error that it would have shown.

    Examples
    --------
    >>> from wearout.validation import Claim, Paper, Table, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> paper = Paper("mine", [Claim("table-1", "Cost rates", Table(model, {4: "9.5"}))])
    >>> [(each.reading, each.verdict) for each in validate(paper).claims[0].outcomes]
    [('as printed', 'fails')]
    """

    reading: str
    verdict: Verdict
    summary: str
    extraction_slip: bool = False
    regret: Regret | None = None
    notes: tuple[str, ...] = ()
    evidence: tuple[Evidence, ...] = ()
    formulas: tuple[ReadFormula, ...] = ()
    tried_on: tuple[str, ...] = ()
    tie: bool = False
    precision: float | None = None


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The verdict on a claim, over all its readings.

    Attributes
    ----------
    paper, id, statement, printed, corrected : str
        The paper's name, and the claim as it was given.
    also, rests_on : tuple of str
        As the claim gave them.
    verdict : {"holds", "fails", "undecided", "ill-posed"}
        The most favourable verdict of any reading.
    reading, summary, regret, notes, evidence, formulas, tried_on, tie
        Those of the first ``Outcome`` with that verdict.
    extraction_slip : bool
        Whether that reading supposes garbled text. It is false if the claim fails, as it then fails with the text
        restored too.
    inherits : tuple of str
        If it fails, the failed claims that it rests on.
    root : bool
        Whether it fails by an error of its own: it inherits none, or does not follow from those claims either.
    why : str
        The claim's explanation, if a reading fails.
    outcomes : tuple of Outcome
        One for each reading.
    mended : Outcome or None
        The outcome of its correction.
    corrections : tuple of Outcome
        The same for each correction, where it has several.
    in_words : bool
        Whether the paper says it in words, so that the formula is not the paper's.
    latex_agrees : bool or None
        Whether the LaTeX on display gives the values that were tested; ``None`` if the two were not compared.
    latex_note : str
        The same in words.
    suggestions : tuple
        If it fails, what would mend it, best first. Each has the ``change`` in words, and the whole ``latex``.
    diagnosis : tuple of str
        What else narrows the fault down.

    Examples
    --------
    >>> from wearout.validation import Claim, Paper, Table, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> paper = Paper("mine", [Claim("table-1", "Cost rates", Table(model, {4: "9.5"}))])
    >>> finding = validate(paper).claims[0]
    >>> finding.id, finding.verdict, finding.root
    ('table-1', 'fails', True)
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
    corrections: tuple[Outcome, ...] = ()
    tried_on: tuple[str, ...] = ()
    tie: bool = False
    in_words: bool = False
    latex_agrees: bool | None = None
    latex_note: str = ""
    suggestions: tuple[Suggestion, ...] = ()
    diagnosis: tuple[str, ...] = ()

    @property
    def formulas(self) -> tuple[ReadFormula, ...]:
        return next(each.formulas for each in self.outcomes if each.verdict == self.verdict)

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        return next(each.evidence for each in self.outcomes if each.verdict == self.verdict)

    @property
    def _qualified(self) -> bool:
        """Whether it holds under some readings only."""
        return self.verdict == "holds" and any(each.verdict != "holds" for each in self.outcomes)
