"""Whether the LaTeX that a Python claim displays gives the values of the function that was tested."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter

import numpy as np

from wearout import latex
from wearout.model import WearoutError
from wearout.validation._claims._comparison import Measurements
from wearout.validation._claims._formula import Formula
from wearout.validation._claims._paper import Claim, Reading
from wearout.validation._evidence._findings import Finding
from wearout.validation._latex_claims._meanings import Meaning, default_meanings, meaning_of
from wearout.validation._latex_claims._source import Context, Scope, Side

Measured = Sequence[tuple[Reading, Sequence[Measurements]]]

_OUR_NOTATION = {
    **{f"{name}_n": name for name in "pFGXYLM"},
    **{r"\lambda_n": "lam", r"\mu_n": "mu", "c_p": "cp", "c_f": "cf", "c_w": "cw", "Z": "Z", "n": "N", "k": "N"},
}


def cross_checked(finding: Finding, claim: Claim, measured: Measured) -> Finding:
    """``measured`` has the readings, and then the corrections."""
    count = len(claim._readings)
    results: list[tuple[bool | None, str]] = []
    if finding.formulas:
        results.append((True, ""))
    elif claim._printed and not finding.outcomes[0].formulas:
        results.append(_compared("printed", claim._printed, claim, measured[:count]))
    if claim._corrected:
        results.append(_compared("corrected", claim._corrected, claim, measured[count:]))
    answers = {agrees for agrees, _ in results}
    agrees = False if False in answers else True if answers == {True} else None
    return replace(finding, latex_agrees=agrees, latex_note="; ".join(note for _, note in results if note))


def _compared(what: str, text: str, claim: Claim, measured: Measured) -> tuple[bool | None, str]:
    """It agrees if it is the function of any reading."""
    differs, reason = "", "no formula of this claim was evaluated"
    for reading, parts in measured:
        for check, part in zip(reading._checks, parts, strict=True):
            if not isinstance(check, Formula) or not part.points:
                continue
            try:
                with np.errstate(all="ignore"):
                    difference = part.difference_from(_right_side(text, claim, check))
            except WearoutError as error:
                reason = str(error)
                continue
            if difference is None:
                return True, f"the {what} LaTeX was checked against the function, and agrees at every test point"
            point, value = difference
            differs = differs or (
                f"on {point.s._system.name}, at {check._of._place(point.s)}, it gives {value:.7g} and the function "
                f"{point.printed:.7g}"
            )
    if differs:
        return False, (
            f"THE {what.upper()} LATEX IS NOT WHAT WAS TESTED: {differs}. Mend one of them, or say with symbols= what "
            "its letters mean"
        )
    return None, f"the {what} LaTeX is only displayed, and was not checked against what was tested ({reason})"


def _right_side(text: str, claim: Claim, check: Formula) -> Side:
    systems = check._systems
    models = [each.model for each in systems]
    meanings = [*default_meanings(models[0]), *(meaning_of(*each, models) for each in _OUR_NOTATION.items())]
    for name in ("a", "b", *systems[0]._symbols):
        # Such as beta0 for β₀.
        letters, digits = re.findall(r"^(.*?)(\d*)$", name)[0]
        spelling = (letters if len(letters) == 1 else "\\" + letters) + (f"_{{{digits}}}" if digits else "")
        with suppress(WearoutError):
            meanings.append(Meaning(latex.Symbol(spelling), name, attrgetter(name), name))
    meanings += [meaning_of(*each, models) for each in claim._symbols.items()]
    side = Side(text, Context(Scope(tuple(meanings)), limit=check._of._limit_name))
    if set(side.on(systems[0])[0].statement.relations) - {"="}:
        raise WearoutError("it is not an equation")
    return side
