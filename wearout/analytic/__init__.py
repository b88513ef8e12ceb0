"""Exact cost rates, with no random numbers. Private: use the names that ``wearout`` exports."""

from wearout.analytic._curve import Curve, curve
from wearout.analytic._evaluate import Evaluation, evaluate
from wearout.analytic._means import stage_means

__all__ = ["Curve", "Evaluation", "curve", "evaluate", "stage_means"]
