"""Which search suits which kind of check."""

from wearout.latex._errors import TOO_MUCH_WORK
from wearout.validation._claims._comparison import Check, Measurements
from wearout.validation._claims._formula import Formula
from wearout.validation._claims._table import Table
from wearout.validation._corrections._criteria import criterion_suggestions
from wearout.validation._corrections._cycle_formulas import cycle_formula_suggestions
from wearout.validation._corrections._formulas import formula_suggestions
from wearout.validation._corrections._narrowing import narrowed
from wearout.validation._corrections._tables import row_explanations, table_explanations
from wearout.validation._evidence._findings import Diagnosis
from wearout.validation._latex_claims._cycle_formula import CycleFormula
from wearout.validation._latex_claims._formula import LatexCriterion, LatexFormula
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._optima_tables._values import Values


def diagnose(check: Check, found: Measurements, simulations: Simulations) -> Diagnosis:
    """``found`` is what the check measured. A check that found nothing wrong gets an empty diagnosis."""
    if not (
        any(each.gap for each in found.comparisons) or any(each.verdict != "holds" for each in found.already_judged)
    ):
        return Diagnosis()
    # A search would reach that limit again at every point.
    if any(TOO_MUCH_WORK in each.note for each in found.already_judged):
        return Diagnosis()
    if isinstance(check, Table):
        return Diagnosis(narrowing=tuple(table_explanations(check, found)))
    if isinstance(check, Values):
        return Diagnosis(narrowing=tuple(row_explanations(check, found, simulations)))
    if isinstance(check, CycleFormula) and check._relation == "=":
        return cycle_formula_suggestions(check, found, simulations)
    diagnosis = Diagnosis()
    if isinstance(check, LatexCriterion):
        diagnosis = criterion_suggestions(check, simulations)
    elif isinstance(check, LatexFormula) and check._relation == "=":
        diagnosis = formula_suggestions(check, simulations)
    if isinstance(check, Formula) and not diagnosis.suggestions:
        return Diagnosis(narrowing=(*diagnosis.narrowing, *narrowed(check, found)))
    return diagnosis
