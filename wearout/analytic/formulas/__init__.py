"""The formula of a cycle: calling it, the distributions that it is handed, and numerical tools for it.

Each part imports only those after it: ``_call``, ``tools``, ``distributions``, ``_quadrature``, ``_accuracy``.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.analytic.formulas._accuracy import FormulaError, Inaccurate, NoFormula
    from wearout.analytic.formulas._call import formula_values
    from wearout.analytic.formulas.distributions._families import for_formula
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["FormulaError", "Inaccurate", "NoFormula", "for_formula", "formula_values"]
