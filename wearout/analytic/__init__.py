"""Exact cost rates, with no random numbers. Private: use the names that ``wearout`` exports.

Each folder imports only those after it: ``formulas`` or ``stopping``, ``policies``, ``stages``, ``passage``, ``laws``,
``numerics``. None imports ``sim``, as the agreement of the two engines is evidence only while they are independent.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.analytic._evaluate import Evaluation, evaluate
    from wearout.analytic._evaluate_grid import evaluate_grid
    from wearout.analytic.formulas import FormulaError, Inaccurate, NoFormula
    from wearout.analytic.policies._cost_curve import Curve, curve
    from wearout.analytic.policies._totals import passage_values
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = [
    "Curve",
    "Evaluation",
    "FormulaError",
    "Inaccurate",
    "NoFormula",
    "curve",
    "evaluate",
    "evaluate_grid",
    "passage_values",
]
