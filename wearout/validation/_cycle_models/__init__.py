"""Measuring any model under any criterion, and holding the formula of a cycle against its loop.

Each file imports only those after it: ``_formula_against_loop``, ``_test_points``, ``_trials``, ``_engines``.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.validation._cycle_models._formula_against_loop import paper_of_model
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["paper_of_model"]
