"""Exact cost rates, with no random numbers. Private: use the names that ``wearout`` exports."""

from wearout.analytic._curve import Curve, curve
from wearout.analytic._evaluate import Evaluation, evaluate
from wearout.analytic._grid import evaluate_grid
from wearout.analytic._means import stage_means
from wearout.analytic._totals import passage_values

__all__ = ["Curve", "Evaluation", "curve", "evaluate", "evaluate_grid", "passage_values", "stage_means"]
