"""Claims that are given in LaTeX: what their symbols mean, and the checks that evaluate them.

``wearout.latex`` reads and evaluates an expression, and knows no model. This folder gives its symbols their values.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.validation._latex_claims._cycle_formula import CycleFormula, CycleSystem
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["CycleFormula", "CycleSystem"]
